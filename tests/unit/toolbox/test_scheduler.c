#include "plant.h"

#include <industrialproto/scheduler.h>

#define MOST 6

static points_t points[MOST];
static points_t to_write;
static iproto_scheduled_t targets[MOST];
static iproto_scheduler_config_t config;
static iproto_scheduler_t scheduler;

static struct {
    unsigned reports;
    unsigned good;
    uint64_t last_ms;
} seen[MOST];

static struct {
    unsigned ended;
    unsigned more; /* to ask for, each as the one before ends */
    iproto_status_t status;
    uint64_t last_ms;
} writes;

static struct {
    unsigned wanted;
    iproto_status_t status;
    iproto_request_t request;
    bool under_way;
} errands;

static void report(void *context, const iproto_scheduled_t *scheduled)
{
    assert_often(context == &config);
    seen[scheduled - targets].reports++;
    seen[scheduled - targets].good += scheduled->status == IPROTO_OK;
    seen[scheduled - targets].last_ms = plant_now_ms();
}

static iproto_status_t ask_to_write(void)
{
    return iproto_scheduler_write(&scheduler, &targets[0], to_write.items, to_write.count);
}

static void written(void *context, const iproto_scheduled_t *scheduled, iproto_status_t status)
{
    assert_often(context == &config && scheduled == &targets[0]);
    writes.ended++;
    writes.status = status;
    writes.last_ms = plant_now_ms();
    if (writes.more > 0) {
        writes.more--;
        assert_often(ask_to_write() == IPROTO_OK);
    }
}

static iproto_status_t errand(void *context, uint32_t *sleep_us)
{
    (void)context;
    if (errands.wanted == 0) {
        return IPROTO_NOT_FOUND;
    }
    errands.status = IPROTO_OK;
    if (!errands.under_way) {
        iproto_request_raw(&errands.request, points[0].target.route->protocol, 1,
                           (const uint8_t *)"\x03\x00\x05\x00\x01", 5);
        errands.request.line = points[0].target.line;
        errands.status = iproto_client_start(&rig.client, &errands.request);
    }
    if (errands.status == IPROTO_OK) {
        errands.status = iproto_client_poll(&rig.client, sleep_us);
    }
    errands.under_way = errands.status == IPROTO_PENDING;
    errands.wanted -= !errands.under_way;
    return errands.status;
}

static void add(const char *target, const char *names, uint32_t interval_ms)
{
    points_t *own = &points[config.target_count];
    plant_points(own, target, names);
    targets[config.target_count++] = (iproto_scheduled_t){.target = &own->target,
                                                          .items = own->items,
                                                          .count = own->count,
                                                          .interval_ms = interval_ms};
}

static iproto_status_t start(void)
{
    config = (iproto_scheduler_config_t){.client = &rig.client,
                                         .targets = targets,
                                         .target_count = config.target_count,
                                         .report = report,
                                         .written = written,
                                         .errand = errand,
                                         .reopen = plant_reopen,
                                         .context = &config};
    return iproto_scheduler_init(&scheduler, &config);
}

/* A device at address 1 as the first target, and hr:0=7 ready to be written to it. */
static instrument_t *set_up(uint32_t interval_ms)
{
    plant_init(&iproto_listen_buffered);
    instrument_t *device = plant_add("modbus 1 rtu", "");
    add("modbus 1 rtu", "hr:0", interval_ms);
    plant_points(&to_write, "modbus 1 rtu", "hr:0=7");
    assert_status(start(), IPROTO_OK);
    return device;
}

static void run_until(uint64_t end_ms)
{
    while (plant_now_ms() < end_ms) {
        const uint64_t left_us = (end_ms - plant_now_ms()) * 1000U;
        uint32_t sleep_us = 0;
        assert_often(iproto_scheduler_poll(&scheduler, &sleep_us) == IPROTO_OK);
        plant_sleep(sleep_us < left_us ? sleep_us : (uint32_t)left_us);
    }
}

static void finish_read(void)
{
    while (scheduler.activity) {
        uint32_t sleep_us = 0;
        assert_often(iproto_scheduler_poll(&scheduler, &sleep_us) == IPROTO_OK);
        plant_sleep(sleep_us);
    }
}

START_TEST(each_target_is_read_at_its_own_interval)
{
    set_up(100);
    plant_add("eb3020 3 ft12", "signal=220");
    add("eb3020 3 ft12", "U", 250);
    add("modbus 1 rtu", "hr:9", 7000);
    assert_status(start(), IPROTO_OK);
    run_until(19990);
    ck_assert_uint_eq(seen[0].good, 200);
    ck_assert_uint_eq(seen[1].good, 80);
    ck_assert_uint_eq(seen[2].good, 3);
    ck_assert_uint_eq(targets[0].missed + targets[1].missed + targets[2].missed, 0);
}
END_TEST

START_TEST(a_long_interval_keeps_its_time_across_wraps_of_the_clock)
{
    set_up(3UL * 3600000UL);
    run_until(7UL * 3600000UL);
    ck_assert_uint_eq(seen[0].good, 3);
    ck_assert_uint_lt(seen[0].last_ms - 6UL * 3600000UL, 40);
}
END_TEST

START_TEST(a_full_bus_is_shared_and_what_is_left_out_is_counted)
{
    set_up(0);
    add("modbus 1 rtu", "hr:1", 1);
    add("modbus 1 rtu", "hr:2", 500);
    assert_status(start(), IPROTO_OK);
    run_until(4900);
    ck_assert_uint_gt(seen[0].good, 80);
    ck_assert_uint_gt(seen[1].good, 80);
    ck_assert_uint_eq(seen[2].good, 10);
    ck_assert_uint_gt(targets[1].missed, 4000);
}
END_TEST

START_TEST(dead_devices_leave_the_rest_two_thirds_of_the_time)
{
    static const char *const dead[] = {"modbus 2 rtu", "modbus 3 rtu", "modbus 4 rtu",
                                       "modbus 5 rtu"};
    set_up(0);
    run_until(5000);
    finish_read();
    const unsigned alone = seen[0].good;
    for (size_t i = 0; i < IPROTO_COUNT(dead); i++) {
        add(dead[i], "hr:0 hr:500", 0);
    }
    assert_status(start(), IPROTO_OK);
    run_until(7000);
    seen[0].good = 0;
    run_until(12000);
    ck_assert_uint_gt(seen[0].good, alone * 63 / 100);
    for (size_t i = 1; i <= IPROTO_COUNT(dead); i++) {
        ck_assert_uint_gt(seen[i].last_ms, 10000);
        ck_assert(!targets[i].answering);
    }
}
END_TEST

START_TEST(a_device_that_dies_is_rested_and_found_again)
{
    instrument_t *device = set_up(200);
    run_until(900);
    device->dead = true;
    run_until(20000);
    finish_read();
    assert_status(points[0].items[0].status, IPROTO_TIMEOUT);
    ck_assert_uint_le(seen[0].reports - seen[0].good, 16);
    device->dead = false;
    run_until(22000);
    ck_assert(targets[0].answering);
}
END_TEST

START_TEST(a_refusal_is_an_answer)
{
    set_up(100);
    plant_add("mv110-8ac 16 rtu", "");
    add("modbus 16 rtu", "hr:0x300", 100);
    points[1].target.line = (iproto_line_t){.baud = 9600};
    assert_status(start(), IPROTO_OK);
    run_until(990);
    assert_status(targets[1].status, IPROTO_REFUSED);
    ck_assert(targets[1].answering);
    ck_assert_uint_eq(seen[1].reports, 10);
}
END_TEST

START_TEST(a_write_waits_for_the_read_under_way_and_is_read_back)
{
    set_up(10000);
    run_until(5);
    assert_status(ask_to_write(), IPROTO_OK);
    assert_status(ask_to_write(), IPROTO_BUSY);
    run_until(9000);
    ck_assert_uint_eq(writes.ended, 1);
    assert_status(writes.status, IPROTO_OK);
    ck_assert_uint_eq(seen[0].good, 2);
    ck_assert_uint_lt(seen[0].last_ms, 100);
    ck_assert_int_eq(points[0].items[0].value.as.integer, 7);
    run_until(10100);
    ck_assert_uint_eq(seen[0].good, 3);
}
END_TEST

START_TEST(a_write_is_tried_once_even_with_retries_and_a_resting_device)
{
    instrument_t *device = set_up(10000);
    device->dead = true;
    rig.client_config.retries = 2;
    run_until(15000);
    const size_t before = plant_sent.count;
    assert_status(ask_to_write(), IPROTO_OK);
    run_until(19000);
    assert_status(writes.status, IPROTO_TIMEOUT);
    ck_assert_uint_eq(plant_sent.count, before + 1);
    assert_bytes(plant_sent.last, hex("01 06 00 00 00 07 C8 08"));
}
END_TEST

START_TEST(a_write_is_not_kept_for_a_lost_port)
{
    set_up(100);
    rig.subject.unplugged = true;
    run_until(_i ? 500 : 0);
    assert_status(ask_to_write(), IPROTO_OK);
    run_until(600);
    assert_status(writes.status, IPROTO_PORT_LOST);
    rig.subject.unplugged = false;
    run_until(3000);
    ck_assert_uint_eq(writes.ended, 1);
    assert_status(targets[0].status, IPROTO_OK);
    ck_assert_int_eq(points[0].items[0].value.as.integer, 0);
}
END_TEST

START_TEST(a_flood_of_writes_or_errands_does_not_stop_the_reads)
{
    set_up(1000);
    add("modbus 1 rtu", "hr:1", 500);
    assert_status(start(), IPROTO_OK);
    if (_i) {
        errands.wanted = 1000;
    } else {
        writes.more = 1000;
        assert_status(ask_to_write(), IPROTO_OK);
    }
    run_until(4990);
    ck_assert_uint_gt(_i ? 1000 - errands.wanted : writes.ended, 100);
    assert_status(_i ? targets[1].status : writes.status, IPROTO_OK);
    ck_assert_uint_ge(seen[1].good, 9);
}
END_TEST

START_TEST(a_lost_port_is_tried_once_a_second_and_then_read_at_once)
{
    set_up(60000);
    rig.subject.unplugged = true;
    errands.wanted = 1;
    run_until(4500);
    assert_status(errands.status, IPROTO_PORT_LOST);
    assert_status(points[0].items[0].status, IPROTO_PORT_LOST);
    ck_assert_uint_eq(seen[0].reports, 1);
    ck_assert_uint_eq(plant_reopenings, 5);
    rig.subject.unplugged = false;
    run_until(5100);
    ck_assert_uint_eq(seen[0].good, 1);
}
END_TEST

static bool plug_in(void *context)
{
    rig.subject.unplugged = false;
    return plant_reopen(context);
}

START_TEST(a_stray_byte_does_not_hide_that_the_port_was_lost_before_a_write)
{
    set_up(60000);
    config.reopen = plug_in;
    run_until(500);
    iproto_sim_send(&rig.peer, hex("FF").data, 1);
    run_until(1000);
    run_until(1100);
    rig.subject.unplugged = true;
    assert_status(ask_to_write(), IPROTO_OK);
    run_until(1500);
    ck_assert_uint_eq(writes.ended, 1);
    assert_status(writes.status, IPROTO_OK);
}
END_TEST

START_TEST(a_port_that_is_back_before_it_is_missed_costs_no_reading)
{
    set_up(1000);
    config.reopen = plug_in;
    run_until(500);
    rig.subject.unplugged = true;
    run_until(1500);
    ck_assert_uint_eq(plant_reopenings, 1);
    ck_assert_uint_eq(seen[0].reports, 2);
    ck_assert_uint_eq(seen[0].good, 2);
}
END_TEST

START_TEST(nor_does_it_cost_a_write_or_an_errand)
{
    set_up(60000);
    config.reopen = plug_in;
    run_until(500);
    rig.subject.unplugged = true;
    if (_i) {
        errands.wanted = 1;
    } else {
        assert_status(ask_to_write(), IPROTO_OK);
    }
    run_until(1500);
    ck_assert_uint_eq(errands.wanted, 0);
    assert_status(_i ? errands.status : writes.status, IPROTO_OK);
    ck_assert_int_eq(points[0].items[0].value.as.integer, _i ? 0 : 7);
}
END_TEST

START_TEST(the_optional_callbacks_may_be_left_out)
{
    set_up(0);
    config.reopen = NULL;
    config.errand = NULL;
    config.written = NULL;
    rig.subject.unplugged = true;
    assert_status(ask_to_write(), IPROTO_BAD_ARGUMENT);
    assert_status(iproto_scheduler_poll(&scheduler, NULL), IPROTO_OK);
    run_until(950);
    ck_assert_uint_eq(seen[0].reports, 10);
    assert_status(targets[0].status, IPROTO_PORT_LOST);
}
END_TEST

START_TEST(what_cannot_be_done_is_refused)
{
    set_up(100);
    iproto_value_set_integer(&to_write.items[0].value, 70000);
    assert_status(ask_to_write(), IPROTO_BAD_VALUE);
    config.client = _i == 0 ? NULL : config.client;
    config.targets = _i == 1 ? NULL : config.targets;
    config.target_count = _i == 2 ? 0 : config.target_count;
    config.report = _i == 3 ? NULL : config.report;
    rig.client_config.retry_writes = _i == 4;
    points[0].target.address = _i == 5 ? 0 : 1;
    assert_status(iproto_scheduler_init(&scheduler, &config), IPROTO_BAD_ARGUMENT);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, each_target_is_read_at_its_own_interval);
    tcase_add_test(tests, a_long_interval_keeps_its_time_across_wraps_of_the_clock);
    tcase_add_test(tests, a_full_bus_is_shared_and_what_is_left_out_is_counted);
    tcase_add_test(tests, dead_devices_leave_the_rest_two_thirds_of_the_time);
    tcase_add_test(tests, a_device_that_dies_is_rested_and_found_again);
    tcase_add_test(tests, a_refusal_is_an_answer);
    tcase_add_test(tests, a_write_waits_for_the_read_under_way_and_is_read_back);
    tcase_add_test(tests, a_write_is_tried_once_even_with_retries_and_a_resting_device);
    tcase_add_loop_test(tests, a_write_is_not_kept_for_a_lost_port, 0, 2);
    tcase_add_loop_test(tests, a_flood_of_writes_or_errands_does_not_stop_the_reads, 0, 2);
    tcase_add_test(tests, a_lost_port_is_tried_once_a_second_and_then_read_at_once);
    tcase_add_test(tests, a_stray_byte_does_not_hide_that_the_port_was_lost_before_a_write);
    tcase_add_test(tests, a_port_that_is_back_before_it_is_missed_costs_no_reading);
    tcase_add_loop_test(tests, nor_does_it_cost_a_write_or_an_errand, 0, 2);
    tcase_add_test(tests, the_optional_callbacks_may_be_left_out);
    tcase_add_loop_test(tests, what_cannot_be_done_is_refused, 0, 6);
}
