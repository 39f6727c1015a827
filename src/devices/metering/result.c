/* From a cycle's sums to RMS values and powers.
 *
 * Near unity power factor S^2 - P^2 is the small difference of two large numbers, which a float
 * would bury in rounding. It is taken in integers, and only then is anything made a float. */
#include "metering.h"

#include <industrialproto/codec.h>

/* A power below this share of S is what rounding and the window's edges leave of zero. */
#define CREEP 1e-4F

/* A positive sum as scaled x 4^shift, where scaled has at most 31 bits. */
typedef struct {
    int32_t scaled;
    unsigned shift;
} square_t;

float iproto_metering_root(float square)
{
    if (!(square > 0)) {
        return 0;
    }
    /* Halving the exponent gives a start within 7%, and each round squares the error. */
    float root = iproto_f32_from_bits((uint32_t)(iproto_f32_bits(square) / 2U + 0x1FC00000UL));
    for (unsigned round = 0; round < 3; round++) {
        root = (root + square / root) / 2;
    }
    return root;
}

static square_t square_of(int64_t sum)
{
    square_t square = {0, 0};
    for (; sum > INT32_MAX; sum /= 4) {
        square.shift++;
    }
    square.scaled = sum > 0 ? (int32_t)sum : 0;
    return square;
}

static float power_of_two(unsigned exponent)
{
    return (float)((uint32_t)1 << exponent);
}

static float root_of(square_t square)
{
    return iproto_metering_root((float)square.scaled) * power_of_two(square.shift);
}

/* A sum of products without the share of the two inputs' means, which is their DC offset. */
static int64_t without_offset(int64_t products, int64_t sum_a, int64_t sum_b, uint32_t weight)
{
    const int64_t scaled = sum_a * IPROTO_METERING_WHOLE;
    return products - scaled / weight * sum_b - scaled % weight * sum_b / weight;
}

static square_t energy_of(const iproto_metering_t *metering, unsigned channel)
{
    const iproto_metering_input_t *input = &metering->inputs[channel];
    return square_of(without_offset(input->squares, input->sum, input->sum, metering->weight));
}

static void conclude_phase(const iproto_metering_t *metering, unsigned phase,
                           iproto_metering_result_t *result)
{
    const unsigned other = IPROTO_CHANNEL_IA + phase;
    const float samples = (float)metering->weight / IPROTO_METERING_WHOLE;
    const square_t uu = energy_of(metering, phase);
    const square_t ii = energy_of(metering, other);
    const int64_t products = without_offset(metering->products[phase], metering->inputs[phase].sum,
                                            metering->inputs[other].sum, metering->weight);
    const int64_t ui = products / ((int64_t)1 << (uu.shift + ii.shift));

    /* In counts. */
    const float scale = power_of_two(uu.shift) * power_of_two(ii.shift) / samples;
    const float u = root_of(uu) / iproto_metering_root(samples);
    const float i = root_of(ii) / iproto_metering_root(samples);
    const int32_t half_ui = (int32_t)(ui / 2); /* ui itself may be a step beyond 31 bits */
    const float p = ((float)half_ui * 2 + (float)(int32_t)(ui % 2)) * scale;
    const float q = root_of(square_of((int64_t)uu.scaled * ii.scaled - ui * ui)) * scale;

    /* Rounding to whole counts is a distortion too, and would pass for reactive power. */
    const float floor = CREEP * u * i;
    const float watts = metering->config.volts_per_count * metering->config.amperes_per_count;
    result->rms[phase] = u * metering->config.volts_per_count;
    result->rms[other] = i * metering->config.amperes_per_count;
    result->active[phase] = floor > 0 && (p > floor || p < -floor) ? p * watts : 0;
    result->reactive[phase] = 0;
    if (q > floor && q > (u + i) / 2) {
        result->reactive[phase] = (metering->lags[phase] < 0 ? -q : q) * watts;
    }
}

void iproto_metering_conclude(const iproto_metering_t *metering, iproto_metering_result_t *result)
{
    for (unsigned phase = 0; phase < IPROTO_METERING_PHASES; phase++) {
        conclude_phase(metering, phase, result);
    }
    result->frequency = 0;
    if (metering->pacer == IPROTO_CHANNEL_UA && metering->periods > 0) {
        const float samples =
            (float)(metering->last_crossing - metering->first_crossing) / IPROTO_METERING_WHOLE;
        result->frequency = (float)metering->periods * IPROTO_METERING_RATE_HZ / samples;
    }
}
