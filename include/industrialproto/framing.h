/* A framing: what the link knows of a protocol. Needed only to add a protocol, or to use frames
 * without a link.
 *
 * A frame is what goes on the wire. Its payload is the address and the message, without
 * delimiters, checksum or text encoding. docs/library/adding-a-protocol.md has a whole example. */
#ifndef IPROTO_FRAMING_H
#define IPROTO_FRAMING_H

#include <industrialproto/hal.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Received bytes that may begin with a frame. Other frames or noise may follow it. */
typedef struct iproto_candidate {
    const uint8_t *bytes;
    size_t length;  /* at least 1 */
    size_t checked; /* this many got IPROTO_NEED_MORE before, and need not be looked at again */
    bool ended;     /* the line fell silent behind them: no more will come */
    bool searching; /* the byte before was dropped, so a weak checksum deserves less trust */
} iproto_candidate_t;

/* A judge's verdicts. A positive verdict is the length of the sound frame that the candidate
 * begins with. For a frame whose length is unknown, ask for more until `ended`, and then let the
 * checksum decide. */
#define IPROTO_NEED_MORE 0
#define IPROTO_NOT_MINE (-1)
#define IPROTO_DAMAGED (-2) /* shaped like a frame, but with the wrong checksum */

/* Opaque. A framing names it so that firmware that has no need of the search does not link it. */
typedef struct iproto_finder iproto_finder_t;
extern const iproto_finder_t iproto_find_by_content;

/* A framing is of one of two kinds, and fills in the two fields for its own. Either must know both
 * requests and replies, so that other units' frames are skipped whole. All functions are pure. */
typedef struct iproto_framing {
    const char *name;
    uint16_t max_frame; /* the longest frame, plus any bytes behind it that a judge needs to see */
    uint8_t header;     /* bytes at the start of an opened frame that are not its payload */

    /* With `measure`: the checksum has only 8 bits, so a frame found in a search is believed only
     * if its length is known and silence follows it, or one stray byte and silence. Another unit's
     * needs its reply behind it. */
    bool weak;

    /* Frames that mark their own start and end: &iproto_find_by_content, and a judge. */
    const iproto_finder_t *finder;
    int (*judge)(const iproto_candidate_t *candidate);

    /* Frames that silence delimits, whose first byte is the address. `measure` gives the length
     * that a request or a reply must have, judging by its first `available` bytes (at least 2):
     * any length above `available` if those do not tell yet, and 0 if only the silence can.
     * `is_sound` says whether any number of bytes are exactly one frame.
     *
     * A framing with a judge may have `measure` too, if a length field tells when it is worth
     * judging again. It must then never give more than the frame has. */
    size_t (*measure)(const uint8_t *bytes, size_t available, bool reply);
    bool (*is_sound)(const uint8_t *frame, size_t length);

    /* Turns a frame that was found sound into its payload, in place, and returns the
     * payload's length. The payload lies at frame + header. */
    size_t (*open)(uint8_t *frame, size_t length);

    /* The reverse: makes a frame of the payload at frame + header, in place, and returns its
     * length. The buffer holds max_frame bytes. */
    size_t (*seal)(uint8_t *frame, size_t payload_length);

    /* The longest silence allowed within a frame. 0 leaves it to the baud rate: 1.5 characters if
     * silence delimits frames, and otherwise 3.5. */
    uint32_t gap_us;

    /* Optional. The checksum's width. A buffered listener believes a sound frame although the port
     * has flagged bytes of it, if this is at least 16, or 8 on a line without parity. */
    uint8_t check_bits;

    /* Optional. No frame is shorter, so a buffered listener reads as many bytes at once. */
    uint8_t min_frame;
} iproto_framing_t;

/* Checks that `frame` is exactly one sound frame, going either way. Returns IPROTO_OK,
 * IPROTO_BAD_CHECKSUM or IPROTO_BAD_FRAME. */
iproto_status_t iproto_frame_check(const iproto_framing_t *framing, const uint8_t *frame,
                                   size_t length);

#ifdef __cplusplus
}
#endif

#endif
