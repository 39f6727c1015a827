/* The parts of a link. They are declared here only so that callers can own the memory, and may
 * change in any release. Each part is written only by the files of its name in src/link/, and
 * docs/link.md says how they work together. */
#ifndef IPROTO_LINK_PARTS_H
#define IPROTO_LINK_PARTS_H

#include <industrialproto/framing.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Private: what follows from the line format and the framings. */
typedef struct iproto_timing {
    uint8_t parity;
    bool by_silence; /* one of the framings is delimited by silence */
    uint32_t character_us;
    uint32_t t15_us; /* from one byte's end to the next's, with 1.5 characters between them */
    uint32_t t35_us;
    uint32_t end_us;               /* the silence that ends a burst: t3.5, or a longer gap */
    const iproto_finder_t *finder; /* set if the timed listener has to search */
} iproto_timing_t;

/* Private: bytes and silences, as the port tells them. */
typedef struct iproto_intake {
    uint8_t held;             /* the byte that has been read ahead */
    bool holding;             /* there is one */
    bool heard;               /* something other than the echo has come since sending */
    iproto_arrival_t arrival; /* of the last read */
    uint32_t last_us;         /* the end of the last byte on the line, but for the one held */
    uint32_t batch_us; /* the time on the line of the bytes that came all at once, up to a limit */
} iproto_intake_t;

/* Private: the received bytes that the buffer still keeps. */
typedef struct iproto_window {
    bool behind_noise; /* the byte before them was dropped, with no silence since */
    uint16_t start;
    uint16_t end;
    uint16_t unflagged; /* bytes before the first that the port flagged as damaged */
    uint16_t flagged;   /* bytes from that one to the last; 0 if there is none */
    uint16_t dropped;   /* a wrapping count of all bytes that were dropped */
} iproto_window_t;

/* Private: the window's last bytes, which came without a silence. */
typedef struct iproto_burst {
    uint16_t length;
    uint16_t break_at; /* bytes before a gap of more than t1.5; 0 if there was none */
} iproto_burst_t;

/* Private: what is known of the frame that may begin at the window's start. */
typedef struct iproto_search {
    uint8_t cause;      /* the trace event for it, should it be dropped */
    uint16_t checked;   /* its length when it was last judged */
    uint16_t wanted;    /* the length at which a verdict may change */
    uint16_t ruled_out; /* a bit for each framing that it is not */
    uint32_t stall_us;  /* the silence at which a verdict may change */
} iproto_search_t;

/* Private: what the buffered listener knows of its framings. */
typedef struct iproto_buffered {
    uint8_t min_frame;  /* so many bytes can be read without passing a frame's end */
    bool keeps_flagged; /* a checksum may overrule the port's error flag */
} iproto_buffered_t;

/* Private: the frame going out. */
typedef struct iproto_sender {
    uint8_t state;
    uint16_t length;
    uint16_t written;
    uint16_t dropped_before; /* the window's count when the frame was queued */
    const iproto_framing_t *framing;
} iproto_sender_t;

/* Private: what was sent, and how much of it has come back. */
typedef struct iproto_echo_watch {
    bool watching;   /* the comparison has failed, and the listener has the buffer */
    uint16_t length; /* 0 when no echo is awaited */
    uint16_t matched;
    uint16_t pause_at;       /* bytes that matched before a silence; 0 if there was none */
    uint16_t dropped_before; /* the window's count when sending began */
    uint32_t fingerprint;
} iproto_echo_watch_t;

/* Private: what an interrupt has put into the buffer. The offsets count from its byte 0. */
typedef struct iproto_direct {
    volatile uint8_t state;
    uint16_t first;        /* the oldest frame that waits */
    uint16_t current;      /* the frame that is coming in, or where the next will */
    uint16_t end;          /* behind the last byte */
    uint32_t last_us;      /* the end of the last byte, received or sent */
    const uint8_t *unsent; /* the rest of the reply, which the port has yet to take */
    const uint8_t *reply_end;
} iproto_direct_t;

#ifdef __cplusplus
}
#endif

#endif
