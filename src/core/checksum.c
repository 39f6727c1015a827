#include "crc16.h"
#include "tuning.h"

#include <industrialproto/checksum.h>

/* The polynomial has so few terms that a byte's eight steps come to two shifts, and C001 if the
 * byte has an odd number of ones. Later bytes' steps leave C001 as it is, so the ones are counted
 * only once, at the end. */
IPROTO_INLINE uint16_t crc16_by_parity(const uint8_t *data, size_t length)
{
    unsigned crc = 0xFFFFU;
    unsigned ones = 0;
    for (size_t i = 0; i < length; i++) {
        const unsigned byte = (uint8_t)(crc ^ data[i]);
        crc = crc >> 8 ^ (byte ^ byte << 1) << 6;
        ones ^= byte;
    }
    for (; ones != 0; ones &= ones - 1U) {
        crc ^= 0xC001U;
    }
    return (uint16_t)crc;
}

uint16_t iproto_crc16_small(const uint8_t *data, size_t length)
{
    return crc16_by_parity(data, length);
}

uint16_t iproto_crc16(const uint8_t *data, size_t length)
{
#if IPROTO_SMALL
    return crc16_by_parity(data, length);
#else
    return iproto_crc16_fast(data, length);
#endif
}

uint32_t iproto_crc32(uint32_t crc, const uint8_t *data, size_t length)
{
    const uint32_t polynomial = 0xEDB88320UL;
    crc = ~crc;
    for (size_t i = 0; i < length; i++) {
        crc ^= data[i];
        for (unsigned bit = 0; bit < 8; bit++) {
            crc = crc >> 1 ^ (crc & 1U ? polynomial : 0U);
        }
    }
    return ~crc;
}

uint8_t iproto_sum8(const uint8_t *data, size_t length)
{
    unsigned sum = 0;
    for (size_t i = 0; i < length; i++) {
        sum += data[i];
    }
    return (uint8_t)sum;
}

uint8_t iproto_xor8(const uint8_t *data, size_t length)
{
    unsigned sum = 0;
    for (size_t i = 0; i < length; i++) {
        sum ^= data[i];
    }
    return (uint8_t)sum;
}
