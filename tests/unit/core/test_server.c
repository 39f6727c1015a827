/* The server, in every way to listen. */
#include "array_map.h"
#include "rig.h"

#include <industrialproto/modbus.h>

#define READ hex("01 03 0000 0001 840A")
#define ANSWER hex("01 03 02 0009 7842")

static iproto_service_t services[] = {
    {&iproto_rtu_server, &array_map.map, NULL, 1, 0},
    {&iproto_ascii_server, &array_map.map, NULL, 1, 0},
    {&iproto_rtu_server, &array_map.map, NULL, 10, 3},
};

static void serve(int listener)
{
    array_map.cells[IPROTO_HOLDING_REGISTERS][0] = 9;
    rig_init(listeners[listener]);
    rig_serve(services, IPROTO_COUNT(services));
}

START_TEST(serves_each_protocol_in_turn)
{
    serve(_i);
    assert_exchange(READ, ANSWER);
    assert_exchange(text(":010300000001FB\r\n"), text(":0103020009F1\r\n"));
    assert_exchange(READ, ANSWER);
    ck_assert_uint_eq(rig.counters.frames_received, 3);
    ck_assert_uint_eq(rig.counters.frames_sent, 3);
    ck_assert_uint_eq(rig.counters.noise_bytes, 0);
    ck_assert_uint_eq(rig.bus.collisions + rig.bus.cut_bytes, 0);
}
END_TEST

START_TEST(serves_a_range_of_addresses_and_no_other)
{
    serve(_i);
    assert_silence(hex("09 03 0000 0001 8542"));
    assert_exchange(hex("0C 03 0000 0001 8517"), hex("0C 03 02 0009 5583"));
    ck_assert_uint_eq(array_map.last.unit, 12);
    assert_silence(hex("0D 03 0000 0001 84C6"));
    ck_assert_uint_eq(rig.counters.frames_ignored, 2);
}
END_TEST

START_TEST(gives_a_broadcast_unchanged_to_each_service)
{
    serve(_i);
    assert_silence(hex("00 10 0005 0001 02 1234 A6E2"));
    ck_assert_uint_eq(array_map.writes, 2);
    ck_assert(array_map.last.broadcast);
    ck_assert_uint_eq(array_map.cells[IPROTO_HOLDING_REGISTERS][5], 0x1234);
    ck_assert_uint_eq(rig.counters.frames_ignored, 0);
}
END_TEST

START_TEST(ignores_a_frame_that_is_sound_without_its_last_byte)
{
    serve(_i);
    assert_silence(hex("01 06 00 01 00 18 D8"));
    assert_exchange(hex("01 06 00 01 00 18 D8 00"), hex("01 06 00 01 00 18 D8 00"));
}
END_TEST

START_TEST(counts_a_bad_checksum_once)
{
    serve(_i);
    assert_silence(hex("01 03 0000 0001 840B"));
    ck_assert_uint_eq(rig.counters.bad_checksums, 1);
    ck_assert_uint_eq(rig.counters.noise_bytes, 8);
    assert_exchange(READ, ANSWER);
}
END_TEST

START_TEST(recovers_from_more_noise_than_the_buffer_holds)
{
    serve(_i);
    for (int i = 0; i < 3; i++) {
        rig_send(hex("300x01103A"));
    }
    assert_bytes(rig_receive(), hex(""));
    assert_exchange(READ, ANSWER);
    ck_assert_uint_eq(rig.counters.noise_bytes, 2700);
}
END_TEST

START_TEST(takes_no_text_frame_out_of_a_neighbours_data)
{
    serve(_i);
    assert_silence(hex("02 03 12 3A30313033303030303030303146420D0A00 B864"));
    ck_assert_uint_eq(array_map.reads, 0);
}
END_TEST

START_TEST(keeps_the_reply_delay)
{
    serve(_i);
    rig.server_config.reply_delay_us = 45000;
    assert_exchange(READ, ANSWER);
    ck_assert_uint_eq(rig.subject_start_us - rig.peer_end_us, 45000);
}
END_TEST

START_TEST(feeds_a_uart_that_takes_two_bytes_at_a_time)
{
    serve(_i);
    rig.subject.fifo = 2;
    assert_exchange(READ, ANSWER);
    ck_assert_uint_eq(rig.subject_end_us - rig.subject_start_us, 7292);
    ck_assert_uint_eq(rig.bus.cut_bytes, 0);
    ck_assert(!rig.subject.driving);
}
END_TEST

START_TEST(sleeps_for_ever_when_idle)
{
    uint32_t sleep_us = 0;
    serve(_i);
    assert_exchange(READ, ANSWER);
    assert_status(iproto_server_poll(&rig.server, &sleep_us), IPROTO_OK);
    ck_assert_uint_eq(sleep_us, IPROTO_FOREVER);
}
END_TEST

START_TEST(reports_a_lost_port)
{
    serve(_i);
    rig.subject.unplugged = true;
    assert_status(iproto_server_poll(&rig.server, NULL), IPROTO_PORT_LOST);
}
END_TEST

START_TEST(frees_the_line_when_the_port_is_lost_in_a_reply)
{
    serve(_i);
    rig.subject.fifo = 1;
    rig_send(READ);
    rig_wait_us(5000);
    ck_assert(rig.subject.driving);
    rig.subject.unplugged = true;
    assert_status(iproto_server_poll(&rig.server, NULL), IPROTO_PORT_LOST);
    ck_assert(!rig.subject.driving);
}
END_TEST

START_TEST(changes_its_line_format_only_between_frames)
{
    serve(_i);
    rig_send(READ);
    rig_wait_us(5000);
    rig.server_config.link.line.baud = 19200;
    assert_status(iproto_server_reconfigure(&rig.server), IPROTO_BUSY);
    assert_bytes(rig_receive(), ANSWER);
    assert_status(iproto_server_reconfigure(&rig.server), IPROTO_OK);
    assert_silence(READ);
    ck_assert_uint_eq(rig.counters.damaged_bytes, 8);
    rig_set_line((iproto_line_t){.baud = 19200});
    assert_exchange(READ, ANSWER);
}
END_TEST

START_TEST(is_silent_without_services)
{
    rig_init(listeners[_i]);
    rig_serve(NULL, 0);
    assert_silence(READ);
    ck_assert_uint_eq(rig.counters.noise_bytes, 8);
}
END_TEST

START_TEST(announces_only_on_a_free_line)
{
    const bytes_t payload = hex("00 06 0001 0002");
    serve(_i);
    rig_send(hex("01 03"));
    assert_status(iproto_server_announce(&rig.server, &iproto_rtu_framing, payload.data, 6),
                  IPROTO_BUSY);
    rig_wait_us(60000);
    assert_status(iproto_server_announce(&rig.server, &iproto_rtu_framing, payload.data, 256),
                  IPROTO_NO_ROOM);
    assert_status(iproto_server_announce(&rig.server, &iproto_rtu_framing, payload.data, 6),
                  IPROTO_OK);
    assert_bytes(rig_receive(), hex("00 06 0001 0002 581A"));
}
END_TEST

START_TEST(refuses_a_config_that_cannot_work)
{
    iproto_service_t many[IPROTO_MAX_FRAMINGS + 1];
    serve(0);
    iproto_server_config_t config = rig.server_config;
    config.link.buffer_size = IPROTO_ASCII_MAX_FRAME + 1;
    assert_status(iproto_server_init(&rig.server, &config), IPROTO_NO_ROOM);
    config = rig.server_config;
    config.link.listener = NULL;
    assert_status(iproto_server_init(&rig.server, &config), IPROTO_BAD_ARGUMENT);
    config = rig.server_config;
    config.link.line.data_bits = 5;
    assert_status(iproto_server_init(&rig.server, &config), IPROTO_BAD_LINE_FORMAT);
    config = rig.server_config;
    for (size_t i = 0; i < IPROTO_COUNT(many); i++) {
        many[i] = services[0];
    }
    config.services = many;
    config.service_count = IPROTO_COUNT(many);
    assert_status(iproto_server_init(&rig.server, &config), IPROTO_NO_ROOM);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, serves_each_protocol_in_turn, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, serves_a_range_of_addresses_and_no_other, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, gives_a_broadcast_unchanged_to_each_service, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, ignores_a_frame_that_is_sound_without_its_last_byte, 0,
                        LISTENER_COUNT);
    tcase_add_loop_test(tests, counts_a_bad_checksum_once, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, recovers_from_more_noise_than_the_buffer_holds, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, takes_no_text_frame_out_of_a_neighbours_data, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, keeps_the_reply_delay, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, feeds_a_uart_that_takes_two_bytes_at_a_time, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, sleeps_for_ever_when_idle, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, reports_a_lost_port, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, frees_the_line_when_the_port_is_lost_in_a_reply, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, changes_its_line_format_only_between_frames, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, is_silent_without_services, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, announces_only_on_a_free_line, 0, LISTENER_COUNT);
    tcase_add_test(tests, refuses_a_config_that_cannot_work);
}
