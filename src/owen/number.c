/* Integers and stored-point numbers as they are sent. */
#include "wire.h"

#define SIGN_BIT 0x80U

size_t iproto_owen_width(unsigned format)
{
    static const uint8_t widths[] = {
        [IPROTO_OWEN_U8] = 1,   [IPROTO_OWEN_I8] = 1,  [IPROTO_OWEN_U16] = 2,
        [IPROTO_OWEN_I16] = 2,  [IPROTO_OWEN_U32] = 4, [IPROTO_OWEN_I32] = 4,
        [IPROTO_OWEN_I16T] = 2, [IPROTO_OWEN_F24] = 3, [IPROTO_OWEN_F32] = 4,
        [IPROTO_OWEN_F32T] = 4,
    };
    return format < IPROTO_COUNT(widths) ? widths[format] : 0U;
}

uint32_t iproto_owen_get_bits(const uint8_t *data, size_t length)
{
    uint32_t bits = 0;
    for (size_t i = 0; i < length; i++) {
        bits = bits << 8 | data[i];
    }
    return bits;
}

void iproto_owen_put_bits(uint8_t *data, size_t length, uint32_t bits)
{
    for (; length-- > 0; bits >>= 8) {
        data[length] = (uint8_t)bits;
    }
}

/* How many values an integer of this length has. */
static int64_t modulus(size_t length)
{
    return (int64_t)1 << (8U * length);
}

int64_t iproto_owen_get_integer(const uint8_t *data, size_t length, bool is_signed)
{
    const int64_t bits = iproto_owen_get_bits(data, length);
    return is_signed && (data[0] & SIGN_BIT) ? bits - modulus(length) : bits;
}

bool iproto_owen_integer_fits(int64_t integer, size_t length, bool is_signed)
{
    const int64_t min = is_signed ? -(modulus(length) >> 1) : 0;
    return integer >= min && integer < min + modulus(length);
}

static uint32_t base_of(unsigned format)
{
    return format == IPROTO_OWEN_BCD ? 10U : 16U;
}

iproto_owen_error_t iproto_owen_get_decimal(iproto_owen_decimal_t *decimal, const uint8_t *data,
                                            size_t length, unsigned format)
{
    const uint32_t base = base_of(format);
    if (length == 0) {
        return IPROTO_OWEN_WRONG_LENGTH;
    }
    decimal->negative = (data[0] & SIGN_BIT) != 0;
    decimal->places = data[0] >> 4 & 7U;
    decimal->mantissa = 0;
    for (size_t i = 1; i < 2U * length; i++) {
        const uint32_t digit = i % 2U ? data[i / 2U] % 16U : data[i / 2U] / 16U;
        if (digit >= base) {
            return IPROTO_OWEN_BAD_BCD;
        }
        if (decimal->mantissa > (UINT32_MAX - digit) / base) {
            return IPROTO_OWEN_OUT_OF_RANGE;
        }
        decimal->mantissa = decimal->mantissa * base + digit;
    }
    return IPROTO_OWEN_NO_ERROR;
}

size_t iproto_owen_put_decimal(uint8_t *data, const iproto_owen_decimal_t *decimal, unsigned format)
{
    const uint32_t base = base_of(format);
    size_t length = 1;
    for (uint32_t rest = decimal->mantissa / base; rest > 0; rest /= base * base) {
        length++;
    }
    uint32_t rest = decimal->mantissa;
    for (size_t i = length; i-- > 0; rest /= base * base) {
        data[i] = (uint8_t)(rest / base % base << 4 | rest % base);
    }
    data[0] |= (uint8_t)((decimal->negative ? SIGN_BIT : 0U) | (unsigned)decimal->places << 4);
    return length;
}
