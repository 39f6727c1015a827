#include "peek.h"

#include <industrialproto/checksum.h>
#include <industrialproto/codec.h>
#include <string.h>

/* The payload lies behind the opening brace, and a body is the payload without its address. */
enum { HEADER = 1, CRC_AT = 6, END_AT = 8 };
enum { ADDRESS, KIND, NUMBER, VALUE, PAYLOAD_LENGTH = 5, BODY_LENGTH = 4 };

static bool is_request(uint8_t kind)
{
    return kind == PEEK_READ || kind == PEEK_WRITE;
}

/* Frames */

static int judge(const iproto_candidate_t *candidate)
{
    const uint8_t *bytes = candidate->bytes;
    if (bytes[0] != '{') {
        return IPROTO_NOT_MINE;
    }
    if (candidate->length < PEEK_MAX_FRAME) {
        return IPROTO_NEED_MORE;
    }
    if (bytes[END_AT] != '}') {
        return IPROTO_NOT_MINE;
    }
    return iproto_crc16(bytes + HEADER, PAYLOAD_LENGTH) == iproto_get_le16(bytes + CRC_AT)
               ? (int)PEEK_MAX_FRAME
               : IPROTO_DAMAGED;
}

static size_t open_frame(uint8_t *frame, size_t length)
{
    (void)frame; /* a text protocol would decode it here */
    (void)length;
    return PAYLOAD_LENGTH;
}

static size_t seal(uint8_t *frame, size_t payload_length)
{
    frame[0] = '{';
    iproto_put_le16(frame + CRC_AT, iproto_crc16(frame + HEADER, payload_length));
    frame[END_AT] = '}';
    return PEEK_MAX_FRAME;
}

const iproto_framing_t peek_framing = {
    .name = "peek",
    .max_frame = PEEK_MAX_FRAME,
    .header = HEADER,
    .finder = &iproto_find_by_content,
    .judge = judge,
    .open = open_frame,
    .seal = seal,
};

/* Server */

static uint16_t addressee(const uint8_t *payload, size_t length)
{
    (void)length;
    return is_request(payload[KIND]) ? payload[ADDRESS] : IPROTO_NOBODY;
}

static bool serve(iproto_call_t *call)
{
    const iproto_map_t *map = call->service->map;
    uint8_t *payload = call->payload;
    uint16_t word = iproto_get_be16(payload + VALUE);
    call->range.table = IPROTO_HOLDING_REGISTERS;
    call->range.address = payload[NUMBER];
    call->range.count = 1;
    const iproto_status_t status = payload[KIND] == PEEK_READ
                                       ? iproto_map_read(map, &call->range, &word)
                                       : iproto_map_write(map, &call->range, &word);
    payload[KIND] = status == IPROTO_OK ? PEEK_DONE : PEEK_REFUSED;
    iproto_put_be16(payload + VALUE, status == IPROTO_OK ? word : (uint16_t)status);
    return true; /* the reply is as long as the request, so call->length stays */
}

const iproto_server_protocol_t peek_server = {
    .framing = &peek_framing, .addressee = addressee, .serve = serve};

/* Client */

static iproto_status_t classify(iproto_request_t *request)
{
    if (request->address > UINT8_MAX || request->length != BODY_LENGTH ||
        !is_request(request->body[0])) {
        return IPROTO_BAD_ARGUMENT;
    }
    request->writes = request->body[0] != PEEK_READ;
    return IPROTO_OK;
}

static size_t encode(const iproto_request_t *request, uint8_t *frame)
{
    frame[HEADER + ADDRESS] = (uint8_t)request->address;
    memcpy(frame + HEADER + KIND, request->body, BODY_LENGTH);
    return PAYLOAD_LENGTH;
}

static iproto_status_t match(const iproto_request_t *request, const uint8_t *frame,
                             size_t payload_length, iproto_reply_t *reply)
{
    const uint8_t *payload = frame + HEADER;
    if (payload[ADDRESS] != request->address || payload[NUMBER] != request->body[NUMBER - KIND] ||
        (payload[KIND] != PEEK_DONE && payload[KIND] != PEEK_REFUSED)) {
        return IPROTO_BAD_REPLY;
    }
    reply->body = payload + KIND;
    reply->length = payload_length - KIND;
    if (payload[KIND] == PEEK_DONE) {
        return IPROTO_OK;
    }
    reply->has_code = true;
    reply->code = iproto_get_be16(payload + VALUE);
    return IPROTO_REFUSED;
}

const iproto_client_protocol_t peek_client = {.name = "peek",
                                              .framing = &peek_framing,
                                              .classify = classify,
                                              .encode = encode,
                                              .match = match};

iproto_status_t peek_request(iproto_request_t *request, uint16_t address, peek_kind_t kind,
                             uint8_t number, uint16_t value)
{
    const uint8_t body[] = {(uint8_t)kind, number, (uint8_t)(value >> 8), (uint8_t)value};
    return iproto_request_raw(request, &peek_client, address, body, sizeof body);
}

iproto_status_t peek_reply_value(const iproto_reply_t *reply, uint16_t *value)
{
    if (reply->length != BODY_LENGTH || reply->body[0] != PEEK_DONE) {
        return IPROTO_BAD_ARGUMENT;
    }
    *value = iproto_get_be16(reply->body + VALUE - KIND);
    return IPROTO_OK;
}
