/* Echo removal, in two stages.
 *
 * The frame that was sent stays in the buffer, and received bytes are compared with it. While it is
 * being sent, a byte that differs makes the comparison start over. Later, those that matched are
 * already where received bytes belong, so listening goes on with nothing lost. The echo may still
 * follow, behind stray bytes: it is then known by its length and fingerprint. */
#include "link.h"

#include <industrialproto/checksum.h>

static bool is_text(const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if ((bytes[i] < ' ' || bytes[i] > '~') && bytes[i] != '\r' && bytes[i] != '\n') {
            return false;
        }
    }
    return true;
}

/* A text frame stays sound when damage changes only a letter's case, so there case is left out. */
static uint32_t fingerprint(const uint8_t *frame, size_t length)
{
    const bool text = is_text(frame, length);
    uint32_t crc = 0;
    for (size_t i = 0; i < length; i++) {
        const bool capital = text && frame[i] >= 'A' && frame[i] <= 'Z';
        const uint8_t byte = capital ? (uint8_t)(frame[i] - 'A' + 'a') : frame[i];
        crc = iproto_crc32(crc, &byte, 1);
    }
    return crc;
}

static bool is_echo(const iproto_link_t *link, const uint8_t *bytes)
{
    return fingerprint(bytes, iproto_echo_owed(link)) == link->either.echo.fingerprint;
}

static void finish(iproto_link_t *link)
{
    iproto_link_trace(link, IPROTO_TRACE_ECHO, iproto_link_frame(link), iproto_echo_owed(link));
    iproto_echo_forget(link);
    iproto_intake_discount(link);
}

/* What has matched goes to the listener, but for any of it that a silence has cut off. */
static void start_watching(iproto_link_t *link, bool cut_short)
{
    iproto_echo_watch_t *echo = &link->either.echo;
    if (!echo->watching) {
        iproto_window_adopt(link, echo->matched);
        if (cut_short) {
            iproto_link_flush(link);
        } else if (echo->pause_at > 0) {
            iproto_window_drop(link, IPROTO_TRACE_NOISE, echo->pause_at);
            iproto_window_start_afresh(link);
        }
        if (link->config->listener->timed && link->timing.by_silence) {
            iproto_burst_begin(link, iproto_window_length(link));
        }
    }
    echo->watching = true;
}

/* Once half an echo's worth has come and been dropped, that may have been the echo, damaged. */
static bool seems_damaged(const iproto_link_t *link)
{
    const iproto_echo_watch_t *echo = &link->either.echo;
    return iproto_window_dropped_since(link, echo->dropped_before) >= echo->length / 2U;
}

/* Only true silence counts: a flagged packet may be the one that brings the echo. */
static void stop_watching_if_damaged(iproto_link_t *link)
{
    if (iproto_window_is_empty(link) && seems_damaged(link)) {
        (void)iproto_intake_peek(link);
        if (iproto_intake_silence_us(link) >= iproto_timing_gap_us(link)) {
            iproto_echo_forget(link);
        }
    }
}

/* With a weak checksum, a stray byte and the echo may pass for a frame, or be dropped as one burst.
 * So even after sending, a client passes over one first byte that cannot begin its answer. */
static bool is_stray(const iproto_link_t *link)
{
    const iproto_echo_watch_t *echo = &link->either.echo;
    return echo->matched == 0 && iproto_window_dropped_since(link, echo->dropped_before) == 0 &&
           link->sender.framing->weak && link->role->awaits == IPROTO_AWAITS_REPLIES &&
           !link->role->is_ours(link, link->intake.held);
}

/* Whether the byte held has a flag that may be only its USB packet's. */
static bool is_flag_overruled(const iproto_link_t *link)
{
    return link->intake.arrival.errors == IPROTO_RX_DAMAGED && link->buffered.keeps_flagged;
}

/* The buffer is not free while sending, so what is not the echo must be dropped. A stray byte may
 * equal the echo's first: so the longest tail of the matched bytes that also begins the frame is
 * kept. */
static void start_over(iproto_link_t *link)
{
    iproto_echo_watch_t *echo = &link->either.echo;
    const uint8_t *sent = iproto_link_frame(link);
    if (echo->matched == 0) {
        iproto_window_drop_held(link);
        return;
    }
    size_t strays = 1;
    while (!iproto_bytes_equal(sent + strays, sent, echo->matched - strays)) {
        strays++;
    }
    iproto_window_discard(link, IPROTO_TRACE_NOISE, sent, strays);
    echo->matched = (uint16_t)(echo->matched - strays);
}

/* Whether the byte held is the echo's next. Behind a pause, a last byte is as likely the first of
 * somebody's frame; and where silences can be trusted, so is any. */
static bool continues_echo(const iproto_link_t *link, bool paused)
{
    const iproto_echo_watch_t *echo = &link->either.echo;
    if (paused && (link->config->listener->timed || echo->matched + 1U == echo->length)) {
        return false;
    }
    return (!link->intake.arrival.errors || is_flag_overruled(link)) &&
           link->intake.held == iproto_link_frame(link)[echo->matched];
}

/* Reads the echo. Returns false if a poll's steps were not enough. */
static bool compare(iproto_link_t *link)
{
    iproto_echo_watch_t *echo = &link->either.echo;
    const bool sending = link->sender.state == IPROTO_SENDER_SENDING;
    for (unsigned step = 0; step < IPROTO_LINK_STEPS; step++) {
        const uint32_t gap_us = iproto_timing_gap_us(link);
        const uint32_t peeked_us = iproto_intake_peek(link);
        const uint32_t quiet_us =
            is_flag_overruled(link) ? iproto_intake_silence_us(link) : peeked_us;
        const bool paused = !sending && echo->matched > 0 && quiet_us >= gap_us;
        if (echo->matched == 0) {
            iproto_window_note_silence(link, quiet_us);
        }
        if (!link->intake.holding) {
            return true;
        }
        if (continues_echo(link, paused)) {
            if (paused && quiet_us >= iproto_timing_end_us(link, link->sender.framing)) {
                echo->pause_at = echo->matched;
            }
            iproto_intake_take(link);
            if (++echo->matched == echo->length) {
                finish(link);
                return true;
            }
        } else if (sending || is_stray(link)) {
            start_over(link);
        } else {
            start_watching(link, paused);
            return true;
        }
    }
    return false;
}

static void sending(iproto_link_t *link)
{
    iproto_echo_watch_t *echo = &link->either.echo;
    if (link->sender.written == 0) {
        iproto_link_flush(link);
        echo->watching = false;
        echo->length = link->sender.length;
        echo->matched = 0;
        echo->pause_at = 0;
        echo->dropped_before = link->window.dropped;
        echo->fingerprint = fingerprint(iproto_link_frame(link), echo->length);
    } else if (echo->length > 0) {
        (void)compare(link);
    }
}

static uint32_t listen(iproto_link_t *link, iproto_frame_found_t *found)
{
    const iproto_echo_watch_t *echo = &link->either.echo;

    /* The comparison would wait for ever, and take a later copy of the frame for the echo. */
    if (echo->length > 0 && seems_damaged(link)) {
        start_watching(link, false);
    }
    if (echo->length > 0 && !echo->watching && !compare(link)) {
        return 0;
    }
    if (echo->length > 0) {
        if (!echo->watching) {
            return IPROTO_FOREVER;
        }
        stop_watching_if_damaged(link);
    }
    const uint32_t sleep_us = link->config->listener->listen(link, found);
    if (found->length > 0 && found->length == echo->length &&
        is_echo(link, iproto_link_frame(link))) {
        finish(link);
        found->length = 0;
    }
    return sleep_us;
}

static void vacate(iproto_link_t *link)
{
    if (iproto_echo_owed(link) > 0) {
        start_watching(link, true);
    }
}

const iproto_echo_t iproto_remove_echo = {listen, sending, vacate, is_echo};
