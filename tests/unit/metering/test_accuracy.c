/* Accuracy, against waveforms and true values that are worked out here with libm. Each sweep prints
 * its worst errors, in percent. */
#include "testing.h"

#include <industrialproto/devices/waveform.h>
#include <math.h>
#include <stdio.h>

#define VOLTS 57.7
#define AMPERES 5.0
#define DEGREE (M_PI / 180)

static const double frequencies[] = {48, 49.37, 50, 52};
static const double loads[] = {0.01, 0.05, 0.5, 1, 1.2};
static const double angles[] = {0, 1, 30, 89, 90, 135, 180, 225, 270, 330};
static const iproto_metering_factors_t as_is = {{1, 1, 1, 1, 1, 1}, 1, 1, 1};

/* Shares of the fundamental. */
static const struct {
    int order;
    double voltage;
    double current;
} harmonics[] = {{1, 1, 1}, {3, 0.05, 0.3}, {5, 0.06, 0.2}, {13, 0.03, 0.1}};

typedef struct {
    const char *name;
    size_t orders;
    double offset; /* of nominal */
    uint8_t bits;
    bool synthetic; /* from the library's generator; errors are then of the reading */
} sweep_t;

static const sweep_t sweeps[] = {
    {"sine", 1, 0, 25, false},
    {"harmonics", 4, 0, 25, false},
    {"DC offset", 1, 0.2, 25, false},
    {"harmonics and DC offset, 12 bits", 4, 0.2, 12, false},
    {"simulator, of the reading", 1, 0, 25, true},
};

typedef struct {
    double u, i, p, q, s, f;
} figures_t;

static iproto_metering_result_t measure(const sweep_t *sweep, double hertz, double amperes,
                                        double lag)
{
    const double full_scale = ldexp(1, sweep->bits - 1) / 3.2;
    iproto_metering_config_t config = {0};
    if (sweep->bits < 25) {
        config = (iproto_metering_config_t){(float)(VOLTS / full_scale),
                                            (float)(AMPERES / full_scale), sweep->bits, 0};
    }
    const double volt = sweep->bits < 25 ? config.volts_per_count : IPROTO_METERING_VOLTS_PER_COUNT;
    const double ampere =
        sweep->bits < 25 ? config.amperes_per_count : IPROTO_METERING_AMPERES_PER_COUNT;
    const float a = (float)amperes;
    const iproto_three_phase_t signal = {{57.7F, 57.7F, 57.7F, a, a, a}, (float)lag, (float)hertz};
    iproto_waveform_t waveform;
    iproto_metering_t metering;
    iproto_metering_result_t result;
    int32_t samples[IPROTO_METERING_CHANNELS] = {0};
    iproto_waveform_init(&waveform, &signal, false, 0);
    iproto_metering_init(&metering, &config);
    for (int n = 0;; n++) {
        for (int phase = 0; phase < 3 && !sweep->synthetic; phase++) {
            const double angle =
                2 * M_PI * (hertz * n / IPROTO_METERING_RATE_HZ - phase / 3.0) + amperes;
            double u = sweep->offset * VOLTS;
            double i = -sweep->offset * AMPERES;
            for (size_t h = 0; h < sweep->orders; h++) {
                u += M_SQRT2 * VOLTS * harmonics[h].voltage * sin(harmonics[h].order * angle);
                i += M_SQRT2 * amperes * harmonics[h].current *
                     sin(harmonics[h].order * (angle - lag * DEGREE));
            }
            samples[phase] = (int32_t)lround(u / volt);
            samples[3 + phase] = (int32_t)lround(i / ampere);
        }
        if (sweep->synthetic) {
            iproto_waveform_next(&waveform, samples);
        }
        if (iproto_metering_feed(&metering, samples, &result)) {
            return result;
        }
    }
}

static figures_t truth(const sweep_t *sweep, double hertz, double amperes, double lag)
{
    figures_t t = {.f = hertz};
    for (size_t h = 0; h < sweep->orders; h++) {
        t.u = hypot(t.u, VOLTS * harmonics[h].voltage);
        t.i = hypot(t.i, amperes * harmonics[h].current);
        t.p += VOLTS * harmonics[h].voltage * amperes * harmonics[h].current *
               cos(harmonics[h].order * lag * DEGREE);
    }
    t.s = t.u * t.i;
    t.q = copysign(sqrt(fmax(0, t.s * t.s - t.p * t.p)), sin(lag * DEGREE));
    return t;
}

/* A `nominal` of 0 asks for the error of the reading: a true value of zero must then read 0. */
static void note(double *worst, double got, double wanted, double nominal)
{
    if (nominal == 0 && fabs(wanted) < 1e-4) {
        *worst = got == 0 ? *worst : INFINITY;
    } else {
        const double error = 100 * fabs((got - wanted) / (nominal != 0 ? nominal : wanted));
        *worst = error <= *worst || isnan(*worst) ? *worst : error;
    }
}

static void compare(figures_t *worst, const sweep_t *sweep, double hertz, double amperes,
                    double lag)
{
    const iproto_metering_result_t result = measure(sweep, hertz, amperes, lag);
    const figures_t t = truth(sweep, hertz, amperes, lag);
    const double scale = sweep->synthetic ? 0 : 1;
    const double power = scale * VOLTS * AMPERES;
    for (int phase = 0; phase < 3; phase++) {
        /* With no lag, what distortion adds to Q has no sign of its own. */
        const double q = fmod(lag, 180) == 0 ? copysign(t.q, result.reactive[phase]) : t.q;
        note(&worst->u, result.rms[phase], t.u, scale * VOLTS);
        note(&worst->i, result.rms[3 + phase], t.i, scale * AMPERES);
        note(&worst->p, result.active[phase], t.p, power);
        note(&worst->q, result.reactive[phase], q, power);
        note(&worst->s, iproto_metering_reading(&result, &as_is, false, IPROTO_QUANTITY_SA + phase),
             t.s, power);
    }
    note(&worst->f, result.frequency, t.f, scale * 50);
}

START_TEST(keeps_the_stated_accuracy)
{
    figures_t worst = {0};
    for (size_t f = 0; f < IPROTO_COUNT(frequencies); f++) {
        for (size_t l = 0; l < IPROTO_COUNT(loads); l++) {
            for (size_t a = 0; a < IPROTO_COUNT(angles); a++) {
                compare(&worst, &sweeps[_i], frequencies[f], loads[l] * AMPERES, angles[a]);
            }
        }
    }
    printf("%s: U %.2g, I %.2g, P %.2g, Q %.2g, S %.2g, F %.2g\n", sweeps[_i].name, worst.u,
           worst.i, worst.p, worst.q, worst.s, worst.f);
    ck_assert_double_le(worst.u, 0.2);
    ck_assert_double_le(worst.i, 0.2);
    ck_assert_double_le(worst.p, 0.5);
    ck_assert_double_le(worst.q, 0.5);
    ck_assert_double_le(worst.s, 0.5);
    ck_assert_double_le(worst.f, 0.01);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, keeps_the_stated_accuracy, 0, IPROTO_COUNT(sweeps));
}
