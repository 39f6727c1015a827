/* Listening by the times of bytes.
 *
 * Where silence delimits a framing, bytes gather in a burst until the line falls silent, and the
 * burst is a frame or not as a whole. Only then is it searched for frames that mark their own
 * ends, so that text within a binary frame is never taken for one. */
#include "bytes.h"
#include "link.h"
#include "tuning.h"

static size_t burst_start(const iproto_link_t *link)
{
    return (size_t)(link->length - link->burst);
}

/* The burst as a frame but for a stray byte at either end. */
static size_t rescue(iproto_link_t *link, size_t first)
{
    uint8_t *buffer = iproto_link_frame(link);
    const size_t end = link->gap_at > 1 ? first + link->gap_at : link->length;
    for (size_t at = first + (link->gap_at == 1 ? 1U : 0U); at <= first + 1U && at < end; at++) {
        const iproto_candidate_t candidate = {
            .bytes = buffer + at, .length = end - at, .ended = true, .searching = at != first};
        const int verdict = iproto_link_judge(link, link->framing, &candidate);
        const size_t length = (size_t)verdict;
        if (verdict > 0 && at + length + 1U >= link->length) {
            iproto_link_trace(link, IPROTO_TRACE_NOISE, buffer, at);
            iproto_link_trace(link, IPROTO_TRACE_NOISE, buffer + at + length,
                              link->length - at - length);
            iproto_bytes_move(buffer, buffer + at, length);
            return length;
        }
    }
    return 0;
}

static bool close_burst(iproto_link_t *link)
{
    const iproto_listener_t *listener = link->config->listener;
    for (size_t i = 0; (link->framing = link->framing_at(link, i)) != NULL; i++) {
        const size_t first = burst_start(link);
        uint8_t *buffer = iproto_link_frame(link);
        size_t length = 0;
        if (link->framing->finder) {
            continue;
        }
        if (listener->rescue) {
            length = listener->rescue(link, first);
        } else if (!link->gap_at && link->framing->is_sound(buffer + first, link->burst)) {
            length = link->burst;
            if (first > 0) {
                iproto_link_trace(link, IPROTO_TRACE_NOISE, buffer, first);
                iproto_bytes_move(buffer, buffer + first, length);
            }
        }
        if (length > 0) {
            link->frame_length = (uint16_t)length;
            iproto_link_empty(link);
            return true;
        }
    }
    link->cause = link->gap_at ? IPROTO_TRACE_BROKEN : IPROTO_TRACE_BAD_CHECKSUM;
    link->burst = 0;
    link->gap_at = 0;
    if (!link->finder) {
        iproto_link_flush(link);
    }
    return false;
}

static bool listen(iproto_link_t *link)
{
    for (unsigned step = 0; step < IPROTO_LINK_STEPS; step++) {
#if !IPROTO_SMALL
        /* A port that hands over a whole run saves a call for each byte. */
        if (link->length == 0 && !link->holding && link->by_silence) {
            link->length = (uint16_t)iproto_link_read(link, iproto_link_frame(link),
                                                      iproto_link_capacity(link));
            link->burst = link->length;
            if (link->length > 0) {
                link->searching = false;
                link->last_us = link->arrival.time_us;
            }
        }
#endif
        const uint32_t quiet_us = iproto_link_peek(link);
        link->sleep_us = IPROTO_FOREVER;
        if (link->burst > 0) {
            if (quiet_us >= link->end_us || link->length == iproto_link_capacity(link)) {
                if (close_burst(link)) {
                    return true;
                }
                continue;
            }
            link->sleep_us = link->end_us - quiet_us;
            if (link->holding && quiet_us > link->break_us && link->gap_at <= 1) {
                link->gap_at = link->burst;
            }
        } else if (link->finder) {
            const iproto_search_t outcome = link->finder->search(link, quiet_us);
            if (outcome == IPROTO_SEARCH_FOUND) {
                return true;
            }
            if (outcome == IPROTO_SEARCH_GOES_ON) {
                continue;
            }
        }
        if (!link->holding) {
            return false;
        }
        if (link->arrival.errors) {
            iproto_link_drop_held(link);
        } else {
            link->burst = (uint16_t)(link->burst + link->by_silence);
            iproto_link_take_held(link);
        }
    }
    link->sleep_us = 0;
    return false;
}

static uint32_t await_turn(iproto_link_t *link)
{
    uint32_t quiet_us = 0;
    do {
        quiet_us = iproto_link_peek(link);
    } while (link->holding && link->finder && link->finder->drop_trailer(link));
    if (link->holding) {
        link->state = IPROTO_LINK_LISTENING;
        iproto_link_trace(link, IPROTO_TRACE_WITHHELD, iproto_link_frame(link), link->frame_length);
    }
    return quiet_us;
}

const iproto_listener_t iproto_listen_timed = {
    .listen = listen, .await_turn = await_turn, .timed = true};

const iproto_listener_t iproto_listen_timed_lenient = {.listen = listen,
                                                       .await_turn = await_turn,
                                                       .rescue = rescue,
                                                       .finder = &iproto_find_by_content,
                                                       .timed = true};
