#include "frames.h"

#include <stdlib.h>
#include <string.h>

#define MOST_PAYLOAD (IPROTO_SIM_PAYLOAD_ROOM - 1U)

void take_frame(input_t *input, const iproto_framing_t *framing, frame_t *frame)
{
    uint8_t *payload = frame->bytes + framing->header;
    memset(frame, 0, sizeof *frame);
    size_t length = take_bytes(input, payload, MOST_PAYLOAD);
    if (!take_flag(input)) {
        length = iproto_sim_mend_length(framing, payload, length);
    }
    frame->length = framing->seal(frame->bytes, length);
}

/* It reads as noise and that other frame too, and a receiver may answer either. */
static bool ends_in_another_frame(const iproto_request_t *request)
{
    const iproto_framing_t *framing = request->protocol->framing;
    frame_t frame;
    if (framing->finder) {
        return false;
    }
    frame_of_request(request, &frame);
    for (size_t at = 1; at + 2U <= frame.length; at++) {
        if (framing->is_sound(frame.bytes + at, frame.length - at)) {
            return true;
        }
    }
    return false;
}

bool take_request(input_t *input, const iproto_client_protocol_t *protocol, uint16_t address,
                  iproto_request_t *request)
{
    uint8_t payload[IPROTO_SIM_PAYLOAD_ROOM] = {0};
    size_t length = 1U + take_bytes(input, payload + 1, MOST_PAYLOAD);
    if (!take_flag(input)) {
        length = iproto_sim_mend_length(protocol->framing, payload, length);
    }
    uint8_t *body = copy_of(payload + 1, length - 1U);
    const iproto_status_t status =
        iproto_request_raw(request, protocol, address, body, length - 1U);
    free(body);
    REQUIRE(status == IPROTO_OK || status == IPROTO_BAD_ARGUMENT);
    return status == IPROTO_OK && !ends_in_another_frame(request);
}

void frame_of_request(const iproto_request_t *request, frame_t *frame)
{
    const iproto_framing_t *framing = request->protocol->framing;
    uint8_t *buffer = allocate(framing->max_frame);
    frame->length = framing->seal(buffer, request->protocol->encode(request, buffer));
    memcpy(frame->bytes, buffer, frame->length);
    free(buffer);
}

bool is_sound(const iproto_framing_t *framing, const frame_t *frame)
{
    uint8_t *bytes = copy_of(frame->bytes, frame->length);
    const iproto_status_t status = iproto_frame_check(framing, bytes, frame->length);
    free(bytes);
    return status == IPROTO_OK;
}

bool has_checksum(const iproto_framing_t *framing)
{
    return strcmp(framing->name, "tcp") != 0 && strcmp(framing->name, "dcon-plain") != 0;
}

void forge(input_t *input, const iproto_framing_t *framing, frame_t *frame)
{
    uint8_t *payload = frame->bytes + framing->header;
    const size_t length = framing->open(frame->bytes, frame->length);
    memset(payload + length, 0, IPROTO_SIM_PAYLOAD_ROOM - length);
    const uint8_t new_length = (uint8_t)(length + take_byte(input));
    const size_t at = take_byte(input);
    take_bytes(input, payload + at, MOST_PAYLOAD - at);
    frame->length = framing->seal(frame->bytes, new_length);
}

iproto_status_t match_frame(const iproto_request_t *request, const frame_t *frame,
                            iproto_reply_t *reply)
{
    const iproto_client_protocol_t *protocol = request->protocol;
    uint8_t *bytes = copy_of(frame->bytes, frame->length);
    const size_t length = protocol->framing->open(bytes, frame->length);
    uint8_t *opened = copy_of(bytes, protocol->framing->header + length);
    *reply = (iproto_reply_t){0};
    const iproto_status_t status = protocol->match(request, opened, length, reply);
    REQUIRE(status == IPROTO_OK || status == IPROTO_REFUSED || status == IPROTO_BAD_REPLY);
    reply->body = status == IPROTO_BAD_REPLY ? NULL : copy_of(reply->body, reply->length);
    if (status == IPROTO_REFUSED && reply->has_code && protocol->code_text) {
        const char *text = protocol->code_text(reply->code);
        REQUIRE(!text || text[0] != '\0');
    }
    free(opened);
    free(bytes);
    return status;
}

void free_reply(iproto_reply_t *reply)
{
    free((void *)(uintptr_t)reply->body); /* NOLINT(performance-no-int-to-ptr) */
    *reply = (iproto_reply_t){0};
}

static bool have_one_payload(const iproto_framing_t *framing, frame_t a, frame_t b)
{
    const size_t length = framing->open(a.bytes, a.length);
    return length == framing->open(b.bytes, b.length) &&
           memcmp(a.bytes + framing->header, b.bytes + framing->header, length) == 0;
}

static void check_sound_frame(input_t *input, const iproto_framing_t *framing, const frame_t *frame)
{
    frame_t other = *frame;
    REQUIRE(is_sound(framing, frame));
    other.length = framing->seal(other.bytes, framing->open(other.bytes, other.length));
    REQUIRE(is_sound(framing, &other) && have_one_payload(framing, *frame, other));

    const size_t bit = take_word(input) % (8U * frame->length);
    other = *frame;
    other.bytes[bit / 8U] ^= (uint8_t)(1U << bit % 8U);
    REQUIRE(!has_checksum(framing) || !is_sound(framing, &other) ||
            have_one_payload(framing, *frame, other));
}

/* What was `checked` before must save time and change nothing. Returns the verdict. */
static int judge_start(const iproto_framing_t *framing, const frame_t *frame,
                       iproto_candidate_t candidate)
{
    uint8_t *bytes = copy_of(frame->bytes, candidate.length);
    int verdict = IPROTO_NEED_MORE;
    candidate.bytes = bytes;
    if (framing->finder) {
        verdict = framing->judge(&candidate);
        candidate.checked = 0;
        REQUIRE(verdict == framing->judge(&candidate));
        REQUIRE(verdict >= IPROTO_DAMAGED && verdict <= (int)candidate.length);
    } else if (candidate.length >= 2) {
        (void)framing->measure(bytes, candidate.length, candidate.searching);
        verdict = framing->is_sound(bytes, candidate.length) ? (int)candidate.length : 0;
    }
    free(bytes);
    return verdict;
}

void check_framing(input_t *input, const iproto_framing_t *framing)
{
    iproto_candidate_t candidate = {.searching = take_flag(input)};
    const size_t piece = 1U + take_byte(input);
    frame_t frame;
    frame_t behind;
    if (take_flag(input)) {
        frame.length = take_bytes(input, frame.bytes, sizeof frame.bytes);
    } else {
        take_frame(input, framing, &frame);
        take_frame(input, framing, &behind);
        for (size_t i = 0; i < behind.length && frame.length < sizeof frame.bytes; i++) {
            frame.bytes[frame.length++] = behind.bytes[i];
        }
    }
    int verdict = IPROTO_NEED_MORE;
    while (verdict == IPROTO_NEED_MORE && !candidate.ended && frame.length > 0) {
        const size_t left = frame.length - candidate.length;
        candidate.checked = candidate.length;
        candidate.ended = left == 0;
        candidate.length += piece < left ? piece : left;
        verdict = judge_start(framing, &frame, candidate);
    }
    if (verdict > 0) {
        frame.length = (size_t)verdict;
        check_sound_frame(input, framing, &frame);
    }
}
