/* Setting a link up: its line format and the times that follow from it. */
#include "link.h"
#include "bytes.h"
#include "line.h"

/* Above this rate the silences are fixed, as they would be too short for most processors. */
#define FIXED_TIMING_BAUD 19200U
#define FIXED_T15_US 750U
#define FIXED_T35_US 1750U

#define MAX_BUFFER_SIZE 0x8000U

static void time_line(iproto_link_t *link, const iproto_line_t *line)
{
    link->character_us = iproto_line_halves_us(line, 2);
    link->t35_us = FIXED_T35_US;
    link->break_us = FIXED_T15_US + link->character_us;
    if (line->baud <= FIXED_TIMING_BAUD) {
        link->t35_us = iproto_line_halves_us(line, 7);
        link->break_us = iproto_line_halves_us(line, 5);
    }
}

iproto_status_t iproto_link_tune(iproto_link_t *link, const iproto_line_t *line, bool apply)
{
    const iproto_link_config_t *config = link->config;
    iproto_line_t complete;
    iproto_line_complete(&complete, line);
    time_line(link, &complete);

    uint32_t end_us = IPROTO_FOREVER;
    const iproto_framing_t *framing = NULL;
    link->finder = config->listener->finder;
    link->by_silence = false;
    for (size_t i = 0; (framing = link->framing_at(link, i)) != NULL; i++) {
        if (i == IPROTO_MAX_FRAMINGS || framing->max_frame >= iproto_link_capacity(link)) {
            return IPROTO_NO_ROOM;
        }
        if (framing->finder) {
            link->finder = framing->finder;
        } else if (iproto_link_end_us(link, framing) < end_us) {
            end_us = iproto_link_end_us(link, framing);
            link->by_silence = true;
        }
    }
    end_us = link->by_silence ? end_us : link->t35_us;
    link->by_silence |= !link->finder; /* with no framing at all, bursts are dropped */
    link->end_us = end_us > config->gap_us ? end_us : config->gap_us;

    /* The rule of 1.5 characters gives way to any gap that is stated. */
    if (link->end_us != link->t35_us) {
        link->break_us = link->end_us;
    }
    if (!apply) {
        return IPROTO_OK;
    }
    link->last_us = iproto_link_now(link);
    return config->port->set_line ? config->port->set_line(config->port->context, &complete)
                                  : IPROTO_OK;
}

iproto_status_t iproto_link_init(iproto_link_t *link, const iproto_link_config_t *config,
                                 iproto_framing_at_fn *framing_at)
{
    iproto_bytes_clear(link, sizeof *link);
    link->config = config;
    link->framing_at = framing_at;
    if (!config->port || !config->listener || !config->buffer ||
        config->buffer_size - 1U >= MAX_BUFFER_SIZE) {
        return IPROTO_BAD_ARGUMENT;
    }
    return iproto_link_tune(link, &config->line, true);
}

void iproto_link_trace(const iproto_link_t *link, iproto_trace_event_t event, const uint8_t *bytes,
                       size_t length)
{
    const iproto_link_config_t *config = link->config;
    if (config->trace && length > 0) {
        config->trace(config->trace_context, event, bytes, length);
    }
}
