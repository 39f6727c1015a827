/* What an IM frame's fields mean. */
#include "driver.h"
#include "frame.h"

#include <industrialproto/explain.h>

static const char *function_text(unsigned function)
{
    if (function == IPROTO_IM_READ) {
        return "read";
    }
    return function == IPROTO_IM_WRITE ? "write" : NULL;
}

/* Most values have a zero byte, and no known code is 0. */
static bool has_a_zero(const uint8_t *data, size_t count)
{
    while (count > 0 && data[count - 1U] != 0) {
        count--;
    }
    return count > 0;
}

static void outline_frame(const uint8_t *payload, size_t length, iproto_outline_t *outline)
{
    const unsigned function = payload[IM_FUNCTION];
    const size_t count = length - IM_DATA;
    const bool failure = (function & IPROTO_IM_FAILURE) != 0;
    const bool known = function_text(function & ~(unsigned)IPROTO_IM_FAILURE) != NULL;
    outline->fit = known && (failure || count > 0) ? IPROTO_FIT_USUAL : IPROTO_FIT_ODD;
    outline->has_address = true;
    outline->address = payload[IM_ADDRESS];
    outline->reversible = !failure;
    if (failure ||
        (function == IPROTO_IM_READ && count > 2 && has_a_zero(payload + IM_DATA, count))) {
        outline->direction = IPROTO_DIRECTION_REPLY;
        return;
    }
    outline->direction = known ? IPROTO_DIRECTION_REQUEST : IPROTO_DIRECTION_UNKNOWN;
    outline->body = payload + IM_FUNCTION;
    outline->body_length = length - IM_FUNCTION;
}

static void describe(const iproto_opened_t *frame, const iproto_field_sink_t *sink)
{
    const uint8_t *payload = frame->payload;
    const unsigned function = payload[IM_FUNCTION] & ~(unsigned)IPROTO_IM_FAILURE;
    const bool lists_codes =
        function == IPROTO_IM_READ && frame->direction == IPROTO_DIRECTION_REQUEST;
    iproto_explain_number(sink, "function", function, function_text(function));
    if (function != payload[IM_FUNCTION]) {
        iproto_explain_number(sink, "failure", 1, "refused");
    }
    iproto_explain_number(sink, "count", payload[IM_COUNT], NULL);
    iproto_explain_bytes(sink, lists_codes ? "codes" : "data", payload + IM_DATA,
                         frame->length - IM_DATA);
}

/* A code and its value are written as they are read, so the driver is shown them as an answer. */
static iproto_status_t take_written(iproto_target_t *target, iproto_item_t *item,
                                    const uint8_t *entry, size_t length)
{
    const iproto_reply_t reply = {.body = entry - IM_BODY_DATA, .length = IM_BODY_DATA + length};
    iproto_request_t read;
    return iproto_im_driver.read.ask(target, item, &read) == IPROTO_OK
               ? iproto_im_driver.read.take(target, item, &read, &reply)
               : IPROTO_NOT_FOUND;
}

static iproto_status_t touches(iproto_target_t *target, iproto_item_t *item,
                               const iproto_request_t *request)
{
    const bool reads = request->body[IM_BODY_FUNCTION] == IPROTO_IM_READ;
    if (!reads && request->body[IM_BODY_FUNCTION] != IPROTO_IM_WRITE) {
        return IPROTO_NOT_FOUND;
    }
    for (size_t at = IM_BODY_DATA; at < request->length;) {
        const size_t size = reads ? 0U : iproto_im_size_of_code(target, request->body[at]);
        if (!reads && (size == 0 || size >= request->length - at)) {
            break;
        }
        if (request->body[at] == item->place.key) {
            return reads ? IPROTO_PENDING
                         : take_written(target, item, request->body + at, 1U + size);
        }
        at += 1U + size;
    }
    return IPROTO_NOT_FOUND;
}

const iproto_explainer_t iproto_im_explainer = {&iproto_im_client, NULL,     1,      0,
                                                outline_frame,     describe, touches};
