#include "plant.h"

#include <industrialproto/poller.h>

#define MOST 8

static points_t points[MOST];
static iproto_polled_t targets[MOST];
static iproto_poller_config_t config;
static iproto_poller_t poller;

static struct {
    unsigned reports;
    unsigned asked;
    unsigned good;
    uint64_t at_ms[400];
    uint64_t asked_at_ms[400];
} seen[MOST];

static void report(void *context, const iproto_polled_t *polled)
{
    const size_t index = (size_t)(polled - targets);
    ck_assert_ptr_eq(context, &config);
    ck_assert_uint_eq(seen[index].reports + (index > 0),
                      seen[index > 0 ? index - 1 : config.target_count - 1].reports);
    seen[index].at_ms[seen[index].reports++ % 400] = plant_now_ms();
    if (!polled->resting) {
        seen[index].asked_at_ms[seen[index].asked++ % 400] = plant_now_ms();
    }
    seen[index].good += polled->status == IPROTO_OK;
    for (size_t i = 0; i < polled->count && polled->resting; i++) {
        ck_assert_int_ne(polled->items[i].status, IPROTO_OK);
        ck_assert_ptr_nonnull(polled->items[i].detail);
    }
}

static void add(const char *target, const char *names)
{
    points_t *own = &points[config.target_count];
    plant_points(own, target, names);
    targets[config.target_count++] =
        (iproto_polled_t){.target = &own->target, .items = own->items, .count = own->count};
}

static void start(uint32_t interval_ms, uint32_t rounds)
{
    config = (iproto_poller_config_t){&rig.client,  targets, config.target_count, report,
                                      plant_reopen, &config, interval_ms,         rounds};
    assert_status(iproto_poller_init(&poller, &config), IPROTO_OK);
}

/* Stops between two rounds. */
static iproto_status_t run_until(uint64_t end_ms)
{
    iproto_status_t status = IPROTO_PENDING;
    uint32_t sleep_us = 0;
    while (status == IPROTO_PENDING && (plant_now_ms() < end_ms || poller.in_round)) {
        status = iproto_poller_poll(&poller, &sleep_us);
        plant_sleep(sleep_us);
    }
    return status;
}

START_TEST(any_mix_of_protocols_and_line_formats_is_read_in_each_round)
{
    plant_init(listeners[_i]);
    plant_add("eb3020 3 ft12", "signal=220");
    plant_add("svc-35d 32 im", "signal=5");
    plant_add("mv110-8ac 16 rtu", "ch2.In-t=1 ch2.signal=12");
    add("eb3020 3 ft12", "U");
    add("svc-35d 32 im", "inputs relay");
    add("mv110-8ac 16 owen", "ch1 ch2");
    start(1000, 3);
    assert_status(run_until(60000), IPROTO_OK);
    for (size_t i = 0; i < 3; i++) {
        ck_assert_uint_eq(seen[i].reports, 3);
        ck_assert_uint_eq(seen[i].good, 3);
    }
    ck_assert_double_eq(points[0].items[0].value.as.real, 220);
    ck_assert_int_eq(points[1].items[0].value.as.integer, 5);
    assert_status(points[2].items[0].status, IPROTO_INVALID);
    ck_assert_double_eq_tol(points[2].items[1].value.as.real, 50, 0.01);
    ck_assert_uint_lt(plant_now_ms(), 2600);

    /* Ten bytes at 2400 baud take 41.7 ms. */
    ck_assert_uint_eq(targets[0].answers, 3);
    ck_assert_uint_eq(targets[2].answers, 6);
    ck_assert_uint_gt(targets[0].fastest_us, 41600);
    ck_assert_uint_ge(targets[0].total_us, 3U * targets[0].fastest_us);
    ck_assert_uint_le(targets[0].total_us, 3U * targets[0].slowest_us);
}
END_TEST

START_TEST(the_schedule_does_not_drift_across_wraps_of_the_clock)
{
    const uint32_t interval_ms = _i ? 7200000 : 33333;
    plant_init(&iproto_listen_buffered);
    plant_add("modbus 1 rtu", "");
    add("modbus 1 rtu", "hr:0");
    start(interval_ms, 300);
    assert_status(run_until(UINT64_MAX), IPROTO_OK);
    ck_assert_uint_eq(seen[0].good, 300);
    for (uint64_t round = 0; round < 300; round++) {
        ck_assert_uint_lt(seen[0].at_ms[round] - round * interval_ms, 20);
    }
    ck_assert_uint_eq(poller.missed, 0);
}
END_TEST

START_TEST(rounds_lost_in_a_stall_are_not_made_up_for)
{
    const uint32_t late_ms = _i ? 90 : 20;
    plant_init(&iproto_listen_buffered);
    plant_add("modbus 1 rtu", "");
    add("modbus 1 rtu", "hr:0");
    start(100, 4);
    run_until(100);
    rig_wait_us((1000 + late_ms) * 1000);
    run_until(60000);
    ck_assert_uint_lt(seen[0].at_ms[1] - (1100 + late_ms), 20);
    ck_assert_uint_lt(seen[0].at_ms[2] - (_i ? 1300 : 1200), 20);
    ck_assert_uint_lt(seen[0].at_ms[3] - (_i ? 1400 : 1300), 20);
    ck_assert_uint_eq(poller.missed, _i ? 11 : 10);
}
END_TEST

START_TEST(a_dead_device_costs_one_timeout_and_is_rested_longer_and_longer)
{
    static const unsigned rounds_asked[] = {0, 1, 3, 6, 11, 20, 29};
    plant_init(&iproto_listen_buffered);
    add("modbus 2 rtu", "hr:0 hr:100 ir:7 coil:1");
    start(200, 30);
    run_until(60000);
    ck_assert_uint_eq(seen[0].reports, 30);
    ck_assert_uint_eq(plant_sent.count, IPROTO_COUNT(rounds_asked));
    for (size_t i = 0; i < IPROTO_COUNT(rounds_asked); i++) {
        ck_assert_uint_eq(seen[0].asked_at_ms[i] / 200, rounds_asked[i]);
    }
    assert_status(points[0].items[3].status, IPROTO_TIMEOUT);
}
END_TEST

START_TEST(a_slow_schedule_skips_no_round)
{
    plant_init(&iproto_listen_buffered);
    add("ch3020-2-3 2 rtu", "P F");
    start(60000, 10);
    run_until(UINT64_MAX);
    ck_assert_uint_eq(seen[0].asked, 10);
}
END_TEST

START_TEST(a_device_that_dies_shows_no_old_value_and_recovers)
{
    plant_init(listeners[_i]);
    instrument_t *device = plant_add("modbus 1 rtu", "hr:0=5");
    add("modbus 1 rtu", "hr:0");
    start(200, 0);
    run_until(1000);
    device->dead = true;
    run_until(9000);
    ck_assert_uint_eq(seen[0].good, 5);
    ck_assert_uint_lt(seen[0].asked, 15);
    device->dead = false;
    plant_set(device, "hr:0=6");
    run_until(11000);
    const unsigned good = seen[0].good;
    run_until(12000);
    ck_assert_uint_eq(seen[0].good - good, 5);
    ck_assert_int_eq(points[0].items[0].value.as.integer, 6);
}
END_TEST

START_TEST(many_dead_devices_take_turns_and_leave_the_rest_two_thirds_of_the_time)
{
    static const char *const dead[] = {"modbus 2 rtu", "modbus 3 rtu", "modbus 4 rtu",
                                       "modbus 5 rtu", "modbus 6 rtu", "modbus 7 rtu"};
    plant_init(&iproto_listen_buffered);
    rig.client_config.timeout_us = 1000000;
    plant_add("modbus 1 rtu", "");
    for (size_t i = 0; i < 6; i++) {
        add(dead[i], "hr:0");
    }
    add("modbus 1 rtu", "hr:0");
    start(100, 0);
    run_until(12000);
    const unsigned before = seen[6].good;
    run_until(132000);
    ck_assert_uint_gt(seen[6].good - before, 780);
    for (size_t i = 0; i < 6; i++) {
        ck_assert_uint_ge(seen[i].asked, 8);
    }
}
END_TEST

START_TEST(a_refusal_is_an_answer)
{
    plant_init(&iproto_listen_buffered);
    plant_add("mv110-8ac 16 rtu", "");
    add("modbus 16 rtu", "hr:0x300");
    points[0].target.line = (iproto_line_t){.baud = 9600};
    start(100, 10);
    run_until(60000);
    assert_status(targets[0].status, IPROTO_REFUSED);
    ck_assert_uint_eq(seen[0].asked, 10);
}
END_TEST

START_TEST(a_lost_port_is_reported_and_reopened_without_a_busy_loop)
{
    plant_init(&iproto_listen_buffered);
    plant_add("modbus 1 rtu", "");
    add("modbus 1 rtu", "hr:0");
    add("modbus 2 rtu", "hr:0");
    start(_i ? 10 : 0, 0);
    run_until(1000);
    rig.subject.unplugged = true;
    const unsigned before = seen[0].reports;
    run_until(3000);
    assert_status(points[0].items[0].status, IPROTO_PORT_LOST);
    assert_status(points[1].items[0].status, IPROTO_PORT_LOST);
    ck_assert_uint_le(seen[0].reports - before, 20);
    ck_assert_uint_eq(plant_reopenings, seen[0].reports - before - 1);
    rig.subject.unplugged = false;
    run_until(3200);
    assert_status(targets[0].status, IPROTO_OK);
    assert_status(targets[1].status, IPROTO_TIMEOUT);
}
END_TEST

START_TEST(without_a_way_to_reopen_the_port_stays_lost)
{
    plant_init(&iproto_listen_buffered);
    add("modbus 1 rtu", "hr:0");
    start(100, 3);
    config.reopen = NULL;
    rig.subject.unplugged = true;
    assert_status(run_until(60000), IPROTO_OK);
    ck_assert_uint_eq(seen[0].reports, 3);
    assert_status(targets[0].status, IPROTO_PORT_LOST);
}
END_TEST

START_TEST(polling_leaves_a_drive_running)
{
    const char *drive = _i ? "vfd 1 vfd" : "vfd 1 vfd-ascii";
    plant_init(&iproto_listen_buffered);
    plant_add(drive, "");
    plant_write(drive, "setpoint=20 run=1");
    add(drive, "frequency status fault P10");
    start(0, 100);
    run_until(60000);
    ck_assert_uint_eq(seen[0].good, 100);
    ck_assert_double_eq(points[0].items[0].value.as.real, 20);
}
END_TEST

START_TEST(init_refuses_what_cannot_be_polled)
{
    plant_init(&iproto_listen_buffered);
    add("vfd 1 vfd", _i == 4 ? "setpoint" : "status");
    config = (iproto_poller_config_t){.client = _i == 0 ? NULL : &rig.client,
                                      .targets = _i == 1 ? NULL : targets,
                                      .target_count = _i != 2,
                                      .report = _i == 3 ? NULL : report};
    assert_status(iproto_poller_init(&poller, &config),
                  _i == 4 ? IPROTO_WRITE_ONLY : IPROTO_BAD_ARGUMENT);
}
END_TEST

START_TEST(a_caller_need_not_ask_how_long_to_sleep)
{
    plant_init(&iproto_listen_buffered);
    plant_add("modbus 1 rtu", "");
    add("modbus 1 rtu", "hr:0");
    start(100, 2);
    while (iproto_poller_poll(&poller, NULL) == IPROTO_PENDING) {
        rig_wait_us(1000);
    }
    ck_assert_uint_eq(seen[0].good, 2);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, any_mix_of_protocols_and_line_formats_is_read_in_each_round, 0,
                        LISTENER_COUNT);
    tcase_add_loop_test(tests, the_schedule_does_not_drift_across_wraps_of_the_clock, 0, 2);
    tcase_add_loop_test(tests, rounds_lost_in_a_stall_are_not_made_up_for, 0, 2);
    tcase_add_test(tests, a_dead_device_costs_one_timeout_and_is_rested_longer_and_longer);
    tcase_add_test(tests, a_slow_schedule_skips_no_round);
    tcase_add_loop_test(tests, a_device_that_dies_shows_no_old_value_and_recovers, 0,
                        LISTENER_COUNT);
    tcase_add_test(tests, many_dead_devices_take_turns_and_leave_the_rest_two_thirds_of_the_time);
    tcase_add_test(tests, a_refusal_is_an_answer);
    tcase_add_loop_test(tests, a_lost_port_is_reported_and_reopened_without_a_busy_loop, 0, 2);
    tcase_add_test(tests, without_a_way_to_reopen_the_port_stays_lost);
    tcase_add_loop_test(tests, polling_leaves_a_drive_running, 0, 2);
    tcase_add_loop_test(tests, init_refuses_what_cannot_be_polled, 0, 5);
    tcase_add_test(tests, a_caller_need_not_ask_how_long_to_sleep);
}
