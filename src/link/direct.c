/* Listening from the port's interrupt, which shares the buffer with the poll.
 *
 * Each frame in the buffer has a byte before it, which gets its length less 1 when it ends. The
 * oldest therefore lies at the buffer's byte 1, where frames are served:
 *
 *     first               current      end
 *     | 7 | a broadcast   | ? | a request coming in
 *
 * The poll touches the offsets only while the port holds its interrupt. */
#include "link.h"

#include <industrialproto/direct.h>

#define LONGEST_FRAME 256U

enum {
    OFF,
    SENDING,
    QUIET,     /* the poll has seen the silence behind the last frame, and nothing has come since */
    STRAYED,   /* no frame is coming in, but the last byte was not part of one */
    GATHERING, /* a frame is coming in */
    SKIPPING   /* the bytes until the next silence are of no use */
};

static uint8_t *buffer_of(const iproto_link_t *link)
{
    return (uint8_t *)link->config->buffer;
}

static void forget_frames(iproto_direct_t *direct)
{
    direct->first = 0;
    direct->current = 0;
    direct->end = 0;
}

/* The interrupt's side. */

static void close_frame(iproto_link_t *link)
{
    iproto_direct_t *direct = &link->either.direct;
    const unsigned length = direct->end - direct->current - 1U;
    if (length > LONGEST_FRAME) {
        direct->end = direct->current;
    } else {
        buffer_of(link)[direct->current] = (uint8_t)(length - 1U);
        direct->current = direct->end;
    }
}

static void skip_frame(iproto_direct_t *direct)
{
    direct->end = direct->current;
    direct->state = SKIPPING;
}

/* Acts on a damaged byte, or on a gap of more than t1.5. */
static void hear_break(iproto_link_t *link, unsigned errors, uint32_t apart_us)
{
    iproto_direct_t *direct = &link->either.direct;
    const unsigned state = direct->state;
    if (errors || apart_us >= link->timing.end_us) {
        if (state == GATHERING) {
            close_frame(link);
        }
        if (state > SENDING) {
            direct->state = STRAYED;
        }
    } else if (state == GATHERING && iproto_timing_breaks(link, apart_us)) {
        skip_frame(direct);
    }
}

/* Returns whether the byte begins a frame to keep. That gets the place for its length. */
static bool begin_frame(iproto_link_t *link, uint8_t byte)
{
    iproto_direct_t *direct = &link->either.direct;
    const unsigned state = direct->state;
    if (state != QUIET && state != STRAYED) {
        return false;
    }
    if (link->role->awaits != IPROTO_AWAITS_ANYTHING && !link->role->is_ours(link, byte)) {
        direct->state = SKIPPING;
        return false;
    }
    direct->state = GATHERING;
    direct->end++;
    return true;
}

uint32_t iproto_direct_receive(iproto_link_t *link, uint8_t byte, unsigned errors, uint32_t now_us)
{
    iproto_direct_t *direct = &link->either.direct;
    const uint32_t apart_us = now_us - direct->last_us;
    direct->last_us = now_us;
    if (errors || apart_us > link->timing.t15_us) {
        hear_break(link, errors, apart_us);
    }
    if (!errors && (direct->state == GATHERING || begin_frame(link, byte))) {
        if (direct->end < link->config->buffer_size) {
            buffer_of(link)[direct->end++] = byte;
        } else {
            skip_frame(direct);
        }
    }
    return link->timing.end_us;
}

uint8_t *iproto_direct_room(iproto_link_t *link, size_t *room)
{
    /* The run may begin a frame, which needs a byte before it. */
    const size_t start = link->either.direct.end + 1U;
    const bool open = link->either.direct.state > SENDING && start < link->config->buffer_size;
    *room = open ? link->config->buffer_size - start : 0;
    return open ? buffer_of(link) + start : NULL;
}

uint32_t iproto_direct_receive_run(iproto_link_t *link, size_t count, unsigned errors,
                                   uint32_t now_us)
{
    iproto_direct_t *direct = &link->either.direct;
    size_t room = 0;
    const uint8_t *run = iproto_direct_room(link, &room);
    if (count - 1U >= room) {
        return link->timing.end_us;
    }
    /* When its first byte ended is an estimate, which must not lie before the byte before it. */
    const uint32_t span_us = (uint32_t)(count - 1U) * link->timing.character_us;
    const uint32_t first_us =
        span_us < now_us - direct->last_us ? now_us - span_us : direct->last_us;
    const uint32_t due_us = iproto_direct_receive(link, run[0], errors, first_us);
    if (direct->state == GATHERING) {
        if (run + 1 != buffer_of(link) + direct->end) {
            iproto_bytes_move(buffer_of(link) + direct->end, run + 1, count - 1U);
        }
        direct->end = (uint16_t)(direct->end + count - 1U);
    }
    direct->last_us = now_us;
    return due_us;
}

int iproto_direct_next(iproto_link_t *link)
{
    iproto_direct_t *direct = &link->either.direct;
    return direct->unsent != direct->reply_end ? *direct->unsent++ : -1;
}

void iproto_direct_sent(iproto_link_t *link, uint32_t now_us)
{
    iproto_direct_t *direct = &link->either.direct;
    if (direct->state == SENDING) {
        direct->state = QUIET;
        direct->last_us = now_us;
        direct->unsent = direct->reply_end;
        iproto_sender_set_driver(link, false);
    }
}

/* The poll's side. */

static void hold(const iproto_link_t *link, bool held)
{
    const iproto_port_t *port = link->config->port;
    port->hold(port->context, held);
}

/* Holds the interrupt, and returns the silence since the last byte. */
static uint32_t hold_and_look(iproto_link_t *link)
{
    hold(link, true);
    const uint32_t last_us = link->either.direct.last_us;
    iproto_intake_mark(link, last_us);
    return iproto_link_now(link) - last_us;
}

static void move_frames(iproto_link_t *link, unsigned to)
{
    iproto_direct_t *direct = &link->either.direct;
    const unsigned from = direct->first;
    if (to != from) {
        iproto_bytes_move(buffer_of(link) + to, buffer_of(link) + from, direct->end - from);
        direct->first = (uint16_t)to;
        direct->current = (uint16_t)(direct->current + to - from);
        direct->end = (uint16_t)(direct->end + to - from);
    }
}

/* Takes the oldest frame, and returns its length, or 0 if none waits. Those behind it make way for
 * the reply. If a long one reaches them even so, their checksums tell. */
static size_t take_frame(iproto_link_t *link)
{
    iproto_direct_t *direct = &link->either.direct;
    move_frames(link, 0);
    if (direct->current == 0) {
        return 0;
    }
    const unsigned behind = buffer_of(link)[0] + 2U;
    direct->first = (uint16_t)(behind < direct->current ? behind : direct->current);
    const size_t length = direct->first - 1U;

    const size_t size = link->config->buffer_size;
    const unsigned limit = direct->first + IPROTO_DIRECT_BACKLOG;
    if (direct->end <= limit && limit < size) {
        move_frames(link, (unsigned)size - IPROTO_DIRECT_BACKLOG);
    }
    return length;
}

static uint32_t listen(iproto_link_t *link, iproto_frame_found_t *found)
{
    iproto_direct_t *direct = &link->either.direct;
    uint32_t sleep_us = IPROTO_FOREVER;
    const uint32_t quiet_us = hold_and_look(link);
    if (direct->state == GATHERING) {
        if (quiet_us < link->timing.end_us) {
            sleep_us = link->timing.end_us - quiet_us;
        } else {
            close_frame(link);
            direct->state = QUIET;
        }
    }
    const size_t length = take_frame(link);
    hold(link, false);
    if (length == 0) {
        return sleep_us;
    }
    const uint8_t *frame = iproto_link_frame(link);
    if (!iproto_burst_is_frame(link, frame, length, found)) {
        iproto_link_trace(link, IPROTO_TRACE_BAD_CHECKSUM, frame, length);
    }
    return 0;
}

/* Hands the reply to the interrupt, which must be held, and lets that go. */
static void start_sending(iproto_link_t *link)
{
    iproto_direct_t *direct = &link->either.direct;
    const uint8_t *reply = iproto_link_frame(link);
    const size_t length = link->sender.length;
    forget_frames(direct);
    direct->unsent = reply;
    direct->reply_end = reply + length;
    direct->state = SENDING;
    hold(link, false);

    iproto_sender_begin(link);
    const iproto_port_t *port = link->config->port;
    if (port->write(port->context, reply, length) < 0) {
        iproto_link_lose_port(link);
        iproto_direct_sent(link, link->intake.last_us);
    }
}

static uint32_t speak(iproto_link_t *link, uint32_t delay_us)
{
    const iproto_direct_t *direct = &link->either.direct;
    if (iproto_sender_is_waiting(link)) {
        const uint32_t turn_us = iproto_sender_turn_us(link, link->timing.end_us, delay_us);
        const uint32_t quiet_us = hold_and_look(link);
        const bool line_free = direct->state == QUIET && direct->first == direct->end;
        if (!line_free || quiet_us < turn_us) {
            hold(link, false);
            return line_free ? turn_us - quiet_us : iproto_sender_withhold(link);
        }
        start_sending(link);
    }
    if (direct->state == SENDING) {
        return (uint32_t)(direct->reply_end - direct->unsent + 1) * link->timing.character_us;
    }
    iproto_sender_finish(link);
    return 0;
}

static iproto_status_t prepare(iproto_link_t *link)
{
    const iproto_link_config_t *config = link->config;
    if (!config->port->hold || config->echo || link->timing.finder ||
        link->role->awaits == IPROTO_AWAITS_REPLIES) {
        return IPROTO_BAD_ARGUMENT;
    }
    hold(link, true);
    forget_frames(&link->either.direct);
    link->either.direct.state = STRAYED;
    hold(link, false);
    return IPROTO_OK;
}

const iproto_listener_t iproto_listen_direct = {
    .listen = listen, .speak = speak, .prepare = prepare, .timed = true, .direct = true};
