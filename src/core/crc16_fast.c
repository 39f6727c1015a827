/* CRC-16, eight bytes a step. */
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

uint16_t iproto_crc16_fast(const uint8_t *data, size_t length)
{
    uint16_t crc = 0xFFFFU;
    for (const uint8_t *end = data + (length & ~(size_t)7); data != end; data += 8) {
        crc ^= (uint16_t)((unsigned)data[1] << 8 | data[0]);
        crc = (uint16_t)(shifted[7][crc & 0xFFU] ^ shifted[6][crc >> 8] ^ shifted[5][data[2]] ^
                         shifted[4][data[3]] ^ shifted[3][data[4]] ^ shifted[2][data[5]] ^
                         shifted[1][data[6]] ^ shifted[0][data[7]]);
    }
    if (length & 4U) {
        crc ^= (uint16_t)((unsigned)data[1] << 8 | data[0]);
        crc = (uint16_t)(shifted[3][crc & 0xFFU] ^ shifted[2][crc >> 8] ^ shifted[1][data[2]] ^
                         shifted[0][data[3]]);
        data += 4;
    }
    if (length & 2U) {
        crc ^= (uint16_t)((unsigned)data[1] << 8 | data[0]);
        crc = (uint16_t)(shifted[1][crc & 0xFFU] ^ shifted[0][crc >> 8]);
        data += 2;
    }
    if (length & 1U) {
        crc = (uint16_t)(crc >> 8 ^ shifted[0][(crc ^ data[0]) & 0xFFU]);
    }
    return crc;
}
