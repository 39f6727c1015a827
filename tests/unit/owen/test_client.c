/* The OWEN client, mostly through the generic device. */
#include "letters.h"
#include "rig.h"

#include <industrialproto/devices/generic_owen.h>
#include <industrialproto/job.h>
#include <industrialproto/owen.h>
#include <math.h>
#include <string.h>

static iproto_target_t target;
static iproto_item_t item;

static void start(int listener, const char *protocol, uint16_t address)
{
    rig_init(listeners[listener]);
    rig_start_client();
    assert_status(iproto_target_init(&target, &iproto_device_owen, protocol), IPROTO_OK);
    target.address = address;
}

static iproto_status_t read_point(const char *name, bytes_t request, bytes_t reply)
{
    assert_status(iproto_item_init(&item, &target, name), IPROTO_OK);
    rig_script(request, reply);
    iproto_read(&rig.client, &target, &item, 1);
    assert_script_done();
    return item.status;
}

static iproto_status_t read_sp(const char *name, bytes_t reply)
{
    return read_point(name, letters("0210 9107 4318"), reply);
}

static void assert_number(const char *name, bytes_t reply, double wanted)
{
    double real = 0;
    assert_status(read_sp(name, reply), IPROTO_OK);
    assert_status(iproto_value_get_real(&item.value, &real), IPROTO_OK);
    ck_assert_msg(real == wanted && signbit(real) == signbit(wanted), "%s is %.17g", name, real);
}

static void assert_exception(const char *name, bytes_t reply, unsigned code)
{
    assert_status(read_sp(name, reply), IPROTO_INVALID);
    ck_assert_uint_eq(item.code, code);
    ck_assert_str_eq(item.detail, iproto_owen_exception_text((uint16_t)code));
}

static iproto_item_t *with_number(const char *name, double value)
{
    assert_status(iproto_item_init(&item, &target, name), IPROTO_OK);
    iproto_value_set_real(&item.value, value);
    return &item;
}

static iproto_item_t *with_text(const char *name, const char *value)
{
    assert_status(iproto_item_init(&item, &target, name), IPROTO_OK);
    iproto_value_set_text(&item.value, value, strlen(value));
    return &item;
}

static void assert_written(iproto_item_t *written, bytes_t frame)
{
    rig_script(frame, frame);
    assert_status(iproto_write(&rig.client, &target, written, 1), IPROTO_OK);
    assert_script_done();
}

#define assert_unfit(written)                                                                      \
    assert_status(iproto_check_write(&target, written, 1), IPROTO_BAD_VALUE)

START_TEST(reads_every_type_of_number)
{
    start(_i, "owen", 2);
    assert_number("SP:u8", letters("0201 9107 F7 CE9D"), 247);
    assert_number("SP:i8", letters("0201 9107 F7 CE9D"), -9);
    assert_number("SP:u16", letters("0202 9107 FFFE 09AF"), 65534);
    assert_number("sp:I16", letters("0202 9107 FFFE 09AF"), -2);
    assert_number("SP:u32", letters("0204 9107 FFFFFFFF 4209"), 4294967295.0);
    assert_number("SP:i32", letters("0204 9107 80000000 5FBA"), -2147483648.0);
    assert_number("SP:u8", letters("0202 9107 0102 7772"), 258);
    assert_number("SP:i32", letters("0203 9107 FFFF00 423D"), -256);
    assert_number("SP:i16", letters("0201 9107 85 B767"), -123);
    assert_number("SP:f24", letters("0203 9107 C24A00 FA65"), -50.5);
    assert_number("0x9107:f32", letters("0204 9107 3E200000 0894"), 0.15625);
    assert_number("SP:f32t", letters("0206 9107 3E200000 1234 0F1B"), 0.15625);
    assert_number("SP:i16t", letters("0204 9107 F000 000D A211"), -4096);
    assert_number("SP:dot", letters("0202 9107 A40E E9A1"), -10.38);
    assert_number("SP:bcd", letters("0203 9107 A01038 4C96"), -10.38);
    assert_number("SP:dot", letters("0201 9107 90 B7F8"), 0);
}
END_TEST

START_TEST(never_takes_an_exception_for_a_number)
{
    start(0, "owen", 2);
    assert_exception("SP:f32t", letters("0201 9107 FD 8979"), 0xFD);
    assert_exception("SP:f24", letters("0201 9107 F6 41CA"), 0xF6);
    assert_exception("SP:i16", letters("0201 9107 F7 CE9D"), 0xF7);
    assert_exception("SP:i16t", letters("0201 9107 FA 3B72"), 0xFA);
    assert_exception("SP:dot", letters("0201 9107 FB B425"), 0xFB);
    assert_exception("SP:i16", letters("0204 9107 F000000C 2D46"), 0xFC);
    assert_exception("SP:i16t", letters("0206 9107 F000000E 1234 F744"), 0xFE);
    assert_exception("SP:f32t", letters("0204 9107 F0000008 81E3"), 0xF8);
    assert_exception("SP:f32t", letters("0206 9107 F0000009 1234 8599"), 0xF9);
    assert_exception("SP:f32", letters("0204 9107 7FC00000 D64A"), 0xF0);
    assert_exception("SP:f24", letters("0203 9107 FF8000 B9BA"), 0xF0);
    assert_status(
        read_point("SP:f24:1", letters("0212 9107 0001 FE2A"), letters("0203 9107 FD 0001 81C6")),
        IPROTO_INVALID);
    assert_status(
        read_point("SP:u8:1", letters("0212 9107 0001 FE2A"), letters("0201 9107 FD 8979")),
        IPROTO_INVALID);
}
END_TEST

START_TEST(refuses_data_of_another_type)
{
    start(0, "owen", 2);
    assert_status(read_sp("SP:f32", letters("0203 9107 41C800 D8DA")), IPROTO_BAD_REPLY);
    ck_assert_str_eq(item.detail, "the device answered, but with data of another type");
    assert_status(read_sp("SP:f32t", letters("0204 9107 41C80000 92E5")), IPROTO_BAD_REPLY);
    assert_status(read_sp("SP:i16t", letters("0202 9107 0001 CEF5")), IPROTO_BAD_REPLY);
    assert_status(read_sp("SP:i16t", letters("0201 9107 01 8FFD")), IPROTO_BAD_REPLY);
    assert_status(read_sp("SP:u32", letters("0205 9107 0102030405 3292")), IPROTO_BAD_REPLY);
    assert_status(read_sp("SP:bcd", letters("0202 9107 001A 252B")), IPROTO_BAD_REPLY);
    assert_status(read_sp("SP:str", letters("0200 9107 715D")), IPROTO_BAD_REPLY);
}
END_TEST

START_TEST(takes_only_the_answer_to_its_own_request)
{
    start(_i, "owen", 2);
    assert_status(read_sp("SP:u8", letters("0210 9107 4318")), IPROTO_BAD_REPLY);
    assert_status(read_sp("SP:u8", letters("0301 9107 01 53AE")), IPROTO_BAD_REPLY);
    assert_status(read_sp("SP:u8", letters("0221 9107 01 6236")), IPROTO_BAD_REPLY);
    assert_status(read_sp("SP:u8", letters("0201 B8DF 01 A2F9")), IPROTO_BAD_REPLY);
    assert_status(read_sp("SP:u8", letters("0203 0233 28 B8DF 5330")), IPROTO_BAD_REPLY);
    assert_status(read_sp("SP:u8", letters("0201 0233 28 37A4")), IPROTO_BAD_REPLY);
    assert_status(
        read_point("SP:u8:1", letters("0212 9107 0001 FE2A"), letters("0203 9107 05 0002 C345")),
        IPROTO_BAD_REPLY);
    assert_status(
        read_point("SP:u8:1", letters("0212 9107 0001 FE2A"), letters("0202 9107 0001 CEF5")),
        IPROTO_BAD_REPLY);
    assert_status(
        read_point("SP:u8:1", letters("0212 9107 0001 FE2A"), letters("0201 9107 05 2358")),
        IPROTO_BAD_REPLY);
    assert_number("SP:u8", joined(letters("0210 9107 4318"), letters("0201 9107 05 2358")), 5);

    rig_script(letters("0201 9107 05 2358"), letters("0201 9107 06 3DF6"));
    assert_status(iproto_write(&rig.client, &target, with_number("SP:u8", 5), 1), IPROTO_BAD_REPLY);
    rig_script(letters("0201 9107 05 2358"), letters("0202 9107 0500 EBD6"));
    assert_status(iproto_write(&rig.client, &target, with_number("SP:u8", 5), 1), IPROTO_BAD_REPLY);
}
END_TEST

START_TEST(tells_a_refusal_from_the_last_error)
{
    start(0, "owen", 2);
    assert_status(read_sp("SP:u8", letters("0203 0233 28 9107 68B0")), IPROTO_REFUSED);
    ck_assert_uint_eq(item.code, 0x28);
    ck_assert_str_eq(item.detail, "unknown parameter");
    assert_status(read_point("n.Err:u8", letters("0210 0233 FDA5"), letters("0201 0233 31 4D83")),
                  IPROTO_OK);
    ck_assert_int_eq(item.value.as.integer, 0x31);
    assert_status(
        read_point("n.Err:u8", letters("0210 0233 FDA5"), letters("0203 0233 33 0233 E0F3")),
        IPROTO_OK);
    ck_assert_int_eq(item.value.as.integer, 0x33);
}
END_TEST

START_TEST(writes_every_type_of_number)
{
    start(0, "owen", 2);
    assert_written(with_number("SP:u8", 255), letters("0201 9107 FF 1880"));
    assert_written(with_number("SP:i8:0x102", -128), letters("0203 9107 80 0102 9812"));
    assert_written(with_number("SP:u16", 258), letters("0202 9107 0102 7772"));
    assert_written(with_number("SP:i16", -2), letters("0202 9107 FFFE 09AF"));
    assert_written(with_number("SP:u32", 4294967295.0), letters("0204 9107 FFFFFFFF 4209"));
    assert_written(with_number("SP:i32", -2147483648.0), letters("0204 9107 80000000 5FBA"));
    assert_written(with_number("SP:f24:1", 22.2), letters("0205 9107 41B199 0001 887C"));
    assert_written(with_number("SP:f32", 22.2), letters("0204 9107 41B1999A C6FF"));
    assert_written(with_number("SP:dot", -10.38), letters("0202 9107 A40E E9A1"));
    assert_written(with_number("SP:bcd", -10.38), letters("0203 9107 A01038 4C96"));
    assert_written(with_number("SP:dot", 0), letters("0201 9107 00 00AA"));
    assert_written(with_number("SP:dot", 4096), letters("0203 9107 001000 86C9"));
    assert_written(with_number("SP:bcd", 0.007), letters("0201 9107 37 D716"));
    iproto_value_set_single(&item.value, 1.1F);
    assert_written(&item, letters("0202 9107 1011 D8EC"));
    assert_status(iproto_item_init(&item, &target, "init"), IPROTO_OK);
    assert_status(iproto_item_init(&item, &target, "Aply"), IPROTO_OK);
    assert_written(&item, letters("0200 8403 42F8"));
    assert_status(iproto_item_init(&item, &target, "Aply:cmd:2"), IPROTO_OK);
    assert_written(&item, letters("0202 8403 0002 18FC"));
    assert_unfit(with_number("SP:u8", 256));
    assert_unfit(with_number("SP:f32", 1e39));
    assert_unfit(with_number("SP:f24", NAN));
    assert_unfit(with_number("SP:dot", 5e9));
    assert_unfit(with_number("SP:dot", 1.0 / 3));
    assert_unfit(with_number("SP:bcd", NAN));
}
END_TEST

START_TEST(converts_strings_to_and_from_utf8)
{
    /* Two Cyrillic letters, the numero sign, the degree sign, and a digit. */
    static const char utf8[] = "\xD0\x81\xD1\x8F\xE2\x84\x96\xC2\xB0"
                               "1";
    start(0, "owen", 2);
    assert_status(read_sp("SP:str", letters("0207 9107 0000 31B0B9FFA8 2D65")), IPROTO_OK);
    ck_assert_str_eq(item.value.as.text, utf8);
    assert_status(read_sp("SP:str", letters("0202 9107 98F0 36A7")), IPROTO_OK);
    ck_assert_str_eq(item.value.as.text, "\xD1\x80\xEF\xBF\xBD");
    assert_written(with_text("SP:str", utf8), letters("0205 9107 31B0B9FFA8 10CA"));
    assert_written(with_text("SP:str", "0123456789ABCDE"),
                   letters("020F 9107 454443424139383736353433323130 2A0D"));
    assert_unfit(with_text("SP:str", "0123456789ABCDEF"));
    assert_unfit(with_text("SP:str:1", "0123456789ABCD"));
    assert_unfit(with_text("SP:str", ""));
    assert_unfit(with_text("SP:str", "\xC3\xA9"));
    assert_unfit(with_text("SP:str", "\xD0"));
    assert_unfit(with_text("SP:str", "\xEF\xBF\xBD"));
}
END_TEST

START_TEST(uses_11_bits_and_broadcasts)
{
    start(0, "owen11", 1001);
    assert_status(read_point("SP:u8", letters("7D30 9107 D38B"), letters("7D21 9107 05 070A")),
                  IPROTO_OK);
    target.address = 2040;
    assert_status(iproto_check_read(&target, &item, 1), IPROTO_BAD_ARGUMENT);
    rig_script(letters("FF01 9107 05 D49F"), hex(""));
    assert_status(iproto_write(&rig.client, &target, with_number("SP:u8", 5), 1), IPROTO_OK);
    assert_script_done();
}
END_TEST

START_TEST(reads_a_point_named_twice_once)
{
    iproto_item_t items[4];
    static const char *const names[] = {"SP:u8:1", "SP:u8:2", "sp:i8:1", "SP:u8"};
    start(0, "owen", 2);
    for (size_t i = 0; i < IPROTO_COUNT(items); i++) {
        assert_status(iproto_item_init(&items[i], &target, names[i]), IPROTO_OK);
    }
    rig_script(letters("0212 9107 0001 FE2A"), letters("0203 9107 80 0001 2195"));
    rig_script(letters("0212 9107 0002 E084"), letters("0203 9107 02 0002 B198"));
    rig_script(letters("0210 9107 4318"), letters("0201 9107 03 1E04"));
    assert_status(iproto_read(&rig.client, &target, items, 4), IPROTO_OK);
    ck_assert_int_eq(items[0].value.as.integer, 128);
    ck_assert_int_eq(items[2].value.as.integer, -128);
    ck_assert_str_eq(items[2].name, "sp:i8:1");
}
END_TEST

static iproto_status_t raw(iproto_request_t *request, uint16_t address, const char *digits)
{
    const bytes_t body = hex(digits);
    return iproto_request_raw(request, &iproto_owen_client, address, body.data, body.length);
}

START_TEST(completes_a_raw_body_and_gives_the_time_stamp)
{
    iproto_request_t request;
    iproto_reply_t reply = {0};
    iproto_owen_reading_t reading;
    start(0, "owen", 2);
    assert_status(raw(&request, 2, "8784"), IPROTO_OK);
    ck_assert(!request.writes && !request.no_reply);
    assert_status(iproto_owen_reply_value(&request, &reply, IPROTO_OWEN_U8, &reading),
                  IPROTO_BAD_ARGUMENT);
    rig_script(letters("0210 8784 30A5"), letters("0206 8784 3F800000 1234 4EA6"));
    assert_status(iproto_client_run(&rig.client, &request, &reply), IPROTO_OK);
    assert_bytes(bytes_of(reply.body, reply.length), hex("06 8784 3F800000 1234"));
    assert_status(iproto_owen_reply_value(&request, &reply, IPROTO_OWEN_F32T, &reading), IPROTO_OK);
    ck_assert_uint_eq(reading.time, 0x1234);
    assert_status(iproto_item_init(&item, &target, "PV:f32t"), IPROTO_OK);
    assert_status(iproto_owen_driver.read.take(&target, &item, &request, &reply), IPROTO_NOT_FOUND);

    assert_status(raw(&request, 255, "00 9107 0102"), IPROTO_OK);
    assert_bytes(bytes_of(request.body, request.length), hex("02 9107 0102"));
    ck_assert(request.writes && request.no_reply);
    assert_status(raw(&request, 256, "10 9107"), IPROTO_BAD_ARGUMENT);
    assert_status(raw(&request, 1, "10"), IPROTO_BAD_ARGUMENT);
    assert_status(raw(&request, 1, "01 9107 0102"), IPROTO_BAD_ARGUMENT);
    assert_status(raw(&request, 1, "00 9107 8x0000"), IPROTO_BAD_ARGUMENT);
}
END_TEST

static iproto_status_t request_write(iproto_owen_format_t format)
{
    iproto_request_t request;
    return iproto_owen_request_write(&request, &iproto_owen_client, 1, 0, 0, format, &item.value);
}

START_TEST(refuses_bad_arguments)
{
    iproto_request_t request;
    assert_status(iproto_owen_request_read(&request, &iproto_owen11_client, 2048, 0, 0),
                  IPROTO_BAD_ARGUMENT);
    assert_status(iproto_owen_request_read(&request, &iproto_owen_client, 1, 0, -2),
                  IPROTO_BAD_ARGUMENT);
    assert_status(iproto_owen_request_read(&request, &iproto_owen_client, 1, 0, 65536),
                  IPROTO_BAD_ARGUMENT);
    iproto_value_set_integer(&item.value, -1);
    assert_status(request_write(IPROTO_OWEN_U32), IPROTO_BAD_VALUE);
    assert_status(request_write(IPROTO_OWEN_STRING), IPROTO_BAD_VALUE);
    assert_status(request_write(IPROTO_OWEN_F32T), IPROTO_READ_ONLY);
    assert_status(request_write(IPROTO_OWEN_AS_HELD), IPROTO_BAD_ARGUMENT);
    iproto_value_set_text(&item.value, "1", 1);
    assert_status(request_write(IPROTO_OWEN_U8), IPROTO_BAD_VALUE);
    assert_status(request_write(IPROTO_OWEN_DOT), IPROTO_BAD_VALUE);
}
END_TEST

START_TEST(says_how_a_name_is_misspelt)
{
    static const char *const cases[][2] = {
        {":u8", "name"},       {"ABCDE:u8", "name"},     {"A.B.C.D.E:u8", "name"},
        {"0xD68G:u8", "name"}, {"123456:u8", "name"},    {"SP", "add the type"},
        {"SP:", "types"},      {"SP:f64", "types"},      {"SP:u8x", "types"},
        {"SP:u8:", "index"},   {"SP:u8:65536", "index"}, {"SP:u8:1:2", "index"},
    };
    uint32_t span = 0;
    start(0, "owen", 2);
    for (size_t i = 0; i < IPROTO_COUNT(cases); i++) {
        assert_status(iproto_item_init(&item, &target, cases[i][0]), IPROTO_BAD_ARGUMENT);
        ck_assert_ptr_nonnull(strstr(item.detail, cases[i][1]));
    }
    assert_status(iproto_item_init_nth(&item, &target, "SP:u8", 1, &span), IPROTO_NOT_FOUND);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, reads_every_type_of_number, 0, LISTENER_COUNT);
    tcase_add_test(tests, never_takes_an_exception_for_a_number);
    tcase_add_test(tests, refuses_data_of_another_type);
    tcase_add_loop_test(tests, takes_only_the_answer_to_its_own_request, 0, LISTENER_COUNT);
    tcase_add_test(tests, tells_a_refusal_from_the_last_error);
    tcase_add_test(tests, writes_every_type_of_number);
    tcase_add_test(tests, converts_strings_to_and_from_utf8);
    tcase_add_test(tests, uses_11_bits_and_broadcasts);
    tcase_add_test(tests, reads_a_point_named_twice_once);
    tcase_add_test(tests, completes_a_raw_body_and_gives_the_time_stamp);
    tcase_add_test(tests, refuses_bad_arguments);
    tcase_add_test(tests, says_how_a_name_is_misspelt);
}
