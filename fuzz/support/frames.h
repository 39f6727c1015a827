/* Frames made from an input, with their checksums right, and what must hold of any framing. */
#ifndef FUZZ_FRAMES_H
#define FUZZ_FRAMES_H

#include "../../hal/sim/mend.h"
#include "input.h"

/* It may be longer than its framing allows, and need not be sound. */
typedef struct {
    size_t length;
    uint8_t bytes[IPROTO_SIM_FRAME_ROOM];
} frame_t;

/* A payload of the input's, sealed. */
void take_frame(input_t *input, const iproto_framing_t *framing, frame_t *frame);

/* A body of the input's, most often with its counts made to agree. Returns whether the protocol
 * can carry it in a frame that has only one reading. */
bool take_request(input_t *input, const iproto_client_protocol_t *protocol, uint16_t address,
                  iproto_request_t *request);

void frame_of_request(const iproto_request_t *request, frame_t *frame);
bool is_sound(const iproto_framing_t *framing, const frame_t *frame);
bool has_checksum(const iproto_framing_t *framing);

/* Changes the length and some bytes of a sound frame's payload, and seals it again. */
void forge(input_t *input, const iproto_framing_t *framing, frame_t *frame);

/* Holds a sound frame against a request. If it is the answer, the caller frees reply->body, which
 * is a copy of just its size. */
iproto_status_t match_frame(const iproto_request_t *request, const frame_t *frame,
                            iproto_reply_t *reply);
void free_reply(iproto_reply_t *reply);

/* Judges bytes of the input's, a frame among them, as a link would. */
void check_framing(input_t *input, const iproto_framing_t *framing);

#endif
