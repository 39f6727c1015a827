/* The server's values in the three data formats, in integer arithmetic. Ten-thousandths, cut off
 * rather than rounded, round to three places or fewer exactly as the value itself would. */
#include "wire.h"

#define UNIT 10000U
#define PLACES 4U
#define MAX_DIGITS 99999UL
#define HEX_FULL_SCALE 32768UL

#define FLOAT_BIAS 150 /* of the exponent, for the mantissa as an integer */
#define FLOAT_LEADING_ONE 0x800000UL

static int32_t with_sign(uint64_t magnitude, bool negative)
{
    if (magnitude > INT32_MAX) {
        return IPROTO_DCON_NO_VALUE;
    }
    return negative ? -(int32_t)magnitude : (int32_t)magnitude;
}

static int32_t from_float(uint32_t bits)
{
    const int shift = FLOAT_BIAS - (int)(bits >> 23 & 0xFFU);
    const uint64_t mantissa = (bits & (FLOAT_LEADING_ONE - 1U)) | FLOAT_LEADING_ONE;
    if (shift < 0) {
        return IPROTO_DCON_NO_VALUE;
    }
    return shift < 64 ? with_sign(mantissa * UNIT >> shift, bits >> 31 != 0) : 0;
}

int32_t iproto_dcon_number_of(const iproto_binding_t *binding, const uint16_t *words)
{
    const iproto_order_t order = (iproto_order_t)binding->order;
    const bool wide = binding->type != IPROTO_U16 && binding->type != IPROTO_I16;
    uint32_t bits = wide ? iproto_get_u32(words, order) : iproto_order_word(words[0], order);
    if (binding->type == IPROTO_F32) {
        return from_float(bits);
    }
    const bool negative = (binding->type == IPROTO_I16 && bits > INT16_MAX) ||
                          (binding->type == IPROTO_I32 && bits > INT32_MAX);
    if (negative) {
        bits = (wide ? 0U : (uint32_t)UINT16_MAX + 1U) - bits;
    }
    uint64_t magnitude = bits;
    for (unsigned places = binding->length; places < PLACES; places++) {
        magnitude *= 10U;
    }
    return with_sign(magnitude, negative);
}

static size_t put_decimal(uint8_t *text, uint64_t magnitude, bool negative)
{
    uint32_t divisor = 10;
    for (size_t point = 3; point <= 5 && magnitude <= INT32_MAX; point++, divisor *= 10U) {
        uint32_t digits = ((uint32_t)magnitude + divisor / 2U) / divisor;
        if (digits > MAX_DIGITS) {
            continue;
        }
        text[0] = negative && digits > 0 ? '-' : '+';
        text[point] = '.';
        for (size_t i = IPROTO_DCON_VALUE_LENGTH - 1U; i > 0; i--) {
            if (i != point) {
                text[i] = (uint8_t)('0' + digits % 10U);
                digits /= 10U;
            }
        }
        return IPROTO_DCON_VALUE_LENGTH;
    }
    return 0;
}

static size_t put_hex(uint8_t *text, uint64_t magnitude, bool negative)
{
    const uint32_t limit = negative ? HEX_FULL_SCALE : HEX_FULL_SCALE - 1U;
    const uint32_t code = magnitude < limit ? (uint32_t)magnitude : limit;
    iproto_put_be16(text, (uint16_t)(negative ? 0U - code : code));
    iproto_hex_encode(text, text, 2);
    return IPROTO_DCON_HEX_DIGITS;
}

size_t iproto_dcon_put_value(uint8_t *text, int32_t value, unsigned format, int32_t full_scale)
{
    const bool negative = value < 0;
    const uint64_t magnitude = negative ? 0U - (uint32_t)value : (uint32_t)value;
    const uint32_t scale = (uint32_t)full_scale;
    if (value == IPROTO_DCON_NO_VALUE) {
        return format == IPROTO_DCON_HEX ? put_hex(text, HEX_FULL_SCALE, true) : 0;
    }
    if (format == IPROTO_DCON_HEX) {
        return put_hex(text, (magnitude * HEX_FULL_SCALE + scale / 2U) / scale, negative);
    }
    return put_decimal(text,
                       format == IPROTO_DCON_PERCENT ? magnitude * 100U * UNIT / scale : magnitude,
                       negative);
}
