/* A port with a virtual clock, which a target scripts. Unlike a node of the virtual bus it can
 * bend time in any way that the HAL allows, and it holds the link to its side of that contract:
 * each byte is traced once, a poll's work is bounded, and the driver is on while bytes leave. */
#ifndef FUZZ_WIRE_H
#define FUZZ_WIRE_H

#include "input.h"

#define WIRE_QUEUE 2048U

/* Longer than any protocol lets a frame pause. */
#define WIRE_LONG_SILENCE_US 6000000U

typedef struct {
    iproto_port_t port;

    /* What runs on the port: it returns how long it may sleep. */
    uint32_t (*poll)(void *context);
    void (*on_frame)(void *context); /* optional: `frame` has been sent */
    void *context;

    /* Options. */
    bool unstamped; /* it does not know when bytes came */
    bool echoes;    /* it receives what it sends, `echo_us` late */
    bool slow;      /* bytes take their time to leave */
    bool may_cut;   /* the link may give a frame up half sent, as a client that is held up does */
    bool lost;      /* reads and writes fail */
    size_t run;     /* the most bytes that a read returns; 0 means 1 */
    size_t fifo;    /* the most bytes that a write takes; 0 means all */
    uint32_t echo_us;
    uint32_t late_us; /* by which a poll comes later than it should */
    bool stop;        /* set from a poll to end wire_run */

    /* To be read. */
    uint64_t now_us;
    uint32_t character_us;
    unsigned frames_sent;
    unsigned frames_received;
    uint8_t frame[IPROTO_MAX_FRAME]; /* the last one sent */
    size_t frame_length;

    /* Private. */
    uint64_t wake_us;
    uint64_t sent_until_us;
    bool shown;
    bool driving;
    size_t written;
    unsigned work;     /* calls in this poll */
    unsigned progress; /* bytes moved in this poll */
    unsigned idle_polls;
    unsigned untraced[256]; /* by their value, the bytes that the link has taken */
    bool has_received;      /* a frame, in this poll */
    size_t written_over;    /* bytes traced behind one, whose values the reply may have replaced */
    size_t first;
    size_t end;
    struct wire_byte {
        uint64_t due_us;
        uint8_t value;
        uint8_t errors;
    } queue[WIRE_QUEUE];
} wire_t;

/* The clock starts `before_wrap_us` before it wraps. */
void wire_init(wire_t *wire, uint32_t before_wrap_us, uint32_t (*poll)(void *), void *context);

/* The trace hook for a link on this port, with the wire as its context. */
iproto_trace_fn wire_trace;

/* A link on this port, with a listener of the input's choice and no buffer. */
iproto_link_config_t wire_take_link(wire_t *wire, input_t *input);

/* Gives a link the least buffer for `max_frame`, and `spare` bytes more. Free it afterwards. */
void wire_give_buffer(iproto_link_config_t *link, size_t max_frame, size_t spare);

/* Lets time pass, with a poll whenever one is due. */
void wire_run(wire_t *wire, uint64_t duration_us);

/* Makes a poll due now. */
void wire_wake(wire_t *wire);

/* From a poll: it has got on with something other than this port, so it is not spinning. */
void wire_note_progress(wire_t *wire);

/* Bytes that start to arrive after `delay_us`, back to back; `errors` are the first one's. */
void wire_queue(wire_t *wire, uint32_t delay_us, const uint8_t *bytes, size_t length,
                uint8_t errors);

/* Queues bytes, and runs until they have come. */
void wire_play(wire_t *wire, const uint8_t *bytes, size_t length, uint8_t errors);

/* Whether every byte that the link has taken has been traced. */
bool wire_is_all_traced(const wire_t *wire);

#endif
