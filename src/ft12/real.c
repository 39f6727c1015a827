/* Numbers as doubles, which reach further than floats and must not be rounded twice. */
#include "frame.h"

#include <float.h>

/* A few more bits than a mantissa has. Rounding looks only at the first of those that it drops. */
#define SCALED_MIN 262144.0

iproto_status_t iproto_ft12_put_real(uint8_t *number, double value)
{
    iproto_ft12_parts_t parts = {.negative = value < 0};
    double magnitude = parts.negative ? -value : value;
    if (!(magnitude <= DBL_MAX)) {
        return IPROTO_BAD_VALUE;
    }
    for (; magnitude >= 2 * SCALED_MIN; parts.exponent++) {
        magnitude /= 2;
    }
    for (; magnitude > 0 && magnitude < SCALED_MIN; parts.exponent--) {
        magnitude *= 2;
    }
    parts.magnitude = (uint32_t)magnitude;
    return iproto_ft12_pack(number, parts);
}

iproto_status_t iproto_ft12_get_real(const uint8_t *number, double *value)
{
    iproto_ft12_parts_t parts = iproto_ft12_unpack(number);
    double magnitude = (double)parts.magnitude;
    for (; parts.exponent > 0; parts.exponent--) {
        magnitude *= 2;
    }
    for (; parts.exponent < 0; parts.exponent++) {
        magnitude /= 2;
    }
    if (magnitude > DBL_MAX) {
        return IPROTO_BAD_VALUE;
    }
    *value = parts.negative ? -magnitude : magnitude;
    return IPROTO_OK;
}
