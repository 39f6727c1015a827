/* The model as firmware uses it. */
#include "meter_rig.h"

#include <industrialproto/devices/series3020_model.h>
#include <industrialproto/devices/waveform.h>

/* A voltmeter at address 7 and 9600 baud, with ratio 100, setpoints 5 and 25000, and "Bay". */
static const char version_1[] =
    "4950535401007C0002002030010000003310BA2801010100070201010007030404000000C8420404"
    "04000000803F050404000000A040060404000050C346070418000000803F0000803F0000803F0000"
    "803F0000803F0000803F080404000000000009010100010A010100010B0120004261790000000000"
    "000000000000000000000000000000000000000000000000BB649C01";

static iproto_series3020_t model;
static iproto_series3020_config_t config;
static iproto_status_t last_failure;

static uint32_t poll_model(void *context)
{
    uint32_t sleep_us = 0;
    const iproto_status_t status = iproto_series3020_poll(context, &sleep_us);
    last_failure = status == IPROTO_OK ? last_failure : status;
    return sleep_us;
}

static void prepare(iproto_series3020_variant_t variant)
{
    meter_prepare(0, "eb3020", NULL, 1);
    config = (iproto_series3020_config_t){
        .variant = variant, .link = rig.link, .storage = &meter.flash.storage};
}

static iproto_status_t boot(void)
{
    rig.subject.task = poll_model;
    rig.subject.task_context = &model;
    return iproto_series3020_init(&model, &config);
}

START_TEST(loads_a_version_1_image)
{
    prepare(IPROTO_EB3020);
    meter_load_image(hex(version_1));
    assert_status(boot(), IPROTO_OK);
    iproto_series3020_set_input(&model, 220, 0xF123);
    meter.target.address = 7;
    meter.target.line.baud = 9600;
    ck_assert_double_eq(meter_number("U"), 22000);
    ck_assert_double_eq(meter_number("low"), 5);
    ck_assert_double_eq(meter_number("high"), 25000);
    ck_assert_double_eq(meter_number("adc"), 0x123);
    ck_assert_str_eq(meter_text("user"), "Bay");
}
END_TEST

START_TEST(runs_on_its_defaults_if_the_storage_is_unusable)
{
    static const struct {
        size_t offset;
        uint8_t value;
    } faults[] = {{29, 9}, {37, 0xC2}, {45, 0x7F}, {69, 0}, {107, 2}};
    for (size_t i = 0; i < IPROTO_COUNT(faults); i++) {
        prepare(IPROTO_EB3020);
        meter_load_image(hex(version_1));
        meter_alter_image(faults[i].offset, faults[i].value);
        assert_status(boot(), IPROTO_OK);
        assert_status(model.storage_status, IPROTO_STORE_FOREIGN);
        assert_exchange(hex("10 01 91 0000 00 92 16"), hex("10 01 91 1080 0040 F2 54 16"));
    }
    prepare(IPROTO_EA3020);
    meter_load_image(hex(version_1));
    assert_status(boot(), IPROTO_OK);
    assert_status(model.storage_status, IPROTO_STORE_OTHER_DEVICE);
}
END_TEST

START_TEST(refuses_a_bad_configuration)
{
    iproto_series3020_settings_t defaults = iproto_series3020_factory_settings;
    float *const numbers[] = {&defaults.low, &defaults.high, &defaults.offset};
    prepare((iproto_series3020_variant_t)8);
    assert_status(boot(), IPROTO_BAD_ARGUMENT);
    config.variant = IPROTO_EA3020;
    config.defaults = &defaults;
    for (size_t i = 0; i < IPROTO_COUNT(numbers); i++) {
        *numbers[i] = NAN;
        assert_status(boot(), IPROTO_BAD_ARGUMENT);
        *numbers[i] = 0;
    }
    config.link.listener = NULL;
    assert_status(boot(), IPROTO_BAD_ARGUMENT);
}
END_TEST

START_TEST(is_not_valid_without_a_measurement)
{
    prepare(IPROTO_EB3020);
    config.storage = NULL;
    assert_status(boot(), IPROTO_OK);
    assert_exchange(hex("10 01 55 0000 00 56 16"), hex("10 01 55 0080 0000 00 D6 16"));
    assert_status(meter_write("low=1 address=0 calibrate=5"), IPROTO_NOT_CONFIRMED);
    iproto_series3020_set_input(&model, 220, 0);
    ck_assert_uint_eq(iproto_series3020_flags(&model), 0);
    iproto_series3020_set_input(&model, NAN, 0);
    ck_assert_uint_eq(iproto_series3020_flags(&model), IPROTO_SERIES3020_NOT_VALID);
    assert_status(iproto_series3020_poll(&model, NULL), IPROTO_OK);
}
END_TEST

START_TEST(becomes_valid_with_its_first_cycle_of_samples)
{
    iproto_waveform_t waveform;
    int32_t samples[IPROTO_METERING_CHANNELS];
    prepare(IPROTO_CP3020_W);
    assert_status(boot(), IPROTO_OK);
    iproto_waveform_init(&waveform, &iproto_three_phase_nominal, false, 0);
    for (unsigned i = 0; i < IPROTO_METERING_CYCLE_SAMPLES; i++) {
        ck_assert_uint_eq(iproto_series3020_flags(&model), IPROTO_SERIES3020_NOT_VALID);
        iproto_waveform_next(&waveform, samples);
        iproto_series3020_feed(&model, samples);
    }
    assert_exchange(hex("10 01 50 5F00 00 B0 16"), hex("10 01 50 0000 306C FB E8 16"));
}
END_TEST

static iproto_status_t (*set_any_line)(void *context, const iproto_line_t *line);

static iproto_status_t set_fast_line(void *context, const iproto_line_t *line)
{
    return line->baud < 1200 ? IPROTO_BAD_LINE_FORMAT : set_any_line(context, line);
}

START_TEST(keeps_its_baud_rate_if_the_port_lacks_the_new_one)
{
    prepare(IPROTO_EB3020);
    set_any_line = rig.subject.port.set_line;
    rig.subject.port.set_line = set_fast_line;
    assert_status(boot(), IPROTO_OK);
    assert_silence(hex("10 01 8D 0000 00 8E 16"));
    assert_status(last_failure, IPROTO_BAD_LINE_FORMAT);
    assert_exchange(hex("10 01 91 0000 00 92 16"), hex("10 01 91 0080 0040 F2 44 16"));
    assert_status(boot(), IPROTO_OK);
    ck_assert_uint_eq(model.settings.baud, 5);
    rig.subject.unplugged = true;
    assert_status(iproto_series3020_poll(&model, NULL), IPROTO_PORT_LOST);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, loads_a_version_1_image);
    tcase_add_test(tests, runs_on_its_defaults_if_the_storage_is_unusable);
    tcase_add_test(tests, refuses_a_bad_configuration);
    tcase_add_test(tests, is_not_valid_without_a_measurement);
    tcase_add_test(tests, becomes_valid_with_its_first_cycle_of_samples);
    tcase_add_test(tests, keeps_its_baud_rate_if_the_port_lacks_the_new_one);
}
