/* The SVC-35D's points, and its simulator's settings. */
#include "instrument_rig.h"

#include <industrialproto/devices/svc35d.h>
#include <industrialproto/devices/svc35d_model.h>

static const char *const protocols[] = {"im", "rtu"};

static void aim(const char *protocol)
{
    rig_init(&iproto_listen_buffered);
    instrument_aim(&iproto_device_svc_35d, protocol);
}

START_TEST(points_are_the_same_in_both_protocols)
{
    aim(protocols[_i]);
    assert_status(instrument_power_up("signal=0xA001"), IPROTO_OK);
    assert_status(instrument_host_write("relay=1 timer=99 timer_type=0xFFFF"), IPROTO_OK);
    rig.counters.frames_sent = 0;
    assert_status(instrument_host_read("serial relay_saved inputs relay timer_type serial"),
                  IPROTO_OK);
    ck_assert_uint_eq(rig.counters.frames_sent, _i ? 3 : 1);
    ck_assert_str_eq(instrument.items[0].value.as.text, "20260001");
    ck_assert_int_eq(instrument_integer(1), 0);
    ck_assert_int_eq(instrument_integer(2), 0xA001);
    ck_assert_int_eq(instrument_integer(3), 1);
    ck_assert_int_eq(instrument_integer(4), 0xFFFF);
    assert_status(instrument_set("serial='20990002"), IPROTO_OK);
    assert_status(instrument_host_read("serial"), IPROTO_OK);
    ck_assert_str_eq(instrument.items[0].value.as.text, "20990002");
}
END_TEST

START_TEST(only_im_reaches_the_port_settings)
{
    aim("im");
    assert_status(instrument_power_up(""), IPROTO_OK);
    assert_status(
        instrument_host_write("modbus_base=7 modbus_baud=4 modbus_format=0 protocol=0xF0"),
        IPROTO_OK);
    assert_status(instrument_host_read("protocol"), IPROTO_OK);
    ck_assert_int_eq(instrument_integer(0), 0xF0);
    rig_wait_us(30000000);
    iproto_target_init(&instrument.simulation.target, &iproto_device_svc_35d, "rtu");
    instrument.simulation.target.address = 7;
    instrument.simulation.target.line = (iproto_line_t){.baud = 14400};
    assert_status(instrument_host_read("inputs"), IPROTO_OK);
    assert_status(instrument_host_read("modbus_base"), IPROTO_UNSUPPORTED);
}
END_TEST

START_TEST(a_bad_value_is_never_sent)
{
    aim("im");
    assert_status(instrument_host_write("relay=1 protocol=16"), IPROTO_BAD_VALUE);
    assert_status(instrument_host_write("modbus_format=1"), IPROTO_BAD_VALUE);
    assert_status(instrument_host_write("relay=0xF0"), IPROTO_BAD_VALUE);
    assert_status(instrument_host_write("inputs=1"), IPROTO_READ_ONLY);
    ck_assert_uint_eq(rig.bus.bytes, 0);
}
END_TEST

START_TEST(a_serial_number_comes_only_from_function_17)
{
    iproto_target_t *target = &instrument.simulation.target;
    iproto_request_t request;
    iproto_item_t item;
    aim("rtu");
    iproto_item_init(&item, target, "serial");
    iproto_modbus_request_server_id(&request, &iproto_rtu_client, 1);
    const bytes_t bodies[] = {hex("03 02 4142"), hex("11 02 4142"), hex("11 0C 12x41")};
    const char *const texts[] = {NULL, "AB", "AAAAAAAAA"};
    for (size_t i = 0; i < IPROTO_COUNT(bodies); i++) {
        const iproto_reply_t reply = {.body = bodies[i].data, .length = bodies[i].length};
        const iproto_status_t status =
            target->route->driver->read.take(target, &item, &request, &reply);
        ck_assert_pstr_eq(status == IPROTO_OK ? item.value.as.text : NULL, texts[i]);
    }
}
END_TEST

START_TEST(the_simulator_refuses_what_the_module_cannot_be)
{
    iproto_target_t *target = &instrument.simulation.target;
    aim(protocols[_i]);
    assert_status(instrument_power_up("timer=100"), IPROTO_BAD_VALUE);
    assert_status(instrument_power_up("signal=65536"), IPROTO_BAD_VALUE);
    assert_status(instrument_power_up("serial='1"), IPROTO_BAD_VALUE);
    assert_status(instrument_power_up("serial=1"), IPROTO_BAD_VALUE);
    assert_status(instrument_power_up("inputs=1"), IPROTO_READ_ONLY);
    assert_status(instrument_power_up(""), IPROTO_OK);
    assert_status(instrument_set("protocol=1"), IPROTO_BAD_VALUE);
    target->line.parity = IPROTO_PARITY_ODD;
    assert_status(instrument_power_up(""), IPROTO_BAD_LINE_FORMAT);
    target->address = _i ? 0 : 31;
    assert_status(instrument_power_up(""), IPROTO_BAD_ARGUMENT);
    target->address = _i ? 256 : 36;
    assert_status(instrument_power_up(""), IPROTO_BAD_ARGUMENT);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, points_are_the_same_in_both_protocols, 0, 2);
    tcase_add_test(tests, only_im_reaches_the_port_settings);
    tcase_add_test(tests, a_bad_value_is_never_sent);
    tcase_add_test(tests, a_serial_number_comes_only_from_function_17);
    tcase_add_loop_test(tests, the_simulator_refuses_what_the_module_cannot_be, 0, 2);
}
