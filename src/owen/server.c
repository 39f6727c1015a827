/* From a request to its binding, and from the map's word to a reply. */
#include "wire.h"

#define MAX_WORDS ((IPROTO_OWEN_MAX_DATA + 1U) / 2U)

static iproto_owen_error_t error_for(iproto_status_t reason)
{
    switch (reason) {
    case IPROTO_OK:
        return IPROTO_OWEN_NO_ERROR;
    case IPROTO_NO_SUCH_ADDRESS:
        return IPROTO_OWEN_UNKNOWN_PARAMETER;
    case IPROTO_READ_ONLY:
        return IPROTO_OWEN_WRITE_FORBIDDEN;
    case IPROTO_WRITE_ONLY:
        return IPROTO_OWEN_WRONG_FLAG;
    case IPROTO_BAD_VALUE:
        return IPROTO_OWEN_OUT_OF_RANGE;
    case IPROTO_CONFLICT:
        return IPROTO_OWEN_BAD_COMBINATION;
    case IPROTO_UNSUPPORTED:
        return IPROTO_OWEN_NO_HANDLER;
    default:
        return IPROTO_OWEN_MEMORY_ERROR;
    }
}

static size_t index_length(const iproto_binding_t *binding)
{
    return binding->count > 0 && !(binding->format & IPROTO_OWEN_BY_ADDRESS)
               ? IPROTO_OWEN_INDEX_LENGTH
               : 0U;
}

/* The binding's format, or 0 if that does not go with its type. */
static unsigned format_of(const iproto_binding_t *binding)
{
    static const uint8_t as_held[] = {
        [IPROTO_U16] = IPROTO_OWEN_U16, [IPROTO_I16] = IPROTO_OWEN_I16,
        [IPROTO_U32] = IPROTO_OWEN_U32, [IPROTO_I32] = IPROTO_OWEN_I32,
        [IPROTO_F32] = IPROTO_OWEN_F32, [IPROTO_TEXT] = IPROTO_OWEN_STRING,
        [IPROTO_BIT] = IPROTO_OWEN_U8,
    };
    const unsigned held = binding->type < IPROTO_COUNT(as_held) ? as_held[binding->type] : 0U;
    const unsigned named = binding->format & ~IPROTO_OWEN_BY_ADDRESS;
    const unsigned format = named == IPROTO_OWEN_AS_HELD ? held : named;
    bool suits = false;
    if (iproto_owen_is_integer(held)) {
        suits = iproto_owen_is_integer(format) || format == IPROTO_OWEN_COMMAND ||
                (iproto_owen_is_decimal(format) && binding->length <= IPROTO_OWEN_MAX_PLACES);
    } else if (held == IPROTO_OWEN_F32) {
        suits = iproto_owen_is_float(format);
    } else if (held == IPROTO_OWEN_STRING) {
        suits = format == held && binding->length + index_length(binding) <= IPROTO_OWEN_MAX_DATA;
    }
    return suits ? format : 0U;
}

static iproto_status_t check_access(const iproto_binding_t *binding, unsigned format, bool reads)
{
    if (reads) {
        const bool barred = binding->access == IPROTO_ACCESS_WRITE || format == IPROTO_OWEN_COMMAND;
        return barred ? IPROTO_WRITE_ONLY : IPROTO_OK;
    }
    const bool barred = binding->access == IPROTO_ACCESS_READ || iproto_owen_is_stamped(format);
    return barred ? IPROTO_READ_ONLY : IPROTO_OK;
}

static iproto_owen_error_t read_element(iproto_call_t *call, iproto_owen_message_t *message,
                                        const iproto_binding_t *binding, unsigned format)
{
    uint16_t words[MAX_WORDS] = {0};
    const uint8_t index[] = {message->data[0], message->data[1]};
    if (iproto_owen_is_stamped(format)) {
        if ((uint32_t)call->range.address + call->range.count > UINT16_MAX) {
            return IPROTO_OWEN_NO_HANDLER;
        }
        call->range.count++;
    }
    iproto_owen_error_t error = error_for(iproto_map_read(call->service->map, &call->range, words));
    if (error == IPROTO_OWEN_NO_ERROR) {
        error = iproto_owen_from_map(message, binding, format, words);
    }
    for (size_t i = 0; error == IPROTO_OWEN_NO_ERROR && i < index_length(binding); i++) {
        message->data[message->length++] = index[i];
    }
    return error;
}

static iproto_owen_error_t write_element(iproto_call_t *call, const iproto_owen_message_t *message,
                                         const iproto_binding_t *binding, unsigned format)
{
    uint16_t words[MAX_WORDS] = {0};
    const iproto_owen_error_t error = iproto_owen_to_map(words, binding, format, message->data,
                                                         message->length - index_length(binding));
    return error ? error : error_for(iproto_map_write(call->service->map, &call->range, words));
}

static bool has_the_length(const iproto_owen_message_t *message, const iproto_binding_t *binding,
                           unsigned format)
{
    if (message->reads) {
        return message->length == index_length(binding);
    }
    if (iproto_owen_is_decimal(format) || format == IPROTO_OWEN_STRING) {
        return message->length > index_length(binding);
    }
    return message->length == iproto_owen_width(format) + index_length(binding);
}

iproto_owen_error_t iproto_owen_dispatch(iproto_call_t *call, iproto_owen_message_t *message)
{
    const iproto_owen_options_t *options = call->service->options;
    const iproto_binding_t *binding =
        options ? iproto_binding_find(options->bindings, options->binding_count, message->hash)
                : NULL;
    if (!binding) {
        return IPROTO_OWEN_UNKNOWN_PARAMETER;
    }
    const unsigned format = format_of(binding);
    const iproto_status_t access =
        format ? check_access(binding, format, message->reads) : IPROTO_UNSUPPORTED;
    if (access != IPROTO_OK) {
        return error_for(access);
    }
    if (!has_the_length(message, binding, format)) {
        return IPROTO_OWEN_WRONG_LENGTH;
    }
    uint16_t index = 0;
    if (binding->format & IPROTO_OWEN_BY_ADDRESS) {
        index = (uint16_t)(call->range.unit - call->service->address);
    } else if (index_length(binding) > 0) {
        index = iproto_get_be16(message->data + message->length - IPROTO_OWEN_INDEX_LENGTH);
    }
    if (iproto_binding_locate(binding, index, !message->reads, &call->range) != IPROTO_OK) {
        return index_length(binding) ? IPROTO_OWEN_INDEX_TOO_LARGE : IPROTO_OWEN_UNKNOWN_PARAMETER;
    }
    return message->reads ? read_element(call, message, binding, format)
                          : write_element(call, message, binding, format);
}

static bool serve(iproto_call_t *call)
{
    const iproto_owen_options_t *options = call->service->options;
    iproto_owen_message_t message = {0};
    iproto_owen_unpack(&message, call->payload, call->length);
    const uint16_t hash = message.hash;
    const bool reads = message.reads;

    /* An error reply is the one frame that can be told from a write. */
    if (reads ? call->range.broadcast
              : hash == IPROTO_OWEN_ERROR_HASH && message.length == IPROTO_OWEN_ERROR_LENGTH) {
        return false;
    }
    const iproto_owen_error_t error =
        options && options->intercept
            ? options->intercept(call, &message, options->intercept_context)
            : iproto_owen_dispatch(call, &message);
    if (call->range.broadcast) {
        return false;
    }
    if (error != IPROTO_OWEN_NO_ERROR) {
        message.hash = IPROTO_OWEN_ERROR_HASH;
        message.length = IPROTO_OWEN_ERROR_LENGTH;
        message.data[0] = (uint8_t)error;
        iproto_put_be16(message.data + 1, hash);
    } else if (!reads) {
        return true;
    }
    message.reads = false;
    call->length = iproto_owen_pack(call->payload, &message);
    return call->length > 0;
}

static uint16_t long_addressee(const uint8_t *payload, size_t length)
{
    (void)length;
    return payload[0] == IPROTO_OWEN_BROADCAST ? IPROTO_EVERYBODY
                                               : iproto_owen_address_field(payload);
}

static uint16_t short_addressee(const uint8_t *payload, size_t length)
{
    const uint16_t address = long_addressee(payload, length);
    if (address == IPROTO_EVERYBODY) {
        return address;
    }
    return address == (unsigned)payload[0] << IPROTO_OWEN_SHORT_SHIFT ? payload[0] : IPROTO_NOBODY;
}

const iproto_server_protocol_t iproto_owen_server = {&iproto_owen_framing, short_addressee, serve};
const iproto_server_protocol_t iproto_owen11_server = {&iproto_owen_framing, long_addressee, serve};
