/* Checksums, named for their arithmetic. All are pure and take time linear in `length`. */
#ifndef IPROTO_CHECKSUM_H
#define IPROTO_CHECKSUM_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* CRC-16 with the reflected polynomial A001 and start FFFF: "123456789" gives 4B37. It uses
 * 4 KiB of tables, unless the library is built with IPROTO_SMALL=1, the default under -Os. */
uint16_t iproto_crc16(const uint8_t *data, size_t length);

/* CRC-32 as in zlib: "123456789" gives CBF43926. Pass 0 as `crc`, or the result so far. */
uint32_t iproto_crc32(uint32_t crc, const uint8_t *data, size_t length);

/* The sum of the bytes modulo 256. */
uint8_t iproto_sum8(const uint8_t *data, size_t length);

/* The exclusive or of the bytes. */
uint8_t iproto_xor8(const uint8_t *data, size_t length);

#ifdef __cplusplus
}
#endif

#endif
