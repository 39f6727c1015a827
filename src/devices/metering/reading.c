/* From a result to the quantities that an instrument reports. */
#include "metering.h"

#define COS_30_DEGREES 0.8660254F

enum { A, B, C };

typedef struct {
    const iproto_metering_result_t *result;
    const iproto_metering_factors_t *factors;
    bool three_wire;
} source_t;

typedef float phase_fn(const source_t *source, unsigned phase);

static float voltage_factor(const source_t *source, unsigned phase)
{
    return source->factors->gains[phase] * source->factors->voltage_ratio;
}

static float current_factor(const source_t *source, unsigned phase)
{
    return source->factors->gains[IPROTO_CHANNEL_IA + phase] * source->factors->current_ratio;
}

static float voltage(const source_t *source, unsigned phase)
{
    return source->result->rms[phase] * voltage_factor(source, phase);
}

static float current(const source_t *source, unsigned phase)
{
    return source->result->rms[IPROTO_CHANNEL_IA + phase] * current_factor(source, phase);
}

static float active(const source_t *source, unsigned phase)
{
    return source->result->active[phase] * voltage_factor(source, phase) *
           current_factor(source, phase);
}

static float reactive(const source_t *source, unsigned phase)
{
    return source->result->reactive[phase] * voltage_factor(source, phase) *
           current_factor(source, phase);
}

static float apparent(const source_t *source, unsigned phase)
{
    return voltage(source, phase) * current(source, phase);
}

/* Between the two phases other than this one, taken to be 120 degrees apart. */
static float line_voltage(const source_t *source, unsigned opposite)
{
    const float x = voltage(source, opposite == A ? B : A);
    const float y = voltage(source, opposite == C ? B : C);
    return iproto_metering_root(x * x + y * y + x * y);
}

static float total(const source_t *source, phase_fn *of)
{
    return of(source, A) + (source->three_wire ? 0 : of(source, B)) + of(source, C);
}

static float mean(const source_t *source, phase_fn *of)
{
    return total(source, of) / (source->three_wire ? 2.0F : 3.0F);
}

static float total_apparent(const source_t *source)
{
    return total(source, apparent) * (source->three_wire ? COS_30_DEGREES : 1.0F);
}

static float power_factor(const source_t *source)
{
    const float whole = total_apparent(source);
    const float factor = whole > 0 ? total(source, active) / whole : 0;
    /* Rounding, or an unbalanced load on three wires, can take the quotient past 1. */
    if (factor > 1) {
        return 1;
    }
    return factor < -1 ? -1 : factor;
}

float iproto_metering_reading(const iproto_metering_result_t *result,
                              const iproto_metering_factors_t *factors, bool three_wire,
                              iproto_quantity_t quantity)
{
    static const struct {
        uint8_t first;
        phase_fn *of;
    } triples[] = {{IPROTO_QUANTITY_PA, active},
                   {IPROTO_QUANTITY_QA, reactive},
                   {IPROTO_QUANTITY_UA, voltage},
                   {IPROTO_QUANTITY_IA, current},
                   {IPROTO_QUANTITY_SA, apparent}};
    const source_t source = {result, factors, three_wire};
    for (size_t i = 0; i < IPROTO_COUNT(triples); i++) {
        const unsigned phase = (unsigned)quantity - triples[i].first;
        if (phase < IPROTO_METERING_PHASES) {
            return triples[i].of(&source, phase);
        }
    }
    switch (quantity) {
    case IPROTO_QUANTITY_P:
        return total(&source, active);
    case IPROTO_QUANTITY_Q:
        return total(&source, reactive);
    case IPROTO_QUANTITY_S:
        return total_apparent(&source);
    case IPROTO_QUANTITY_UAB:
        return line_voltage(&source, C);
    case IPROTO_QUANTITY_UAC:
        return line_voltage(&source, B);
    case IPROTO_QUANTITY_UBC:
        return line_voltage(&source, A);
    case IPROTO_QUANTITY_F:
        return result->frequency * factors->frequency_gain;
    case IPROTO_QUANTITY_KN:
        return factors->voltage_ratio;
    case IPROTO_QUANTITY_KT:
        return factors->current_ratio;
    case IPROTO_QUANTITY_IAVG:
        return mean(&source, current);
    case IPROTO_QUANTITY_UAVG:
        return mean(&source, three_wire ? voltage : line_voltage);
    case IPROTO_QUANTITY_KP:
        return power_factor(&source);
    default:
        return 0;
    }
}

static bool is_good_gain(float gain)
{
    return iproto_is_between(gain, IPROTO_METERING_MIN_GAIN, IPROTO_METERING_MAX_GAIN);
}

bool iproto_metering_gains_are_good(const iproto_metering_factors_t *factors)
{
    bool good = is_good_gain(factors->frequency_gain);
    for (unsigned i = 0; i < IPROTO_METERING_INPUTS; i++) {
        good = good && is_good_gain(factors->gains[i]);
    }
    return good;
}
