/* The client, in every way to listen. */
#include "rig.h"

#include <industrialproto/modbus.h>

#define READ hex("03 03 0040 0001 843C")
#define ANSWER hex("03 03 02 1234 CCF3")
#define WRITE hex("03 06 0001 0005 19EB")

static iproto_request_t request;
static iproto_reply_t reply;

static void start(int listener)
{
    rig_init(listeners[listener]);
    rig_start_client();
}

static iproto_status_t run(uint16_t unit, bytes_t body)
{
    assert_status(iproto_request_raw(&request, &iproto_rtu_client, unit, body.data, body.length),
                  IPROTO_OK);
    return iproto_client_run(&rig.client, &request, &reply);
}

static iproto_status_t read_one(void)
{
    return run(3, hex("03 0040 0001"));
}

static uint32_t since_request_us(void)
{
    return iproto_sim_now_us(&rig.bus) - rig.subject_end_us;
}

START_TEST(gets_an_answer)
{
    start(_i);
    rig_script(READ, ANSWER);
    assert_status(read_one(), IPROTO_OK);
    assert_bytes(bytes_of(reply.body, reply.length), hex("03 02 1234"));
    ck_assert_uint_eq(reply.elapsed_us, rig.peer_end_us - rig.subject_end_us);
    ck_assert_uint_eq(reply.attempts, 1);
    ck_assert_uint_eq(rig.bus.collisions + rig.bus.cut_bytes, 0);
}
END_TEST

START_TEST(keeps_the_code_of_a_refusal)
{
    start(_i);
    rig.client_config.retries = 3;
    rig_script(READ, hex("03 83 02 6131"));
    assert_status(read_one(), IPROTO_REFUSED);
    ck_assert(reply.has_code);
    ck_assert_uint_eq(reply.code, 2);
}
END_TEST

START_TEST(times_out_from_the_last_byte_sent)
{
    start(_i);
    rig.client_config.timeout_us = 30000;
    assert_status(read_one(), IPROTO_TIMEOUT);
    ck_assert_uint_eq(since_request_us(), 30000);
    ck_assert_ptr_null(reply.body);
}
END_TEST

START_TEST(lets_a_long_answer_finish_after_the_timeout)
{
    start(_i);
    rig.client_config.timeout_us = 10000;
    rig_script(hex("03 03 0000 007D 8409"), hex("03 03 FA 125x0102 817B"));
    assert_status(run(3, hex("03 0000 007D")), IPROTO_OK);
}
END_TEST

START_TEST(tells_a_bad_reply_from_none)
{
    start(_i);
    rig_script(READ, hex("03 03 02 1234 0000"));
    rig_script(READ, hex("04 03 02 1234 7933"));
    rig_script(READ, hex(""));
    assert_status(read_one(), IPROTO_BAD_REPLY);
    assert_status(read_one(), IPROTO_BAD_REPLY);
    assert_status(read_one(), IPROTO_TIMEOUT);
    ck_assert_uint_eq(rig.counters.frames_ignored, 1);
}
END_TEST

START_TEST(repeats_a_read_but_not_a_write)
{
    start(_i);
    rig.client_config.retries = 2;
    rig_script(READ, hex(""));
    rig_script(READ, hex("03"));
    rig_script(READ, ANSWER);
    rig_script(WRITE, hex(""));
    assert_status(read_one(), IPROTO_OK);
    ck_assert_uint_eq(reply.attempts, 3);
    assert_status(run(3, hex("06 0001 0005")), IPROTO_TIMEOUT);
    assert_script_done();
}
END_TEST

START_TEST(repeats_a_write_when_asked_to)
{
    start(_i);
    rig.client_config.retries = 1;
    rig.client_config.retry_writes = true;
    rig_script(WRITE, hex(""));
    rig_script(WRITE, WRITE);
    assert_status(run(3, hex("06 0001 0005")), IPROTO_OK);
}
END_TEST

START_TEST(sends_a_broadcast_once_and_waits_the_turnaround)
{
    start(_i);
    rig.client_config.retries = 2;
    rig.client_config.retry_writes = true;
    rig_script(hex("00 06 0001 0007 9819"), hex(""));
    assert_status(run(0, hex("06 0001 0007")), IPROTO_OK);
    ck_assert_uint_eq(since_request_us(), 100000);
    assert_script_done();
}
END_TEST

START_TEST(takes_no_late_answer_for_the_next)
{
    const bytes_t late = hex("03 03 02 0BAD 0709");
    start(_i);
    rig_script(READ, hex(""));
    rig_script(READ, ANSWER);
    assert_status(read_one(), IPROTO_TIMEOUT);
    rig_wait_us(90000);
    iproto_sim_send(&rig.peer, late.data, late.length);
    assert_status(read_one(), IPROTO_OK);
    assert_bytes(bytes_of(reply.body, reply.length), hex("03 02 1234"));
    ck_assert_uint_eq(rig.bus.collisions, 0);
}
END_TEST

START_TEST(clears_old_input_before_sending)
{
    start(_i);
    for (int i = 0; i < 30; i++) {
        rig_send(hex("03 03 02 0BAD 0709"));
    }
    rig_wait_us(500000);
    rig_script(READ, ANSWER);
    assert_status(read_one(), IPROTO_OK);
    assert_bytes(bytes_of(reply.body, reply.length), hex("03 02 1234"));
    ck_assert_uint_eq(rig.counters.noise_bytes, 210);
}
END_TEST

static uint32_t babble(void *context)
{
    (void)context;
    iproto_sim_send(&rig.peer, (const uint8_t *)"U", 1);
    return IPROTO_FOREVER;
}

START_TEST(gives_up_on_a_line_that_is_never_quiet)
{
    start(_i);
    rig.peer.task = babble;
    assert_status(read_one(), IPROTO_LINE_BUSY);
    ck_assert_uint_eq(rig.counters.frames_sent, 0);
    rig.peer.task = NULL;
    rig_script(READ, ANSWER);
    assert_status(read_one(), IPROTO_OK);
}
END_TEST

START_TEST(gives_up_on_an_answer_that_never_ends)
{
    start(_i);
    rig.client_config.timeout_us = 20000;
    rig_script(READ, hex("1000x55"));
    assert_status(read_one(), IPROTO_BAD_REPLY);
    ck_assert_uint_lt(since_request_us(), 400000);
}
END_TEST

static bool never_sent(void *context)
{
    (void)context;
    return false;
}

START_TEST(gives_up_on_a_port_that_never_finishes)
{
    start(_i);
    rig.subject.port.is_sent = never_sent;
    assert_status(read_one(), IPROTO_TIMEOUT);
    ck_assert(!rig.subject.driving);
}
END_TEST

START_TEST(reports_a_lost_port_at_once)
{
    start(_i);
    rig.subject.unplugged = true;
    assert_status(read_one(), IPROTO_PORT_LOST);
    assert_status(read_one(), IPROTO_PORT_LOST);
    ck_assert_uint_eq(iproto_sim_elapsed_us(&rig.bus), 0);
}
END_TEST

START_TEST(takes_each_devices_line_format)
{
    const iproto_line_t fast = {57600, 8, IPROTO_PARITY_EVEN, 1};
    start(_i);
    rig_set_line(fast);
    rig_script(READ, ANSWER);
    iproto_modbus_request_read(&request, &iproto_rtu_client, 3, IPROTO_HOLDING_REGISTERS, 64, 1);
    request.line = (iproto_line_t){.baud = 57600, .data_bits = 5};
    assert_status(iproto_client_run(&rig.client, &request, NULL), IPROTO_BAD_LINE_FORMAT);
    assert_status(iproto_client_run(&rig.client, &request, NULL), IPROTO_BAD_LINE_FORMAT);
    request.line = fast;
    assert_status(iproto_client_run(&rig.client, &request, NULL), IPROTO_OK);
    rig_set_line((iproto_line_t){.baud = 9600});
    rig_script(READ, ANSWER);
    assert_status(read_one(), IPROTO_OK);
}
END_TEST

START_TEST(refuses_what_it_cannot_send)
{
    const bytes_t body = hex("254x03");
    start(0);
    assert_status(iproto_request_raw(&request, &iproto_rtu_client, 1, body.data, 254),
                  IPROTO_BAD_ARGUMENT);
    assert_status(iproto_request_raw(&request, &iproto_rtu_client, 1, body.data, 253), IPROTO_OK);
    request.length = 254;
    assert_status(iproto_client_start(&rig.client, &request), IPROTO_BAD_ARGUMENT);
    request.length = 5;
    request.address = 256;
    assert_status(iproto_client_start(&rig.client, &request), IPROTO_BAD_ARGUMENT);
    request.address = 1;
    assert_status(iproto_client_start(&rig.client, &request), IPROTO_OK);
    assert_status(iproto_client_start(&rig.client, &request), IPROTO_BUSY);

    rig.link.buffer_size = 100;
    rig_start_client();
    assert_status(iproto_client_start(&rig.client, &request), IPROTO_NO_ROOM);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, gets_an_answer, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, keeps_the_code_of_a_refusal, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, times_out_from_the_last_byte_sent, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, lets_a_long_answer_finish_after_the_timeout, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, tells_a_bad_reply_from_none, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, repeats_a_read_but_not_a_write, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, repeats_a_write_when_asked_to, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, sends_a_broadcast_once_and_waits_the_turnaround, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, takes_no_late_answer_for_the_next, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, clears_old_input_before_sending, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, gives_up_on_a_line_that_is_never_quiet, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, gives_up_on_an_answer_that_never_ends, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, gives_up_on_a_port_that_never_finishes, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, reports_a_lost_port_at_once, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, takes_each_devices_line_format, 0, LISTENER_COUNT);
    tcase_add_test(tests, refuses_what_it_cannot_send);
}
