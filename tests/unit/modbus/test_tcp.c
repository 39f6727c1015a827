/* Modbus TCP in both roles, with the virtual bus as its stream. */
#include "modbus_rig.h"

#define READ hex("1234 0000 0006 01 03 0000 0001")
#define ANSWER hex("1234 0000 0005 01 03 02 0000")

static iproto_request_t request;
static iproto_reply_t reply;

static void serve(size_t service_count)
{
    static const iproto_service_t services[] = {
        {&iproto_tcp_server, &array_map.map, NULL, 1, 0},
        {&iproto_tcp_server, &array_map.map, NULL, IPROTO_TCP_ANY_UNIT, 0},
    };
    rig_init(&iproto_listen_buffered);
    rig_serve(services, service_count);
}

static void start_client(void)
{
    rig_init(&iproto_listen_buffered);
    rig_start_client();
}

static iproto_status_t run(uint16_t unit, bytes_t body)
{
    assert_status(iproto_request_raw(&request, &iproto_tcp_client, unit, body.data, body.length),
                  IPROTO_OK);
    return iproto_client_run(&rig.client, &request, &reply);
}

static iproto_status_t check(bytes_t frame)
{
    return iproto_frame_check(&iproto_tcp_framing, frame.data, frame.length);
}

START_TEST(answers_with_the_identifier_that_came)
{
    serve(1);
    assert_exchange(READ, ANSWER);
    assert_exchange(hex("FFFF 0000 00FD 01 10 0000 007B F6 123x0102"),
                    hex("FFFF 0000 0006 01 10 0000 007B"));
    assert_exchange(hex("0000 0000 0006 01 03 0000 007D"),
                    hex("0000 0000 00FD 01 03 FA 123x0102 2x0000"));
    assert_exchange(hex("0007 0000 0004 01 03 0000"), hex("0007 0000 0003 01 83 03"));
}
END_TEST

START_TEST(gives_units_0_and_255_to_the_service_for_any_unit)
{
    serve(1);
    assert_silence(hex("0001 0000 0006 00 06 0000 0001"));
    ck_assert_uint_eq(array_map.writes, 0);
    serve(2);
    assert_exchange(hex("0001 0000 0006 00 06 0000 0001"), hex("0001 0000 0006 00 06 0000 0001"));
    assert_exchange(hex("0002 0000 0006 FF 03 0000 0001"), hex("0002 0000 0005 FF 03 02 0001"));
    assert_silence(hex("0003 0000 0006 02 03 0000 0001"));
}
END_TEST

START_TEST(waits_for_slow_segments)
{
    const bytes_t frame = READ;
    const size_t cut = (size_t)_i + 1;
    serve(1);
    rig_send(bytes_of(frame.data, cut));
    rig_wait_us(4900000);
    assert_exchange(bytes_of(frame.data + cut, frame.length - cut), ANSWER);
}
END_TEST

START_TEST(gives_up_a_frame_that_stalls)
{
    serve(1);
    rig_send(hex("0001 0000 0006 01 06"));
    rig_wait_us(5100000);
    assert_exchange(READ, ANSWER);
    ck_assert_uint_eq(rig.counters.broken_frames, 1);
}
END_TEST

START_TEST(finds_a_request_behind_one_for_another_unit)
{
    serve(1);
    assert_exchange(joined(hex("0003 0000 0006 02 03 0000 0001"), READ), ANSWER);
}
END_TEST

START_TEST(never_acts_on_a_frame_spelt_by_the_data_of_a_bad_one)
{
    serve(1);
    assert_silence(hex("0001 0001 0013 01 10 0000 0006 0C 0002 0000 0006 01 06 0000 0BAD"));
    assert_silence(hex("0001 0000 0113 01 10 0000 0006 0C 0002 0000 0006 01 06 0000 0BAD"));
    ck_assert_uint_eq(array_map.writes, 0);
    assert_exchange(READ, ANSWER);
}
END_TEST

START_TEST(knows_the_limits_of_a_frame)
{
    assert_status(check(hex("0001 0000 0002 01 07")), IPROTO_OK);
    assert_status(check(hex("0001 0000 00FE 01 64 252x00")), IPROTO_OK);
    assert_status(check(hex("0001 0000 00FF 01 64 253x00")), IPROTO_BAD_FRAME);
    assert_status(check(hex("0001 0000 0001 01")), IPROTO_BAD_FRAME);
    assert_status(check(hex("0001 0100 0002 01 07")), IPROTO_BAD_FRAME);
    assert_status(check(hex("0001 0000 0003 01 07")), IPROTO_BAD_FRAME);
}
END_TEST

START_TEST(passes_over_the_answer_to_an_earlier_attempt)
{
    start_client();
    rig.client_config.retries = 1;
    rig_script(hex("0001 0000 0006 01 03 0000 0001"), hex(""));
    rig_script(hex("0002 0000 0006 01 03 0000 0001"),
               hex("0001 0000 0005 01 03 02 0BAD  0002 0000 0005 01 03 02 600D"));
    assert_status(run(1, hex("03 0000 0001")), IPROTO_OK);
    assert_body(reply, hex("03 02 600D"));
}
END_TEST

START_TEST(checks_the_protocol_the_unit_and_the_length_of_an_answer)
{
    start_client();
    rig_script(hex("0001 0000 0002 01 07"), hex("0001 0001 0003 01 07 00"));
    rig_script(hex("0002 0000 0002 01 07"), hex("0002 0000 0003 02 07 00"));
    rig_script(hex("0003 0000 0002 01 07"), hex("0003 0000 0004 01 07 0000"));
    rig_script(hex("0004 0000 0002 01 07"), hex("0004 0000 0003 01 87 0B"));
    for (int i = 0; i < 3; i++) {
        assert_status(run(1, hex("07")), IPROTO_BAD_REPLY);
    }
    assert_status(run(1, hex("07")), IPROTO_REFUSED);
    ck_assert_uint_eq(reply.code, IPROTO_MODBUS_GATEWAY_NO_RESPONSE);
}
END_TEST

START_TEST(awaits_an_answer_from_unit_0)
{
    start_client();
    rig_script(hex("0001 0000 0006 00 03 0000 0001"), hex("0001 0000 0005 00 03 02 0007"));
    assert_status(run(0, hex("03 0000 0001")), IPROTO_OK);
    assert_body(reply, hex("03 02 0007"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, answers_with_the_identifier_that_came);
    tcase_add_test(tests, gives_units_0_and_255_to_the_service_for_any_unit);
    tcase_add_loop_test(tests, waits_for_slow_segments, 0, 11);
    tcase_add_test(tests, gives_up_a_frame_that_stalls);
    tcase_add_test(tests, finds_a_request_behind_one_for_another_unit);
    tcase_add_test(tests, never_acts_on_a_frame_spelt_by_the_data_of_a_bad_one);
    tcase_add_test(tests, knows_the_limits_of_a_frame);
    tcase_add_test(tests, passes_over_the_answer_to_an_earlier_attempt);
    tcase_add_test(tests, checks_the_protocol_the_unit_and_the_length_of_an_answer);
    tcase_add_test(tests, awaits_an_answer_from_unit_0);
}
