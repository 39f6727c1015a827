/* Live traffic on the virtual bus. */
#include "decode_rig.h"
#include "rig.h"

#include <industrialproto/modbus.h>
#include <industrialproto/sniffer.h>
#include <stdlib.h>

#define READ "01 03 00 00 00 01 84 0A"
#define ANSWER "01 03 02 00 05 78 47"
#define WRITE "01 06 00 01 00 03 98 0B"

static iproto_sniffer_config_t config;
static iproto_sniffer_t sniffer;
static iproto_port_t port;
static bool unplugged;
static uint8_t errors;
static size_t bytes_out;
static uint32_t last_time_us;

static int read_port(void *context, uint8_t *data, size_t capacity, iproto_arrival_t *arrival)
{
    const int count = rig.link.port->read(context, data, capacity, arrival);
    arrival->errors |= count > 0 && *data == 0xEE ? errors : 0;
    return count == 0 && unplugged ? -1 : count;
}

static void on_record(void *context, const iproto_decoded_t *decoded)
{
    bytes_out += decoded->length;
    last_time_us = decoded->time_us;
    decode_note(context, decoded);
}

static void start(unsigned show, const iproto_explainer_t *only)
{
    rig_init(&iproto_listen_buffered);
    decode_start(show);
    if (only) {
        decode_only(only);
    }
    unplugged = false;
    port = *rig.link.port;
    port.read = read_port;
    port.write = NULL;
    config = (iproto_sniffer_config_t){.port = &port,
                                       .decoder = &decode_rig.decoder,
                                       .on_record = on_record,
                                       .line = rig.link.line,
                                       .trace = iproto_count,
                                       .trace_context = &rig.counters};
    assert_status(iproto_sniffer_init(&sniffer, &config), IPROTO_OK);
}

/* Returns how long the sniffer would sleep. */
static uint32_t catch_up(void)
{
    uint32_t sleep_us = 0;
    while (sleep_us == 0) {
        assert_status(iproto_sniffer_poll(&sniffer, &sleep_us), IPROTO_PENDING);
    }
    return sleep_us;
}

/* The sniffer is woken only when it asks to be. */
static void pause_us(uint32_t left_us)
{
    while (left_us > 0) {
        const uint32_t sleep_us = catch_up();
        const uint32_t step_us = sleep_us < left_us ? sleep_us : left_us;
        rig_wait_us(step_us);
        left_us -= step_us;
    }
}

static void pass(bytes_t bytes, uint32_t between_us)
{
    for (size_t i = 0; i < bytes.length; i++) {
        rig_send(bytes_of(bytes.data + i, 1));
        catch_up();
        pause_us(between_us);
    }
}

static const char *heard(void)
{
    pause_us(6000000);
    ck_assert_uint_eq(catch_up(), IPROTO_FOREVER);
    return decode_rig.log;
}

START_TEST(mixed_frames_are_told_apart_glued_or_slow)
{
    const bytes_t frames[] = {hex(READ),
                              hex(ANSWER),
                              text(":010300000001FB\r\n"),
                              text("#HGHGTMOHPGMO\r"),
                              text("$012B7\r"),
                              text("#01\r"),
                              hex("10 01 55 00 00 00 56 16"),
                              hex("10 01 55 00 00 00 6E F9 BD 16"),
                              hex("20 10 01 40 B8"),
                              hex("20 10 03 40 00 01 2D"),
                              hex("2D 01 0A 10 00 00 07 00 00 00 31"),
                              text("2D010A1000000700000031")};
    start(SHOW_HEAD, NULL);
    for (size_t i = 0; i < IPROTO_COUNT(frames); i++) {
        pass(frames[i], _i ? 40000 : 0);
    }
    ck_assert_str_eq(heard(), "rtu@1 >\nrtu@1 <1\nascii@1 >\nowen@16 >\ndcon@1 >\ndcon-plain@1 "
                              ">\nft12@1 >\nft12@1 <7\nim@32 >\nim@32 <9\nvfd@1 >\nvfd-ascii@1 >");
    ck_assert_uint_eq(rig.counters.frames_received, 12);
}
END_TEST

START_TEST(an_ascii_frame_may_be_typed_by_hand)
{
    start(0, NULL);
    pass(text(":010300000001FB\r\n"), 800000);
    ck_assert_str_eq(heard(), "ascii");
}
END_TEST

START_TEST(noise_comes_in_runs_and_damaged_frames_as_such)
{
    start(SHOW_BYTES, NULL);
    pass(hex("FF FE FD " READ " FF " ANSWER " FC FB"), 0);
    pause_us(200000);
    pass(hex("01 03 00 00 00 01 84 0B"), 0);
    pause_us(200000);
    pass(text("$012B8\r"), 0);
    ck_assert_str_eq(heard(),
                     "none FFFEFD\nrtu 010300000001840A\nnone FF\nrtu 01030200057847\nnone "
                     "FCFB\nrtu! 010300000001840B\ndcon! 2430313242380D");
}
END_TEST

START_TEST(a_stray_byte_parts_no_pair_but_a_lost_request_does)
{
    start(SHOW_HEAD, NULL);
    pass(hex(READ " FF " ANSWER " " READ " FF FF FF FF FF " ANSWER), 0);
    ck_assert_str_eq(heard(), "rtu@1 >\nnone\nrtu@1 <1\nrtu@1 >\nnone\nrtu@1 <");
}
END_TEST

START_TEST(a_write_that_is_sent_again_is_not_its_own_answer)
{
    start(SHOW_HEAD, NULL);
    pass(hex(WRITE), 0);
    pause_us(1000000);
    pass(hex(WRITE " " WRITE), 0);
    ck_assert_str_eq(heard(), "rtu@1 >\nrtu@1 >\nrtu@1 <2");
}
END_TEST

START_TEST(a_frame_that_starts_with_a_shorter_one_is_whole)
{
    start(SHOW_HEAD, NULL);
    pass(hex("01 10 00 47 00 01 02 00 07 E8 E5"), 0); /* four bytes of it are an IM frame */
    pause_us(200000);
    pass(hex("04 03 02 30 00 60 44 00"), 0); /* seven bytes of it are a reply */
    ck_assert_str_eq(heard(), "rtu@1 >\nrtu@4 >");
}
END_TEST

static const char *const weakly_checked[][2] = {
    {"FF 2D010A1000000700000031", "none FF\nvfd 2D010A1000000700000031\nrtu 010300000001840A"},
    {"133799 011001A86C", "none 133799\nim 011001A86C\nrtu 010300000001840A"},
    {"FF 2D010A1000000700000032", "none FF2D010A1000000700000032\nrtu 010300000001840A"},
};

START_TEST(a_short_checksum_is_believed_between_stray_bytes_and_a_frame)
{
    start(SHOW_BYTES, NULL);
    rig_send(joined(hex(weakly_checked[_i][0]), hex(READ)));
    ck_assert_str_eq(heard(), weakly_checked[_i][1]);
}
END_TEST

START_TEST(a_record_has_the_time_of_its_first_byte)
{
    start(0, NULL);
    pass(hex("01"), 0);
    const uint32_t first_us = rig.peer_end_us;
    pass(hex("03 00 00 00 01 84 0A"), 10000);
    ck_assert_str_eq(heard(), "rtu");
    ck_assert_int_le(abs((int32_t)(last_time_us - first_us)), 1100);
}
END_TEST

START_TEST(what_is_pending_is_handed_over_at_the_end)
{
    uint32_t sleep_us = 0;
    start(SHOW_BYTES, NULL);
    pass(joined(hex("01 41 " READ), text(":01")), 0);
    if (_i) {
        unplugged = true;
        assert_status(iproto_sniffer_poll(&sniffer, &sleep_us), IPROTO_PORT_LOST);
    } else {
        iproto_sniffer_flush(&sniffer);
    }
    ck_assert_str_eq(decode_rig.log, "none 0141\nrtu 010300000001840A\nnone 3A3031");
}
END_TEST

START_TEST(a_byte_with_a_parity_error_is_noise)
{
    start(SHOW_REMARK, NULL);
    errors = IPROTO_RX_DAMAGED;
    pass(hex("01 06 00 01 00 EE 58 46 " READ), 0);
    ck_assert_str_eq(heard(), "none [parity, framing or overrun errors]\nrtu");
}
END_TEST

START_TEST(every_byte_of_any_traffic_comes_out_once)
{
    uint32_t seed = 1;
    start(0, NULL);
    for (size_t i = 0; i < 6000; i++) {
        seed = seed * 1664525U + 1013904223U;
        pass(bytes_of(&(uint8_t){(uint8_t)(seed >> 24)}, 1), 0);
    }
    heard();
    ck_assert_uint_eq(bytes_out, 6000);
}
END_TEST

START_TEST(modbus_tcp_is_heard_when_it_is_alone)
{
    start(SHOW_HEAD, &iproto_tcp_explainer);
    pass(hex("0001 0000 0006 01 03 0000 0001 0001 0000 0005 01 03 02 0005"), 0);
    ck_assert_str_eq(heard(), "tcp@1 >\ntcp@1 <1");
}
END_TEST

START_TEST(a_config_with_something_missing_is_refused)
{
    start(0, NULL);
    decode_only(NULL);
    assert_status(iproto_sniffer_init(&sniffer, &config), IPROTO_BAD_ARGUMENT);
    config.port = NULL;
    assert_status(iproto_sniffer_init(&sniffer, &config), IPROTO_BAD_ARGUMENT);
}
END_TEST

START_TEST(a_caller_need_not_ask_how_long_to_sleep)
{
    start(0, NULL);
    assert_status(iproto_sniffer_poll(&sniffer, NULL), IPROTO_PENDING);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, mixed_frames_are_told_apart_glued_or_slow, 0, 2);
    tcase_add_test(tests, an_ascii_frame_may_be_typed_by_hand);
    tcase_add_test(tests, noise_comes_in_runs_and_damaged_frames_as_such);
    tcase_add_test(tests, a_stray_byte_parts_no_pair_but_a_lost_request_does);
    tcase_add_test(tests, a_write_that_is_sent_again_is_not_its_own_answer);
    tcase_add_test(tests, a_frame_that_starts_with_a_shorter_one_is_whole);
    tcase_add_loop_test(tests, a_short_checksum_is_believed_between_stray_bytes_and_a_frame, 0,
                        IPROTO_COUNT(weakly_checked));
    tcase_add_test(tests, a_record_has_the_time_of_its_first_byte);
    tcase_add_loop_test(tests, what_is_pending_is_handed_over_at_the_end, 0, 2);
    tcase_add_test(tests, a_byte_with_a_parity_error_is_noise);
    tcase_add_test(tests, every_byte_of_any_traffic_comes_out_once);
    tcase_add_test(tests, modbus_tcp_is_heard_when_it_is_alone);
    tcase_add_test(tests, a_config_with_something_missing_is_refused);
    tcase_add_test(tests, a_caller_need_not_ask_how_long_to_sleep);
}
