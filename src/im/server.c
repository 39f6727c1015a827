/* Serving reads and writes through bindings. */
#include "../core/bytes.h"
#include "../core/wire.h"
#include "frame.h"

/* Finds a code's binding, and aims the call's range at it. */
static iproto_status_t locate(iproto_call_t *call, uint8_t code, bool writing,
                              const iproto_binding_t **binding)
{
    const iproto_im_options_t *options = call->service->options;
    *binding = iproto_binding_find(options->bindings, options->binding_count, code);
    if (!*binding) {
        return IPROTO_NO_SUCH_ADDRESS;
    }
    return iproto_im_size_of(*binding) ? iproto_binding_locate(*binding, 0, writing, &call->range)
                                       : IPROTO_UNSUPPORTED;
}

static iproto_status_t read_codes(iproto_call_t *call, size_t max_frame)
{
    uint8_t *data = call->payload + IM_DATA;
    const size_t count = call->payload[IM_COUNT];
    const iproto_binding_t *binding = NULL;
    size_t total = 0;
    for (size_t i = 0; i < count; i++) {
        const iproto_status_t status = locate(call, data[i], false, &binding);
        if (status != IPROTO_OK) {
            return status;
        }
        total += 1U + iproto_im_size_of(binding);
    }
    if (!iproto_im_fits(total, max_frame)) {
        return IPROTO_NO_ROOM;
    }

    /* With the codes at the reply's far end, each is used before the values reach it. */
    iproto_bytes_move(data + total - count, data, count);
    for (size_t i = total - count, at = 0; i < total; i++) {
        uint16_t words[IM_MAX_WORDS] = {0};
        data[at] = data[i];
        iproto_status_t status = locate(call, data[at], false, &binding);
        if (status == IPROTO_OK) {
            status = iproto_map_read(call->service->map, &call->range, words);
        }
        if (status != IPROTO_OK) {
            return status;
        }
        iproto_im_put_value(data + at + 1, words, binding);
        at += 1U + iproto_im_size_of(binding);
    }
    call->payload[IM_COUNT] = (uint8_t)total;
    return IPROTO_OK;
}

static iproto_status_t for_each_value(iproto_call_t *call, iproto_stage_fn *stage)
{
    const uint8_t *data = call->payload + IM_DATA;
    const size_t count = call->payload[IM_COUNT];
    iproto_status_t status = IPROTO_OK;
    for (size_t at = 0; at < count && status == IPROTO_OK;) {
        const iproto_binding_t *binding = NULL;
        uint16_t words[IM_MAX_WORDS];
        status = locate(call, data[at++], true, &binding);
        if (status != IPROTO_OK) {
            return status;
        }
        if (iproto_im_size_of(binding) > count - at) {
            return IPROTO_BAD_FRAME;
        }
        status = iproto_im_get_value(words, data + at, binding)
                     ? stage(call->service->map, &call->range, words)
                     : IPROTO_BAD_VALUE;
        at += iproto_im_size_of(binding);
    }
    return status;
}

static iproto_status_t write_codes(iproto_call_t *call)
{
    const iproto_status_t status = for_each_value(call, iproto_map_check);
    return status == IPROTO_OK
               ? iproto_map_commit(call->service->map, for_each_value(call, iproto_map_apply))
               : status;
}

iproto_status_t iproto_im_dispatch(iproto_call_t *call)
{
    const iproto_im_options_t *options = call->service->options;
    const unsigned function = call->payload[IM_FUNCTION];
    if (!options || (function != IPROTO_IM_READ && function != IPROTO_IM_WRITE)) {
        return IPROTO_UNSUPPORTED;
    }
    if (call->payload[IM_COUNT] == 0) {
        return IPROTO_BAD_FRAME;
    }
    if (!iproto_im_fits(call->payload[IM_COUNT], options->max_frame)) {
        return IPROTO_NO_ROOM;
    }
    return function == IPROTO_IM_READ ? read_codes(call, options->max_frame) : write_codes(call);
}

static uint16_t addressee(const uint8_t *payload, size_t length)
{
    const bool is_request = !(payload[IM_FUNCTION] & IPROTO_IM_FAILURE);
    (void)length;
    return is_request && payload[IM_ADDRESS] != 0 ? payload[IM_ADDRESS] : IPROTO_NOBODY;
}

static bool serve(iproto_call_t *call)
{
    const iproto_im_options_t *options = call->service->options;
    const iproto_status_t status = options && options->intercept
                                       ? options->intercept(call, options->intercept_context)
                                       : iproto_im_dispatch(call);
    if (status != IPROTO_OK || call->payload[IM_COUNT] > IM_MAX_DATA) {
        call->payload[IM_FUNCTION] |= IPROTO_IM_FAILURE;
        call->payload[IM_COUNT] = 0;
    }
    call->length = (size_t)IM_DATA + call->payload[IM_COUNT];
    return true;
}

const iproto_server_protocol_t iproto_im_server = {&iproto_im_framing, addressee, serve};
