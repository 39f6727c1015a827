/* The drive's motion and parameters, on the wire. */
#include "instrument_rig.h"
#include "vfd_rig.h"

#include <industrialproto/devices/drive.h>
#include <industrialproto/devices/drive_model.h>
#include <string.h>

#define SECOND_US 1000000U
#define ASK wire("2D 01 FF0F 0000 0700 0000 DB")
#define FORWARD wire("2D 01 FF0F 0000 1710 0000 DB")
#define STOP wire("2D 01 FF0F 0000 0610 0000 CA")
#define STOPPED wire("2D 01 FF0F 0000 0300 0000 DF")
#define AT_20_HZ wire("2D 01 FF0F 0000 0100 D007 0A")

static void aim(int way)
{
    vfd_rig_init(way);
    instrument_aim(&iproto_device_vfd, vfd_form.client->name);
}

static void start(int way, const char *presets)
{
    aim(way);
    assert_status(instrument_power_up(presets), IPROTO_OK);
}

/* Has a request end exactly so long after the one before. */
static void wait_between(uint32_t duration_us)
{
    const uint32_t since_us = iproto_sim_now_us(&rig.bus) - rig.peer_end_us;
    rig_wait_us(duration_us - since_us - iproto_line_time_us(&rig.peer.line, (uint16_t)ASK.length) +
                100);
}

START_TEST(ramps_up_and_down)
{
    start(_i, "");
    assert_exchange(wire("2D 01 FF0F 0000 0712 D007 1E"), STOPPED);
    assert_exchange(wire("2D 01 FF0F 0000 1710 8813 40"), wire("2D 01 FF0F 0000 0182 0000 5F"));
    wait_between(SECOND_US);
    assert_exchange(ASK, wire("2D 01 FF0F 0000 0182 E803 B4"));
    wait_between(2 * SECOND_US);
    assert_exchange(ASK, AT_20_HZ);
    assert_exchange(STOP, wire("2D 01 FF0F 0000 0184 D007 8E"));
    wait_between(SECOND_US / 2);
    assert_exchange(ASK, wire("2D 01 FF0F 0000 0184 DC05 80"));
    wait_between(2 * SECOND_US);
    assert_exchange(ASK, STOPPED);
}
END_TEST

START_TEST(follows_a_new_setpoint)
{
    start(0, "setpoint=20 run=1 ramp=1000");
    assert_exchange(wire("2D 01 FF0F 0000 0712 E803 22"), wire("2D 01 FF0F 0000 0184 D007 8E"));
    assert_exchange(wire("2D 01 FF0F 0000 0712 FFFF C9"), wire("2D 01 FF0F 0000 0182 E803 B4"));
    wait_between(SECOND_US);
    assert_exchange(ASK, wire("2D 01 FF0F 0000 0100 FFFF DD"));
}
END_TEST

START_TEST(reverses_through_zero)
{
    start(0, "setpoint=20 run=1");
    assert_exchange(wire("2D 01 FF0F 0000 2710 0000 EB"), wire("2D 01 FF0F 0000 0184 D007 8E"));
    wait_between(SECOND_US);
    assert_exchange(ASK, wire("2D 01 FF0F 0000 0184 E803 B2"));
    wait_between(2 * SECOND_US);
    assert_exchange(ASK, wire("2D 01 FF0F 0000 0982 E803 BC"));
    wait_between(2 * SECOND_US);
    assert_exchange(ASK, wire("2D 01 FF0F 0000 0900 D007 02"));
    assert_exchange(FORWARD, wire("2D 01 FF0F 0000 0984 D007 86"));
}
END_TEST

START_TEST(jogs_at_5_hz_and_coasts_at_once)
{
    start(0, "setpoint=20");
    assert_exchange(wire("2D 01 FF0F 0000 8710 0000 4B"), wire("2D 01 FF0F 0000 2982 0000 77"));
    wait_between(SECOND_US);
    assert_exchange(wire("2D 01 FF0F 0000 4710 0000 8B"), wire("2D 01 FF0F 0000 2984 F401 84"));
    wait_between(2 * SECOND_US);
    assert_exchange(ASK, wire("2D 01 FF0F 0000 2100 F401 08"));
    assert_exchange(wire("2D 01 FF0F 0000 0310 0000 CF"), STOPPED);
    assert_exchange(ASK, STOPPED);
}
END_TEST

START_TEST(a_stop_wins_and_an_unclear_word_changes_nothing)
{
    start(0, "setpoint=20 run=1");
    assert_exchange(wire("2D 01 FF0F 0000 0710 0000 CB"), AT_20_HZ);
    assert_exchange(wire("2D 01 FF0F 0000 3710 0000 FB"), AT_20_HZ);
    assert_exchange(wire("2D 01 FF0F 0000 6710 0000 AB"), AT_20_HZ);
    assert_exchange(wire("2D 01 FF0F 0000 2002 0000 FE"), AT_20_HZ);
    assert_exchange(wire("2D 01 FF0F 0000 1610 0000 DA"), wire("2D 01 FF0F 0000 0184 D007 8E"));
    assert_exchange(wire("2D 01 FF0F 0000 1210 0000 DE"), STOPPED);
}
END_TEST

START_TEST(a_trip_holds_until_a_reset)
{
    start(0, "setpoint=20 run=1");
    assert_status(instrument_set("signal.fault=13"), IPROTO_OK);
    assert_exchange(FORWARD, wire("2D 01 FF0F 0000 0700 0000 DB"));
    assert_status(instrument_set("signal.fault=0"), IPROTO_OK);
    assert_exchange(wire("2D 01 FF8F 0000 0700 0000 5B"), wire("2D 01 FF8F 0D00 0700 0000 56"));
    assert_exchange(wire("2D 01 FF0F 0000 0711 0000 CA"), STOPPED);
    assert_exchange(wire("2D 01 FF8F 0000 0700 0000 5B"), wire("2D 01 FF8F 0000 0300 0000 5F"));
    assert_exchange(FORWARD, wire("2D 01 FF0F 0000 0182 0000 5F"));
}
END_TEST

START_TEST(a_slow_ramp_loses_nothing_to_rounding_and_an_idle_drive_sleeps)
{
    start(0, "setpoint=1 ramp=0.03");
    rig_wait_us(4000U * SECOND_US);
    ck_assert_uint_le(instrument.polls, 1);
    assert_exchange(FORWARD, wire("2D 01 FF0F 0000 0182 0000 5F"));
    wait_between(10 * SECOND_US);
    assert_exchange(ASK, wire("2D 01 FF0F 0000 0182 1E00 41"));
}
END_TEST

START_TEST(only_saved_parameters_survive)
{
    start(_i, "P0=5");
    assert_exchange(wire("2D 01 0A20 1100 0700 0000 10"), wire("2D 01 0A20 1100 0300 0000 14"));
    ck_assert_uint_eq(instrument.flash.steps, 0);
    assert_exchange(wire("2D 01 9C40 2000 0700 0000 D7"), wire("2D 01 9C40 2000 0300 0000 D3"));
    assert_exchange(wire("2D 01 9C20 2100 0700 0000 B6"), wire("2D 01 9C20 2100 0300 0000 B2"));
    assert_exchange(wire("2D 01 9D40 2000 0700 0000 D6"), wire("2D 01 9D70 0400 0300 0000 C6"));
    assert_status(instrument_power_up("P156.saved=9"), IPROTO_OK);
    assert_exchange(wire("2D 01 0010 0000 0700 0000 3B"), wire("2D 01 0010 0500 0300 0000 3A"));
    assert_exchange(wire("2D 01 0A10 0000 0700 0000 31"), wire("2D 01 0A10 0000 0300 0000 35"));
    assert_exchange(wire("2D 01 9C10 0000 0700 0000 A7"), wire("2D 01 9C10 2000 0300 0000 83"));
}
END_TEST

START_TEST(a_failed_store_changes_nothing)
{
    start(0, "");
    iproto_sim_flash_cut_after(&instrument.flash, 100, 1);
    assert_exchange(wire("2D 01 0A40 1100 0700 0000 70"), wire("2D 01 0A70 0800 0300 0000 5D"));
    assert_exchange(wire("2D 01 0A10 0000 0700 0000 31"), wire("2D 01 0A10 0000 0300 0000 35"));
    iproto_sim_flash_restore(&instrument.flash);
    assert_status(instrument_set("P11.saved=1"), IPROTO_OK);
    assert_status(instrument_power_up(""), IPROTO_OK);
    assert_exchange(wire("2D 01 0A10 0000 0700 0000 31"), wire("2D 01 0A10 0000 0300 0000 35"));
    assert_exchange(wire("2D 01 0B10 0000 0700 0000 30"), wire("2D 01 0B10 0100 0300 0000 35"));
}
END_TEST

START_TEST(reads_a_version_1_image)
{
    const bytes_t image =
        hex("4950535401003E013144465601000000B3B857D6 01023A01 3412 155x0000 FFFF 2BBEC6B2");
    aim(0);
    memcpy(instrument.memory, image.data, image.length);
    assert_status(instrument_power_up(""), IPROTO_OK);
    assert_exchange(wire("2D 01 0010 0000 0700 0000 3B"), wire("2D 01 0010 3412 0300 0000 19"));
    assert_exchange(wire("2D 01 9C10 0000 0700 0000 A7"), wire("2D 01 9C10 FFFF 0300 0000 A3"));
}
END_TEST

START_TEST(the_simulator_serves_one_form)
{
    start(_i, "");
    vfd_form.ascii = !vfd_form.ascii;
    assert_silence(ASK);
}
END_TEST

START_TEST(the_simulator_refuses_what_a_drive_cannot_be)
{
    iproto_target_t *target = &instrument.simulation.target;
    const iproto_line_t lines[] = {
        {.baud = 57600}, {.baud = 14400}, {.stop_bits = 2}, {.parity = 3}};
    aim(0);
    assert_status(instrument_power_up("ramp=0"), IPROTO_BAD_VALUE);
    assert_status(instrument_power_up("frequency=1"), IPROTO_READ_ONLY);
    target->line = (iproto_line_t){.baud = 38400, .parity = IPROTO_PARITY_ODD};
    assert_status(instrument_power_up("signal.fault=1 reset P1=1"), IPROTO_OK);
    assert_status(instrument_set("signal.fault=20"), IPROTO_BAD_VALUE);
    assert_status(instrument_host_read("fault"), IPROTO_OK);
    ck_assert_int_eq(instrument_integer(0), 0);
    for (size_t i = 0; i < IPROTO_COUNT(lines); i++) {
        target->line = lines[i];
        assert_status(instrument_power_up(""), IPROTO_BAD_LINE_FORMAT);
    }
    target->address = IPROTO_VFD_BROADCAST;
    assert_status(instrument_power_up(""), IPROTO_BAD_ARGUMENT);
}
END_TEST

static void note_output(void *context, int32_t frequency)
{
    *(int32_t *)context = frequency;
}

static uint32_t poll_drive(void *model)
{
    uint32_t sleep_us = 0;
    assert_status(iproto_drive_poll(model, &sleep_us), IPROTO_OK);
    return sleep_us;
}

START_TEST(runs_as_firmware_in_both_forms)
{
    static iproto_drive_t model;
    int32_t output = 1;
    vfd_rig_init(VFD_FORMS * _i);
    iproto_drive_config_t config = {.set_output = note_output, .context = &output, .address = 32};
    assert_status(iproto_drive_init(&model, &config), IPROTO_BAD_ARGUMENT);
    config.address = 0;
    assert_status(iproto_drive_init(&model, &config), IPROTO_BAD_ARGUMENT);
    config.link = rig.link;
    assert_status(iproto_drive_init(&model, &config), IPROTO_OK);
    ck_assert_int_eq(output, 0);
    rig.subject.task = poll_drive;
    rig.subject.task_context = &model;
    assert_exchange(wire("2D 01 0A40 1100 0700 0000 70"), wire("2D 01 0A40 1100 0300 0000 74"));
    vfd_form.ascii = true;
    assert_exchange(wire("2D 01 0A10 0000 2712 D007 D4"), wire("2D 01 0A10 1100 0982 0000 AC"));
    wait_between(SECOND_US);
    ck_assert(output < -950 && output > -1000);
    iproto_drive_trip(&model, 3);
    ck_assert_int_eq(output, 0);
    assert_status(iproto_drive_poll(&model, NULL), IPROTO_OK);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, ramps_up_and_down, 0, VFD_WAYS);
    tcase_add_test(tests, follows_a_new_setpoint);
    tcase_add_test(tests, reverses_through_zero);
    tcase_add_test(tests, jogs_at_5_hz_and_coasts_at_once);
    tcase_add_test(tests, a_stop_wins_and_an_unclear_word_changes_nothing);
    tcase_add_test(tests, a_trip_holds_until_a_reset);
    tcase_add_test(tests, a_slow_ramp_loses_nothing_to_rounding_and_an_idle_drive_sleeps);
    tcase_add_loop_test(tests, only_saved_parameters_survive, 0, VFD_FORMS);
    tcase_add_test(tests, a_failed_store_changes_nothing);
    tcase_add_test(tests, reads_a_version_1_image);
    tcase_add_loop_test(tests, the_simulator_serves_one_form, 0, VFD_FORMS);
    tcase_add_test(tests, the_simulator_refuses_what_a_drive_cannot_be);
    tcase_add_loop_test(tests, runs_as_firmware_in_both_forms, 0, LISTENER_COUNT);
}
