/* Finding items by name, planning their requests, and handing out the outcomes. */
#include "array_map.h"
#include "rig.h"

#include <industrialproto/job.h>
#include <industrialproto/modbus.h>
#include <stdlib.h>

enum { LEVEL, LIMIT, ROW, FAR, NAME, APPLY, SIGNAL, ELSEWHERE, OTHER_VARIANT };

static const iproto_point_t points[] = {
    {.name = "ch#.Level",
     .id = LEVEL,
     .first = 1,
     .count = 8,
     .kind = IPROTO_KIND_INTEGER,
     .access = IPROTO_ACCESS_READ},
    {.name = "Limit", .id = LIMIT, .kind = IPROTO_KIND_INTEGER, .min = 1, .max = 200},
    {.name = "R#", .id = ROW, .count = 1000, .kind = IPROTO_KIND_INTEGER},
    {.name = "far", .id = FAR, .kind = IPROTO_KIND_REAL},
    {.name = "name", .id = NAME, .kind = IPROTO_KIND_TEXT, .max = 4},
    {.name = "apply", .id = APPLY, .access = IPROTO_ACCESS_WRITE},
    {.name = "signal", .id = SIGNAL, .kind = IPROTO_KIND_REAL, .flags = IPROTO_POINT_SIMULATED},
    {.name = "elsewhere", .id = ELSEWHERE, .kind = IPROTO_KIND_INTEGER},
    {.name = "other", .id = OTHER_VARIANT},
};

static bool locate(const iproto_target_t *target, const iproto_point_t *point, uint16_t element,
                   iproto_place_t *place)
{
    static const iproto_place_t places[] = {
        [LEVEL] = {.key = 0x100, .table = IPROTO_INPUT_REGISTERS, .bridges = true},
        [LIMIT] = {.key = 1000, .group = 1},
        [ROW] = {.key = 0},
        [FAR] = {.key = 2000, .type = IPROTO_F32},
        [NAME] = {.key = 3000, .type = IPROTO_TEXT, .length = 4},
        [APPLY] = {.key = 4000},
    };
    (void)target;
    if (point->id >= IPROTO_COUNT(places)) {
        return false;
    }
    *place = places[point->id];
    place->key += element;
    return true;
}

static bool has(const iproto_device_t *device, const iproto_point_t *point)
{
    (void)device;
    return point->id != OTHER_VARIANT;
}

static const iproto_route_t routes[] = {
    {.protocol = &iproto_rtu_client,
     .driver = &iproto_modbus_driver,
     .locate = locate,
     .address = 1,
     .max_address = 247},
    {.protocol = &iproto_ascii_client,
     .driver = &iproto_modbus_driver,
     .locate = locate,
     .address = 2,
     .min_address = 1,
     .max_address = 247},
};

static const iproto_device_t device = {.name = "tank",
                                       .routes = routes,
                                       .route_count = 2,
                                       .points = points,
                                       .point_count = IPROTO_COUNT(points),
                                       .has = has};

static iproto_target_t target;
static iproto_item_t items[1000];
static size_t count;

static void start(void)
{
    rig_init(&iproto_listen_timed);
    rig_start_client();
    assert_status(iproto_target_init(&target, &device, NULL), IPROTO_OK);
    count = 0;
}

static iproto_item_t *add(const char *name)
{
    iproto_item_init(&items[count], &target, name);
    return &items[count++];
}

static void assign(const char *name, double number)
{
    iproto_value_set_real(&add(name)->value, number);
}

START_TEST(names_are_found_in_either_case)
{
    static const char *const unknown[] = {"ch0.Level",    "ch9.Level", "ch.Level", "ch1.Levels",
                                          "ch1",          "Limits",    "Limi",     "other",
                                          "R99999999999", "R0x",       ""};
    start();
    assert_status(iproto_item_init(items, &target, "CH08.level"), IPROTO_OK);
    ck_assert_str_eq(items->name, "ch8.Level");
    ck_assert_uint_eq(items->place.key, 0x107);
    assert_status(iproto_item_init(items, &target, "r0x10"), IPROTO_OK);
    ck_assert_str_eq(items->name, "R16");
    assert_status(iproto_item_init(items, &target, "signal"), IPROTO_UNSUPPORTED);
    assert_status(iproto_item_init(items, &target, "elsewhere"), IPROTO_UNSUPPORTED);
    for (size_t i = 0; i < IPROTO_COUNT(unknown); i++) {
        assert_status(iproto_item_init(items, &target, unknown[i]), IPROTO_NOT_FOUND);
    }
    assert_status(iproto_target_init(&target, &device, "ASCII"), IPROTO_OK);
    ck_assert_uint_eq(target.address, 2);
    assert_status(iproto_target_init(&target, &device, "asc"), IPROTO_NOT_FOUND);
}
END_TEST

START_TEST(points_can_be_walked)
{
    start();
    assert_status(iproto_item_init_at(items, &target, 7), IPROTO_OK);
    ck_assert_str_eq(items->name, "ch8.Level");
    assert_status(iproto_item_init_at(items, &target, 8), IPROTO_OK);
    ck_assert_str_eq(items->name, "Limit");
    assert_status(iproto_item_init_at(items, &target, 1013), IPROTO_UNSUPPORTED);
    assert_status(iproto_item_init_at(items, &target, 1014), IPROTO_NOT_FOUND);
}
END_TEST

START_TEST(neighbours_share_a_request_and_keep_their_order)
{
    start();
    add("ch8.Level"), add("R999"), add("Limit"), add("ch2.Level"), add("R998"), add("R996"),
        add("R999");
    rig_script(hex("01 04 0101 0007 E1F4"), hex("01 04 0E 0002 5x0000 0008 ABA3"));
    rig_script(hex("01 03 03E4 0001 C479"), hex("01 03 02 0006 3846"));
    rig_script(hex("01 03 03E6 0002 25B8"), hex("01 03 04 0018 0019 BBFE"));
    rig_script(hex("01 03 03E8 0001 047A"), hex("01 03 02 00C8 B9D2"));
    assert_status(iproto_read(&rig.client, &target, items, count), IPROTO_OK);
    assert_script_done();
    static const int64_t wanted[] = {8, 0x19, 200, 2, 0x18, 6, 0x19};
    for (size_t i = 0; i < count; i++) {
        ck_assert_int_eq(items[i].value.as.integer, wanted[i]);
    }
}
END_TEST

static uint32_t poll_server(void *context)
{
    uint32_t sleep_us = 0;
    iproto_server_poll(context, &sleep_us);
    return sleep_us;
}

START_TEST(a_thousand_shuffled_registers_take_eight_requests)
{
    static const iproto_service_t service = {&iproto_rtu_server, &array_map.map, NULL, 1, 0};
    static uint16_t buffer[IPROTO_BUFFER_WORDS(IPROTO_RTU_MAX_FRAME)];
    const iproto_server_config_t config = {{.port = &rig.peer.port,
                                            .listener = &iproto_listen_timed,
                                            .buffer = buffer,
                                            .buffer_size = sizeof buffer},
                                           &service,
                                           1,
                                           0};
    start();
    assert_status(iproto_server_init(&rig.server, &config), IPROTO_OK);
    rig.peer.task = poll_server;
    rig.peer.task_context = &rig.server;
    for (uint16_t i = 0; i < 1000; i++) {
        array_map.cells[IPROTO_HOLDING_REGISTERS][i] = i;
        iproto_item_init_at(&items[i], &target, 9U + i * 617U % 1000U);
    }
    assert_status(iproto_read(&rig.client, &target, items, 1000), IPROTO_OK);
    ck_assert_uint_eq(array_map.reads, 8);
    for (size_t i = 0; i < 1000; i++) {
        ck_assert_int_eq(items[i].value.as.integer, i * 617U % 1000U);
    }
}
END_TEST

START_TEST(a_failed_request_fails_only_its_own_items)
{
    start();
    add("R0"), add("R5"), add("Limit"), add("far");
    rig_script(hex("01 03 0000 0001 840A"), hex("01 83 02 C0F1"));
    rig_script(hex("01 03 0005 0001 940B"), hex(""));
    rig_script(hex("01 03 03E8 0001 047A"), hex("01 03 02 0001 7984"));
    rig_script(hex("01 03 07D0 0002 C486"), hex("01 03 04 7FC0 0000 E3DB"));
    assert_status(iproto_read(&rig.client, &target, items, count), IPROTO_REFUSED);
    ck_assert(items[0].has_code && items[0].code == 2);
    ck_assert_str_eq(items[0].detail, "illegal data address");
    assert_status(items[1].status, IPROTO_TIMEOUT);
    assert_status(items[2].status, IPROTO_OK);
    assert_status(items[3].status, IPROTO_INVALID);
}
END_TEST

START_TEST(a_job_can_stop_at_a_timeout_and_times_its_answers)
{
    iproto_job_t job;
    uint32_t sleep_us = 0;
    start();
    add("R0"), add("R2"), add("R3"), add("R5"), add("Limit");
    rig_script(hex("01 03 0000 0001 840A"), hex("01 03 02 0001 7984"));
    rig_script(hex("01 03 0002 0002 65CB"), hex("01 03 04 0001 0002 2A32"));
    rig_script(hex("01 03 0005 0001 940B"), hex(""));
    assert_status(iproto_job_start_read(&job, &rig.client, &target, items, count), IPROTO_OK);
    job.stop_on_timeout = true;
    while (iproto_job_poll(&job, &sleep_us) == IPROTO_PENDING) {
        rig.subject.port.wait(&rig.subject, sleep_us);
    }
    assert_status(iproto_job_poll(&job, NULL), IPROTO_TIMEOUT);
    assert_status(items[4].status, IPROTO_TIMEOUT);
    ck_assert_uint_eq(job.answers, 2);
    ck_assert_uint_eq(job.fastest_us, 4167 + 7292);
    ck_assert_uint_eq(job.slowest_us, 4167 + 9375);
    ck_assert_uint_eq(job.total_us, job.fastest_us + job.slowest_us);
}
END_TEST

START_TEST(a_lost_port_ends_the_job)
{
    start();
    add("R0"), add("R5");
    rig.subject.unplugged = true;
    assert_status(iproto_read(&rig.client, &target, items, count), IPROTO_PORT_LOST);
    assert_status(items[1].status, IPROTO_PORT_LOST);
}
END_TEST

START_TEST(a_write_goes_in_order_and_stops_at_a_failure)
{
    start();
    assign("R7", 1), assign("R8", 2), assign("R9", 3), add("apply"), assign("Limit", 200),
        assign("R0", 1);
    items[2].with_previous = true;
    rig_script(hex("01 06 0007 0001 F9CB"), hex("01 06 0007 0001 F9CB"));
    rig_script(hex("01 10 0008 0002 04 0002 0003 13C8"), hex("01 10 0008 0002 C00A"));
    rig_script(hex("01 06 0FA0 0000 8AFC"), hex("01 06 0FA0 0000 8AFC"));
    rig_script(hex("01 06 03E8 00C8 082C"), hex("01 86 04 43A3"));
    assert_status(iproto_write(&rig.client, &target, items, count), IPROTO_REFUSED);
    assert_script_done();
    assert_status(items[3].status, IPROTO_OK);
    assert_status(items[5].status, IPROTO_SKIPPED);
}
END_TEST

static void assert_write_refused(iproto_status_t wanted)
{
    assert_status(iproto_check_write(&target, items, count), wanted);
    assert_status(iproto_write(&rig.client, &target, items, count), wanted);
    assert_status(items[0].status, IPROTO_SKIPPED);
    assert_status(items[1].status, wanted);
    ck_assert_uint_eq(rig.counters.frames_sent, 0);
    count = 1;
}

START_TEST(a_mistake_anywhere_sends_nothing)
{
    start();
    assign("R0", 1);
    assign("Limit", 0), assert_write_refused(IPROTO_BAD_VALUE);
    assign("Limit", 201), assert_write_refused(IPROTO_BAD_VALUE);
    assign("Limit", 1.5), assert_write_refused(IPROTO_BAD_VALUE);
    add("Limit"), assert_write_refused(IPROTO_BAD_VALUE);
    assign("R1", 70000), assert_write_refused(IPROTO_BAD_VALUE);
    assign("apply", 1), assert_write_refused(IPROTO_BAD_VALUE);
    assign("name", 1), assert_write_refused(IPROTO_BAD_VALUE);
    iproto_value_set_text(&add("name")->value, "12345", 5), assert_write_refused(IPROTO_BAD_VALUE);
    assign("ch1.Level", 1), assert_write_refused(IPROTO_READ_ONLY);
    assign("signal", 1), assert_write_refused(IPROTO_UNSUPPORTED);
    assign("nonsense", 1), assert_write_refused(IPROTO_UNSUPPORTED);
    assign("R2", 1), items[1].with_previous = true, assert_write_refused(IPROTO_NO_ROOM);

    add("apply");
    assert_status(iproto_check_read(&target, items, 2), IPROTO_WRITE_ONLY);
    target.address = 0;
    assert_status(iproto_check_read(&target, items, 1), IPROTO_BAD_ARGUMENT);
    assert_status(iproto_check_write(&target, items, 2), IPROTO_OK);
    target.address = 248;
    assert_status(iproto_check_write(&target, items, 2), IPROTO_BAD_ARGUMENT);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, names_are_found_in_either_case);
    tcase_add_test(tests, points_can_be_walked);
    tcase_add_test(tests, neighbours_share_a_request_and_keep_their_order);
    tcase_add_test(tests, a_thousand_shuffled_registers_take_eight_requests);
    tcase_add_test(tests, a_failed_request_fails_only_its_own_items);
    tcase_add_test(tests, a_job_can_stop_at_a_timeout_and_times_its_answers);
    tcase_add_test(tests, a_lost_port_ends_the_job);
    tcase_add_test(tests, a_write_goes_in_order_and_stops_at_a_failure);
    tcase_add_test(tests, a_mistake_anywhere_sends_nothing);
}
