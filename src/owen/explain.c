/* What an OWEN frame's fields mean. */
#include "wire.h"

#include <industrialproto/explain.h>

static bool is_error(const uint8_t *payload, size_t length)
{
    return iproto_get_be16(payload + 2) == IPROTO_OWEN_ERROR_HASH && length > IPROTO_OWEN_HEAD &&
           !(payload[1] & IPROTO_OWEN_REQUEST_FLAG);
}

static void outline_long(const uint8_t *payload, size_t length, iproto_outline_t *outline)
{
    outline->fit = IPROTO_FIT_USUAL;
    outline->has_address = true;
    outline->address = iproto_owen_address_field(payload);
    outline->broadcast = outline->address >= IPROTO_OWEN11_BROADCAST;
    if (is_error(payload, length)) {
        outline->direction = IPROTO_DIRECTION_REPLY;
        return;
    }
    /* A write and the answer to a read look alike. */
    outline->reversible = !(payload[1] & IPROTO_OWEN_REQUEST_FLAG) && !outline->broadcast;
    if (!outline->reversible || length == IPROTO_OWEN_HEAD) {
        outline->direction = IPROTO_DIRECTION_REQUEST;
    }
    outline->body = payload + 1;
    outline->body_length = length - 1U;
}

static void outline_short(const uint8_t *payload, size_t length, iproto_outline_t *outline)
{
    outline_long(payload, length, outline);
    if (outline->address != (unsigned)payload[0] << IPROTO_OWEN_SHORT_SHIFT) {
        outline->fit = IPROTO_FIT_NONE;
    }
    outline->address = payload[0];
}

static void describe(const iproto_opened_t *frame, const iproto_field_sink_t *sink)
{
    const uint8_t *payload = frame->payload;
    const bool reads = (payload[1] & IPROTO_OWEN_REQUEST_FLAG) != 0;
    const iproto_frame_field_t data = {.name = "data",
                                       .kind = IPROTO_FIELD_BYTES,
                                       .bytes = payload + IPROTO_OWEN_HEAD,
                                       .length = frame->length - IPROTO_OWEN_HEAD};
    iproto_explain_number(sink, "request_flag", reads, reads ? "read" : NULL);
    iproto_explain_bytes(sink, "hash", payload + 2, 2);
    sink->put(sink->context, &data);
    if (is_error(payload, frame->length)) {
        iproto_explain_number(sink, "error", data.bytes[0], iproto_owen_error_text(data.bytes[0]));
        iproto_explain_bytes(sink, "failed_hash", data.bytes + 1, data.length - 1U);
    } else if (reads && data.length == IPROTO_OWEN_INDEX_LENGTH) {
        iproto_explain_number(sink, "index", iproto_get_be16(data.bytes), NULL);
    }
}

static iproto_status_t touches(iproto_target_t *target, iproto_item_t *item,
                               const iproto_request_t *request)
{
    const iproto_place_t *place = &item->place;
    const iproto_reply_t as_reply = {.body = request->body, .length = request->length};
    const size_t length = request->length - IPROTO_OWEN_BODY_HEAD;
    iproto_request_t read;
    if (iproto_get_be16(request->body + 1) != place->key ||
        iproto_owen_driver.read.ask(target, item, &read) != IPROTO_OK ||
        read.address != request->address) {
        return IPROTO_NOT_FOUND;
    }
    if (place->indexed && (length < IPROTO_OWEN_INDEX_LENGTH ||
                           iproto_get_be16(request->body + request->length -
                                           IPROTO_OWEN_INDEX_LENGTH) != place->index)) {
        return IPROTO_NOT_FOUND;
    }
    if (iproto_owen_request_reads(request)) {
        return IPROTO_PENDING;
    }
    return place->format == IPROTO_OWEN_COMMAND
               ? IPROTO_OK
               : target->route->driver->read.take(target, item, &read, &as_reply);
}

const iproto_explainer_t iproto_owen_explainer = {&iproto_owen_client, "\r",     4,      1,
                                                  outline_short,       describe, touches};

const iproto_explainer_t iproto_owen11_explainer = {&iproto_owen11_client, "\r",     4,      1,
                                                    outline_long,          describe, touches};
