#include "../common/flash.h"
#include "../common/cortex_m.h"

#include <industrialproto/hal_nrf51.h>

#define NVMC_READY 0x4001E400U
#define NVMC_CONFIG REGISTER(0x4001E504U)
#define NVMC_ERASEPAGE REGISTER(0x4001E508U)

#define ALLOW_READ 0U
#define ALLOW_WRITE 1U
#define ALLOW_ERASE 2U

static bool await_ready(void)
{
    return iproto_mapped_flash_await(NVMC_READY, 1, 1);
}

static iproto_status_t erase(void *context, unsigned sector)
{
    const uint32_t page = iproto_mapped_flash_address(context, sector * IPROTO_NRF51_PAGE_SIZE);
    NVMC_CONFIG = ALLOW_ERASE;
    bool ready = await_ready();
    if (ready) {
        NVMC_ERASEPAGE = page;
        ready = await_ready();
    }
    NVMC_CONFIG = ALLOW_READ;
    return ready ? iproto_mapped_flash_verify(page, NULL, IPROTO_NRF51_PAGE_SIZE)
                 : IPROTO_STORAGE_FAILED;
}

static iproto_status_t program(void *context, uint32_t offset, const uint8_t *data, size_t length)
{
    const uint32_t address = iproto_mapped_flash_address(context, offset);
    NVMC_CONFIG = ALLOW_WRITE;
    bool ready = await_ready();
    for (size_t i = 0; ready && i < length; i += 4) {
        REGISTER(address + i) = data[i] | (uint32_t)data[i + 1] << 8 | (uint32_t)data[i + 2] << 16 |
                                (uint32_t)data[i + 3] << 24;
        ready = await_ready();
    }
    NVMC_CONFIG = ALLOW_READ;
    return ready ? iproto_mapped_flash_verify(address, data, length) : IPROTO_STORAGE_FAILED;
}

iproto_status_t iproto_nrf51_flash_init(iproto_storage_t *storage, uint32_t address)
{
    const iproto_status_t status =
        iproto_mapped_flash_init(storage, address, IPROTO_NRF51_PAGE_SIZE);
    storage->erase = erase;
    storage->program = program;
    return status;
}
