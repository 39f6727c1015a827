/* From a channel's result to the user's quantity. This is the model's only floating point, and runs
 * only when a master asks. */
#include "model.h"

#include <float.h>

#define QUIET_NAN 0x7FC00000UL

static float scaled(const iproto_mv110_settings_t *settings, unsigned channel, int32_t result)
{
    const int32_t bottom = iproto_mv110_bottom(settings->input[channel]);
    const int32_t top = iproto_mv110_top(settings->input[channel]);
    const float rise = settings->high[channel] - settings->low[channel];

    /* From the nearer end, so that both ends come out exact. */
    if (result - bottom <= top - result) {
        return settings->low[channel] + rise * ((float)(result - bottom) / (float)(top - bottom));
    }
    return settings->high[channel] - rise * ((float)(top - result) / (float)(top - bottom));
}

static uint16_t integer_of(float value, unsigned places)
{
    static const uint16_t powers[] = {1, 10, 100, 1000, 10000};
    const float magnitude = (value < 0 ? -value : value) * (float)powers[places];
    if (magnitude >= 32767.5F) {
        return IPROTO_MV110_NO_INTEGER;
    }
    const unsigned rounded = ((unsigned)(magnitude * 2.0F) + 1U) / 2U;
    return (uint16_t)(value < 0 ? 0U - rounded : rounded);
}

iproto_mv110_reading_t iproto_mv110_reading(const iproto_mv110_t *model, unsigned channel)
{
    iproto_mv110_reading_t reading = {iproto_f32_from_bits(QUIET_NAN), IPROTO_MV110_NO_INTEGER,
                                      model->channels[channel].status};
    if (reading.status != 0) {
        return reading;
    }
    const float value = scaled(&model->settings, channel, model->channels[channel].result);
    if (value >= -FLT_MAX && value <= FLT_MAX) {
        reading.value = value;
        reading.integer = integer_of(value, model->settings.places[channel]);
    } else {
        reading.status = IPROTO_OWEN_KNOWN_WRONG;
    }
    return reading;
}
