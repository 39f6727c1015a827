/* The IM client, and the driver on a device made up for it. */
#include "rig.h"

#include <industrialproto/im.h>
#include <industrialproto/job.h>

static iproto_request_t request;
static iproto_reply_t reply;
static iproto_im_entry_t entries[60] = {{0x40, 2, {0x12, 0x34}}, {0x41, 4, {1, 2, 3, 4}}};

#define READ hex("20 10 02 40 41 0C")
#define ANSWER hex("20 10 08 40 4141 41 A1B2C3D4 15")
#define WRITE hex("20 20 08 40 1234 41 01020304 3F")

static void start(int listener)
{
    rig_init(listeners[listener]);
    rig.client_config.timeout_us = 200000;
    rig_start_client();
}

static iproto_status_t run(bytes_t sent, bytes_t answer)
{
    rig_script(sent, answer);
    const iproto_status_t status = iproto_client_run(&rig.client, &request, &reply);
    assert_script_done();
    return status;
}

static iproto_status_t raw(uint16_t address, const char *digits)
{
    const bytes_t body = hex(digits);
    return iproto_request_raw(&request, &iproto_im_client, address, body.data, body.length);
}

START_TEST(reads_several_codes)
{
    start(_i);
    assert_status(iproto_im_request_read(&request, 0x20, entries, 2), IPROTO_OK);
    ck_assert(!request.writes);
    assert_status(run(READ, ANSWER), IPROTO_OK);
    assert_status(iproto_im_reply_entries(&reply, entries, 1), IPROTO_BAD_REPLY);
    assert_status(iproto_im_reply_entries(&reply, entries, 0), IPROTO_BAD_ARGUMENT);
    entries[1].code = 0x42;
    assert_status(iproto_im_reply_entries(&reply, entries, 2), IPROTO_BAD_REPLY);
    ck_assert_uint_eq(entries[0].bytes[0], 0x12);
    entries[1].code = 0x41;
    assert_status(iproto_im_reply_entries(&reply, entries, 2), IPROTO_OK);
    assert_bytes(bytes_of(entries[0].bytes, 2), hex("4141"));
    assert_bytes(bytes_of(entries[1].bytes, 4), hex("A1B2C3D4"));
}
END_TEST

START_TEST(takes_nothing_else_for_the_answer_to_a_read)
{
    start(_i);
    const bytes_t others[] = {READ,
                              hex("21 10 08 40 4141 41 A1B2C3D4 C0"),
                              hex("20 20 08 40 4141 41 A1B2C3D4 C1"),
                              hex("20 10 08 40 0000 42 A1B2C3D4 E3"),
                              hex("20 10 07 40 0000 41 A1B2C3 BC"),
                              hex("20 10 03 40 0000 73"),
                              hex("20 10 09 40 0000 41 0000 42 0000 5E"),
                              hex("20 A0 00 7A")};
    iproto_im_request_read(&request, 0x20, entries, 2);
    for (size_t i = 0; i < IPROTO_COUNT(others); i++) {
        assert_status(run(READ, others[i]), IPROTO_BAD_REPLY);
    }
    raw(0x20, "10 03 40 40 40");
    assert_status(run(hex("20 10 03 40 40 40 AE"), hex("20 10 03 40 40 40 AE")), IPROTO_BAD_REPLY);
    raw(0x20, "10 00");
    assert_status(run(hex("20 10 00 78"), hex("20 10 00 78")), IPROTO_BAD_REPLY);
}
END_TEST

START_TEST(finds_the_answer_behind_its_echo)
{
    start(2);
    rig.subject.echo = true;
    iproto_im_request_read(&request, 0x20, entries, 2);
    assert_status(run(READ, ANSWER), IPROTO_OK);
    ck_assert_uint_eq(reply.length, 10);
}
END_TEST

START_TEST(a_write_is_answered_by_its_copy_and_is_not_repeated)
{
    start(_i);
    rig.client_config.retries = 2;
    assert_status(iproto_im_request_write(&request, 0x20, entries, 2), IPROTO_OK);
    assert_status(run(WRITE, WRITE), IPROTO_OK);
    assert_status(iproto_im_reply_entries(&reply, entries, 2), IPROTO_BAD_ARGUMENT);
    assert_status(run(WRITE, hex("20 20 08 40 1234 41 01020305 61")), IPROTO_BAD_REPLY);
    assert_status(run(WRITE, hex("20 20 03 40 1234 55")), IPROTO_BAD_REPLY);
    assert_status(run(WRITE, hex("")), IPROTO_TIMEOUT);
}
END_TEST

START_TEST(a_failure_may_have_any_count)
{
    start(_i);
    iproto_im_request_write(&request, 0x20, entries, 2);
    assert_status(run(WRITE, hex("20 A0 00 7A")), IPROTO_REFUSED);
    assert_status(run(WRITE, hex("20 A0 08 40 1234 41 01020304 6D")), IPROTO_REFUSED);
    ck_assert(!reply.has_code);
}
END_TEST

START_TEST(carries_any_function_raw)
{
    start(_i);
    assert_status(raw(0x20, "30 01 07"), IPROTO_OK);
    ck_assert(request.writes);
    assert_status(run(hex("20 30 01 07 E9"), hex("20 30 02 0708 53")), IPROTO_OK);
    assert_status(run(hex("20 30 01 07 E9"), hex("20 B0 00 96")), IPROTO_REFUSED);
    assert_status(run(hex("20 30 01 07 E9"), hex("20 30 01 07 E9")), IPROTO_BAD_REPLY);
}
END_TEST

START_TEST(refuses_a_request_that_no_frame_carries)
{
    assert_status(raw(0, "10 01 40"), IPROTO_BAD_ARGUMENT);
    assert_status(raw(248, "10 01 40"), IPROTO_BAD_ARGUMENT);
    assert_status(raw(1, "10"), IPROTO_BAD_ARGUMENT);
    assert_status(raw(1, "10 02 40"), IPROTO_BAD_ARGUMENT);
    assert_status(raw(1, "90 00"), IPROTO_BAD_ARGUMENT);
    assert_status(raw(1, "10 A7 167x40"), IPROTO_BAD_ARGUMENT);
    assert_status(raw(247, "10 A6 166x40"), IPROTO_OK);
    assert_status(iproto_im_request_read(&request, 1, entries, 0), IPROTO_BAD_ARGUMENT);
    assert_status(iproto_im_request_write(&request, 1, entries, 3), IPROTO_BAD_ARGUMENT);
    for (size_t i = 0; i < IPROTO_COUNT(entries); i++) {
        entries[i].size = 2;
    }
    assert_status(iproto_im_request_read(&request, 1, entries, 55), IPROTO_OK);
    assert_status(iproto_im_request_read(&request, 1, entries, 56), IPROTO_BAD_ARGUMENT);
}
END_TEST

/* A point's id is its type; its code is its `first` plus the element. */
static const iproto_point_t points[] = {
    {"fake", .first = 0x41, .id = IPROTO_U16, .flags = IPROTO_POINT_SIMULATED},
    {"absent", .first = 0x41, .id = IPROTO_I16},
    {"word#", .first = 1, .count = 20, .id = IPROTO_U16, .kind = IPROTO_KIND_INTEGER},
    {"long", .first = 0x41, .id = IPROTO_I32, .kind = IPROTO_KIND_INTEGER},
    {"text", .first = 0x42, .id = IPROTO_TEXT, .kind = IPROTO_KIND_TEXT},
    {"switch", .first = 0x43, .id = IPROTO_U16, .kind = IPROTO_KIND_INTEGER},
    {"wide", .first = 0x44, .id = IPROTO_U64, .kind = IPROTO_KIND_INTEGER},
};

static bool locate(const iproto_target_t *target, const iproto_point_t *point, uint16_t element,
                   iproto_place_t *place)
{
    (void)target;
    place->key = (uint16_t)(point->first + element);
    place->type = (uint8_t)point->id;
    place->length = IPROTO_IM_SERIAL_LENGTH;
    place->format = place->key == 0x43 ? IPROTO_IM_SWITCH : IPROTO_IM_PLAIN;
    return true;
}

static bool has(const iproto_device_t *device, const iproto_point_t *point)
{
    (void)device;
    return point->id != IPROTO_I16;
}

static const iproto_route_t route = {&iproto_im_client, &iproto_im_driver,  locate,
                                     .address = 0x20,   .max_address = 247, .read_limit = 24};
static const iproto_device_t device = {"module",  "", &route, 1, points, IPROTO_COUNT(points),
                                       .has = has};
static iproto_target_t target;
static iproto_item_t items[8];

static size_t name_items(const char *const *names)
{
    size_t count = 0;
    start(0);
    iproto_target_init(&target, &device, NULL);
    for (; names[count]; count++) {
        assert_status(iproto_item_init(&items[count], &target, names[count]), IPROTO_OK);
    }
    return count;
}

#define NAME(...) name_items((const char *const[]){__VA_ARGS__, NULL})

START_TEST(the_driver_fills_each_request_up_to_the_limit)
{
    const size_t count = NAME("text", "word20", "word1", "long", "word20", "switch");
    rig_script(hex("20 10 04 42 14 01 43 F8"),
               hex("20 10 13 42 414243000000000000 14 FFFF 01 0001 43 00F0 AB"));
    rig_script(hex("20 10 01 41 E6"), hex("20 10 05 41 FFFFFFFE 4F"));
    assert_status(iproto_read(&rig.client, &target, items, count), IPROTO_OK);
    assert_script_done();
    ck_assert_str_eq(items[0].value.as.text, "ABC");
    ck_assert_int_eq(items[1].value.as.integer, 65535);
    ck_assert_int_eq(items[3].value.as.integer, -2);
    ck_assert_int_eq(items[4].value.as.integer, 65535);
    ck_assert_int_eq(items[5].value.as.integer, 1);
}
END_TEST

START_TEST(the_driver_refuses_values_of_the_wrong_size_or_code)
{
    NAME("switch", "word1");
    rig_script(hex("20 10 01 43 5A"), hex("20 10 03 43 0001 C9"));
    rig_script(hex("20 10 01 43 5A"), hex("20 10 05 43 00F00000 92"));
    rig_script(hex("20 10 02 43 01 1F"), hex("20 10 08 43 00F00000 01 0001 C9"));
    assert_status(iproto_read(&rig.client, &target, items, 1), IPROTO_BAD_REPLY);
    ck_assert_ptr_nonnull(items[0].detail);
    assert_status(iproto_read(&rig.client, &target, items, 1), IPROTO_BAD_REPLY);
    assert_status(iproto_read(&rig.client, &target, items, 2), IPROTO_BAD_REPLY);
    assert_status(items[1].status, IPROTO_BAD_REPLY);
}
END_TEST

static iproto_status_t overhear(const char *asked, const char *answered)
{
    const bytes_t body = hex(answered);
    raw(0x20, asked);
    reply = (iproto_reply_t){.body = body.data, .length = body.length};
    const iproto_status_t status = iproto_im_driver.read.take(&target, items, &request, &reply);
    reply.body = NULL;
    return status;
}

START_TEST(the_driver_names_points_in_the_traffic_of_other_masters)
{
    NAME("word2", "wide");
    assert_status(overhear("10 03 41 02 77", "10 0B 41 02020202 02 0009 77 0000"), IPROTO_OK);
    ck_assert_int_eq(items[0].value.as.integer, 9);
    assert_status(overhear("10 02 77 02", "10 06 77 0000 02 0009"), IPROTO_NOT_FOUND);
    assert_status(overhear("10 01 01", "10 03 01 0009"), IPROTO_NOT_FOUND);
    assert_status(overhear("10 01 02", "90 00"), IPROTO_NOT_FOUND);
    assert_status(overhear("20 03 02 0009", "20 03 02 0009"), IPROTO_NOT_FOUND);
    raw(0x20, "10 01 77");
    ck_assert(!iproto_im_driver.read.join(&target, &items[0], &request));
    raw(0x20, "10 01 01");
    ck_assert(!iproto_im_driver.read.join(&target, &items[1], &request));
}
END_TEST

START_TEST(the_driver_writes_joined_points_in_one_request)
{
    NAME("long", "switch", "text", "long", "wide");
    iproto_value_set_integer(&items[0].value, -2);
    iproto_value_set_integer(&items[1].value, 0);
    iproto_value_set_text(&items[2].value, "AB", 2);
    items[3].value = items[4].value = items[0].value;
    items[1].with_previous = items[2].with_previous = items[3].with_previous = true;
    const bytes_t write = hex("20 20 12 41 FFFFFFFE 43 000F 42 414200000000000000 2D");
    rig_script(write, write);
    assert_status(iproto_write(&rig.client, &target, items, 3), IPROTO_OK);
    assert_script_done();
    assert_status(iproto_check_write(&target, items, 4), IPROTO_NO_ROOM);
    assert_status(iproto_check_write(&target, items + 4, 1), IPROTO_UNSUPPORTED);
    ck_assert(!iproto_im_driver.write.join(&target, &items[4], &request));
    iproto_value_set_integer(&items[1].value, 2);
    assert_status(iproto_check_write(&target, items, 2), IPROTO_BAD_VALUE);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, reads_several_codes, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, takes_nothing_else_for_the_answer_to_a_read, 0, LISTENER_COUNT);
    tcase_add_test(tests, finds_the_answer_behind_its_echo);
    tcase_add_loop_test(tests, a_write_is_answered_by_its_copy_and_is_not_repeated, 0,
                        LISTENER_COUNT);
    tcase_add_loop_test(tests, a_failure_may_have_any_count, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, carries_any_function_raw, 0, LISTENER_COUNT);
    tcase_add_test(tests, refuses_a_request_that_no_frame_carries);
    tcase_add_test(tests, the_driver_fills_each_request_up_to_the_limit);
    tcase_add_test(tests, the_driver_refuses_values_of_the_wrong_size_or_code);
    tcase_add_test(tests, the_driver_names_points_in_the_traffic_of_other_masters);
    tcase_add_test(tests, the_driver_writes_joined_points_in_one_request);
}
