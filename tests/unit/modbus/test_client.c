/* Which requests the client holds harmless, and which frames it takes for their answers. */
#include "modbus_rig.h"

typedef struct {
    const char *request; /* a PDU, for unit 1 */
    const char *answer;
    const char *misfits[8]; /* PDUs from that unit that are no answer */
} exchange_t;

static const exchange_t exchanges[] = {
    {"01 0000 0009", "01 02 FFFF", {"01 01 FF", "01 03 000000", "01 02 FF", "02 02 0000"}},
    {"02 0300 0018", "02 03 010203", {"02 0300 0018"}},
    {"03 0000 0002", "03 04 0001 0002", {"03 02 0001", "03 04 0001", "04 04 0001 0002", "03"}},
    {"04 0000 0001", "04 02 0001", {"04 04 0001 0002", "04 02 0001 00", "83 02", "84 02 00", "84"}},
    {"05 0001 FF00", "05 0001 FF00", {"05 0002 FF00", "05 0001 0000"}},
    {"06 0001 0002", "06 0001 0002", {"06 0101 0002", "06 0001 0003", "06 0001"}},
    {"07", "07 55", {"07", "07 5500"}},
    {"08 0000 0102 0304", "08 0000 0102 0304", {"08 0000 0102", "08 0000 0102 0305"}},
    {"08 0001 FF00", "08 0001 FF00", {"08 0001 0000"}},
    {"08 0003 0A00", "08 0003 0A00", {"08 0003 0B00"}},
    {"08 000A 0000", "08 000A 0000", {"08 000A 0001"}},
    {"08 000B 0000", "08 000B 0007", {"08 000C 0007", "08 000B 00"}},
    {"08 0014 0000", "08 0014 0000", {"08 0014 0001"}},
    {"0B", "0B FFFF 0001", {"0B", "0B FFFF"}},
    {"0C", "0C 46 0000 0001 0002 64x80", {"0C", "0C 05 5x00", "0C 47 71x00"}},
    {"0F 0001 0002 01 03", "0F 0001 0002", {"0F 0001 0002 01 03", "0F 0001 0003", "0F 0000 0002"}},
    {"10 0001 0001 02 0003", "10 0001 0001", {"10 0001 0001 02 0003", "10 0001 0002"}},
    {"11", "11 02 01FF", {"11", "11 02 01"}},
    {"14 0E 06 0001 0000 0001 06 0002 0000 0002",
     "14 0A 03 06 0001 05 06 0002 0003",
     {"14 0E 06 0001 0000 0001 06 0002 0000 0002", "14 04 03 06 0001", "14 00",
      "14 0A 05 06 0002 0003 03 06 0001", "14 0A 03 06 0001 05 07 0002 0003",
      "14 0E 03 06 0001 05 06 0002 0003 03 06 0004", "14 06 03 06 0001 01 06"}},
    {"14 07 00 0000 0000 0001", "14 04 03 00 0001", {"14 04 05 00 0001"}},
    {"14 07 00 0000 0000 0001", "14 04 03 06 0001", {"14 04 03 01 0001"}},
    {"15 09 06 0001 0000 0001 0102",
     "15 09 06 0001 0000 0001 0102",
     {"15 09 06 0001 0000 0001 0103", "15 00"}},
    {"16 0001 00F0 0005", "16 0001 00F0 0005", {"16 0001 00F0 0004"}},
    {"17 0A00 0005 0000 0001 02 0007",
     "17 0A 5x0001",
     {"17 0A00 0005 0000 0001 02 0007", "17 02 0001"}},
    {"18 0100",
     "18 0004 0001 0005",
     {"18 0100", "18 0004 0002 0005", "18 0104 0001 0005", "18 0042 0020 32x0000"}},
    {"2B 0E 02 00",
     "2B 0E 01 81 00 00 02 000141 0100",
     {"2B 0E 02 00", "2B 0E 03 83 00 00 01 000141", "2B 0E 00 83 00 00 01 000141",
      "2B 0D 02 83 00 00 01 000141", "2B 0E 02 83 00 00 02 000141", "2B 0E 02 83 00 00 01 000241",
      "2B 0E 02 83 00 00 01 000141 00"}},
    {"2B 0E 04 05",
     "2B 0E 04 82 00 00 01 050141",
     {"2B 0E 04 82 00 00 01 040141", "2B 0E 04 82 00 00 00", "2B 0E 01 82 00 00 01 050141"}},
    {"2B 0D 00 00", "2B 0D 01", {"2B 0E 01", "2B"}},
    {"64 01", "64 010203", {"65 01", "E5 01"}},
};

static iproto_request_t request;
static iproto_reply_t reply;

static void fill(uint16_t unit, const char *pdu)
{
    const bytes_t body = hex(pdu);
    assert_status(iproto_request_raw(&request, &iproto_rtu_client, unit, body.data, body.length),
                  IPROTO_OK);
}

static iproto_status_t match(const char *unit, const char *pdu)
{
    static bytes_t payload; /* the reply points into it */
    payload = joined(hex(unit), hex(pdu));
    return iproto_rtu_client.match(&request, payload.data, payload.length, &reply);
}

START_TEST(takes_the_answer_and_nothing_like_it)
{
    const exchange_t *exchange = &exchanges[_i];
    fill(1, exchange->request);
    assert_status(match("01", exchange->answer), IPROTO_OK);
    assert_body(reply, hex(exchange->answer));
    assert_status(match("02", exchange->answer), IPROTO_BAD_REPLY);
    for (const char *const *misfit = exchange->misfits; *misfit; misfit++) {
        ck_assert_msg(match("01", *misfit) == IPROTO_BAD_REPLY, "took %s", *misfit);
    }
}
END_TEST

START_TEST(takes_only_a_refusal_for_a_malformed_read)
{
    fill(1, "03 0000");
    assert_status(match("01", "03 00"), IPROTO_BAD_REPLY);
    assert_status(match("01", "83 03"), IPROTO_REFUSED);
}
END_TEST

START_TEST(knows_which_requests_are_harmless)
{
    static const char *const harmless[] = {"01 0000 0001",
                                           "02 0000 0001",
                                           "03 0000 0001",
                                           "04 0000 0001",
                                           "07",
                                           "08 0000 1234",
                                           "08 0002 0000",
                                           "08 000B 0000",
                                           "08 0012 0000",
                                           "0B",
                                           "0C",
                                           "11",
                                           "14 07 06 0001 0000 0001",
                                           "18 0000",
                                           "2B 0E 01 00"};
    static const char *const others[] = {"05 0000 0000",
                                         "06 0000 0000",
                                         "08",
                                         "08 0001 0000",
                                         "08 0002 8000",
                                         "08 0003 0A00",
                                         "08 0004 0001",
                                         "08 0004",
                                         "08 000A 0000",
                                         "08 0013 0000",
                                         "08 0014 0000",
                                         "0F",
                                         "10",
                                         "15",
                                         "16",
                                         "17",
                                         "2B 0D 01 00",
                                         "2B 0E",
                                         "41"};
    for (size_t i = 0; i < IPROTO_COUNT(harmless); i++) {
        fill(1, harmless[i]);
        ck_assert_msg(!request.writes && !request.no_reply, "%s", harmless[i]);
    }
    for (size_t i = 0; i < IPROTO_COUNT(others); i++) {
        fill(1, others[i]);
        ck_assert_msg(request.writes && !request.no_reply, "%s", others[i]);
    }
}
END_TEST

START_TEST(sends_once_what_has_no_reply_and_waits_only_for_the_turnaround)
{
    modbus_start_client(_i);
    rig.client_config.retries = 2;
    rig.client_config.retry_writes = true;
    rig_script(hex("00 06 0001 0002 581A"), hex(""));
    rig_script(hex("01 08 0004 0000 A1CA"), hex(""));
    fill(0, "06 0001 0002");
    assert_status(iproto_client_run(&rig.client, &request, &reply), IPROTO_OK);
    fill(1, "08 0004 0000");
    assert_status(iproto_client_run(&rig.client, &request, &reply), IPROTO_OK);
    ck_assert_uint_eq(iproto_sim_now_us(&rig.bus) - rig.subject_end_us, 100000);
    assert_script_done();
}
END_TEST

START_TEST(listens_on_past_frames_that_do_not_match)
{
    const bytes_t frames[] = {hex("FF 03 0000 0001 91D4"), hex("FE 03 02 0BAD 6ADD"),
                              hex("FF 04 02 0BAD 5669"),   hex("FF 03 04 0BAD 0BAD B0B4"),
                              hex("FF 84 02 A331"),        hex("FF 03 02 600D 7855")};
    iproto_status_t status = IPROTO_PENDING;
    modbus_start_client(_i);
    fill(255, "03 0000 0001");
    assert_status(iproto_client_start(&rig.client, &request), IPROTO_OK);
    for (size_t tick = 1; tick < 1000 && status == IPROTO_PENDING; tick++) {
        if (tick % 50 == 0 && tick / 50 <= IPROTO_COUNT(frames)) {
            iproto_sim_send(&rig.peer, frames[tick / 50 - 1].data, frames[tick / 50 - 1].length);
        }
        rig_wait_us(500);
        status = iproto_client_poll(&rig.client, NULL);
    }
    assert_status(status, IPROTO_OK);
    assert_body(*iproto_client_reply(&rig.client), hex("03 02 600D"));
}
END_TEST

START_TEST(takes_answers_that_have_no_byte_count)
{
    modbus_start_client(_i);
    rig_script(hex("01 2B 0E 01 00 7077"), hex("01 2B 0E 01 81 00 00 01 000141 AE6F"));
    rig_script(hex("01 64 01CB"), hex("01 64 252x07 D4F0"));
    fill(1, "2B 0E 01 00");
    assert_status(iproto_client_run(&rig.client, &request, &reply), IPROTO_OK);
    fill(1, "64");
    assert_status(iproto_client_run(&rig.client, &request, &reply), IPROTO_OK);
    ck_assert_uint_eq(reply.length, IPROTO_MAX_BODY);
}
END_TEST

START_TEST(refuses_what_no_frame_can_carry_and_names_exceptions)
{
    const uint8_t code = 7;
    assert_status(iproto_request_raw(&request, &iproto_rtu_client, 256, &code, 1),
                  IPROTO_BAD_ARGUMENT);
    assert_status(iproto_request_raw(&request, &iproto_tcp_client, 1, &code, 0),
                  IPROTO_BAD_ARGUMENT);
    ck_assert_str_eq(iproto_rtu_client.code_text(2), "illegal data address");
    ck_assert_ptr_null(iproto_rtu_client.code_text(9));
    ck_assert_ptr_null(iproto_rtu_client.code_text(12));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, takes_the_answer_and_nothing_like_it, 0, IPROTO_COUNT(exchanges));
    tcase_add_test(tests, takes_only_a_refusal_for_a_malformed_read);
    tcase_add_test(tests, knows_which_requests_are_harmless);
    tcase_add_loop_test(tests, sends_once_what_has_no_reply_and_waits_only_for_the_turnaround, 0,
                        LISTENER_COUNT);
    tcase_add_loop_test(tests, listens_on_past_frames_that_do_not_match, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, takes_answers_that_have_no_byte_count, 0, LISTENER_COUNT);
    tcase_add_test(tests, refuses_what_no_frame_can_carry_and_names_exceptions);
}
