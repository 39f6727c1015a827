/* Dead, tiny, huge and changing inputs; the derived quantities; the generator. */
#include "meter_rig.h"

#include <industrialproto/devices/waveform.h>

static iproto_metering_factors_t factors = {{1, 1, 1, 1, 1, 1}, 1, 1, 1};
static iproto_metering_t metering;
static iproto_metering_result_t result;
static iproto_waveform_t waveform;
static bool three_wire;

static bool feed(unsigned count)
{
    int32_t samples[IPROTO_METERING_CHANNELS];
    bool done = false;
    while (count-- > 0) {
        iproto_waveform_next(&waveform, samples);
        done = iproto_metering_feed(&metering, samples, &result);
    }
    return done;
}

static void play(iproto_three_phase_t signal)
{
    assert_status(iproto_waveform_init(&waveform, &signal, three_wire, 0), IPROTO_OK);
}

static void measure(iproto_three_phase_t signal)
{
    play(signal);
    iproto_metering_init(&metering, NULL);
    ck_assert(!feed(IPROTO_METERING_CYCLE_SAMPLES - 1));
    ck_assert(feed(1));
}

static double reading(iproto_quantity_t quantity)
{
    return iproto_metering_reading(&result, &factors, three_wire, quantity);
}

START_TEST(derives_every_quantity)
{
    static const double wanted[IPROTO_QUANTITY_COUNT] = {
        170000, 25000, 55000,   90000,   294448.6, 43301.3, 95262.8, 155884.6, 5000,
        5500,   6000,  9096.70, 9539.39, 9962.43,  10,      20,      30,       49.5,
        340000, 50000, 110000,  180000,  100,      10,      20,      9532.84,  0.5};
    factors.voltage_ratio = 100;
    factors.current_ratio = 10;
    measure((iproto_three_phase_t){{50, 55, 60, 1, 2, 3}, 60, 49.5F});
    for (unsigned i = 0; i < IPROTO_QUANTITY_COUNT; i++) {
        assert_near(reading(i), wanted[i], 0.01);
    }
    ck_assert_double_eq(reading(IPROTO_QUANTITY_COUNT), 0);
}
END_TEST

START_TEST(measures_three_wires_with_two_elements)
{
    const double lag = _i * M_PI / 6;
    three_wire = true;
    measure((iproto_three_phase_t){{60, 60, 60, 5, 5, 5}, 30.0F * (float)_i, 52});
    ck_assert_double_eq_tol(reading(IPROTO_QUANTITY_P), 900 * cos(lag), 0.05);
    ck_assert_double_eq_tol(reading(IPROTO_QUANTITY_Q), 900 * sin(lag), 0.05);
    ck_assert_double_eq_tol(reading(IPROTO_QUANTITY_KP), cos(lag), 1e-4);
    assert_near(reading(IPROTO_QUANTITY_S), 900, 0.01);
    assert_near(reading(IPROTO_QUANTITY_UAVG), 60 * sqrt(3), 0.01);
    assert_near(reading(IPROTO_QUANTITY_IAVG), 5, 0.01);
}
END_TEST

START_TEST(keeps_the_power_factor_within_one)
{
    three_wire = true;
    measure((iproto_three_phase_t){{60, 60, 60, 5, 0, 0}, _i ? 150.0F : -30.0F, 50});
    ck_assert_double_eq(reading(IPROTO_QUANTITY_KP), _i ? -1 : 1);
}
END_TEST

START_TEST(reads_zero_for_no_signal)
{
    measure((iproto_three_phase_t){{0}, 30, 50});
    for (unsigned i = 0; i < IPROTO_QUANTITY_COUNT; i++) {
        ck_assert_double_eq(reading(i), i == IPROTO_QUANTITY_KN || i == IPROTO_QUANTITY_KT);
    }
}
END_TEST

START_TEST(reads_the_smallest_and_the_largest_signals)
{
    measure((iproto_three_phase_t){{0.05F, 250, 0.05F, 0.001F, 20, 20}, -45, 48});
    assert_near(reading(IPROTO_QUANTITY_UA), 0.05, 0.2);
    assert_near(reading(IPROTO_QUANTITY_IA), 0.001, 0.2);
    assert_near(reading(IPROTO_QUANTITY_PA), 5e-5 * M_SQRT1_2, 0.5);
    assert_near(reading(IPROTO_QUANTITY_QA), -5e-5 * M_SQRT1_2, 0.5);
    assert_near(reading(IPROTO_QUANTITY_QB), -5000 * M_SQRT1_2, 0.5);
    assert_near(reading(IPROTO_QUANTITY_F), 48, 0.01);
    measure((iproto_three_phase_t){{57.7F, 57.7F, 57.7F, 0.001F, 0.001F, 0.001F}, 0, 49});
    ck_assert_double_eq(reading(IPROTO_QUANTITY_Q), 0);
}
END_TEST

START_TEST(loses_only_the_frequency_with_ua)
{
    measure((iproto_three_phase_t){{0, 55, 60, 1, 2, 3}, 89, 49.3F});
    ck_assert_double_eq(reading(IPROTO_QUANTITY_F), 0);
    assert_near(reading(IPROTO_QUANTITY_PC), 180 * cos(89 * M_PI / 180), 0.5);
    assert_near(reading(IPROTO_QUANTITY_IA), 1, 0.01);
}
END_TEST

START_TEST(takes_no_frequency_from_noise)
{
    const iproto_metering_config_t noisy = {.noise = 1000};
    play((iproto_three_phase_t){{0.01F}, 0, 50});
    iproto_metering_init(&metering, &noisy);
    feed(IPROTO_METERING_CYCLE_SAMPLES);
    ck_assert_double_eq(reading(IPROTO_QUANTITY_F), 0);
}
END_TEST

START_TEST(follows_the_generators_whole_range)
{
    const float hertz = _i ? IPROTO_WAVEFORM_MAX_HERTZ : IPROTO_WAVEFORM_MIN_HERTZ;
    measure((iproto_three_phase_t){{50, 50, 50, 2, 2, 2}, -330, hertz});
    assert_near(reading(IPROTO_QUANTITY_F), hertz, 0.01);
    assert_near(reading(IPROTO_QUANTITY_Q), 150, 0.5);
}
END_TEST

START_TEST(is_right_in_the_first_whole_cycle_after_a_change)
{
    measure(iproto_three_phase_nominal);
    feed(1000);
    play((iproto_three_phase_t){{0}, 0, 50});
    ck_assert(feed(IPROTO_METERING_CYCLE_SAMPLES - 1000));
    ck_assert_double_lt(reading(IPROTO_QUANTITY_UA), 57.7);
    play((iproto_three_phase_t){{3, 3, 3, 1, 1, 1}, 180, 51});
    ck_assert(feed(IPROTO_METERING_CYCLE_SAMPLES));
    assert_near(reading(IPROTO_QUANTITY_P), -9, 0.01);
}
END_TEST

START_TEST(clips_and_does_not_overflow)
{
    iproto_metering_init(&metering, NULL);
    for (unsigned n = 0; n < IPROTO_METERING_CYCLE_SAMPLES; n++) {
        /* A square wave, or a step right after the survey. */
        const int32_t x = (_i ? n < 80 : n / 32 % 2) ? INT32_MIN : INT32_MAX;
        const int32_t y = (_i ? n < 80 : (n + 16) / 32 % 2) ? INT32_MIN : INT32_MAX;
        const int32_t samples[] = {x, x, x, x, y, ~x, x};
        iproto_metering_feed(&metering, samples, &result);
    }
    assert_near(reading(IPROTO_QUANTITY_UA), _i ? 0 : 671.09, 0.01);
    assert_near(reading(IPROTO_QUANTITY_PC), _i ? 0 : -671.09 * 33.554, 0.01);
}
END_TEST

START_TEST(gives_twelve_bit_codes)
{
    const iproto_metering_config_t twelve = {1, 1, 12, 0};
    const int32_t samples[] = {0, -2048, 2047, 5000, -5000, 8192, 0xFFFFFF};
    const uint16_t codes[] = {2048, 0, 4095, 4095, 0, 4095, 4095, 0};
    iproto_metering_init(&metering, &twelve);
    iproto_metering_feed(&metering, samples, &result);
    for (unsigned i = 0; i < IPROTO_COUNT(codes); i++) {
        ck_assert_uint_eq(iproto_metering_adc_code(&metering, i), codes[i]);
    }
    iproto_metering_init(&metering, NULL);
    iproto_metering_feed(&metering, samples, &result);
    ck_assert_uint_eq(iproto_metering_adc_code(&metering, IPROTO_CHANNEL_IC), 2049);
}
END_TEST

START_TEST(paces_samples_across_the_wrap_and_a_long_sleep)
{
    uint32_t now_us = UINT32_MAX - 1000U;
    unsigned count = 0;
    iproto_waveform_init(&waveform, &iproto_three_phase_nominal, false, now_us);
    for (int i = 0; i < 10000; i++) {
        count += iproto_waveform_due(&waveform, now_us += 100);
    }
    ck_assert_uint_eq(count, IPROTO_METERING_RATE_HZ);
    ck_assert_uint_eq(iproto_waveform_due(&waveform, now_us += 4000000000U),
                      2 * IPROTO_METERING_CYCLE_SAMPLES);
    ck_assert_uint_eq(iproto_waveform_due(&waveform, now_us), 0);
}
END_TEST

START_TEST(refuses_a_signal_beyond_its_limits)
{
    const iproto_three_phase_t bad[] = {{{251}, 0, 50}, {{-1}, 0, 50}, {{0, 0, 0, 0, 21}, 0, 50},
                                        {{0}, NAN, 50}, {{0}, 0, 0},   {{0}, 0, 401}};
    for (size_t i = 0; i < IPROTO_COUNT(bad); i++) {
        assert_status(iproto_waveform_init(&waveform, &bad[i], false, 0), IPROTO_BAD_VALUE);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, derives_every_quantity);
    tcase_add_loop_test(tests, measures_three_wires_with_two_elements, 0, 12);
    tcase_add_loop_test(tests, keeps_the_power_factor_within_one, 0, 2);
    tcase_add_test(tests, reads_zero_for_no_signal);
    tcase_add_test(tests, reads_the_smallest_and_the_largest_signals);
    tcase_add_test(tests, loses_only_the_frequency_with_ua);
    tcase_add_test(tests, takes_no_frequency_from_noise);
    tcase_add_loop_test(tests, follows_the_generators_whole_range, 0, 2);
    tcase_add_test(tests, is_right_in_the_first_whole_cycle_after_a_change);
    tcase_add_loop_test(tests, clips_and_does_not_overflow, 0, 2);
    tcase_add_test(tests, gives_twelve_bit_codes);
    tcase_add_test(tests, paces_samples_across_the_wrap_and_a_long_sleep);
    tcase_add_test(tests, refuses_a_signal_beyond_its_limits);
}
