/* Which requests are harmless, and which frames answer them. */
#include "../core/bytes.h"
#include "wire.h"

#define HASH_LENGTH 2U

static uint32_t address_field(const iproto_request_t *request)
{
    const unsigned shift = request->protocol == &iproto_owen11_client ? 0 : IPROTO_OWEN_SHORT_SHIFT;
    return (uint32_t)request->address << shift;
}

static iproto_status_t classify(iproto_request_t *request)
{
    uint8_t *body = request->body;
    if (request->length == HASH_LENGTH) {
        iproto_bytes_move(body + 1, body, HASH_LENGTH);
        body[0] = IPROTO_OWEN_REQUEST_FLAG;
        request->length++;
    }
    const size_t length = request->length - IPROTO_OWEN_BODY_HEAD;
    if (address_field(request) > IPROTO_OWEN_MAX_ADDRESS_FIELD || length > IPROTO_OWEN_MAX_DATA) {
        return IPROTO_BAD_ARGUMENT;
    }
    const size_t stated = body[0] & IPROTO_OWEN_LENGTH_MASK;
    if (stated != 0 && stated != length) {
        return IPROTO_BAD_ARGUMENT;
    }
    body[0] = (uint8_t)((body[0] & IPROTO_OWEN_REQUEST_FLAG) | length);
    request->writes = !iproto_owen_request_reads(request);
    request->no_reply = address_field(request) >= IPROTO_OWEN11_BROADCAST;
    return IPROTO_OK;
}

static size_t encode(const iproto_request_t *request, uint8_t *payload)
{
    iproto_bytes_move(payload + 1, request->body, request->length);
    iproto_put_be16(payload, (uint16_t)(address_field(request) << 5 | request->body[0]));
    return request->length + 1U;
}

/* The hash has been found right. */
static bool answers(const iproto_request_t *request, const iproto_owen_message_t *message)
{
    const uint8_t *sent = request->body + IPROTO_OWEN_BODY_HEAD;
    if (!iproto_owen_request_reads(request)) {
        return message->length == request->length - IPROTO_OWEN_BODY_HEAD &&
               iproto_bytes_equal(message->data, sent, message->length);
    }
    if (!iproto_owen_read_is_indexed(request)) {
        return true;
    }
    if (message->length <= IPROTO_OWEN_INDEX_LENGTH) {
        return message->length == 1 && message->data[0] >= IPROTO_OWEN_KNOWN_WRONG;
    }
    return iproto_bytes_equal(message->data + message->length - IPROTO_OWEN_INDEX_LENGTH, sent,
                              IPROTO_OWEN_INDEX_LENGTH);
}

static iproto_status_t match(const iproto_request_t *request, const uint8_t *payload, size_t length,
                             iproto_reply_t *reply)
{
    const uint16_t hash = iproto_get_be16(request->body + 1);
    iproto_owen_message_t message;
    if (iproto_owen_unpack(&message, payload, length) != IPROTO_OK || message.reads ||
        message.address != address_field(request)) {
        return IPROTO_BAD_REPLY;
    }
    reply->body = payload + 1;
    reply->length = length - 1U;
    if (message.hash == hash && answers(request, &message)) {
        return IPROTO_OK;
    }
    if (message.hash != IPROTO_OWEN_ERROR_HASH || message.length != IPROTO_OWEN_ERROR_LENGTH ||
        iproto_get_be16(message.data + 1) != hash) {
        return IPROTO_BAD_REPLY;
    }
    reply->has_code = true;
    reply->code = message.data[0];
    return IPROTO_REFUSED;
}

const iproto_client_protocol_t iproto_owen_client = {
    .name = "owen",
    .framing = &iproto_owen_framing,
    .classify = classify,
    .encode = encode,
    .match = match,
    .code_text = iproto_owen_error_text,
};

const iproto_client_protocol_t iproto_owen11_client = {
    .name = "owen11",
    .framing = &iproto_owen_framing,
    .classify = classify,
    .encode = encode,
    .match = match,
    .code_text = iproto_owen_error_text,
};
