/* A synthetic signal: a level, with mains hum on it. */
#include "model.h"

#define SAMPLES_PER_PERIOD 32U
#define SINE_ONE 32768

/* The slowest input filter's 128 samples, and two results. */
#define SAMPLES_TO_SETTLE 160U

static int32_t sine(unsigned phase)
{
    static const uint16_t quarter[] = {0, 6393, 12540, 18205, 23170, 27246, 30274, 32138, 32768};
    const unsigned within = phase % (SAMPLES_PER_PERIOD / 2U);
    const int32_t magnitude =
        quarter[within < IPROTO_COUNT(quarter) ? within : SAMPLES_PER_PERIOD / 2U - within];
    return phase < SAMPLES_PER_PERIOD / 2U ? magnitude : -magnitude;
}

static int32_t clipped(int64_t sample)
{
    if (sample > IPROTO_MV110_MAX_SAMPLE) {
        return IPROTO_MV110_MAX_SAMPLE;
    }
    return sample < -IPROTO_MV110_MAX_SAMPLE ? -IPROTO_MV110_MAX_SAMPLE : (int32_t)sample;
}

static void feed_sample(iproto_mv110_signal_t *signal, iproto_mv110_t *model)
{
    int32_t samples[IPROTO_MV110_CHANNELS];
    signal->phase = (uint8_t)((signal->phase + 1U) % SAMPLES_PER_PERIOD);
    const int64_t wave = sine(signal->phase);
    for (unsigned i = 0; i < IPROTO_MV110_CHANNELS; i++) {
        samples[i] =
            clipped(signal->level[i] + (signal->hum[i] ? signal->hum[i] * wave / SINE_ONE : 0));
    }
    iproto_mv110_feed(model, samples);
}

void iproto_mv110_signal_start(iproto_mv110_signal_t *signal, iproto_mv110_t *model,
                               uint32_t now_us)
{
    signal->sampled_us = now_us;
    signal->phase = 0;
    for (unsigned i = 0; i < SAMPLES_TO_SETTLE; i++) {
        feed_sample(signal, model);
    }
}

void iproto_mv110_signal_feed(iproto_mv110_signal_t *signal, iproto_mv110_t *model, uint32_t now_us)
{
    while ((uint32_t)(now_us - signal->sampled_us) >= IPROTO_MV110_SAMPLE_US) {
        signal->sampled_us += IPROTO_MV110_SAMPLE_US;
        feed_sample(signal, model);
    }
}
