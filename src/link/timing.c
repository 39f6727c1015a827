#include "timing.h"

/* Above this rate the silences are fixed, as they would be too short for most processors. */
#define FIXED_TIMING_BAUD 19200U
#define FIXED_T15_US 750U
#define FIXED_T35_US 1750U

void iproto_timing_set_line(iproto_link_t *link, const iproto_line_t *line)
{
    iproto_timing_t *timing = &link->timing;
    timing->parity = line->parity;
    timing->character_us = iproto_line_halves_us(line, 2);
    if (line->baud <= FIXED_TIMING_BAUD) {
        timing->t35_us = iproto_line_halves_us(line, 7);
        timing->t15_us = iproto_line_halves_us(line, 5);
    } else {
        timing->t35_us = FIXED_T35_US;
        timing->t15_us = FIXED_T15_US + timing->character_us;
    }
}

iproto_status_t iproto_timing_survey(iproto_link_t *link)
{
    iproto_timing_t *timing = &link->timing;
    const iproto_framing_t *framing = NULL;
    timing->end_us = iproto_longer_us(timing->t35_us, link->config->gap_us);
    timing->finder = link->config->listener->finder;
    timing->by_silence = false;
    for (size_t i = 0; (framing = iproto_link_framing(link, i)) != NULL; i++) {
        if (i == IPROTO_MAX_FRAMINGS || framing->max_frame >= iproto_link_capacity(link)) {
            return IPROTO_NO_ROOM;
        }
        if (framing->finder) {
            timing->finder = framing->finder;
        } else if (framing->measure) {
            timing->by_silence = true;
            timing->end_us =
                iproto_longer_us(timing->end_us, framing->gap_us + timing->character_us + 1U);
        } else {
            return IPROTO_BAD_ARGUMENT;
        }
    }
    return IPROTO_OK;
}

uint32_t iproto_timing_gap_us(const iproto_link_t *link)
{
    return iproto_timing_gap_behind_us(link, link->intake.batch_us);
}
