#include "harness.h"

#include <industrialproto/devices/mv110_model.h>

static iproto_mv110_t model;

static iproto_status_t poll(uint32_t *sleep_us)
{
    return iproto_mv110_poll(&model, sleep_us);
}

/* Each channel has a filter of another kind, and hum that the input filter must remove. */
void run_vectors(void)
{
    static iproto_mv110_settings_t settings;
    static const uint16_t output_filters[] = {0, 1, 16};
    iproto_mv110_signal_t signal = {.level = {0}};
    const iproto_mv110_config_t config = {.link = model_link(), .defaults = &settings};
    settings = iproto_mv110_factory_settings;
    settings.input_filter = 3;
    for (size_t i = 0; i < IPROTO_COUNT(output_filters); i++) {
        settings.input[i] = IPROTO_MV110_4_20_MA;
        settings.output_filter[i] = output_filters[i];
        settings.time_constant_ms[i] = 10000;
        settings.peak[i] = 199;
        settings.high[i] = i == 2 ? -400 : 25;
        settings.places[i] = 2;
        signal.level[i] = 16 * IPROTO_MV110_UNIT;
        signal.hum[i] = IPROTO_MV110_UNIT;
    }
    CHECK_OK(iproto_mv110_init(&model, &config));
    iproto_mv110_signal_start(&signal, &model, 0);
    ANSWERS(poll, "10 03 01 00 00 04 46 B4", "10 03 08 07 53 07 53 8A D0 80 00 28 92");
    ANSWERS(poll, TEXT(":100401200002C9\r\n"), TEXT(":1004044196000011\r\n"));
    ANSWERS(poll, TEXT("#HIHGJRSJTITO\r"), TEXT("#HIGIJRSJOQTGIRIT\r"));
    ANSWERS(poll, TEXT("#102B6\r"), TEXT(">-300.008C\r"));
    ANSWERS(poll, "10 06 00 20 80 00 EA 81", "10 86 03 52 64");
}
