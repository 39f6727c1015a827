#include "records.h"

#include <industrialproto/checksum.h>
#include <string.h>

static void append_crc(uint8_t *bytes, size_t length)
{
    const uint32_t crc = iproto_crc32(0, bytes, length);
    iproto_put_le16(bytes + length, (uint16_t)crc);
    iproto_put_le16(bytes + length + 2, (uint16_t)(crc >> 16));
}

void record_mend(uint8_t *record, size_t room)
{
    if (room < RECORD_HEADER) {
        return;
    }
    const size_t length = iproto_get_le16(record + RECORD_LENGTH_AT);

    /* Sequence numbers wrap, so they have an order only while they are near each other. */
    record[RECORD_SEQUENCE_AT + 3U] = record[RECORD_SEQUENCE_AT + 2U] > INT8_MAX ? UINT8_MAX : 0;
    append_crc(record, RECORD_HEADER - 4U);
    if (RECORD_HEADER + length + 4U <= room) {
        append_crc(record + RECORD_HEADER, length);
    }
}

void records_forge(input_t *input, uint8_t *memory, size_t size)
{
    const size_t at = take_word(input) % size;
    take_bytes(input, memory + at, size - at < 16U ? size - at : 16U);
    for (size_t start = 0; start < size; start += IPROTO_STORAGE_UNIT) {
        if (memcmp(memory + start, "IPST", 4) == 0) {
            record_mend(memory + start, size - start);
        }
    }
}
