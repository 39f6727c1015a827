/* Between a map's registers and a request's data, without floating point. */
#include "../core/wire.h"
#include "wire.h"

static uint16_t ordered(const iproto_binding_t *binding, uint16_t word)
{
    return binding->type == IPROTO_BIT ? word : iproto_order_word(word, binding->order);
}

static size_t held_length(const iproto_binding_t *binding)
{
    return 2U * (size_t)iproto_type_words((iproto_type_t)binding->type, 0);
}

static bool held_with_sign(const iproto_binding_t *binding)
{
    return binding->type == IPROTO_I16 || binding->type == IPROTO_I32;
}

static int64_t held_integer(const iproto_binding_t *binding, const uint16_t *words)
{
    uint8_t bytes[4];
    const size_t length = held_length(binding);
    iproto_owen_put_bits(bytes, length,
                         length == 4 ? iproto_get_u32(words, (iproto_order_t)binding->order)
                                     : ordered(binding, words[0]));
    return binding->type == IPROTO_BIT
               ? (int64_t)(words[0] & 1U)
               : iproto_owen_get_integer(bytes, length, held_with_sign(binding));
}

static iproto_owen_error_t hold_integer(uint16_t *words, const iproto_binding_t *binding,
                                        int64_t integer)
{
    if (!iproto_owen_integer_fits(integer, held_length(binding), held_with_sign(binding)) ||
        (binding->type == IPROTO_BIT && integer > 1)) {
        return IPROTO_OWEN_OUT_OF_RANGE;
    }
    if (held_length(binding) == 4) {
        iproto_put_u32(words, (iproto_order_t)binding->order, (uint32_t)integer);
    } else {
        words[0] = ordered(binding, (uint16_t)integer);
    }
    return IPROTO_OWEN_NO_ERROR;
}

static size_t send_string(uint8_t *data, const iproto_binding_t *binding, const uint16_t *words)
{
    size_t length = 0;
    while (length < binding->length && iproto_byte_in_words(words, length, binding->order) != 0) {
        length++;
    }
    /* A string cannot be empty. */
    data[0] = ' ';
    for (size_t i = 0; i < length; i++) {
        data[length - 1U - i] = iproto_byte_in_words(words, i, binding->order);
    }
    return length ? length : 1U;
}

static size_t send_decimal(uint8_t *data, const iproto_binding_t *binding, unsigned format,
                           const uint16_t *words)
{
    const int64_t integer = held_integer(binding, words);
    const iproto_owen_decimal_t decimal = {(uint32_t)(integer < 0 ? -integer : integer),
                                           binding->length, integer < 0};
    return iproto_owen_put_decimal(data, &decimal, format);
}

/* Returns an exception, or 0. */
static uint8_t send_number(uint8_t *data, const iproto_binding_t *binding, unsigned format,
                           const uint16_t *words)
{
    const size_t width = iproto_owen_width(format);
    if (iproto_owen_is_float(format)) {
        const uint32_t bits = iproto_get_u32(words, (iproto_order_t)binding->order);
        iproto_owen_put_bits(data, width, width == 4 ? bits : bits >> 8);
        return iproto_owen_is_finite(bits) ? 0 : IPROTO_OWEN_KNOWN_WRONG;
    }
    const int64_t integer = held_integer(binding, words);
    iproto_owen_put_bits(data, width, (uint32_t)integer);
    if (iproto_owen_integer_fits(integer, width, iproto_owen_is_signed(format))) {
        return 0;
    }
    return integer < 0 ? IPROTO_OWEN_TOO_LOW : IPROTO_OWEN_TOO_HIGH;
}

iproto_owen_error_t iproto_owen_from_map(iproto_owen_message_t *message,
                                         const iproto_binding_t *binding, unsigned format,
                                         const uint16_t *words)
{
    size_t length = iproto_owen_width(format);
    if (format == IPROTO_OWEN_STRING) {
        length = send_string(message->data, binding, words);
    } else if (iproto_owen_is_decimal(format)) {
        length = send_decimal(message->data, binding, format, words);
    } else {
        const uint8_t exception = send_number(message->data, binding, format, words);
        if (exception && length == 1) {
            /* The exception would pass for a value. */
            return IPROTO_OWEN_OUT_OF_RANGE;
        }
        if (exception) {
            message->data[0] = exception;
            length = 1;
        } else if (iproto_owen_is_stamped(format)) {
            iproto_put_be16(message->data + length,
                            ordered(binding, words[held_length(binding) / 2U]));
            length += IPROTO_OWEN_STAMP_LENGTH;
        }
    }
    message->length = (uint8_t)length;
    return IPROTO_OWEN_NO_ERROR;
}

static iproto_owen_error_t hold_string(uint16_t *words, const iproto_binding_t *binding,
                                       const uint8_t *data, size_t length)
{
    if (length > binding->length) {
        return IPROTO_OWEN_WRONG_LENGTH;
    }
    for (size_t i = 0; i < length; i++) {
        iproto_add_byte_to_words(words, i, binding->order, data[length - 1U - i]);
    }
    return IPROTO_OWEN_NO_ERROR;
}

static iproto_owen_error_t hold_decimal(uint16_t *words, const iproto_binding_t *binding,
                                        unsigned format, const uint8_t *data, size_t length)
{
    iproto_owen_decimal_t decimal;
    const iproto_owen_error_t error = iproto_owen_get_decimal(&decimal, data, length, format);
    if (error != IPROTO_OWEN_NO_ERROR) {
        return error;
    }
    if (decimal.places > IPROTO_OWEN_MAX_PLACES) {
        return IPROTO_OWEN_POINT_ABOVE_3;
    }
    for (; decimal.places > binding->length; decimal.places--, decimal.mantissa /= 10U) {
        if (decimal.mantissa % 10U != 0) {
            return binding->length ? IPROTO_OWEN_WRONG_POINT : IPROTO_OWEN_NOT_AN_INTEGER;
        }
    }
    int64_t integer = decimal.mantissa;
    for (; decimal.places < binding->length; decimal.places++) {
        integer *= 10;
    }
    return hold_integer(words, binding, decimal.negative ? -integer : integer);
}

iproto_owen_error_t iproto_owen_to_map(uint16_t *words, const iproto_binding_t *binding,
                                       unsigned format, const uint8_t *data, size_t length)
{
    if (format == IPROTO_OWEN_STRING) {
        return hold_string(words, binding, data, length);
    }
    if (iproto_owen_is_decimal(format)) {
        return hold_decimal(words, binding, format, data, length);
    }
    if (iproto_owen_is_float(format)) {
        const uint32_t bits = iproto_owen_get_bits(data, length);
        iproto_put_u32(words, (iproto_order_t)binding->order, length == 4 ? bits : bits << 8);
        return IPROTO_OWEN_NO_ERROR;
    }
    /* A command has no data, which makes 0. */
    return hold_integer(words, binding,
                        iproto_owen_get_integer(data, length, iproto_owen_is_signed(format)));
}
