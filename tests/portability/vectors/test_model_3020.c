#include "harness.h"

#include <industrialproto/devices/ch3020_model.h>
#include <industrialproto/devices/series3020_model.h>
#include <industrialproto/devices/waveform.h>

static iproto_ch3020_t transducer;
static iproto_series3020_t meter;

static iproto_status_t poll_transducer(uint32_t *sleep_us)
{
    return iproto_ch3020_poll(&transducer, sleep_us);
}

static iproto_status_t poll_meter(uint32_t *sleep_us)
{
    return iproto_series3020_poll(&meter, sleep_us);
}

static void metering(void)
{
    static const iproto_three_phase_t signal = {{220, 220, 220, 5, 5, 5}, 60, 52};
    static const iproto_metering_factors_t factors = {{1, 1, 1, 1, 1, 1}, 1, 1, 1};
    static const struct {
        iproto_quantity_t quantity;
        float value;
    } wanted[] = {{IPROTO_QUANTITY_P, 1650}, {IPROTO_QUANTITY_Q, 2857.88F},
                  {IPROTO_QUANTITY_UB, 220}, {IPROTO_QUANTITY_UAB, 381.051F},
                  {IPROTO_QUANTITY_IC, 5},   {IPROTO_QUANTITY_F, 52},
                  {IPROTO_QUANTITY_KP, 0.5F}};
    static iproto_metering_t state;
    iproto_metering_result_t result = {.frequency = 0};
    iproto_waveform_t waveform;
    int32_t samples[IPROTO_METERING_CHANNELS];
    CHECK_OK(iproto_waveform_init(&waveform, &signal, false, 0));
    CHECK(iproto_waveform_due(&waveform, 1000000UL) == 3200);
    iproto_metering_init(&state, NULL);
    for (unsigned i = 0; i < IPROTO_METERING_CYCLE_SAMPLES; i++) {
        iproto_waveform_next(&waveform, samples);
        iproto_metering_feed(&state, samples, &result);
    }
    for (size_t i = 0; i < IPROTO_COUNT(wanted); i++) {
        const float value = iproto_metering_reading(&result, &factors, false, wanted[i].quantity);
        CHECK(value / wanted[i].value > 0.9995F && value / wanted[i].value < 1.0005F);
    }
}

static void ch3020(void)
{
    const iproto_ch3020_config_t config = {.links = {model_link()}};
    CHECK_OK(iproto_ch3020_init(&transducer, &config));
    ANSWERS(poll_transducer, "01 04 00 00 00 02 71 CB", "01 04 04 80 00 4D 11 27 18");
    ANSWERS(poll_transducer, "01 10 00 04 00 02 04 00 40 9C 46 1B 7A", "01 10 00 04 00 02 00 09");
    ANSWERS(poll_transducer, "01 03 00 04 00 02 85 CA", "01 03 04 00 40 9C 46 13 15");
    ANSWERS(poll_transducer, "01 04 FF FF 00 01 31 EE", "01 84 02 C2 C1");
}

static void series3020(void)
{
    const iproto_series3020_config_t config = {.variant = IPROTO_EB3020, .link = model_link()};
    CHECK_OK(iproto_series3020_init(&meter, &config));
    iproto_series3020_set_input(&meter, 100, 0);
    ANSWERS(poll_meter, "10 01 81 C0 44 FC 82 16", "");
    pass_time(poll_meter, 100000UL);
    ANSWERS(poll_meter, "10 01 55 00 00 00 56 16", "10 01 55 00 00 6C 6B 02 2F 16");
}

void run_vectors(void)
{
    metering();
    ch3020();
    series3020();
}
