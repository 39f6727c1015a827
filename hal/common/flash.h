/* Internal: storage in two pages of flash that is mapped into memory. */
#ifndef IPROTO_HAL_FLASH_H
#define IPROTO_HAL_FLASH_H

#include <industrialproto/hal.h>

/* Fills in all but `erase` and `program`. The context is the first page's address. */
iproto_status_t iproto_mapped_flash_init(iproto_storage_t *storage, uint32_t address,
                                         uint32_t page_size);

/* Checks that flash holds `data` or, if that is NULL, is erased. */
iproto_status_t iproto_mapped_flash_verify(uint32_t address, const uint8_t *data, size_t length);

/* Waits until a register's bits under `mask` equal `value`. It gives up after a million looks,
 * which at 72 MHz is longer than the 40 ms of an erase. */
bool iproto_mapped_flash_await(uint32_t address, uint32_t mask, uint32_t value);

static inline uint32_t iproto_mapped_flash_address(const void *context, uint32_t offset)
{
    return (uint32_t)(uintptr_t)context + offset;
}

#endif
