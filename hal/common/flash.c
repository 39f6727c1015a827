#include "flash.h"
#include "cortex_m.h"

#define MAX_LOOKS 1000000U

static iproto_status_t read_bytes(void *context, uint32_t offset, uint8_t *data, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        data[i] = MEMORY(uint8_t, iproto_mapped_flash_address(context, offset) + i);
    }
    return IPROTO_OK;
}

iproto_status_t iproto_mapped_flash_init(iproto_storage_t *storage, uint32_t address,
                                         uint32_t page_size)
{
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): flash has a fixed address */
    void *first_page = (void *)(uintptr_t)address;
    *storage =
        (iproto_storage_t){.context = first_page, .sector_size = page_size, .read = read_bytes};
    return (address & (page_size - 1U)) == 0 ? IPROTO_OK : IPROTO_BAD_ARGUMENT;
}

iproto_status_t iproto_mapped_flash_verify(uint32_t address, const uint8_t *data, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (MEMORY(uint8_t, address + i) != (data ? data[i] : 0xFFU)) {
            return IPROTO_STORAGE_FAILED;
        }
    }
    return IPROTO_OK;
}

bool iproto_mapped_flash_await(uint32_t address, uint32_t mask, uint32_t value)
{
    for (uint32_t looks = 0; looks < MAX_LOOKS; looks++) {
        if ((REGISTER(address) & mask) == value) {
            return true;
        }
    }
    return false;
}
