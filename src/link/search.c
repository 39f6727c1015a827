#include "search.h"
#include "echo.h"
#include "judge.h"

static void drop_byte(iproto_link_t *link)
{
    iproto_trace_event_t cause = (iproto_trace_event_t)link->search.cause;
    if (iproto_window_is_flagged(link, 1)) {
        cause = IPROTO_TRACE_DAMAGED;
    } else if (link->window.behind_noise) {
        cause = IPROTO_TRACE_NOISE;
    }
    iproto_window_drop(link, cause, 1);
    iproto_search_restart(link);
}

static void rule_out(iproto_search_t *search, size_t index, int verdict)
{
    search->ruled_out |= (uint16_t)(1U << index);
    if (verdict == IPROTO_DAMAGED) {
        search->cause = IPROTO_TRACE_BAD_CHECKSUM;
    } else if (verdict == IPROTO_NEED_MORE && search->cause == IPROTO_TRACE_NOISE) {
        search->cause = IPROTO_TRACE_BROKEN;
    }
}

/* Whether a candidate with flagged bytes is worth its checksum's opinion. Another unit's is not:
 * it is more likely traffic at another rate, and waiting for its end would delay our own. */
static bool may_overrule_flags(const iproto_link_t *link, const iproto_framing_t *framing)
{
    return iproto_search_overrules_flag(link, framing) &&
           (framing->finder || link->role->awaits == IPROTO_AWAITS_ANYTHING ||
            link->role->is_ours(link, iproto_window_bytes(link)[0]));
}

/* A flag that stands alone within a frame was not put on a whole packet, and a monitor is there to
 * show such a fault. */
static bool must_show_flag(const iproto_link_t *link, size_t length)
{
    const iproto_window_t *window = &link->window;
    return link->role->awaits == IPROTO_AWAITS_ANYTHING && window->flagged == 1 &&
           window->unflagged > 0 && window->unflagged + 1U < length;
}

/* The verdict on a candidate with flagged bytes. Unless its checksum overrules them, the first of
 * them ends it. */
static int judge_flagged(const iproto_link_t *link, const iproto_framing_t *framing,
                         iproto_candidate_t candidate, size_t *wanted)
{
    if (may_overrule_flags(link, framing)) {
        /* The flags may be true, so an 8-bit checksum gets no more trust than behind noise. */
        iproto_candidate_t whole = candidate;
        whole.searching |= framing->check_bits < IPROTO_STRONG_CHECK_BITS;
        const int verdict = iproto_judge(link, framing, &whole, wanted);
        if (verdict > 0 ? !must_show_flag(link, (size_t)verdict)
                        : verdict == IPROTO_NEED_MORE && !candidate.ended) {
            return verdict;
        }
    }
    candidate.length = link->window.unflagged;
    candidate.checked = 0;
    candidate.ended = !candidate.searching;
    const int verdict = candidate.length > 0 ? iproto_judge(link, framing, &candidate, wanted) : 0;
    return verdict == IPROTO_NEED_MORE ? IPROTO_NOT_MINE : verdict;
}

/* The rules for frames behind noise could drop an echo, and an answer that copies the request would
 * then be taken for it. So its fingerprint is tried, once, on a candidate that is long enough. */
static bool starts_with_echo(const iproto_link_t *link)
{
    const iproto_echo_t *echo = link->config->echo;
    const unsigned length = iproto_echo_owed(link);
    return echo && length > link->search.checked && length <= iproto_window_length(link) &&
           echo->is_echo(link, iproto_window_bytes(link));
}

/* Asks each framing that is still in question. Returns whether one of them waits for more. */
static bool judge_candidate(iproto_link_t *link, uint32_t quiet_us, iproto_frame_found_t *found)
{
    iproto_search_t *search = &link->search;
    const iproto_framing_t *framing = NULL;
    iproto_candidate_t candidate;
    candidate.bytes = iproto_window_bytes(link);
    candidate.length = iproto_window_length(link);
    candidate.checked = search->checked;
    candidate.searching = link->window.behind_noise;
    search->checked = (uint16_t)candidate.length;
    search->wanted = UINT16_MAX;
    search->stall_us = IPROTO_FOREVER;
    for (size_t i = 0; (framing = iproto_link_framing(link, i)) != NULL; i++) {
        /* Where silences can be seen, they alone find the frames that they delimit. */
        if ((search->ruled_out >> i & 1) || (!framing->finder && link->config->listener->timed)) {
            continue;
        }
        const uint32_t own_us = iproto_timing_end_us(link, framing);
        const bool over = quiet_us >= own_us && quiet_us >= iproto_timing_gap_us(link);

        /* A damaged byte stops a candidate, but only true silence vouches for a doubtful one. */
        candidate.ended = over && (!candidate.searching ||
                                   iproto_intake_silence_us(link) >=
                                       iproto_longer_us(own_us, iproto_timing_gap_us(link)));
        size_t wanted = 0;
        const int verdict = link->window.flagged > 0
                                ? judge_flagged(link, framing, candidate, &wanted)
                                : iproto_judge(link, framing, &candidate, &wanted);
        if (verdict > 0) {
            found->framing = framing;
            found->length = (size_t)verdict;
            return false;
        }
        if (verdict != IPROTO_NEED_MORE || over || candidate.length > framing->max_frame) {
            rule_out(search, i, verdict);
        } else {
            search->wanted = wanted < search->wanted ? (uint16_t)wanted : search->wanted;
            search->stall_us = own_us < search->stall_us ? own_us : search->stall_us;
        }
    }
    return search->stall_us != IPROTO_FOREVER;
}

/* The silence at which the first of the waiting framings gives up. */
static uint32_t patience_us(const iproto_link_t *link)
{
    return iproto_longer_us(link->search.stall_us, iproto_timing_gap_us(link));
}

uint32_t iproto_search_step(iproto_link_t *link, uint32_t quiet_us, iproto_frame_found_t *found)
{
    if (iproto_window_is_empty(link)) {
        iproto_window_note_silence(link, quiet_us);
        return IPROTO_FOREVER;
    }
    if (!iproto_search_is_due(link)) {
        const uint32_t limit_us = patience_us(link);
        if (quiet_us < limit_us) {
            return limit_us - quiet_us;
        }
    }
    if (starts_with_echo(link)) {
        found->length = iproto_echo_owed(link); /* no role sees it: echo removal drops it */
    } else if (judge_candidate(link, quiet_us, found)) {
        return patience_us(link) - quiet_us;
    }
    if (found->length > 0) {
        iproto_window_extract(link, found->length);
        iproto_search_restart(link);
    } else {
        drop_byte(link);
    }
    return 0;
}
