/* Echo removal. A write's reply is a copy of its request, so it shows every failure. */
#include "array_map.h"
#include "rig.h"

#include <industrialproto/modbus.h>

#define WRITE hex("01 06 0001 0005 1809")

static void serve_in(const iproto_server_protocol_t *protocol, const iproto_listener_t *listener)
{
    static iproto_service_t service;
    service = (iproto_service_t){protocol, &array_map.map, NULL, 1, 0};
    rig_init(listener);
    rig.link.echo = &iproto_remove_echo;
    rig_serve(&service, 1);
}

static void serve(int listener)
{
    serve_in(&iproto_rtu_server, listeners[listener]);
}

static iproto_status_t write_one(void)
{
    iproto_request_t request;
    iproto_modbus_request_write_one(&request, &iproto_rtu_client, 1, IPROTO_HOLDING_REGISTERS, 1,
                                    5);
    return iproto_client_run(&rig.client, &request, NULL);
}

static void start_client(int listener)
{
    rig_init(listeners[listener]);
    rig.link.echo = &iproto_remove_echo;
    rig_start_client();
}

START_TEST(a_server_drops_an_echo_that_comes_as_it_sends)
{
    serve(_i / 2);
    rig.subject.echo = true;
    rig.subject.fifo = (size_t)_i % 2;
    assert_exchange(WRITE, WRITE);
    assert_exchange(WRITE, WRITE);
    assert_exchange(hex("01 03 0002 007D 242B"), hex("01 03 FA 250x00 08E8"));
    ck_assert_uint_eq(array_map.writes, 2);
    ck_assert_uint_eq(rig.counters.echo_bytes, 8 + 8 + 255);
    ck_assert_uint_eq(rig.counters.noise_bytes, 0);
}
END_TEST

START_TEST(a_server_drops_an_echo_that_comes_late)
{
    serve(_i);
    assert_exchange(WRITE, WRITE);
    rig_wait_us(3000000);
    assert_silence(WRITE);
    assert_exchange(WRITE, WRITE);
    ck_assert_uint_eq(array_map.writes, 2);
}
END_TEST

START_TEST(a_server_drops_an_echo_that_comes_in_slow_pieces)
{
    serve(2);
    assert_exchange(WRITE, WRITE);
    assert_silence(hex("01 06 00"));
    assert_silence(hex("01 0005 1809"));
    assert_exchange(WRITE, WRITE);
    ck_assert_uint_eq(rig.counters.noise_bytes, 0);
}
END_TEST

START_TEST(a_server_drops_an_echo_behind_stray_bytes)
{
    serve(_i);
    assert_exchange(WRITE, WRITE);
    assert_silence(hex("00"));
    assert_silence(WRITE);
    assert_exchange(WRITE, WRITE);
    assert_silence(joined(hex("01"), WRITE));
    assert_exchange(WRITE, WRITE);
    assert_silence(joined(hex("20xFE"), WRITE));
    assert_exchange(WRITE, WRITE);
    ck_assert_uint_eq(array_map.writes, 4);
}
END_TEST

START_TEST(an_echo_is_known_when_damage_changes_only_its_case)
{
    serve_in(&iproto_ascii_server, listeners[_i]);
    assert_exchange(text(":010600010005F3\r\n"), text(":010600010005F3\r\n"));
    assert_silence(text(":010600010005f3\r\n"));
    ck_assert_uint_eq(array_map.writes, 1);
}
END_TEST

START_TEST(a_missing_echo_costs_no_other_request)
{
    serve(_i);
    assert_exchange(WRITE, WRITE);
    assert_exchange(hex("01 06 0001 0006 5808"), hex("01 06 0001 0006 5808"));
    assert_exchange(hex("01 03 0001 0001 D5CA"), hex("01 03 02 0006 3846"));
}
END_TEST

START_TEST(echo_removal_can_be_turned_off_while_an_echo_is_owed)
{
    serve(_i);
    assert_exchange(WRITE, WRITE);
    rig.server_config.link.echo = NULL;
    assert_status(iproto_server_reconfigure(&rig.server), IPROTO_OK);
    assert_exchange(WRITE, WRITE);
}
END_TEST

/* With their letters' case left out, these have the same low 16 bits of CRC-32 as WRITE. */
START_TEST(a_request_is_not_lost_for_resembling_the_echo)
{
    static const char *const writes[] = {"01 06 0001 08FA 5F89", "01 06 0001 5522 6743",
                                         "01 06 0001 5DDD 20C3"};
    serve(_i);
    for (size_t i = 0; i < IPROTO_COUNT(writes); i++) {
        assert_exchange(WRITE, WRITE);
        assert_exchange(hex(writes[i]), hex(writes[i]));
    }
}
END_TEST

START_TEST(a_damaged_echo_costs_no_request)
{
    serve(_i);
    assert_exchange(WRITE, WRITE);
    assert_silence(hex("01 06 0081 0005 1809"));
    assert_exchange(WRITE, WRITE);
    assert_silence(hex("01 06 0001 0005"));
    assert_exchange(WRITE, WRITE);
}
END_TEST

/* The same write comes again, as from a master that got the damaged reply too. */
START_TEST(an_echo_damaged_anywhere_costs_no_repeated_request)
{
    const bytes_t write = hex("01 06 0002 0005 E809"); /* its first byte does not occur again */
    for (uint32_t seed = 1; seed <= 200; seed++) {
        iproto_sim_faults_t faults = {
            .seed = seed, .flip_ppm = 200000, .lose_ppm = 100000, .most_per_frame = 1};
        serve(_i % LISTENER_COUNT);
        rig.subject.echo = true;
        rig.subject.batch_us = _i == 2 * LISTENER_COUNT - 1 ? 16000 : 0;
        rig.subject.fifo = (size_t)_i / LISTENER_COUNT;
        rig.subject.faults = &faults;
        rig_send(write);
        rig_receive();
        rig.subject.faults = NULL;
        assert_exchange(write, write);
    }
}
END_TEST

/* The reply is held for an echo that is owed, and meanwhile the master turns to another unit. */
START_TEST(a_reply_held_for_an_echo_is_withheld_once_the_line_has_moved_on)
{
    serve(2);
    assert_exchange(WRITE, WRITE);
    rig_send(hex("01 06 0001 0006 5808"));
    rig_wait_us(20000);
    assert_silence(hex("02 03 0000 0001 8439 02 03 02 0000 FC44"));
    ck_assert_uint_eq(rig.counters.replies_withheld, 1);
    assert_exchange(WRITE, WRITE);
}
END_TEST

/* The master would take the reply for the answer to the second request, which is dropped. */
START_TEST(a_server_that_was_stalled_does_not_answer_only_the_older_request)
{
    serve(2);
    iproto_sim_task_fn *task = rig.subject.task;
    rig.subject.task = NULL;
    assert_silence(hex("01 03 0001 0001 D5CA"));
    assert_silence(hex("01 03 0000 0001 840A"));
    rig.subject.task = task;
    assert_bytes(rig_receive(), hex(""));
    ck_assert_uint_eq(rig.counters.replies_withheld, 1);
    assert_exchange(WRITE, WRITE);
}
END_TEST

START_TEST(a_damaged_echo_that_is_dropped_in_one_poll_costs_no_request)
{
    serve_in(&iproto_ascii_server, &iproto_listen_buffered);
    rig.subject.batch_us = _i ? 40000 : 0;
    assert_exchange(text(":010600010005F3\r\n"), text(":010600010005F3\r\n"));
    assert_silence(text(":0x0600010005F3\r\n"));
    rig_wait_us(2000000);
    assert_exchange(text(":010600010005F3\r\n"), text(":010600010005F3\r\n"));
}
END_TEST

START_TEST(a_collision_costs_no_later_request)
{
    serve(_i);
    rig.subject.echo = true;
    rig_send(WRITE);
    rig_wait_us(6500);
    rig_send(hex("FF"));
    rig_receive();
    ck_assert_uint_gt(rig.bus.collisions, 0);
    assert_exchange(WRITE, WRITE);
}
END_TEST

START_TEST(a_client_takes_no_echo_for_an_answer)
{
    start_client(_i);
    rig.subject.echo = true;
    rig_script(WRITE, hex(""));
    rig_script(WRITE, WRITE);
    assert_status(write_one(), IPROTO_TIMEOUT);
    assert_status(write_one(), IPROTO_OK);
}
END_TEST

START_TEST(a_client_finds_the_answer_glued_to_a_late_echo)
{
    start_client(_i);
    rig_script(WRITE, WRITE);
    rig_script(WRITE, joined(WRITE, WRITE));
    rig_script(WRITE, joined(hex("00"), WRITE));
    assert_status(write_one(), IPROTO_TIMEOUT);
    assert_status(write_one(), IPROTO_OK);
    ck_assert_int_ne(write_one(), IPROTO_OK);
}
END_TEST

START_TEST(a_client_finds_the_answer_behind_a_stray_byte_and_the_echo)
{
    start_client(2);
    rig_script(WRITE, joined(hex("00"), joined(WRITE, WRITE)));
    assert_status(write_one(), IPROTO_OK);
}
END_TEST

START_TEST(a_client_counts_an_echo_that_was_cut_short)
{
    start_client(_i);
    rig_script(WRITE, hex("01 06 00"));
    rig_script(WRITE, joined(WRITE, WRITE));
    assert_status(write_one(), IPROTO_BAD_REPLY);
    assert_status(write_one(), IPROTO_OK);
    ck_assert_uint_eq(rig.counters.noise_bytes, 3);
}
END_TEST

START_TEST(an_announcement_counts_an_echo_that_was_cut_short)
{
    static const uint8_t payload[] = {0, 0x41};
    serve(_i);
    assert_exchange(WRITE, WRITE);
    rig_send(hex("01 06 00"));
    rig_receive();
    assert_status(iproto_server_announce(&rig.server, &iproto_rtu_framing, payload, 2), IPROTO_OK);
    ck_assert_uint_eq(rig.counters.noise_bytes, 3);
}
END_TEST

/* The second request begins as the reply did, so its start is taken for the echo. */
START_TEST(a_silence_ends_a_search_while_an_echo_is_awaited)
{
    serve_in(&iproto_tcp_server, &iproto_listen_buffered);
    assert_exchange(hex("0001 0000 0006 01 06 0001 0005 FF"),
                    hex("0001 0000 0006 01 06 0001 0005"));
    assert_exchange(hex("0002 0000 0006 01 06 0001 0005"), hex("0002 0000 0006 01 06 0001 0005"));
}
END_TEST

/* The stray bytes and the start of the second request are all that the reply began with. */
START_TEST(a_silence_parts_stray_bytes_from_a_frame_when_both_begin_as_the_echo)
{
    serve_in(&iproto_tcp_server, &iproto_listen_buffered);
    assert_exchange(hex("0000 0000 0006 01 06 0001 0005"), hex("0000 0000 0006 01 06 0001 0005"));
    assert_silence(hex("0000"));
    rig_wait_us(6000000);
    assert_exchange(hex("0000 0000 0006 01 06 0001 0006"), hex("0000 0000 0006 01 06 0001 0006"));
    ck_assert_uint_eq(rig.counters.noise_bytes, 2);
}
END_TEST

START_TEST(a_frame_that_begins_as_the_echo_may_pause_as_long_as_its_protocol_allows)
{
    serve_in(&iproto_ascii_server, &iproto_listen_buffered);
    assert_exchange(text(":010600010005F3\r\n"), text(":010600010005F3\r\n"));
    assert_silence(text(":01"));
    assert_exchange(text("0600010006F2\r\n"), text(":010600010006F2\r\n"));
}
END_TEST

/* The second request was already in the adapter when the first reply left. */
START_TEST(an_echo_that_a_request_has_overtaken_is_not_served)
{
    const bytes_t second = hex("01 06 0001 0006 5808");
    serve(2);
    assert_exchange(WRITE, WRITE);
    rig_send(second);
    rig_wait_us(20000);
    rig_send(WRITE);
    assert_bytes(rig_receive(), second);
    assert_silence(second);
    assert_exchange(hex("01 03 0001 0001 D5CA"), hex("01 03 02 0006 3846"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_server_drops_an_echo_that_comes_as_it_sends, 0,
                        2 * LISTENER_COUNT);
    tcase_add_loop_test(tests, a_server_drops_an_echo_that_comes_late, 0, LISTENER_COUNT);
    tcase_add_test(tests, a_server_drops_an_echo_that_comes_in_slow_pieces);
    tcase_add_loop_test(tests, a_server_drops_an_echo_behind_stray_bytes, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, an_echo_is_known_when_damage_changes_only_its_case, 0,
                        LISTENER_COUNT);
    tcase_add_loop_test(tests, a_missing_echo_costs_no_other_request, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, echo_removal_can_be_turned_off_while_an_echo_is_owed, 0,
                        LISTENER_COUNT);
    tcase_add_loop_test(tests, a_request_is_not_lost_for_resembling_the_echo, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, a_damaged_echo_costs_no_request, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, an_echo_damaged_anywhere_costs_no_repeated_request, 0,
                        2 * LISTENER_COUNT);
    tcase_add_test(tests, a_reply_held_for_an_echo_is_withheld_once_the_line_has_moved_on);
    tcase_add_loop_test(tests, a_damaged_echo_that_is_dropped_in_one_poll_costs_no_request, 0, 2);
    tcase_add_test(tests, a_server_that_was_stalled_does_not_answer_only_the_older_request);
    tcase_add_loop_test(tests, a_collision_costs_no_later_request, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, a_client_counts_an_echo_that_was_cut_short, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, an_announcement_counts_an_echo_that_was_cut_short, 0,
                        LISTENER_COUNT);
    tcase_add_test(tests, a_silence_ends_a_search_while_an_echo_is_awaited);
    tcase_add_test(tests, a_silence_parts_stray_bytes_from_a_frame_when_both_begin_as_the_echo);
    tcase_add_test(tests, a_frame_that_begins_as_the_echo_may_pause_as_long_as_its_protocol_allows);
    tcase_add_test(tests, an_echo_that_a_request_has_overtaken_is_not_served);
    tcase_add_loop_test(tests, a_client_takes_no_echo_for_an_answer, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, a_client_finds_the_answer_glued_to_a_late_echo, 0, LISTENER_COUNT);
    tcase_add_test(tests, a_client_finds_the_answer_behind_a_stray_byte_and_the_echo);
}
