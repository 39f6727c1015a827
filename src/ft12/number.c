/* Numbers as mantissa and exponent, in integer arithmetic. */
#include "frame.h"

#define MIN_EXPONENT (-128)
#define MAX_EXPONENT 127
#define MANTISSA_LIMIT 0x8000UL

#define F32_SIGN 0x80000000UL
#define F32_ONE 0x800000UL /* the significand's hidden bit */
#define F32_FRACTION_BITS 23
#define F32_BIAS 150 /* for a significand taken as an integer */
#define F32_SPECIAL 255

iproto_status_t iproto_ft12_pack(uint8_t *number, iproto_ft12_parts_t parts)
{
    uint32_t magnitude = parts.magnitude;
    int exponent = parts.exponent;
    uint32_t half = 0;
    while (magnitude != 0 && magnitude < MANTISSA_LIMIT / 2U && exponent > MIN_EXPONENT) {
        magnitude <<= 1;
        exponent--;
    }
    while (magnitude >= MANTISSA_LIMIT || exponent < MIN_EXPONENT) {
        half = magnitude & 1U;
        magnitude >>= 1;
        exponent++;
    }
    magnitude += half;
    if (magnitude == MANTISSA_LIMIT) {
        magnitude >>= 1;
        exponent++;
    }
    if (exponent > MAX_EXPONENT) {
        return IPROTO_BAD_VALUE;
    }
    iproto_put_le16(number, (uint16_t)(parts.negative ? 0U - magnitude : magnitude));
    number[2] = magnitude ? (uint8_t)exponent : 0U;
    return IPROTO_OK;
}

iproto_ft12_parts_t iproto_ft12_unpack(const uint8_t *number)
{
    const uint16_t mantissa = iproto_get_le16(number);
    const bool negative = mantissa >= MANTISSA_LIMIT;
    return (iproto_ft12_parts_t){
        .magnitude = negative ? (uint16_t)(0U - mantissa) : mantissa,
        .exponent = number[2] > MAX_EXPONENT ? number[2] - 256 : number[2],
        .negative = negative,
    };
}

iproto_status_t iproto_ft12_put_f32(uint8_t *number, float value)
{
    const uint32_t bits = iproto_f32_bits(value);
    const int field = (int)(bits >> F32_FRACTION_BITS & 0xFFU);
    const iproto_ft12_parts_t parts = {
        .magnitude = (uint32_t)((bits & (F32_ONE - 1U)) | (field ? F32_ONE : 0U)),
        .exponent = (field ? field : 1) - F32_BIAS,
        .negative = (bits & F32_SIGN) != 0,
    };
    return field == F32_SPECIAL ? IPROTO_BAD_VALUE : iproto_ft12_pack(number, parts);
}

iproto_status_t iproto_ft12_get_f32(const uint8_t *number, float *value)
{
    const iproto_ft12_parts_t parts = iproto_ft12_unpack(number);
    uint32_t significand = parts.magnitude;
    int field = parts.exponent + F32_BIAS;
    while (significand < F32_ONE && field > 1) {
        significand <<= 1;
        field--;
    }
    if (field >= F32_SPECIAL) {
        return IPROTO_BAD_VALUE;
    }
    /* The hidden bit, where there is one, carries into the exponent's field. */
    const uint32_t bits = ((uint32_t)(field - 1) << F32_FRACTION_BITS) + significand;
    *value = iproto_f32_from_bits((uint32_t)(bits | (parts.negative ? F32_SIGN : 0U)));
    return IPROTO_OK;
}
