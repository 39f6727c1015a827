/* The eight meters on the wire, and through their points. */
#include "meter_rig.h"

#include <industrialproto/devices/series3020_model.h>
#include <string.h>

#define WRITE(words) assert_status(meter_write(words), IPROTO_OK)
#define SET(words) assert_status(meter_set(words), IPROTO_OK)
#define assert_flags(wanted) ck_assert_uint_eq((unsigned)meter_number("status"), wanted)

static const struct {
    const char *name;
    unsigned id;
    unsigned faults;
    const char *answered; /* the functions, given mantL 01 */
    const char *measurements;
} meters[] = {
    {"ea3020", 0x4901, 0x809F, "49 91 92 93 9E E1", "IA"},
    {"ea3020-v0", 0x4900, 0xC03E, "49 91 92 93 9E E1", "IA"},
    {"eb3020", 0x5501, 0x809F, "55 91 92 93 9E E1", "UV"},
    {"eb3020-v0", 0x5500, 0xC03E, "55 91 92 93 9E E1", "UV"},
    {"ec3020", 0x4601, 0x8091, "46 92 93 9E", "FHz"},
    {"ec3020-v0", 0x4600, 0xC030, "46 92 93 9E", "FHz"},
    {"cp3020-w", 0x5001, 0x809F, "91 92 93 9E E1",
     "PWPaWPbWPcWQvarQavarQbvarQcvarUaVUbVUcVIaAIbAIcA"},
    {"cp3020-var", 0x5101, 0x809F, "91 92 93 9E E1",
     "PWPaWPbWPcWQvarQavarQbvarQcvarUaVUbVUcVIaAIbAIcA"},
};

START_TEST(has_its_own_identity_functions_and_faults)
{
    bytes_t answered = {.length = 0};
    meter_run(meters[_i].name, NULL, "");
    ck_assert_uint_eq((unsigned)meter_number("id"), meters[_i].id);
    assert_flags(0);
    SET("signal.faults=65535");
    assert_flags(meters[_i].faults);
    for (unsigned function = 0; function <= 0xFF; function++) {
        const uint8_t request[] = {0x10, 1, (uint8_t)function,       1,
                                   0,    0, (uint8_t)(function + 2), 0x16};
        if (function != 0x8D) { /* that would change the baud rate */
            rig_send(bytes_of(request, sizeof request));
            rig_wait_us(100000);
            answered = joined(answered, bytes_of(request + 2, rig_receive().length / 10));
        }
    }
    assert_bytes(answered, hex(meters[_i].answered));
}
END_TEST

START_TEST(reads_every_point_that_it_lists)
{
    iproto_item_t item;
    bytes_t measurements = text("");
    meter_run(meters[_i].name, NULL, "");
    for (size_t i = 0; iproto_item_init_at(&item, &meter.target, i) != IPROTO_NOT_FOUND; i++) {
        if (item.point->access != IPROTO_ACCESS_WRITE) {
            meter_read(item.name);
            assert_status(meter.items[0].status, IPROTO_OK);
        }
        if (item.point->flags & IPROTO_POINT_MEASUREMENT) {
            measurements = joined(measurements, joined(text(item.name), text(item.point->unit)));
        }
    }
    assert_bytes(measurements, text(meters[_i].measurements));
}
END_TEST

START_TEST(ignores_requests_for_100_ms_after_storing)
{
    meter_prepare(_i, "ea3020", NULL, 1);
    meter_start("signal=2.5");
    rig_send(hex("10 01 81 0064 F9 DF 16"));
    rig_wait_us(66000); /* a request takes 33.3 ms */
    assert_silence(hex("10 01 49 0000 00 4A 16"));
    rig_send(hex("10 01 83 0064 FA E2 16"));
    rig_wait_us(67000);
    assert_exchange(hex("10 01 49 0000 00 4A 16"), hex("10 01 49 0020 007D FA E1 16"));
    rig_send(hex("10 01 81 0000 00 82 16"));
    assert_exchange(hex("10 01 91 0000 00 92 16"), hex("10 01 91 0020 0064 F9 0F 16"));
}
END_TEST

/* Behind noise, a write is carried out only once the line has fallen silent. */
START_TEST(counts_the_busy_time_from_when_the_write_came)
{
    meter_prepare(_i, "ea3020", NULL, 1);
    meter_start("");
    rig_send(hex("FF 10 01 81 0064 F9 DF 16"));
    rig_wait_us(67000);
    assert_exchange(hex("10 01 91 0000 00 92 16"), hex("10 01 91 0000 0064 F9 EF 16"));
}
END_TEST

START_TEST(sleeps_when_idle_and_is_not_busy_again_after_the_wrap)
{
    meter_run("cp3020-w", NULL, "");
    rig_send(hex("10 01 81 0040 F3 B5 16"));
    const unsigned polls = meter.polls;
    rig_wait_us(UINT32_MAX / 2);
    rig_wait_us(UINT32_MAX / 2);
    ck_assert_uint_lt(meter.polls - polls, 8);
    assert_exchange(hex("10 01 91 0000 00 92 16"), hex("10 01 91 0000 0040 F3 C5 16"));
}
END_TEST

START_TEST(compares_setpoints_after_the_ratio)
{
    meter_run("eb3020", NULL, "signal=100 low=100 high=150");
    assert_flags(0);
    WRITE("ratio=2");
    assert_flags(0x2000);
    ck_assert_double_eq(meter_number("high"), 150);
    SET("signal=49");
    assert_flags(0x1000);
    ck_assert_double_eq(meter_number("U"), 98);
}
END_TEST

START_TEST(watches_its_own_kind_of_power)
{
    meter_run(_i ? "cp3020-var" : "cp3020-w", NULL, "signal.phi=60 signal.ub=50 signal.ic=1");
    WRITE("Kn=100 Kt=10 high=400000");
    assert_flags(_i ? 0x2000 : 0);
    assert_near(meter_number("P"), 298100, 0.01);
    assert_near(meter_number("Qb"), 216506, 0.01);
    assert_near(meter_number("Ub"), 5000, 0.01);
    assert_near(meter_number("Ic"), 10, 0.01);
    SET("signal.phi=0");
    assert_flags(_i ? 0 : 0x2000);
}
END_TEST

START_TEST(is_followed_to_a_new_address_and_baud_rate)
{
    meter_prepare(_i, "ec3020", NULL, 1);
    meter_start("");
    WRITE("address=255 baud=8 low=49.5");
    ck_assert_uint_eq(meter.target.address, 255);
    ck_assert_uint_eq(rig.subject.line.baud, 19200);
    meter_tune_peer((iproto_line_t){.baud = 19200});
    assert_silence(hex("10 01 46 0000 00 47 16"));
    assert_silence(hex("10 FF 8D 0900 00 95 16"));
    assert_exchange(hex("10 FF 46 0000 00 45 16"), hex("10 FF 46 0000 0064 F7 A0 16"));
    assert_status(meter_start("low=1"), IPROTO_OK);
    ck_assert_double_eq(meter_number("low"), 49.5);
}
END_TEST

START_TEST(keeps_the_users_text)
{
    meter_run("ea3020", NULL, "user='preset");
    ck_assert_str_eq(meter_text("user"), "preset");
    WRITE("user='0123456789abcdefghijklmnopqrstuv");
    ck_assert_str_eq(meter_text("user"), "0123456789abcdefghijklmnopqrstuv");
    assert_silence(hex("10 01 9E 2000 00 BF 16"));
    WRITE("user='Bay");
    ck_assert_str_eq(meter_text("user"), "Bay");
    assert_exchange(hex("10 01 9E 1F00 00 BE 16"), hex("10 01 9E 0000 0049 01 E9 16"));
    WRITE("user='");
    ck_assert_str_eq(meter_text("user"), "");
}
END_TEST

START_TEST(calibrates_at_address_0_only)
{
    meter_run("ea3020", NULL, "signal=4 ratio=10");
    assert_status(meter_write("calibrate=5"), IPROTO_NOT_CONFIRMED);
    ck_assert_double_eq(meter_number("I"), 40);
    assert_status(meter_write("address=0 calibrate=400"), IPROTO_NOT_CONFIRMED);
    assert_status(meter_write("calibrate=0.01"), IPROTO_NOT_CONFIRMED);
    WRITE("calibrate=5 address=1");
    SET("signal=2");
    ck_assert_double_eq(meter_number("I"), 25);
    SET("signal=0 address=0");
    assert_silence(hex("10 00 A5 0040 F2 D7 16"));
    assert_status(meter_start("signal=-2"), IPROTO_OK);
    assert_exchange(hex("10 00 49 0000 00 49 16"), hex("10 00 49 0000 009C F6 DB 16"));
}
END_TEST

START_TEST(calibrates_each_of_six_channels)
{
    static const char *const names[] = {"Ua", "Ub", "Uc", "Ia", "Ib", "Ic"};
    static const double truths[] = {60, 61, 62, 4, 4.5, 5.5};
    meter_run("cp3020-w", NULL, "Kn=10 Kt=100");
    WRITE("address=0 calibrate.Ua=60 calibrate.Ub=61 calibrate.Uc=62 calibrate.Ia=4 "
          "calibrate.Ib=4.5 calibrate.Ic=5.5");
    SET("Kn=1 Kt=1");
    for (size_t i = 0; i < IPROTO_COUNT(names); i++) {
        assert_near(meter_number(names[i]), truths[i], 0.01);
    }
    assert_near(meter_number("P"), 855.5, 0.01);
}
END_TEST

START_TEST(is_erased_by_a_reset_in_version_0_and_calibrated_by_two_marks)
{
    meter_run("eb3020-v0", NULL, "signal=10 user='Bay ratio=2 signal.faults=2");
    assert_status(meter_write("reset calibrate.low=12 calibrate.apply"), IPROTO_NOT_CONFIRMED);
    assert_exchange(hex("10 00 55 0000 00 55 16"), hex("10 00 55 000C 0050 F6 A7 16"));
    ck_assert_str_eq(meter_text("user"), "");
    SET("signal=110");
    WRITE("calibrate.high=122");
    assert_flags(0x0E00);
    ck_assert_double_eq(meter_number("U"), 220);
    WRITE("calibrate.apply");
    assert_flags(0x0800);
    WRITE("address=4");
    assert_flags(0);
    SET("signal=60");
    assert_near(meter_number("U"), 134, 0.01);
    WRITE("reset");
    assert_near(meter_number("U"), 120, 0.01);
}
END_TEST

START_TEST(calibrates_a_version_0_frequency_meter_at_one_point)
{
    meter_run("ec3020-v0", NULL, "");
    WRITE("reset calibrate=50.5");
    assert_exchange(hex("10 00 46 0000 00 46 16"), hex("10 00 46 0008 0065 F7 AA 16"));
}
END_TEST

START_TEST(clears_only_the_faults_by_a_reset_in_version_1)
{
    meter_run("eb3020", NULL, "signal.faults=32770 user='Bay");
    meter_read("U");
    assert_status(meter.items[0].status, IPROTO_INVALID);
    rig_send(hex("10 01 FF 0000 00 00 16"));
    assert_exchange(hex("10 01 9E 0000 00 9F 16"), hex("10 01 9E 0000 4255 01 37 16"));
    ck_assert_double_eq(meter_number("U"), 220);
}
END_TEST

START_TEST(gives_raw_samples)
{
    double low = 4096;
    double high = 0;
    meter_run("cp3020-w", NULL, "signal.ub=0");
    ck_assert_double_eq(meter_number("adc2"), 2048);
    ck_assert_double_eq(meter_number("adc7"), 3072);
    assert_silence(hex("10 01 E1 0000 00 E2 16"));
    assert_silence(hex("10 01 E1 0800 00 EA 16"));
    meter_run("ea3020", NULL, "signal=1000");
    for (int i = 0; i < 20; i++) {
        const double sample = meter_number("adc");
        low = fmin(low, sample);
        high = fmax(high, sample);
    }
    ck_assert(low > 0 && low < 2048 && high > 2048 && high < 4095);
}
END_TEST

START_TEST(changes_nothing_when_storing_fails)
{
    meter_run("ea3020", NULL, "");
    iproto_sim_flash_cut_after(&meter.flash, 5, 1);
    assert_status(meter_write("ratio=3"), IPROTO_NOT_CONFIRMED);
    ck_assert_double_eq(meter_number("ratio"), 1);
    assert_flags(0x0010);
}
END_TEST

START_TEST(tests_its_memory)
{
    meter_run("ea3020-v0", NULL, "");
    WRITE("ratio=2 ratio=3 test");
    assert_flags(0);
    memset(meter.memory, 0, sizeof meter.memory);
    WRITE("test");
    assert_flags(0x0020);
    iproto_sim_flash_cut_after(&meter.flash, 0, 1);
    meter_write("ratio=4");
    assert_flags(0x0030);
}
END_TEST

START_TEST(refuses_what_it_cannot_simulate)
{
    meter_prepare(0, "eb3020-v0", NULL, 256);
    assert_status(meter_start(""), IPROTO_BAD_ARGUMENT);
    meter.simulation.target.address = 0;
    assert_status(meter_start("ratio=0"), IPROTO_BAD_VALUE);
    assert_status(meter_start("high=1e39"), IPROTO_BAD_VALUE);
    assert_status(meter_start("U=1"), IPROTO_READ_ONLY);
    assert_status(meter_start(""), IPROTO_OK);
    assert_status(meter_set("reset"), IPROTO_READ_ONLY);
    meter.simulation.target.line.parity = IPROTO_PARITY_EVEN;
    assert_status(meter_start(""), IPROTO_BAD_LINE_FORMAT);
    meter.simulation.target.line = (iproto_line_t){.baud = 0};
    assert_status(meter_start(""), IPROTO_BAD_LINE_FORMAT);
    meter.simulation.target.line.baud = 1234;
    assert_status(meter_start(""), IPROTO_BAD_LINE_FORMAT);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, has_its_own_identity_functions_and_faults, 0, IPROTO_COUNT(meters));
    tcase_add_loop_test(tests, reads_every_point_that_it_lists, 0, IPROTO_COUNT(meters));
    tcase_add_loop_test(tests, ignores_requests_for_100_ms_after_storing, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, counts_the_busy_time_from_when_the_write_came, 0, LISTENER_COUNT);
    tcase_add_test(tests, sleeps_when_idle_and_is_not_busy_again_after_the_wrap);
    tcase_add_test(tests, compares_setpoints_after_the_ratio);
    tcase_add_loop_test(tests, watches_its_own_kind_of_power, 0, 2);
    tcase_add_loop_test(tests, is_followed_to_a_new_address_and_baud_rate, 0, LISTENER_COUNT);
    tcase_add_test(tests, keeps_the_users_text);
    tcase_add_test(tests, calibrates_at_address_0_only);
    tcase_add_test(tests, calibrates_each_of_six_channels);
    tcase_add_test(tests, is_erased_by_a_reset_in_version_0_and_calibrated_by_two_marks);
    tcase_add_test(tests, calibrates_a_version_0_frequency_meter_at_one_point);
    tcase_add_test(tests, clears_only_the_faults_by_a_reset_in_version_1);
    tcase_add_test(tests, gives_raw_samples);
    tcase_add_test(tests, changes_nothing_when_storing_fails);
    tcase_add_test(tests, tests_its_memory);
    tcase_add_test(tests, refuses_what_it_cannot_simulate);
}
