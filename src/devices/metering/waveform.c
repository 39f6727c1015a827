/* The synthetic signal. Every channel is a mix of one sine and one cosine. */
#include "metering.h"

#include <industrialproto/devices/waveform.h>

/* Angles are in 2^-32 of a turn, and sines in 2^-30. */
#define QUARTER_TURN ((uint32_t)0x40000000UL)
#define THIRD_TURN ((uint32_t)0x55555555UL)
#define TURN 4294967296.0F
#define ONE ((int32_t)0x40000000L)

#define ROOT_2 1.41421356F
#define PAIR_US 625U /* the time of two samples, which is whole */
#define REFERENCE_SAMPLE ((int32_t)0x800000L)

const iproto_three_phase_t iproto_three_phase_nominal = {{57.7F, 57.7F, 57.7F, 5, 5, 5}, 0, 50};

static int32_t rounded(int64_t product)
{
    return (int32_t)((product + (product < 0 ? -ONE : ONE) / 2) / ONE);
}

static int32_t times(int32_t a, int32_t b)
{
    return rounded((int64_t)a * b);
}

static int32_t sine(uint32_t angle)
{
    /* The Taylor series of sin(x pi / 2), from x^13 down. */
    static const int32_t terms[] = {61, -3864, 172272, -5026995, 85569306, -693598668, 1686629713};
    const uint32_t within = angle % (2U * QUARTER_TURN);
    const int32_t x = (int32_t)(within > QUARTER_TURN ? 2U * QUARTER_TURN - within : within);
    const int32_t square = times(x, x);
    int32_t sum = 0;
    for (size_t i = 0; i < IPROTO_COUNT(terms); i++) {
        sum = times(sum, square) + terms[i];
    }
    return angle == within ? times(sum, x) : -times(sum, x);
}

static bool is_possible(const iproto_three_phase_t *signal)
{
    bool good =
        iproto_is_between(signal->lag_degrees, -IPROTO_WAVEFORM_MAX_DEGREES,
                          IPROTO_WAVEFORM_MAX_DEGREES) &&
        iproto_is_between(signal->hertz, IPROTO_WAVEFORM_MIN_HERTZ, IPROTO_WAVEFORM_MAX_HERTZ);
    for (unsigned i = 0; i < IPROTO_METERING_PHASES; i++) {
        good =
            good && iproto_is_between(signal->rms[i], 0, IPROTO_WAVEFORM_MAX_VOLTS) &&
            iproto_is_between(signal->rms[IPROTO_CHANNEL_IA + i], 0, IPROTO_WAVEFORM_MAX_AMPERES);
    }
    return good;
}

/* Amplitudes keep this many parts of a count, so that a small signal keeps its size and angle. */
#define FINE 32

static void set_channel(iproto_waveform_t *waveform, unsigned channel, float counts, uint32_t lag)
{
    const int32_t peak = (int32_t)(counts * ROOT_2 * FINE + 0.5F);
    waveform->sines[channel] = times(peak, sine(lag + QUARTER_TURN));
    waveform->cosines[channel] = -times(peak, sine(lag));
}

static void refer_to_phase_b(int32_t *parts)
{
    parts[IPROTO_CHANNEL_UA] -= parts[IPROTO_CHANNEL_UB];
    parts[IPROTO_CHANNEL_UC] -= parts[IPROTO_CHANNEL_UB];
    parts[IPROTO_CHANNEL_UB] = 0;
    parts[IPROTO_CHANNEL_IB] = 0;
}

iproto_status_t iproto_waveform_init(iproto_waveform_t *waveform,
                                     const iproto_three_phase_t *signal, bool three_wire,
                                     uint32_t now_us)
{
    if (!is_possible(signal)) {
        return IPROTO_BAD_VALUE;
    }
    const uint32_t lag = (uint32_t)(int32_t)(signal->lag_degrees / 360 * (TURN / 4)) * 4U;
    for (unsigned phase = 0; phase < IPROTO_METERING_PHASES; phase++) {
        const unsigned current = IPROTO_CHANNEL_IA + phase;
        set_channel(waveform, phase, signal->rms[phase] / IPROTO_METERING_VOLTS_PER_COUNT,
                    phase * THIRD_TURN);
        set_channel(waveform, current, signal->rms[current] / IPROTO_METERING_AMPERES_PER_COUNT,
                    phase * THIRD_TURN + lag);
    }
    if (three_wire) {
        refer_to_phase_b(waveform->sines);
        refer_to_phase_b(waveform->cosines);
    }
    waveform->angle = 0;
    waveform->step = (uint32_t)(int32_t)(signal->hertz / IPROTO_METERING_RATE_HZ * TURN);
    waveform->sampled_us = now_us;
    return IPROTO_OK;
}

uint16_t iproto_waveform_due(iproto_waveform_t *waveform, uint32_t now_us)
{
    const uint32_t pairs = (now_us - waveform->sampled_us) / PAIR_US;
    waveform->sampled_us += pairs * PAIR_US;
    return (uint16_t)(2U * (pairs < IPROTO_METERING_CYCLE_SAMPLES ? pairs
                                                                  : IPROTO_METERING_CYCLE_SAMPLES));
}

void iproto_waveform_next(iproto_waveform_t *waveform, int32_t *samples)
{
    const int64_t s = sine(waveform->angle);
    const int64_t c = sine(waveform->angle + QUARTER_TURN);
    for (unsigned i = 0; i < IPROTO_METERING_INPUTS; i++) {
        samples[i] = rounded((s * waveform->sines[i] + c * waveform->cosines[i]) / FINE);
    }
    samples[IPROTO_CHANNEL_REFERENCE] = REFERENCE_SAMPLE;
    waveform->angle += waveform->step;
}
