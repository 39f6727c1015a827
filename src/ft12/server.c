/* From a request to the map, through bindings. */
#include "../core/bytes.h"
#include "../core/wire.h"
#include "frame.h"

#define SIGN_32 0x80000000UL

static bool is_number(const iproto_binding_t *binding)
{
    return binding->format == IPROTO_FT12_NUMBER || binding->format == IPROTO_FT12_MEASUREMENT;
}

static bool is_signed(const iproto_binding_t *binding)
{
    return binding->type == IPROTO_I16 || binding->type == IPROTO_I32;
}

static bool is_wide(const iproto_binding_t *binding)
{
    return binding->type != IPROTO_U16 && binding->type != IPROTO_I16;
}

static bool has_a_usable_type(const iproto_binding_t *binding)
{
    return binding->type == IPROTO_U16 ||
           (is_number(binding) && (binding->type <= IPROTO_I32 || binding->type == IPROTO_F32));
}

static bool number_from_words(const iproto_binding_t *binding, const uint16_t *words, uint8_t *data)
{
    const iproto_order_t order = (iproto_order_t)binding->order;
    if (binding->type == IPROTO_F32) {
        return iproto_ft12_put_f32(data, iproto_get_f32(words, order)) == IPROTO_OK;
    }
    const uint32_t bits = is_wide(binding) ? iproto_get_u32(words, order)
                                           : (uint32_t)iproto_order_word(words[0], order) << 16;
    const bool negative = is_signed(binding) && bits >= SIGN_32;
    const iproto_ft12_parts_t parts = {negative ? 0U - bits : bits, is_wide(binding) ? 0 : -16,
                                       negative};
    return iproto_ft12_pack(data, parts) == IPROTO_OK;
}

/* False unless the number is whole and within the type's range. */
static bool integer_from_number(const iproto_binding_t *binding, const uint8_t *data,
                                uint32_t *bits)
{
    iproto_ft12_parts_t parts = iproto_ft12_unpack(data);
    uint32_t limit = is_wide(binding) ? UINT32_MAX : UINT16_MAX;
    if (is_signed(binding)) {
        limit = limit / 2U + parts.negative;
    } else if (parts.negative) {
        return false;
    }
    for (; parts.exponent < 0 && parts.magnitude % 2U == 0; parts.exponent++) {
        parts.magnitude >>= 1;
    }
    for (; parts.exponent > 0 && parts.magnitude < SIGN_32; parts.exponent--) {
        parts.magnitude <<= 1;
    }
    *bits = parts.negative ? 0U - parts.magnitude : parts.magnitude;
    return parts.exponent == 0 && parts.magnitude <= limit;
}

static bool number_to_words(const iproto_binding_t *binding, const uint8_t *data, uint16_t *words)
{
    uint32_t bits = 0;
    if (binding->type == IPROTO_F32) {
        float value = 0;
        if (iproto_ft12_get_f32(data, &value) != IPROTO_OK) {
            return false;
        }
        bits = iproto_f32_bits(value);
    } else if (!integer_from_number(binding, data, &bits)) {
        return false;
    }
    words[0] = (uint16_t)bits;
    if (is_wide(binding)) {
        iproto_put_u32(words, (iproto_order_t)binding->order, bits);
    }
    return true;
}

static void write_binding(iproto_call_t *call, const iproto_binding_t *binding)
{
    const uint8_t *data = call->payload + 1 + IPROTO_FT12_REQUEST_DATA;
    uint16_t words[2] = {0, 0};
    if (is_number(binding)) {
        if (!number_to_words(binding, data, words)) {
            return;
        }
    } else if (binding->format == IPROTO_FT12_WORD) {
        words[0] = iproto_get_le16(data);
    } else if (binding->format != IPROTO_FT12_COMMAND) {
        words[0] = data[binding->format == IPROTO_FT12_CELLS ? 1 : 0];
    }
    if (!is_wide(binding)) {
        words[0] = iproto_order_word(words[0], binding->order);
    }
    /* There is nobody to tell how it went. */
    (void)iproto_map_write(call->service->map, &call->range, words);
}

static bool read_flags(iproto_call_t *call, const iproto_binding_t *binding, uint16_t *flags)
{
    if (!binding) {
        return true;
    }
    call->range.table = binding->table;
    call->range.address = binding->address;
    call->range.count = 1;
    const iproto_status_t status = iproto_map_read(call->service->map, &call->range, flags);
    *flags = iproto_order_word(*flags, binding->order);
    return status == IPROTO_OK;
}

static bool read_binding(iproto_call_t *call, const iproto_binding_t *binding)
{
    const iproto_ft12_options_t *options = call->service->options;
    uint16_t words[2] = {0, 0};
    uint16_t flags = 0;
    uint8_t data[IPROTO_FT12_DATA_LENGTH] = {0};
    if (iproto_map_read(call->service->map, &call->range, words) != IPROTO_OK ||
        !read_flags(call, options->flags, &flags)) {
        return false;
    }
    iproto_put_le16(data, iproto_order_word(words[0], binding->order));
    if (binding->format == IPROTO_FT12_CELLS) {
        data[1] = options->type;
        data[2] = options->version;
    } else if (is_number(binding) && !number_from_words(binding, words, data)) {
        return false;
    }
    iproto_put_le16(call->payload + 1 + IPROTO_FT12_REPLY_FLAGS, flags);
    iproto_bytes_move(call->payload + 1 + IPROTO_FT12_REPLY_DATA, data, sizeof data);
    call->length = IPROTO_FT12_REPLY_PAYLOAD;
    return true;
}

bool iproto_ft12_dispatch(iproto_call_t *call)
{
    const iproto_ft12_options_t *options = call->service->options;
    const uint8_t function = call->payload[1];
    const uint8_t second = call->payload[2];
    const iproto_binding_t *binding = iproto_binding_find(options->bindings, options->binding_count,
                                                          IPROTO_FT12_KEY(function, second));
    if (!binding) {
        binding = iproto_binding_find(options->bindings, options->binding_count,
                                      IPROTO_FT12_KEY(function, 0U));
    }
    if (!binding || !has_a_usable_type(binding)) {
        return false;
    }
    const bool writing =
        iproto_ft12_is_unanswered(function) ||
        (binding->access == IPROTO_ACCESS_WRITE && !iproto_ft12_only_reads(function));
    if (iproto_binding_locate(binding, binding->count ? second : 0U, writing, &call->range) !=
        IPROTO_OK) {
        return false;
    }
    if (writing) {
        write_binding(call, binding);
        return false;
    }
    return read_binding(call, binding);
}

static uint16_t addressee(const uint8_t *payload, size_t length)
{
    return length == IPROTO_FT12_REQUEST_PAYLOAD ? payload[0] : IPROTO_NOBODY;
}

static bool serve(iproto_call_t *call)
{
    const iproto_ft12_options_t *options = call->service->options;
    if (!options) {
        return false;
    }
    return options->intercept ? options->intercept(call, options->intercept_context)
                              : iproto_ft12_dispatch(call);
}

const iproto_server_protocol_t iproto_ft12_server = {&iproto_ft12_server_framing, addressee, serve};
