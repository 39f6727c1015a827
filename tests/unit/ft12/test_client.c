/* The client and the driver, against a scripted meter. */
#include "meter_rig.h"

#include <industrialproto/ft12.h>

#define READ hex("10 01 55 0000 00 56 16")
#define ANSWER hex("10 01 55 0020 006E F9 DD 16")
#define NOTHING hex("")

static iproto_request_t request;
static iproto_reply_t reply;

static void begin(int listener, const char *device)
{
    meter_prepare(listener, device, "ft12", 1);
    rig_start_client();
}

static double ask(uint16_t address, uint16_t key)
{
    double value = 0;
    assert_status(iproto_ft12_request_key(&request, address, key), IPROTO_OK);
    assert_status(iproto_client_run(&rig.client, &request, &reply), IPROTO_OK);
    assert_status(iproto_ft12_reply_number(&reply, &value), IPROTO_OK);
    return value;
}

static iproto_status_t job(const char *words, bool writing)
{
    meter_name(words);
    const iproto_status_t status = (writing ? iproto_write : iproto_read)(
        &rig.client, &meter.target, meter.items, meter.count);
    assert_script_done();
    return status;
}

START_TEST(finds_its_answer_among_others)
{
    uint16_t flags = 0;
    begin(_i, "eb3020");
    rig_script(READ, joined(hex("10 01 55 10 16 10"), ANSWER));
    rig_script(
        READ, joined(joined(hex("10 02 55 0000 0100 00 58 16"), hex("10 01 49 0000 0100 00 4B 16")),
                     ANSWER));
    rig_script(READ, joined(READ, ANSWER));
    for (int i = 0; i < 3; i++) {
        ck_assert_double_eq(ask(1, 0x5500), 220);
    }
    assert_status(iproto_ft12_reply_flags(&reply, &flags), IPROTO_OK);
    ck_assert_uint_eq(flags, 0x2000);
}
END_TEST

START_TEST(takes_an_answer_that_begins_like_its_own_request)
{
    begin(_i, "eb3020");
    rig_script(READ, hex("10 01 55 0000 0056 16 C2 16"));
    ck_assert_double_eq(ask(1, 0x5500), ldexp(0x5600, 22));
    rig_script(hex("10 16 E1 0600 00 FD 16"),
               joined(hex("10 16 E1 0600 00 FD 16"), hex("10 16 E1 0000 0008 00 FF 16")));
    ck_assert_double_eq(ask(0x16, 0xE106), 2048);
}
END_TEST

START_TEST(does_not_take_its_echo_for_an_answer)
{
    double value = 0;
    uint16_t flags = 0;
    begin(_i, "eb3020");
    rig_script(READ, READ);
    iproto_ft12_request_key(&request, 1, 0x5500);
    assert_status(iproto_client_run(&rig.client, &request, &reply), IPROTO_BAD_REPLY);
    assert_status(iproto_ft12_reply_number(&reply, &value), IPROTO_BAD_ARGUMENT);
    assert_status(iproto_ft12_reply_flags(&reply, &flags), IPROTO_BAD_ARGUMENT);
}
END_TEST

START_TEST(classifies_and_checks_requests)
{
    const uint8_t body[] = {0x60, 1, 2, 3, 4};
    assert_status(iproto_ft12_request_key(&request, 256, 0x5500), IPROTO_BAD_ARGUMENT);
    assert_status(iproto_ft12_request_number(&request, 1, 0x81, NAN), IPROTO_BAD_VALUE);
    assert_status(iproto_request_raw(&request, &iproto_ft12_client, 1, body, 0),
                  IPROTO_BAD_ARGUMENT);
    assert_status(iproto_request_raw(&request, &iproto_ft12_client, 1, body, 5),
                  IPROTO_BAD_ARGUMENT);
    assert_status(iproto_request_raw(&request, &iproto_ft12_client, 1, body, 1), IPROTO_OK);
    ck_assert(request.writes && !request.no_reply);
    iproto_ft12_request_key(&request, 0, 0x9E1F);
    ck_assert(!request.writes && !request.no_reply);
    iproto_ft12_request_number(&request, 255, 0xD1, 220);
    ck_assert(request.writes && request.no_reply);
    assert_bytes(bytes_of(request.body, request.length), hex("D1 006E F9"));
}
END_TEST

START_TEST(pads_a_raw_write_and_waits_out_the_busy_time)
{
    const uint8_t body[] = {0xFF};
    begin(_i, "eb3020");
    rig_script(hex("10 01 FF 0000 00 00 16"), NOTHING);
    iproto_request_raw(&request, &iproto_ft12_client, 1, body, 1);
    assert_status(iproto_client_run(&rig.client, &request, NULL), IPROTO_OK);
    assert_script_done();
    ck_assert_uint_gt(iproto_sim_now_us(&rig.bus) - rig.subject_end_us, 110000);
}
END_TEST

START_TEST(reads_the_status_with_the_measurement)
{
    begin(0, "eb3020");
    rig_script(READ, ANSWER);
    assert_status(job("status U", false), IPROTO_OK);
    ck_assert_int_eq(meter.items[0].value.as.integer, 0x2000);
    ck_assert_double_eq(meter.items[1].value.as.real, 220);
}
END_TEST

START_TEST(gives_no_number_for_a_result_that_is_not_valid)
{
    begin(0, "eb3020");
    rig_script(READ, hex("10 01 55 0280 006E F9 3F 16"));
    rig_script(hex("10 01 93 0000 00 94 16"), hex("10 01 93 0280 FF7F 7F 13 16"));
    assert_status(job("U high", false), IPROTO_OK);
    assert_status(meter.items[0].status, IPROTO_INVALID);
    ck_assert_uint_eq(meter.items[0].code, 0x8002);
    assert_status(meter.items[1].status, IPROTO_OK);
    ck_assert_double_eq(meter.items[1].value.as.real, ldexp(32767, 127));
}
END_TEST

START_TEST(confirms_a_write_within_a_step_of_the_mantissa)
{
    begin(0, "eb3020");
    rig_script(hex("10 01 82 6666 EE 3D 16"), NOTHING);
    rig_script(hex("10 01 92 0000 00 93 16"), hex("10 01 92 0000 6566 EE 4C 16"));
    rig_script(hex("10 01 83 00A0 F1 15 16"), NOTHING);
    rig_script(hex("10 01 93 0000 00 94 16"), hex("10 01 93 0000 FDFF FE 8E 16"));
    rig_script(hex("10 01 81 006E F9 E9 16"), NOTHING);
    rig_script(hex("10 01 91 0000 00 92 16"), hex("10 01 91 0000 036E F9 FC 16"));
    assert_status(job("low=0.1 high=-0.75 ratio=220 low=1", true), IPROTO_NOT_CONFIRMED);
    assert_status(meter.items[1].status, IPROTO_OK);
    ck_assert_ptr_null(meter.items[1].detail);
    ck_assert_ptr_nonnull(meter.items[2].detail);
    assert_status(meter.items[3].status, IPROTO_SKIPPED);
    assert_status(job("high=1e60", true), IPROTO_BAD_VALUE);
}
END_TEST

START_TEST(says_that_an_unconfirmed_write_was_sent)
{
    begin(0, "eb3020");
    rig_script(hex("10 01 80 0900 00 8A 16"), NOTHING);
    rig_script(hex("10 09 9E 0000 00 A7 16"), NOTHING);
    assert_status(job("address=9", true), IPROTO_TIMEOUT);
    ck_assert_ptr_nonnull(meter.items[0].detail);
}
END_TEST

START_TEST(writes_text_cell_by_cell_and_clears_the_rest)
{
    begin(0, "eb3020");
    rig_script(hex("10 01 8E 0041 00 D0 16"), NOTHING);
    rig_script(hex("10 01 9E 0000 00 9F 16"), hex("10 01 9E 0000 4155 01 36 16"));
    rig_script(hex("10 01 9E 0100 00 A0 16"), hex("10 01 9E 0000 4255 01 37 16"));
    rig_script(hex("10 01 8E 0100 00 90 16"), NOTHING);
    rig_script(hex("10 01 9E 0100 00 A0 16"), hex("10 01 9E 0000 0055 01 F5 16"));
    rig_script(hex("10 01 9E 0200 00 A1 16"), hex("10 01 9E 0000 0055 01 F5 16"));
    assert_status(job("user='A", true), IPROTO_OK);
    rig_script(hex("10 01 8E 0042 00 D1 16"), NOTHING);
    rig_script(hex("10 01 9E 0000 00 9F 16"), hex("10 01 9E 0000 4155 01 36 16"));
    assert_status(job("user='B", true), IPROTO_NOT_CONFIRMED);
}
END_TEST

START_TEST(serves_a_users_own_places)
{
    begin(0, "eb3020");
    meter_name("ratio=2748");
    meter.items[0].place =
        (iproto_place_t){.key = 0xE100, .index = 0x6000, .format = IPROTO_FT12_WORD};
    rig_script(hex("10 01 60 BC0A 00 27 16"), NOTHING);
    rig_script(hex("10 01 E1 0000 00 E2 16"), hex("10 01 E1 0000 BC0A 00 A8 16"));
    assert_status(iproto_write(&rig.client, &meter.target, meter.items, 1), IPROTO_OK);
    iproto_value_set_integer(&meter.items[0].value, 12);
    meter.items[0].place.format = IPROTO_FT12_BAUD;
    assert_status(iproto_check_write(&meter.target, meter.items, 1), IPROTO_BAD_VALUE);
    meter.items[0].place.format = IPROTO_FT12_CELLS;
    assert_status(iproto_check_write(&meter.target, meter.items, 1), IPROTO_BAD_VALUE);
}
END_TEST

START_TEST(names_only_the_points_in_another_masters_exchange)
{
    const bytes_t body = hex("55 0000 006E F9");
    iproto_item_t item;
    bytes_t names = text("");
    begin(0, "cp3020-w");
    iproto_ft12_request_key(&request, 1, 0x5562);
    reply = (iproto_reply_t){.body = body.data, .length = body.length};
    for (size_t i = 0; iproto_item_init_at(&item, &meter.target, i) != IPROTO_NOT_FOUND; i++) {
        if (iproto_ft12_driver.read.take(&meter.target, &item, &request, &reply) !=
            IPROTO_NOT_FOUND) {
            names = joined(names, text(item.name));
        }
    }
    assert_bytes(names, text("Ubstatus"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, finds_its_answer_among_others, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, takes_an_answer_that_begins_like_its_own_request, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, does_not_take_its_echo_for_an_answer, 0, LISTENER_COUNT);
    tcase_add_test(tests, classifies_and_checks_requests);
    tcase_add_loop_test(tests, pads_a_raw_write_and_waits_out_the_busy_time, 0, LISTENER_COUNT);
    tcase_add_test(tests, reads_the_status_with_the_measurement);
    tcase_add_test(tests, gives_no_number_for_a_result_that_is_not_valid);
    tcase_add_test(tests, confirms_a_write_within_a_step_of_the_mantissa);
    tcase_add_test(tests, says_that_an_unconfirmed_write_was_sent);
    tcase_add_test(tests, writes_text_cell_by_cell_and_clears_the_rest);
    tcase_add_test(tests, serves_a_users_own_places);
    tcase_add_test(tests, names_only_the_points_in_another_masters_exchange);
}
