/* Samples are taken in a timer's interrupt, so that serving a request does not move them. */
#include "startup.h"

static board_sampler_t *running;

void board_start_sampling(board_sampler_t *sampler, uint32_t rate_hz)
{
    sampler->late_us = 1900000U / rate_hz;
    sampler->last_us = board_now_us();
    running = sampler;
    __asm__ volatile("" ::: "memory");
    board_start_timer(rate_hz);
}

void board_sample(void)
{
    const uint32_t now_us = board_now_us();
    const bool full = (uint8_t)(running->in - running->out) == BOARD_QUEUED_SETS;
    if (full || now_us - running->last_us > running->late_us) {
        running->lost = true;
    }
    running->last_us = now_us;
    if (!full) {
        for (unsigned i = 0; i < BOARD_ADC_CHANNELS; i++) {
            running->sets[running->in % BOARD_QUEUED_SETS][i] = board_read_adc(i);
        }
        running->in++;
    }
}

bool board_take_samples(board_sampler_t *sampler, uint16_t *codes, bool *lost)
{
    if (sampler->out == sampler->in) {
        return false;
    }
    for (unsigned i = 0; i < BOARD_ADC_CHANNELS; i++) {
        codes[i] = sampler->sets[sampler->out % BOARD_QUEUED_SETS][i];
    }
    sampler->out++;
    *lost = sampler->lost;
    if (*lost) {
        sampler->lost = false;
    }
    return true;
}
