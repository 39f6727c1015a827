/* Internal: the two forms of iproto_crc16. */
#ifndef IPROTO_CORE_CRC16_H
#define IPROTO_CORE_CRC16_H

#include <industrialproto/checksum.h>

/* Without a table, and with 4 KiB of tables. */
uint16_t iproto_crc16_small(const uint8_t *data, size_t length);
uint16_t iproto_crc16_fast(const uint8_t *data, size_t length);

#endif
