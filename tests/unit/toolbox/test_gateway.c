/* What the gateway does with a request. */
#include "gateway_rig.h"

#include <string.h>

/* The gateway answers, and the bus stays silent. */
#define assert_refusal(request, reply)                                                             \
    do {                                                                                           \
        const size_t before = plant_sent.count;                                                    \
        assert_answer(request, reply);                                                             \
        ck_assert_uint_eq(plant_sent.count, before);                                               \
    } while (0)

START_TEST(points_are_floats_in_order_read_afresh_and_only_as_asked)
{
    plant_init(listeners[_i]);
    instrument_t *meter = plant_add("eb3020 3 ft12", "signal=220 ratio=1");
    plant_add("mv110-8ac 16 rtu", "ch2.In-t=1 ch2.signal=20 ch2.dP=2");
    gateway_add(3, "eb3020 3 ft12", "ratio U");
    gateway_add(0, "mv110-8ac 16 owen", "ch2 ch1 ch2.dP");
    gateway_start();
    assert_answer("03 03 0000 0004", "03 03 08 3F800000 435C0000");
    assert_answer("00 04 0000 0006", "00 04 0C 42C80000 7FC00000 40000000");
    assert_answer("03 03 0001 0002", "03 03 04 0000 435C");
    assert_answer("03 03 0000 0001", "03 03 02 3F80");
    plant_set(meter, "signal=110");
    gateway_run_ms(1500);
    plant_sent.count = 0;
    assert_answer("03 04 0002 0002", "03 04 04 42DC0000");
    ck_assert_uint_eq(plant_sent.count, 1);
    assert_bytes(plant_sent.last, hex("10 03 55 00 00 00 58 16"));
}
END_TEST

START_TEST(neighbours_share_a_request_and_a_huge_value_is_infinite)
{
    plant_init(&iproto_listen_buffered);
    plant_add("modbus 1 rtu", "hr:0:f64=1e300 hr:4:f64=-1e300 hr:8:i16=-2");
    gateway_add(1, "modbus 1 rtu", "hr:8:i16 hr:0:f64 hr:4:f64");
    gateway_start();
    assert_answer("01 03 0000 0006", "01 03 0C C0000000 7F800000 FF800000");
    ck_assert_uint_eq(plant_sent.count, 1);
}
END_TEST

static const char *const refusals[][2] = {
    {"02 03 0000 0002", "02 83 0A"},
    {"01 03 0003 0002", "01 83 02"},
    {"01 03 0004 0001", "01 83 02"},
    {"01 04 0000 0005", "01 84 02"},
    {"01 03 0002 0004", "01 83 02"},
    {"01 03 FFFE 0004", "01 83 02"},
    {"01 03 0000 0000", "01 83 03"},
    {"01 03 0000 007E", "01 83 03"},
    {"01 03", "01 83 03"},
    {"01 03 0000 0002 00", "01 83 03"},
    {"01 01 0000 0001", "01 81 01"},
    {"01 06 0000 0001", "01 86 01"},
    {"01 10 0000 0002 04 3F800000", "01 90 01"},
    {"09 05 0000 FF00", "09 85 01"},
    {"09 06 0000 0001", "09 86 01"},
    {"09 0F 0000 0001 01 01", "09 8F 01"},
    {"09 10 0000 0001 02 0001", "09 90 01"},
    {"09 16 0000 0000 0001", "09 96 01"},
    {"09 17 0000 0001 0000 0001 02 0001", "09 97 01"},
    {"09 08 0001 0000", "09 88 01"},
    {"09 08 0004 0000", "09 88 01"},
    {"09 41", "09 C1 01"},
    {"09 00", "09 80 01"},
    {"09 83 02", "09 83 01"},
    {"09 03 0000 0001 01 06 0000 0001 480A", "09 83 03"},
};

START_TEST(what_cannot_or_may_not_be_done_never_reaches_the_bus)
{
    gateway_add(1, "modbus 1 rtu", "hr:0 hr:1");
    gateway_start_passing();
    assert_refusal(refusals[_i][0], refusals[_i][1]);
    assert_answer("09 03 0000 0001", "09 03 02 0007");
}
END_TEST

START_TEST(a_modbus_device_is_passed_through_with_its_own_exceptions)
{
    const char *target = _i ? "mv110-8ac 16 ascii" : "mv110-8ac 16 rtu";
    plant_init(&iproto_listen_buffered);
    plant_add(target, "");
    gateway_add(255, target, "");
    gateway_start();
    assert_answer("FF 11", "FF 11 0F 4D42 3131 302D 3841 4320 5631 2E30 30");
    assert_answer("FF 03 0300 0001", "FF 83 02");
    assert_answer("FF 08 0000 1234 5678", "FF 88 01");
}
END_TEST

START_TEST(with_writes_allowed_anything_is_passed_through)
{
    gateway_rig.config.allow_writes = true;
    gateway_start_passing();
    assert_answer("09 06 0000 0008", "09 06 0000 0008");
    assert_answer("09 10 0001 007B F6 123x0008", "09 10 0001 007B");
    assert_answer("09 03 0000 007C", "09 03 F8 124x0008");
    assert_answer("09 41 00", "09 C1 01");
    assert_bytes(plant_sent.last, hex("01 41 00 1050"));
    assert_bytes(gateway_ask("09 08 0004 0000"), hex(""));
    assert_answer("09 03 0000 0001", "09 83 0B");
}
END_TEST

START_TEST(whole_floats_are_written_to_points_that_take_them)
{
    plant_init(&iproto_listen_buffered);
    plant_add("vfd 1 vfd", "ramp=1000");
    gateway_add(1, "vfd 1 vfd", "P10 setpoint run frequency");
    gateway_rig.config.allow_writes = true;
    gateway_start();
    assert_answer("01 10 0000 0006 0C 41880000 41A40000 3F800000", "01 10 0000 0006");
    assert_answer("01 03 0000 0008", "01 03 10 41880000 7FC00000 7FC00000 41A40000");
    assert_refusal("01 03 0002 0002", "01 03 04 7FC00000");
    assert_refusal("01 06 0000 0001", "01 86 02");
    assert_refusal("01 10 0000 0001 02 0001", "01 90 02");
    assert_refusal("01 10 0001 0002 04 3F800000", "01 90 02");
    assert_refusal("01 10 0004 0004 08 00000000 3F800000", "01 90 02");
    assert_refusal("01 10 0000 0002 02 3F80", "01 90 03");
    assert_refusal("01 10 0000 0002 04 3F80", "01 90 03");
    assert_refusal("01 10 0000 0002 04 3FC00000", "01 90 03");
    assert_refusal("01 10 0000 0004 08 3F800000 7FC00000", "01 90 03");
    assert_refusal("01 10 0000 0004 08 3F800000 BF800000", "01 90 03");
    assert_refusal("01 0F 0000 0001 01 01", "01 8F 01");
    assert_answer("01 03 0000 0002", "01 03 04 41880000");
}
END_TEST

START_TEST(a_refused_point_is_a_device_failure)
{
    plant_init(&iproto_listen_buffered);
    plant_add("mv110-8ac 16 rtu", "");
    gateway_add(1, "owen 16 owen", "dP:u8:0 none:u8");
    gateway_start();
    assert_answer("01 03 0000 0004", "01 83 04");
    assert_answer("01 03 0000 0002", "01 03 04 00000000");
}
END_TEST

START_TEST(a_dead_device_costs_one_timeout_and_gives_no_old_value)
{
    gateway_add(1, "modbus 1 rtu", "hr:0 ir:0");
    instrument_t *device = gateway_start_passing();
    assert_answer("01 03 0000 0004", "01 03 08 40E00000 00000000");
    device->dead = true;
    plant_sent.count = 0;
    assert_answer("01 03 0000 0004", "01 83 0B");
    ck_assert_uint_eq(plant_sent.count, 1);
    assert_answer("09 03 0000 0001", "09 83 0B");
    device->dead = false;
    assert_answer("01 03 0000 0002", "01 03 04 40E00000");
}
END_TEST

START_TEST(a_lost_port_is_reopened_but_not_for_each_request_of_a_flood)
{
    gateway_start_passing();
    rig.subject.unplugged = true;
    for (size_t i = 0; i < 20; i++) {
        gateway_say(0, gateway_frame("09 03 0000 0001"));
    }
    gateway_run_ms(50);
    ck_assert_uint_eq(gateway_rig.peers[0].received.length, 20 * 9);
    ck_assert_uint_eq(plant_reopenings, 1);
    assert_answer("09 03 0000 0001", "09 83 0B");
    rig.subject.unplugged = false;
    assert_answer("09 03 0000 0001", "09 03 02 0007");
    gateway_rig.config.reopen = NULL;
    rig.subject.unplugged = true;
    assert_answer("09 03 0000 0001", "09 83 0B");
}
END_TEST

static void unplug(bytes_t frame)
{
    (void)frame;
    rig.subject.unplugged = true;
    plant_sent.hook = NULL;
}

static bool plug_in(void *context)
{
    rig.subject.unplugged = false;
    return plant_reopen(context);
}

START_TEST(after_a_loss_a_read_is_repeated_and_a_write_is_not)
{
    gateway_rig.config.allow_writes = true;
    gateway_start_passing();
    gateway_rig.config.reopen = plug_in;
    plant_sent.hook = unplug;
    assert_answer("09 03 0000 0001", "09 03 02 0007");
    plant_sent = (sent_t){.hook = unplug};
    assert_answer("09 06 0000 0001", "09 86 0B");
    ck_assert_uint_eq(plant_sent.count, 1);
}
END_TEST

START_TEST(a_write_goes_through_a_port_that_was_lost_while_idle_and_is_back)
{
    gateway_rig.config.allow_writes = true;
    gateway_start_passing();
    gateway_rig.config.reopen = plug_in;
    rig.subject.unplugged = true;
    assert_answer("09 06 0000 0001", "09 06 0000 0001");
    ck_assert_uint_eq(plant_sent.count, 1);
}
END_TEST

static uint8_t next_random(void)
{
    static uint32_t state = 1;
    state = state * 1664525U + 1013904223U;
    return (uint8_t)(state >> 24);
}

static void assert_harmless(bytes_t frame)
{
    static const uint8_t reads[] = {1, 2, 3, 4, 7, 8, 11, 12, 17, 20, 24, 43};
    ck_assert_msg(memchr(reads, frame.data[1], sizeof reads), "%s was sent", shown(frame));
}

START_TEST(any_request_of_any_length_gets_one_reply_and_writes_nothing)
{
    gateway_add(1, "modbus 1 rtu", "hr:0 hr:1");
    gateway_start_passing();
    plant_sent.hook = assert_harmless;
    for (unsigned n = 0; n < 1500; n++) {
        bytes_t request = gateway_frame(n % 2 ? "01" : "09");
        const size_t length = n % 8 < 2 ? 1U + next_random() % 253U : 1U + next_random() % 6U;
        for (size_t i = 0; i < length; i++) {
            request.data[request.length++] = (uint8_t)(next_random() % (i == 0 ? 48U : 3U));
        }
        request.data[5] = (uint8_t)(length + 1);
        gateway_connect(0);
        gateway_say(0, request);
        while (gateway_rig.peers[0].received.length == 0) {
            gateway_run_ms(20);
        }
        const bytes_t *reply = &gateway_rig.peers[0].received;
        ck_assert_mem_eq(reply->data, request.data, 5);
        ck_assert_uint_eq(reply->length, 6U + reply->data[5]);
        ck_assert_uint_eq(reply->data[6], request.data[6]);
        ck_assert_uint_eq(reply->data[7] & 0x7FU, request.data[7]);
    }
    ck_assert_uint_gt(plant_sent.count, 10);
}
END_TEST

static const struct {
    const char *target;
    const char *names;
    iproto_status_t status;
} faults[] = {
    {"eb3020 1 ft12", "", IPROTO_UNSUPPORTED},     {"modbus 0 rtu", "", IPROTO_BAD_ARGUMENT},
    {"modbus 256 rtu", "", IPROTO_BAD_ARGUMENT},   {"modbus 0 tcp", "", IPROTO_OK},
    {"modbus 0 rtu", "hr:0", IPROTO_BAD_ARGUMENT}, {"eb3020 1 ft12", "U user", IPROTO_BAD_VALUE},
    {"eb3020 1 ft12", "reset", IPROTO_BAD_VALUE},  {"vfd 1 vfd", "run", IPROTO_WRITE_ONLY},
};

START_TEST(init_refuses_a_unit_that_cannot_be_served)
{
    gateway_add(1, faults[_i].target, faults[_i].names);
    assert_status(gateway_init(), faults[_i].status);
}
END_TEST

START_TEST(init_refuses_a_config_that_cannot_work)
{
    assert_status(gateway_init(), IPROTO_BAD_ARGUMENT);
    gateway_add(1, "modbus 1 rtu", "");
    gateway_add(1, "modbus 2 rtu", "");
    assert_status(gateway_init(), IPROTO_CONFLICT);
    gateway_rig.units[1].count = IPROTO_GATEWAY_MAX_ITEMS + 1;
    assert_status(gateway_init(), IPROTO_NO_ROOM);
    iproto_gateway_config_t bad[] = {gateway_rig.config, gateway_rig.config, gateway_rig.config,
                                     gateway_rig.config};
    bad[0].client = NULL;
    bad[1].units = NULL;
    bad[2].connections = NULL;
    bad[3].connection_count = 0;
    for (size_t i = 0; i < IPROTO_COUNT(bad); i++) {
        assert_status(iproto_gateway_init(&gateway_rig.gateway, &bad[i]), IPROTO_BAD_ARGUMENT);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, points_are_floats_in_order_read_afresh_and_only_as_asked, 0,
                        LISTENER_COUNT);
    tcase_add_test(tests, neighbours_share_a_request_and_a_huge_value_is_infinite);
    tcase_add_loop_test(tests, what_cannot_or_may_not_be_done_never_reaches_the_bus, 0,
                        IPROTO_COUNT(refusals));
    tcase_add_loop_test(tests, a_modbus_device_is_passed_through_with_its_own_exceptions, 0, 2);
    tcase_add_test(tests, with_writes_allowed_anything_is_passed_through);
    tcase_add_test(tests, whole_floats_are_written_to_points_that_take_them);
    tcase_add_test(tests, a_refused_point_is_a_device_failure);
    tcase_add_test(tests, a_dead_device_costs_one_timeout_and_gives_no_old_value);
    tcase_add_test(tests, a_lost_port_is_reopened_but_not_for_each_request_of_a_flood);
    tcase_add_test(tests, after_a_loss_a_read_is_repeated_and_a_write_is_not);
    tcase_add_test(tests, a_write_goes_through_a_port_that_was_lost_while_idle_and_is_back);
    tcase_add_test(tests, any_request_of_any_length_gets_one_reply_and_writes_nothing);
    tcase_add_loop_test(tests, init_refuses_a_unit_that_cannot_be_served, 0, IPROTO_COUNT(faults));
    tcase_add_test(tests, init_refuses_a_config_that_cannot_work);
}
