/* Internal: the search finds frames by their content. The window's bytes are a candidate, which
 * every framing judges; one that none of them wants costs a byte. */
#ifndef IPROTO_LINK_SEARCH_H
#define IPROTO_LINK_SEARCH_H

#include "window.h"

/* A checksum this long can be believed even if the port has flagged the bytes. */
#define IPROTO_STRONG_CHECK_BITS 16U

/* What the timed listener needs beyond silences: see timed_search.c. */
struct iproto_finder {
    uint32_t (*search)(iproto_link_t *link, uint32_t quiet_us, iproto_frame_found_t *found);
    void (*close_burst)(iproto_link_t *link, iproto_frame_found_t *found);
    uint32_t (*speak)(iproto_link_t *link, uint32_t delay_us);
};

/* Forgets the candidate, since the window now starts elsewhere. */
static inline void iproto_search_restart(iproto_link_t *link)
{
    link->search.cause = IPROTO_TRACE_NOISE;
    link->search.checked = 0;
    link->search.wanted = 1;
    link->search.ruled_out = 0;
}

/* Says what the candidate is to be traced as, should it be dropped. */
static inline void iproto_search_blame(iproto_link_t *link, iproto_trace_event_t cause)
{
    link->search.cause = (uint8_t)cause;
}

/* Has the candidate judged again at its present length. */
static inline void iproto_search_hasten(iproto_link_t *link)
{
    link->search.wanted = 1;
}

/* Whether the candidate has grown enough to be judged again. */
static inline bool iproto_search_is_due(const iproto_link_t *link)
{
    return iproto_window_length(link) >= link->search.wanted;
}

/* Whether a framing's checksum counts for more than the port's error flag. Without parity the flag
 * tells only of a bad stop bit, so a weak checksum loses little by standing alone. */
static inline bool iproto_search_overrules_flag(const iproto_link_t *link,
                                                const iproto_framing_t *framing)
{
    const bool has_parity = link->timing.parity != IPROTO_PARITY_NONE;
    return framing->check_bits >= (has_parity ? IPROTO_STRONG_CHECK_BITS : 8U);
}

/* Judges the candidate, after `quiet_us` of silence. Returns 0 if it was a frame or cost a byte,
 * and otherwise how much more silence would change the verdict. */
uint32_t iproto_search_step(iproto_link_t *link, uint32_t quiet_us, iproto_frame_found_t *found);

#endif
