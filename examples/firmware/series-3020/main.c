/* A series 3020 panel meter over FT1.2: the CP3020 wattmeter. */
#include "board.h"
#include "three_phase.h"

#include <industrialproto/devices/series3020_model.h>

static iproto_series3020_t model;

/* Setting the faults replaces them all, and the model's own memory fault must stay. */
static void report_gap(void)
{
    static bool had_gap;
    const bool gap = three_phase_has_gap();
    if (gap || had_gap) {
        const unsigned kept = iproto_series3020_flags(&model) & IPROTO_SERIES3020_MEMORY_FAULT;
        iproto_series3020_set_faults(&model,
                                     (uint16_t)(kept | (gap ? IPROTO_SERIES3020_ADC_FAULT : 0U)));
    }
    had_gap = gap;
}

int main(void)
{
    const iproto_series3020_config_t config = {
        .variant = IPROTO_CP3020_W,
        .link = {.port = board_port(0), .listener = &iproto_listen_buffered},
        .storage = board_storage(),
    };
    if (iproto_series3020_init(&model, &config) != IPROTO_OK) {
        return 1;
    }
    three_phase_start();
    for (;;) {
        int32_t samples[IPROTO_METERING_CHANNELS];
        uint32_t sleep_us = 0;
        while (three_phase_next(samples)) {
            iproto_series3020_feed(&model, samples);
        }
        report_gap();
        iproto_series3020_poll(&model, &sleep_us); /* it keeps its old rate if the UART lacks one */
        board_sleep(sleep_us < THREE_PHASE_SLEEP_US ? sleep_us : THREE_PHASE_SLEEP_US);
    }
}
