/* The DCON framings and server. Address 1 has no checksums, and address 0x1A has them. */
#include "array_map.h"
#include "rig.h"

#include <industrialproto/dcon.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { ADDRESS, TYPE, BAUD, FORMAT, DIGITAL, SCALE, VALUES = 10, NAME = 50 };

/* In the order of the keys. */
static iproto_binding_t bindings[] = {
    {.key = IPROTO_DCON_VALUES, .address = VALUES, .type = IPROTO_F32, .count = 2},
    {.key = IPROTO_DCON_NAME, .address = NAME, .type = IPROTO_TEXT, .length = 5},
    {.key = IPROTO_DCON_VERSION,
     .address = NAME,
     .type = IPROTO_TEXT,
     .order = IPROTO_BADC,
     .length = 8},
    {.key = IPROTO_DCON_DIGITAL, .address = DIGITAL},
    {.key = IPROTO_DCON_ADDRESS, .address = ADDRESS},
    {.key = IPROTO_DCON_TYPE, .address = TYPE},
    {.key = IPROTO_DCON_BAUD, .address = BAUD},
    {.key = IPROTO_DCON_FORMAT, .address = FORMAT},
    {.key = IPROTO_DCON_FULL_SCALE, .address = SCALE},
};

static iproto_dcon_options_t options = {.bindings = bindings,
                                        .binding_count = IPROTO_COUNT(bindings)};

static const iproto_service_t services[] = {
    {&iproto_dcon_server, &array_map.map, &options, 0x1A, 0},
    {&iproto_dcon_plain_server, &array_map.map, &options, 1, 0},
    {&iproto_dcon_plain_server, &array_map.map, NULL, 2, 0},
};

static uint16_t *const cells = array_map.cells[IPROTO_HOLDING_REGISTERS];

static void serve_summed(int listener)
{
    rig_init(listeners[listener]);
    rig_serve(services, 1);
}

static void serve_plain(void)
{
    rig_init(listeners[0]);
    rig_serve(services + 1, 2);
}

#define assert_answer(request, reply) assert_exchange(text(request "\r"), text(reply "\r"))

static void assert_sent_as(float value, const char *wanted)
{
    iproto_put_f32(cells + VALUES, IPROTO_ABCD, value);
    rig_send(text("#010\r"));
    const bytes_t reply = rig_receive();
    char sent[16] = "";
    ck_assert_uint_gt(reply.length, 2);
    memcpy(sent, reply.data + 1, reply.length - 2);
    ck_assert_str_eq(sent, wanted);
}

START_TEST(answers_with_checksums)
{
    iproto_put_f32(cells + VALUES, IPROTO_ABCD, 7.331F);
    iproto_put_f32(cells + VALUES + 2, IPROTO_ABCD, -101.45F);
    serve_summed(_i);
    assert_exchange(text("#1A95\r"), text(">+07.331-101.45EB\r"));
    assert_exchange(text("#1A1C6\r"), text(">-101.4594\r"));
    assert_exchange(text("#1A2C7\r"), text("?1AB1\r"));
    assert_exchange(text("#1AFDB\r"), text("?1AB1\r"));
    assert_exchange(joined(text("#1A"), text("#1A0C5\r")), text(">+07.33195\r"));
}
END_TEST

START_TEST(is_silent_unless_a_request_is_sound_and_its_own)
{
    serve_summed(_i);
    assert_silence(text("#1A\r"));
    assert_silence(text("#1A00\r"));
    assert_silence(text("$1AMe3\r"));
    assert_silence(text("#1aB5\r"));
    assert_silence(text("$1Am03\r"));
    assert_silence(text("#1B96\r"));
    assert_silence(text("#1AGDC\r"));
    assert_silence(text("#1A00F5\r"));
    assert_silence(text("$1A96\r"));
    assert_silence(text("$1AMM30\r"));
    assert_silence(text("~1AZ4A\r"));
    assert_silence(text("%1A0108060F6\r"));
    assert_silence(text("%1A0108060G3D\r"));
    assert_silence(text("#**77\r"));
    assert_silence(text("!1AME0\r"));
    assert_silence(text("?1AB1\r"));
    assert_silence(text(">1AB0\r"));
    ck_assert_uint_eq(array_map.reads + array_map.writes, 0);
}
END_TEST

static iproto_status_t check(const iproto_framing_t *framing, bytes_t frame)
{
    return iproto_frame_check(framing, frame.data, frame.length);
}

START_TEST(holds_frames_to_the_grammar)
{
    static const char *const sound[] = {"#01\r", "~**\r",   "@01DO\r", ">\r",      "!\r",
                                        "?01\r", ">7FFF\r", ">!01A\r", "!01a$b\r", ">+1.0-2\r"};
    static const char *const unsound[] = {"#\r",     "#0\r",      "#*1\r", "#1*\r", "$01$M\r",
                                          "?012\r",  "!0\r",      "!XY\r", ">!\r",  ">x\r",
                                          "!01\t\r", "!01\x80\r", "01\r",  "#01"};
    const iproto_candidate_t in_noise = {(const uint8_t *)">\r", 2, 0, false, true};
    for (size_t i = 0; i < IPROTO_COUNT(sound); i++) {
        assert_status(check(&iproto_dcon_plain_framing, text(sound[i])), IPROTO_OK);
    }
    for (size_t i = 0; i < IPROTO_COUNT(unsound); i++) {
        assert_status(check(&iproto_dcon_plain_framing, text(unsound[i])), IPROTO_BAD_FRAME);
    }
    ck_assert_int_eq(iproto_dcon_plain_framing.judge(&in_noise), IPROTO_NOT_MINE);
    assert_status(check(&iproto_dcon_framing, text("$012B7\r")), IPROTO_OK);
    assert_status(check(&iproto_dcon_framing, text("$012B8\r")), IPROTO_BAD_CHECKSUM);
    assert_status(check(&iproto_dcon_framing, text("$012BX\r")), IPROTO_BAD_FRAME);
    assert_status(check(&iproto_dcon_framing, text(">3\r")), IPROTO_BAD_FRAME);
    assert_status(check(&iproto_dcon_plain_framing, joined(text(">"), hex("78x3030 0D"))),
                  IPROTO_OK);
    assert_status(check(&iproto_dcon_plain_framing, joined(text(">0"), hex("78x3030 0D"))),
                  IPROTO_BAD_FRAME);
}
END_TEST

START_TEST(rounds_first_and_then_places_the_point)
{
    serve_plain();
    assert_sent_as(0, "+00.000");
    assert_sent_as(-0.0004F, "+00.000");
    assert_sent_as(1e-30F, "+00.000");
    assert_sent_as(-0.0625F, "-00.063");
    assert_sent_as(99.9994F, "+99.999");
    assert_sent_as(99.9996F, "+100.00");
    assert_sent_as(-999.994F, "-999.99");
    assert_sent_as(-999.996F, "-1000.0");
    assert_sent_as(1038.9F, "+1038.9");
    assert_sent_as(9999.94F, "+9999.9");
    assert_sent_as(9999.96F, "-999.90");
    assert_sent_as(-1e6F, "-999.90");
    assert_sent_as(1e30F, "-999.90");
    assert_sent_as(NAN, "-999.90");
    options.invalid = "-0000";
    assert_sent_as(INFINITY, "-0000");
}
END_TEST

START_TEST(formats_as_printf_does_away_from_ties)
{
    serve_plain();
    for (int i = 0; i < 1200; i++) {
        const float value = (float)(0.00071 * pow(-1.0137, i));
        char wanted[32] = "";
        for (int places = 3; strlen(wanted) != 7 && places > 0; places--) {
            (void)snprintf(wanted, sizeof wanted, "%+07.*f", places, value * (1 + 1e-12));
        }
        assert_sent_as(value, wanted);
    }
}
END_TEST

START_TEST(sends_percent_and_hex)
{
    serve_plain();
    cells[FORMAT] = IPROTO_DCON_PERCENT | IPROTO_DCON_CHECKSUM;
    assert_answer("#010", "?01");
    cells[SCALE] = 5;
    assert_sent_as(5, "+100.00");
    assert_sent_as(-1.25F, "-25.000");
    assert_sent_as(200000, "-999.90");
    assert_sent_as(NAN, "-999.90");
    cells[FORMAT] = IPROTO_DCON_HEX;
    assert_sent_as(2.5F, "4000");
    assert_sent_as(-2.5F, "C000");
    assert_sent_as(5, "7FFF");
    assert_sent_as(-6, "8000");
    assert_sent_as(1e9F, "8000");
    assert_sent_as(1, "199A");
    bindings[IPROTO_DCON_FULL_SCALE].count = 2;
    cells[SCALE + 1] = 4;
    iproto_put_f32(cells + VALUES + 2, IPROTO_ABCD, 1);
    assert_answer("#01", ">199A2000");
    options.binding_count--;
    assert_answer("#01", "?01");
    cells[FORMAT] = 3;
    assert_answer("#01", "?01");
}
END_TEST

START_TEST(sends_integers_with_their_decimal_places)
{
    iproto_binding_t *values = &bindings[IPROTO_DCON_VALUES];
    serve_plain();
    cells[VALUES] = 0xFFFF;
    cells[VALUES + 1] = 0xFBF2;
    *values = (iproto_binding_t){.address = VALUES, .type = IPROTO_I16, .length = 2, .count = 2};
    assert_answer("#01", ">-00.010-10.380");
    values->type = IPROTO_U16;
    values->order = IPROTO_BADC;
    assert_answer("#01", ">+655.35+622.03");
    *values = (iproto_binding_t){.address = VALUES, .type = IPROTO_I32, .length = 4};
    assert_answer("#01", ">-00.104");
    values->type = IPROTO_U32;
    assert_answer("#01", ">-999.90");
    values->length = 5;
    assert_answer("#01", "?01");
    values->type = IPROTO_F64;
    assert_answer("#01", "?01");
    *values = (iproto_binding_t){.count = 17};
    assert_answer("#01", "?01");
}
END_TEST

START_TEST(answers_the_queries)
{
    static const uint16_t name[] = {0x3730, 0x310D, 0x5A59};
    static const uint16_t setup[] = {0, 0x08, 0x0A, 0x02, 0x12AB};
    memcpy(cells + NAME, name, sizeof name);
    memcpy(cells, setup, sizeof setup);
    serve_plain();
    assert_answer("$01M", "!01701_Z");
    assert_answer("$01F", "!0107_1YZ");
    assert_answer("$012", "!01080A02");
    assert_answer("$016", "!12AB00");
    bindings[IPROTO_DCON_NAME].length = 33;
    assert_answer("$01M", "?01");
    bindings[IPROTO_DCON_VERSION].type = IPROTO_U16;
    assert_answer("$01F", "?01");
    bindings[IPROTO_DCON_DIGITAL].type = IPROTO_U32;
    assert_answer("$016", "?01");
}
END_TEST

START_TEST(refuses_what_has_no_binding_or_the_map_refuses)
{
    serve_plain();
    assert_answer("#02", "?02");
    assert_answer("$02M", "?02");
    assert_answer("$022", "?02");
    assert_answer("$026", "?02");
    assert_answer("%0203080600", "?02");
    array_map.answer = IPROTO_BUSY;
    assert_answer("#01", "?01");
    assert_answer("$01M", "?01");
    assert_answer("%0103080600", "?01");
}
END_TEST

START_TEST(writes_the_setup_whole_or_not_at_all)
{
    serve_plain();
    assert_answer("%0123090741", "!23");
    assert_answer("$012", "!01090741");
    ck_assert_uint_eq(cells[ADDRESS], 0x23);
    assert_answer("%0124080200", "?01");
    assert_answer("%0124080B00", "?01");
    assert_answer("%0124080603", "?01");
    bindings[IPROTO_DCON_FORMAT].access = IPROTO_ACCESS_READ;
    assert_answer("%0124080600", "?01");
    ck_assert_uint_eq(array_map.writes, 4);
    bindings[IPROTO_DCON_FORMAT].access = IPROTO_ACCESS_READ_WRITE;
    assert_silence(text("%**25080600\r"));
    ck_assert_uint_eq(cells[ADDRESS], 0x25);
}
END_TEST

static bool acknowledge_outputs(iproto_call_t *call, const void *context)
{
    if (call->payload[0] != '@') {
        return iproto_dcon_dispatch(call);
    }
    call->payload[0] = *(const uint8_t *)context;
    call->length = 1;
    return true;
}

START_TEST(lets_a_hook_add_commands)
{
    options.intercept = acknowledge_outputs;
    options.intercept_context = ">";
    serve_plain();
    assert_answer("@0100FF", ">");
    assert_answer("$016", "!000000");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, answers_with_checksums, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, is_silent_unless_a_request_is_sound_and_its_own, 0, LISTENER_COUNT);
    tcase_add_test(tests, holds_frames_to_the_grammar);
    tcase_add_test(tests, rounds_first_and_then_places_the_point);
    tcase_add_test(tests, formats_as_printf_does_away_from_ties);
    tcase_add_test(tests, sends_percent_and_hex);
    tcase_add_test(tests, sends_integers_with_their_decimal_places);
    tcase_add_test(tests, answers_the_queries);
    tcase_add_test(tests, refuses_what_has_no_binding_or_the_map_refuses);
    tcase_add_test(tests, writes_the_setup_whole_or_not_at_all);
    tcase_add_test(tests, lets_a_hook_add_commands);
}
