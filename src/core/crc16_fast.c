/* CRC-16, eight bytes a step. */
#include "crc16.h"
#include "tuning.h"

#include <industrialproto/checksum.h>

/* A CRC is linear, so a table of 256 follows from the entries of its eight single bits. */
#define SPAN1(x, a) (x), (x) ^ (a)
#define SPAN2(x, a, b) SPAN1(x, a), SPAN1((x) ^ (b), a)
#define SPAN3(x, a, b, c) SPAN2(x, a, b), SPAN2((x) ^ (c), a, b)
#define SPAN4(x, a, b, c, d) SPAN3(x, a, b, c), SPAN3((x) ^ (d), a, b, c)
#define SPAN5(x, a, b, c, d, e) SPAN4(x, a, b, c, d), SPAN4((x) ^ (e), a, b, c, d)
#define SPAN6(x, a, b, c, d, e, f) SPAN5(x, a, b, c, d, e), SPAN5((x) ^ (f), a, b, c, d, e)
#define SPAN7(x, a, b, c, d, e, f, g) SPAN6(x, a, b, c, d, e, f), SPAN6((x) ^ (g), a, b, c, d, e, f)
#define TABLE(a, b, c, d, e, f, g, h) SPAN7(0U, a, b, c, d, e, f, g), SPAN7(h, a, b, c, d, e, f, g)

/* shifted[n][byte] is the CRC, from 0, of the byte followed by n zeros. */
static const uint16_t shifted[8][256] = {
    {TABLE(0xC0C1U, 0xC181U, 0xC301U, 0xC601U, 0xCC01U, 0xD801U, 0xF001U, 0xA001U)},
    {TABLE(0x9001U, 0x6001U, 0xC002U, 0xC007U, 0xC00DU, 0xC019U, 0xC031U, 0xC061U)},
    {TABLE(0xC051U, 0xC0A1U, 0xC141U, 0xC281U, 0xC501U, 0xCA01U, 0xD401U, 0xE801U)},
    {TABLE(0xFC01U, 0xB801U, 0x3001U, 0x6002U, 0xC004U, 0xC00BU, 0xC015U, 0xC029U)},
    {TABLE(0xC03DU, 0xC079U, 0xC0F1U, 0xC1E1U, 0xC3C1U, 0xC781U, 0xCF01U, 0xDE01U)},
    {TABLE(0xD101U, 0xE201U, 0x8401U, 0x4801U, 0x9002U, 0x6007U, 0xC00EU, 0xC01FU)},
    {TABLE(0xC010U, 0xC023U, 0xC045U, 0xC089U, 0xC111U, 0xC221U, 0xC441U, 0xC881U)},
    {TABLE(0xCCC1U, 0xD981U, 0xF301U, 0xA601U, 0x0C01U, 0x1802U, 0x3004U, 0x6008U)},
};

/* One step over `count` bytes, from 2 to 8. The CRC so far mixes into the first two. */
IPROTO_INLINE size_t step(size_t crc, const uint8_t *data, size_t count)
{
    crc ^= (size_t)data[1] << 8 | data[0];
    uint16_t next = shifted[count - 1U][crc & 0xFFU] ^ shifted[count - 2U][crc >> 8];
    IPROTO_UNROLL
    for (size_t i = 2; i < count; i++) {
        next ^= shifted[count - 1U - i][data[i]];
    }
    return next;
}

uint16_t iproto_crc16_fast(const uint8_t *data, size_t length)
{
    size_t crc = 0xFFFFU;
    for (size_t steps = length / 8U; steps > 0; steps--, data += 8) {
        crc = step(crc, data, 8);
    }
    if (length % 8U == 0) {
        return (uint16_t)crc;
    }
    switch (length % 8U) {
    case 1:
        return (uint16_t)(crc >> 8 ^ shifted[0][(crc ^ data[0]) & 0xFFU]);
    case 2:
        return (uint16_t)step(crc, data, 2);
    case 3:
        return (uint16_t)step(crc, data, 3);
    case 4:
        return (uint16_t)step(crc, data, 4);
    case 5:
        return (uint16_t)step(crc, data, 5);
    case 6:
        return (uint16_t)step(crc, data, 6);
    default:
        return (uint16_t)step(crc, data, 7);
    }
}
