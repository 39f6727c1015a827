/* Stray bytes ahead of a batched echo. A write's acknowledgement copies it, so an echo that is
 * missed costs the acknowledgement, and one that is let through passes for it. */
#include "rig.h"

#include <industrialproto/im.h>
#include <industrialproto/modbus.h>
#include <industrialproto/owen.h>

#define BAUD 9600U
#define CHARACTER_US 1042U
#define MOST_STRAYS 3U

static const struct {
    const iproto_client_protocol_t *protocol;
    uint16_t address;
    const char *body;
    const char *frame;
} writes[] = {
    {&iproto_rtu_client, 1, "06 0001 0005", "01 06 0001 0005 1809"},
    {&iproto_im_client, 0x79, "20 03 85 62F0", "79 20 03 85 62F0 96"},
    {&iproto_owen11_client, 1735, "04 9107 16C0 0000",
     "23 54 4F 55 4B 50 48 47 4E 48 4D 53 47 47 47 47 47 4B 49 4F 4E 0D"},
    /* Behind a stray 24, the echo and the answer make a sound frame for that unit. */
    {&iproto_im_client, 0x20, "20 0F 81 18C6 82 E531 83 FB28 84 D151 85 7B1A",
     "20 20 0F 81 18C6 82 E531 83 FB28 84 D151 85 7B1A E0"},
};

/* The echo comes partly while the frame is being sent, or all behind it. */
static const struct {
    size_t batch_bytes;
    uint32_t batch_us;
} adapters[] = {{4, 0}, {16, 0}, {48, 0}, {0, 16000}};

static bytes_t acknowledgement;
static uint32_t requests_seen;

static uint32_t acknowledge(void *context)
{
    (void)context;
    if (requests_seen < rig.subject.frames && !rig.subject.driving &&
        iproto_sim_now_us(&rig.bus) - rig.subject_end_us > 12000U) {
        requests_seen++;
        if (acknowledgement.length > 0) {
            iproto_sim_send(&rig.peer, acknowledgement.data, acknowledgement.length);
        }
    }
    return 1000;
}

static void start(size_t adapter)
{
    rig_init(&iproto_listen_buffered);
    rig_set_line((iproto_line_t){.baud = BAUD});
    rig.link.echo = &iproto_remove_echo;
    rig.client_config.timeout_us = 100000;
    rig_start_client();
    rig.subject.echo = true;
    rig.subject.batch_bytes = adapters[adapter].batch_bytes;
    rig.subject.batch_us = adapters[adapter].batch_us;
    rig.peer.task = acknowledge;
}

static iproto_status_t run_write(size_t write)
{
    const bytes_t body = hex(writes[write].body);
    iproto_request_t request;
    assert_status(iproto_request_raw(&request, writes[write].protocol, writes[write].address,
                                     body.data, body.length),
                  IPROTO_OK);
    return iproto_client_run(&rig.client, &request, NULL);
}

/* The strays are still in the adapter when the client finds the line quiet. */
static iproto_status_t run_write_behind(size_t write, const uint8_t *strays, size_t count)
{
    rig_wait_us(500000);
    iproto_sim_send(&rig.peer, strays, count);
    rig_wait_us((uint32_t)count * CHARACTER_US + 10U);
    return run_write(write);
}

START_TEST(the_answer_is_found_whatever_the_stray_byte_is)
{
    const size_t write = (size_t)_i % IPROTO_COUNT(writes);
    start((size_t)_i / IPROTO_COUNT(writes));
    acknowledgement = hex(writes[write].frame);
    for (unsigned value = 0; value <= UINT8_MAX; value++) {
        const uint8_t stray = (uint8_t)value;
        ck_assert_msg(run_write_behind(write, &stray, 1) == IPROTO_OK, "behind %02X", value);
    }
    ck_assert_uint_eq(rig.counters.echo_bytes, 256U * acknowledgement.length);
}
END_TEST

START_TEST(strays_that_begin_as_the_echo_neither_cost_an_answer_nor_make_one)
{
    const size_t write = (size_t)_i % IPROTO_COUNT(writes);
    const bytes_t frame = hex(writes[write].frame);
    start((size_t)_i / IPROTO_COUNT(writes));
    for (size_t count = 1; count <= MOST_STRAYS; count++) {
        acknowledgement = frame;
        assert_status(run_write_behind(write, frame.data, count), IPROTO_OK);
    }
    for (size_t count = 1; count <= MOST_STRAYS; count++) {
        acknowledgement.length = 0;
        ck_assert_int_ne(run_write_behind(write, frame.data, count), IPROTO_OK);
    }
}
END_TEST

/* Its own driver's stray byte has the whole USB packet flagged, or does not. */
START_TEST(an_im_answer_is_found_behind_a_stray_byte_and_the_echo_in_one_packet)
{
    iproto_sim_faults_t stray = {.turnaround_ppm = 1000000, .turnaround_flagged = _i};
    start(IPROTO_COUNT(adapters) - 1U);
    rig.subject.flags_batch = true;
    rig.subject.faults = &stray;
    acknowledgement = hex(writes[1].frame);
    for (int i = 0; i < 16; i++) {
        assert_status(run_write(1), IPROTO_OK);
        ck_assert_uint_eq(rig.peer.frames, rig.subject.frames);
    }
}
END_TEST

/* With no silence to part them, a timed listener would drop the stray byte and the echo as one. */
START_TEST(an_im_answer_is_found_behind_a_stray_byte_and_a_late_echo_by_any_listener)
{
    const bytes_t frame = hex(writes[1].frame);
    rig_init(listeners[_i]);
    rig.link.echo = &iproto_remove_echo;
    rig_start_client();
    rig_script(frame, joined(hex("FF"), joined(frame, frame)));
    assert_status(run_write(1), IPROTO_OK);
}
END_TEST

/* So many strays may have been the echo, damaged, but only a silence behind them says so. */
START_TEST(an_echo_in_a_flagged_packet_behind_many_strays_is_no_answer)
{
    iproto_sim_faults_t stray = {.turnaround_ppm = 1000000, .turnaround_flagged = true};
    start(IPROTO_COUNT(adapters) - 1U);
    rig.subject.flags_batch = true;
    rig.subject.latency_us = 5000;
    rig.subject.faults = &stray;
    for (uint32_t phase_us = 0; phase_us < 64000; phase_us += 250) {
        rig_wait_us(phase_us);
        ck_assert_int_ne(run_write_behind(0, hex("FF FF FF FF").data, 4), IPROTO_OK);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    const int cases = IPROTO_COUNT(writes) * IPROTO_COUNT(adapters);
    tcase_add_loop_test(tests, the_answer_is_found_whatever_the_stray_byte_is, 0, cases);
    tcase_add_loop_test(tests, strays_that_begin_as_the_echo_neither_cost_an_answer_nor_make_one, 0,
                        cases);
    tcase_add_loop_test(tests,
                        an_im_answer_is_found_behind_a_stray_byte_and_a_late_echo_by_any_listener,
                        0, LISTENER_COUNT);
    tcase_add_test(tests, an_echo_in_a_flagged_packet_behind_many_strays_is_no_answer);
    tcase_add_loop_test(tests, an_im_answer_is_found_behind_a_stray_byte_and_the_echo_in_one_packet,
                        0, 2);
}
