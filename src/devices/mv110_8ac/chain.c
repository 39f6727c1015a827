/* The measuring chain, in integers: input filter, calibration, rate limiter, output filter, status.
 *
 * The input filter's moving averages are kept as running sums of running sums, and differenced only
 * for each result (a CIC filter). That is exact, since the sums may wrap, and takes a fifth of the
 * memory of four 32-sample windows. */
#include "../../core/bytes.h"
#include "model.h"

#define SAMPLES_PER_RESULT 8U
#define SAMPLES_PER_TICK 16U /* of the time stamp */
#define RESULTS_PER_SECOND 200
#define NO_LIMIT 200U
#define EXPONENTIAL 1U
#define WEIGHT_ONE ((int64_t)1 << 24)
#define SMOOTHED_ONE ((int64_t)1 << 12)
#define BREAK_BELOW (2 * IPROTO_MV110_UNIT)

typedef struct {
    uint8_t order;   /* how many times the average is applied */
    uint8_t results; /* its length, in results */
    uint8_t shift;   /* its gain, as a power of 2 */
} input_filter_t;

static const input_filter_t input_filters[] = {
    {0, 1, 0}, {1, 4, 5}, {2, 4, 10}, {4, 4, 20}, {1, 1, 3}};

int32_t iproto_mv110_bottom(unsigned input)
{
    return input == IPROTO_MV110_4_20_MA ? 4 * IPROTO_MV110_UNIT : 0;
}

int32_t iproto_mv110_top(unsigned input)
{
    static const uint8_t tops[] = {0, 20, 20, 5, 10};
    return tops[input] * IPROTO_MV110_UNIT;
}

static int32_t span_of(unsigned input)
{
    return iproto_mv110_top(input) - iproto_mv110_bottom(input);
}

iproto_mv110_input_t iproto_mv110_input(const iproto_mv110_t *model, unsigned channel)
{
    if (channel == 0 && model->calibrating.input != IPROTO_MV110_OFF) {
        return (iproto_mv110_input_t)model->calibrating.input;
    }
    return channel < IPROTO_MV110_CHANNELS ? (iproto_mv110_input_t)model->settings.input[channel]
                                           : IPROTO_MV110_OFF;
}

/* Holds a status until the input filter has only samples that come after this call. */
static void await_fresh_samples(iproto_mv110_t *model, unsigned index, uint8_t status)
{
    const input_filter_t *filter = &input_filters[model->settings.input_filter];
    iproto_mv110_channel_t *channel = &model->channels[index];
    channel->results_to_wait = (uint8_t)(filter->order * filter->results + 1);
    channel->primed = false;
    channel->status = status;
}

void iproto_mv110_restart_channel(iproto_mv110_t *model, unsigned channel)
{
    const bool off = model->settings.input[channel] == IPROTO_MV110_OFF;
    iproto_bytes_clear(&model->channels[channel], sizeof model->channels[channel]);
    await_fresh_samples(model, channel, off ? IPROTO_OWEN_SENSOR_OFF : IPROTO_OWEN_NOT_READY);
}

/* Starts the output filter as if `value` had always been its input. */
static void prime(iproto_mv110_channel_t *channel, int32_t value, uint32_t time_constant_ms)
{
    /* 1 - exp(-5 ms / T), by its Pade approximant: within 0.01% even for the least T. */
    const uint32_t t = time_constant_ms;
    channel->weight = (uint32_t)(60 * WEIGHT_ONE * t / (12U * t * t + 30U * t + 25U));
    channel->smoothed = value * SMOOTHED_ONE;
    for (size_t i = 0; i < IPROTO_COUNT(channel->recent); i++) {
        channel->recent[i] = value;
    }
}

void iproto_mv110_retune(iproto_mv110_t *model, const iproto_mv110_settings_t *next)
{
    iproto_mv110_settings_t *settings = &model->settings;
    const bool all =
        next->input_filter != settings->input_filter ||
        !iproto_bytes_equal(&next->calibration, &settings->calibration, sizeof next->calibration);
    unsigned restarts = 0;
    for (unsigned i = 0; i < IPROTO_MV110_CHANNELS; i++) {
        if (all || next->input[i] != settings->input[i]) {
            restarts |= 1U << i;
        } else if (next->output_filter[i] != settings->output_filter[i] ||
                   next->time_constant_ms[i] != settings->time_constant_ms[i]) {
            prime(&model->channels[i], model->channels[i].result, next->time_constant_ms[i]);
        }
    }
    *settings = *next;
    for (unsigned i = 0; i < IPROTO_MV110_CHANNELS; i++) {
        if (restarts >> i & 1U) {
            iproto_mv110_restart_channel(model, i);
        }
    }
}

/* Samples are raised above zero, so that the sums can be unsigned. Returns the last sum. */
static uint64_t accumulate(iproto_mv110_channel_t *channel, const input_filter_t *filter,
                           int32_t sample)
{
    const int32_t max = IPROTO_MV110_MAX_SAMPLE;
    sample = sample > max ? max : sample;
    uint64_t sum = sample < -max ? 0U : (uint32_t)(sample + max);
    for (unsigned stage = 0; stage < filter->order; stage++) {
        sum = channel->sums[stage] += sum;
    }
    return sum;
}

static int32_t average(iproto_mv110_channel_t *channel, const input_filter_t *filter, uint64_t sum)
{
    for (unsigned stage = 0; stage < filter->order; stage++) {
        uint64_t *earlier = &channel->earlier_sums[stage][channel->turn & (filter->results - 1U)];
        const uint64_t difference = sum - *earlier;
        *earlier = sum;
        sum = difference;
    }
    return (int32_t)((sum + (((uint32_t)1 << filter->shift) >> 1)) >> filter->shift) -
           IPROTO_MV110_MAX_SAMPLE;
}

static int32_t limit(int32_t last, int32_t value, unsigned peak, unsigned input)
{
    const int32_t step = span_of(input) / RESULTS_PER_SECOND * (int32_t)peak;
    if (peak == NO_LIMIT || (value >= last - step && value <= last + step)) {
        return value;
    }
    return value > last ? last + step : last - step;
}

static int32_t smooth(iproto_mv110_channel_t *channel, unsigned filter)
{
    const unsigned slots = IPROTO_COUNT(channel->recent);
    int32_t sum = 0;
    if (filter == EXPONENTIAL) {
        const int64_t lag = channel->limited * SMOOTHED_ONE - channel->smoothed;
        channel->smoothed += iproto_mv110_divide(lag * channel->weight, WEIGHT_ONE);
        return (int32_t)iproto_mv110_divide(channel->smoothed, SMOOTHED_ONE);
    }
    if (filter == 0) {
        return channel->limited;
    }
    channel->recent[channel->turn % slots] = channel->limited;
    for (unsigned age = 0; age < filter; age++) {
        sum += channel->recent[(channel->turn + slots - age) % slots];
    }
    return (sum + (sum < 0 ? -(int32_t)filter : (int32_t)filter) / 2) / (int32_t)filter;
}

static uint8_t status_of(int32_t value, unsigned input)
{
    if (input == IPROTO_MV110_4_20_MA && value < BREAK_BELOW) {
        return IPROTO_OWEN_SENSOR_BREAK;
    }
    if (value >= iproto_mv110_top(input) + span_of(input) / 10) {
        return IPROTO_OWEN_TOO_HIGH;
    }
    return value < iproto_mv110_bottom(input) - span_of(input) / 20 ? IPROTO_OWEN_TOO_LOW : 0;
}

static void take_result(iproto_mv110_t *model, unsigned index, int32_t raw)
{
    const iproto_mv110_settings_t *settings = &model->settings;
    iproto_mv110_channel_t *channel = &model->channels[index];
    const unsigned input = settings->input[index];
    const int32_t offset = settings->calibration.offset[iproto_mv110_range_of(input)];
    const int32_t gain = settings->calibration.gain[iproto_mv110_range_of(input)];
    if (!iproto_mv110_is_plausible(input, offset, gain)) {
        channel->status = IPROTO_OWEN_BAD_CALIBRATION;
        return;
    }
    const int32_t value =
        (int32_t)iproto_mv110_divide((int64_t)(raw - offset) * gain, IPROTO_MV110_UNIT_GAIN);
    if (!channel->primed) {
        channel->primed = true;
        channel->limited = value;
        prime(channel, value, settings->time_constant_ms[index]);
    }
    channel->limited = limit(channel->limited, value, settings->peak[index], input);
    channel->result = smooth(channel, settings->output_filter[index]);

    /* Judged before the output filter, so that a slow one does not hide a break. */
    channel->status = status_of(channel->limited, input);
    if (channel->status == 0 && status_of(channel->result, input) != 0) {
        channel->status = IPROTO_OWEN_NOT_READY;
    }
}

static void feed_channel(iproto_mv110_t *model, unsigned index, int32_t sample)
{
    const input_filter_t *filter = &input_filters[model->settings.input_filter];
    iproto_mv110_channel_t *channel = &model->channels[index];
    const uint64_t sum = accumulate(channel, filter, sample);
    if (sample == IPROTO_MV110_NO_SAMPLE) {
        await_fresh_samples(model, index, IPROTO_OWEN_KNOWN_WRONG);
    }
    if (model->phase % SAMPLES_PER_RESULT != 0) {
        return;
    }
    channel->turn++;
    const int32_t raw = average(channel, filter, sum);
    if (channel->results_to_wait > 0) {
        channel->results_to_wait--;
    } else {
        take_result(model, index, raw);
    }
}

void iproto_mv110_feed(iproto_mv110_t *model, const int32_t samples[IPROTO_MV110_CHANNELS])
{
    model->phase = (uint8_t)((model->phase + 1U) % SAMPLES_PER_TICK);
    if (model->phase == 0) {
        model->time_stamp++;
    }
    for (unsigned channel = 0; channel < IPROTO_MV110_CHANNELS; channel++) {
        if (channel == 0 && model->calibrating.input != IPROTO_MV110_OFF) {
            iproto_mv110_calibration_feed(model, samples[0]);
        } else if (model->settings.input[channel] != IPROTO_MV110_OFF) {
            feed_channel(model, channel, samples[channel]);
        }
    }
}
