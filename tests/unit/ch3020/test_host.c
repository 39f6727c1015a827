/* The transducer's points, over each protocol. */
#include "meter_rig.h"

#include <industrialproto/devices/ch3020.h>
#include <industrialproto/modbus.h>
#include <string.h>

#define WRITE(words) assert_status(meter_write(words), IPROTO_OK)
#define SET(words) assert_status(meter_set(words), IPROTO_OK)
#define UNEVEN                                                                                     \
    "signal.ua=50 signal.ub=55 signal.uc=60 signal.ia=1 signal.ib=2 signal.ic=3 signal.phi=60 "
#define SHUFFLED "index1=9 index2=24 index10=0 index22=8 index9=22 "
#define EVERY "P Pa Pb Pc Q Qa Qb Qc Ua Ub Uc Uab Uac Ubc Ia Ib Ic F S Sa Sb Sc Iavg Uavg Kp"

static const char *const protocols[] = {"rtu", "ascii", "ft12"};

static const struct {
    const char *name;
    const char *has;
} variants[] = {
    {"ch3020-1-4", EVERY " "},
    {"ch3020-1-3", "P Q Uab Ubc Ia Ic F S Iavg Uavg Kp "},
    {"ch3020-2-4", "Ua Ub Uc Uab Uac Ubc F Uavg "},
    {"ch3020-2-3", "Uab Ubc F Uavg "},
};

static void assert_invalid(const char *name)
{
    assert_status(meter_read(name), IPROTO_OK);
    assert_status(meter.items[0].status, IPROTO_INVALID);
    ck_assert_ptr_nonnull(meter.items[0].detail);
}

START_TEST(lists_what_the_variant_has_and_reads_the_rest_as_invalid)
{
    iproto_item_t item;
    bytes_t listed = text("");
    bytes_t read = text("");
    meter_run(variants[_i / 3].name, protocols[_i % 3], UNEVEN);
    for (size_t i = 0; iproto_item_init_at(&item, &meter.target, i) != IPROTO_NOT_FOUND; i++) {
        if (item.point->flags & IPROTO_POINT_MEASUREMENT) {
            listed = joined(listed, joined(text(item.name), text(" ")));
        }
    }
    assert_status(meter_read(EVERY), IPROTO_OK);
    for (size_t i = 0; i < meter.count; i++) {
        if (meter.items[i].status == IPROTO_OK) {
            read = joined(read, joined(text(meter.items[i].name), text(" ")));
        }
    }
    assert_bytes(listed, text(variants[_i / 3].has));
    assert_bytes(read, listed);
    assert_near(meter_number("Uab"), 90.967, 0.01);
    assert_near(meter_number("Ubc"), 99.624, 0.01);
    ck_assert_uint_eq((unsigned)meter_number("id"), 0x4D11 + 0x10 * (_i / 3));
}
END_TEST

START_TEST(reads_right_whatever_the_index_table_holds)
{
    static const double wanted[] = {
        170, 25, 55, 90, 294.45, 43.301, 95.263, 155.88, 50, 55,     60,  90.967, 95.394, 99.624,
        1,   2,  3,  50, 340,    50,     110,    180,    2,  95.328, 0.5, 0,      1,      1};
    static const unsigned requests[] = {4, 8, 27};
    meter_run("ch3020-1-4", protocols[_i], UNEVEN SHUFFLED);
    assert_status(meter_read(EVERY " status Kn Kt"), IPROTO_OK);
    ck_assert_uint_eq(meter.host_counters.frames_sent, requests[_i]);
    for (size_t i = 0; i < IPROTO_COUNT(wanted); i++) {
        double value = -1;
        assert_status(meter.items[i].status, IPROTO_OK);
        iproto_value_get_real(&meter.items[i].value, &value);
        assert_near(value, wanted[i], 0.01);
    }
}
END_TEST

START_TEST(reads_a_snapshot_whatever_the_index_table_holds)
{
    meter_run("ch3020-1-4", protocols[_i], UNEVEN SHUFFLED "signal.phi=30");
    assert_invalid("snapshot.P");
    WRITE("snapshot=200");
    SET("signal.ua=10 signal.ub=20 signal.f=51");
    assert_status(
        meter_read("snapshot.Ua snapshot.P snapshot snapshot.Ub snapshot.F Ua snapshot.Pa"),
        IPROTO_OK);
    assert_near(meter.items[0].value.as.real, 50, 0.01);
    assert_near(meter.items[1].value.as.real, 294.45, 0.01);
    ck_assert_int_eq(meter.items[2].value.as.integer, 200);
    assert_near(meter.items[3].value.as.real, 55, 0.01);
    assert_near(meter.items[4].value.as.real, 50, 0.01);
    assert_near(meter.items[5].value.as.real, 10, 0.01);
    assert_status(meter.items[6].status, _i == 2 ? IPROTO_OK : IPROTO_INVALID);
    assert_status(meter_read("snapshot.Kp snapshot.Kn"), _i == 2 ? IPROTO_UNSUPPORTED : IPROTO_OK);
    assert_status(meter_write("snapshot=256"), _i == 2 ? IPROTO_BAD_VALUE : IPROTO_OK);
}
END_TEST

START_TEST(does_not_guess_between_equal_values_over_ascii)
{
    meter_run("ch3020-1-4", "ascii", SHUFFLED);
    WRITE("snapshot=1");
    SET("signal.ub=0");
    assert_invalid("snapshot.Ub");

    /* Ia and Ib have changed places, and now read the same. */
    meter_run("ch3020-1-4", "ascii", "index15=15 index16=14 signal.ia=1 signal.ib=2");
    WRITE("snapshot=1");
    SET("signal.ia=0 signal.ib=0");
    assert_invalid("snapshot.Ia");
}
END_TEST

START_TEST(takes_a_snapshot_in_every_unit)
{
    meter_run("ch3020-2-3", protocols[_i], "");
    meter.target.address = _i == 2 ? 250 : 0;
    WRITE("snapshot=7");
    assert_status(meter_write("Kn=2"), _i == 2 ? IPROTO_UNSUPPORTED : IPROTO_BAD_ARGUMENT);
    meter.target.address = 1;
    ck_assert_double_eq(meter_number("snapshot"), 7);
    assert_near(meter_number("snapshot.Ubc"), 99.939, 0.01);
    assert_invalid("snapshot.Ua");
}
END_TEST

START_TEST(gives_no_number_for_results_that_are_not_valid)
{
    meter_run("ch3020-1-4", protocols[_i], "signal.faults=33280 Kt=4");
    assert_invalid("P");
    ck_assert_uint_eq(meter.items[0].code, 0x8200);
    ck_assert_double_eq(meter_number("status"), 0x8200);
    ck_assert_double_eq(meter_number("Kt"), 4);
    WRITE("snapshot=1");
    SET("signal.faults=0");
    assert_invalid("snapshot.F");
}
END_TEST

START_TEST(notices_a_fault_or_a_gap_between_its_requests)
{
    meter_prepare(0, "ch3020-1-4", "rtu", 1);
    rig_start_client();
    rig_script(hex("01 04 0000 0001 31CA"), hex("01 04 02 0000 B930"));
    rig_script(hex("01 04 00C8 0004 7037"), hex("01 04 08 0000A040 0000807F 1D42"));
    rig_script(hex("01 04 0000 0001 31CA"), hex("01 04 02 8000 D8F0"));
    meter_name("P Pa");
    assert_status(iproto_read(&rig.client, &meter.target, meter.items, 2), IPROTO_OK);
    assert_status(meter.items[0].status, IPROTO_INVALID);
    ck_assert_str_eq(meter.items[1].detail, "the device has no such quantity");
    rig_script(hex("01 14 07 00 0000 0000 0014 9F2B"), hex("01 14 04 03 00 0101 3900"));
    meter_name("index1=1");
    assert_status(iproto_write(&rig.client, &meter.target, meter.items, 1), IPROTO_BAD_REPLY);
}
END_TEST

START_TEST(keeps_the_users_text)
{
    meter_run("ch3020-1-4", protocols[_i], "user='0123456789abcdefghijklmnopqrstuv");
    assert_status(meter_read("Kn user"), IPROTO_OK);
    ck_assert_str_eq(meter.items[1].value.as.text, "0123456789abcdefghijklmnopqrstuv");
    (_i == 2 ? meter_set : meter_write)("user='Bay");
    ck_assert_str_eq(meter_text("user"), "Bay");
}
END_TEST

START_TEST(calibrates_and_keeps_it)
{
    meter_run("ch3020-1-4", protocols[_i], "");
    WRITE("Kn=10 Kt=2 calibrate.F=50.1 calibrate.Ua=60 calibrate.Ub=61 calibrate.Uc=62 "
          "calibrate.Ia=4 calibrate.Ib=4.5 calibrate.Ic=5.5");
    assert_status(meter_write("calibrate.Ia=500"), IPROTO_REFUSED);
    assert_status(meter_start(""), IPROTO_OK);
    assert_near(meter_number("F"), 50.1, 0.001);
    assert_near(meter_number("Ub"), 610, 0.01);
    assert_near(meter_number("P"), 17110, 0.01);
    WRITE("adc.channel=6");
    ck_assert_double_eq(meter_number("adc"), 3072);
    WRITE("adc.stop");
    ck_assert_double_eq(meter_number("adc"), 0);
}
END_TEST

START_TEST(sets_up_a_port_after_a_restart)
{
    meter_prepare(_i, "ch3020-1-4", "rtu", 9);
    meter_start("");
    assert_status(meter_write("port1.address=5"), IPROTO_REFUSED);
    ck_assert_ptr_nonnull(strstr(meter.items[0].detail, "restart"));
    assert_status(meter_write("port1.protocol=4"), IPROTO_BAD_VALUE);
    assert_status(meter_write("port2.mode=3"), IPROTO_BAD_VALUE);
    WRITE("restart port2.address=247 port1.address=5 port1.baud=7 port1.protocol=3 port1.parity=1 "
          "port2.mode=0 index22=24");
    assert_status(meter_read("port2.address port2.baud port2.mode index22 index21 status"),
                  IPROTO_OK);
    ck_assert_uint_eq(meter.host_counters.frames_sent, 2);
    const int64_t wanted[] = {247, 10, 0, 24, 20};
    for (size_t i = 0; i < IPROTO_COUNT(wanted); i++) {
        ck_assert_int_eq(meter.items[i].value.as.integer, wanted[i]);
    }
    iproto_sim_flash_cut_after(&meter.flash, 0, 1);
    assert_status(meter_write("port1.address=6"), IPROTO_REFUSED);
    ck_assert_str_eq(meter.items[0].detail, "device failure");
    rig_wait_us(10000000);
    meter_tune_peer((iproto_line_t){9600, 7, IPROTO_PARITY_EVEN, 1});
    assert_exchange(text(":050400010001F5\r\n"), text(":0504024D1197\r\n"));
}
END_TEST

START_TEST(names_the_points_in_another_masters_exchange)
{
    const bytes_t body = hex("04 0C 0000C842 0000807F 0000C642");
    const iproto_reply_t reply = {.body = body.data, .length = body.length};
    iproto_request_t request;
    iproto_item_t item;
    bytes_t names = text("");
    meter_prepare(0, "ch3020-1-3", "rtu", 1);
    iproto_modbus_request_read(&request, &iproto_rtu_client, 1, IPROTO_INPUT_REGISTERS, 0xD8, 6);
    for (size_t i = 0; iproto_item_init_at(&item, &meter.target, i) == IPROTO_OK; i++) {
        if (meter.target.route->driver->read.take(&meter.target, &item, &request, &reply) !=
            IPROTO_NOT_FOUND) {
            names = joined(names, text(item.name));
            assert_near(item.value.as.real, 100, 1.1);
        }
    }
    assert_bytes(names, text("UabUbc"));
}
END_TEST

START_TEST(refuses_what_it_cannot_simulate)
{
    meter_prepare(0, "ch3020-1-4", "ft12", 248);
    assert_status(meter_start(""), IPROTO_BAD_ARGUMENT);
    meter.simulation.target.address = 1;
    assert_status(meter_start("port1.mode=1"), IPROTO_BAD_VALUE);
    assert_status(meter_start("signal.ua=-1"), IPROTO_BAD_VALUE);
    assert_status(meter_start(""), IPROTO_OK);
    assert_status(meter_set("snapshot=1"), IPROTO_READ_ONLY);
    SET("port1.address=2");
    assert_exchange(hex("10 02 92 0000 00 94 16"), hex("10 02 92 0000 0040 F2 C6 16"));
    const iproto_line_t lines[] = {
        {14400, 8, 0, 1}, {9600, 7, 0, 2}, {9600, 8, IPROTO_PARITY_ODD, 1}};
    for (size_t i = 0; i < IPROTO_COUNT(lines); i++) {
        meter.simulation.target.line = lines[i];
        assert_status(meter_start(""), IPROTO_BAD_LINE_FORMAT);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, lists_what_the_variant_has_and_reads_the_rest_as_invalid, 0, 12);
    tcase_add_loop_test(tests, reads_right_whatever_the_index_table_holds, 0, 3);
    tcase_add_loop_test(tests, reads_a_snapshot_whatever_the_index_table_holds, 0, 3);
    tcase_add_test(tests, does_not_guess_between_equal_values_over_ascii);
    tcase_add_loop_test(tests, takes_a_snapshot_in_every_unit, 0, 3);
    tcase_add_loop_test(tests, gives_no_number_for_results_that_are_not_valid, 0, 3);
    tcase_add_test(tests, notices_a_fault_or_a_gap_between_its_requests);
    tcase_add_loop_test(tests, keeps_the_users_text, 0, 3);
    tcase_add_loop_test(tests, calibrates_and_keeps_it, 0, 2);
    tcase_add_loop_test(tests, sets_up_a_port_after_a_restart, 0, LISTENER_COUNT);
    tcase_add_test(tests, names_the_points_in_another_masters_exchange);
    tcase_add_test(tests, refuses_what_it_cannot_simulate);
}
