#include "../common/flash.h"
#include "../common/cortex_m.h"

#include <industrialproto/hal_stm32f1.h>

#define FLASH_KEYR REGISTER(0x40022004U)
#define FLASH_SR_ADDRESS 0x4002200CU
#define FLASH_SR REGISTER(FLASH_SR_ADDRESS)
#define FLASH_CR REGISTER(0x40022010U)
#define FLASH_AR REGISTER(0x40022014U)

#define KEY1 0x45670123U
#define KEY2 0xCDEF89ABU
#define SR_BSY 0x01U
#define SR_PGERR 0x04U
#define SR_WRPRTERR 0x10U
#define SR_EOP 0x20U
#define CR_PG 0x01U
#define CR_PER 0x02U
#define CR_STRT 0x40U
#define CR_LOCK 0x80U

static bool await_idle(void)
{
    (void)FLASH_SR; /* BSY rises a cycle after the operation is started */
    return iproto_mapped_flash_await(FLASH_SR_ADDRESS, SR_BSY, 0);
}

static bool begin(uint32_t operation)
{
    if (!await_idle()) {
        return false;
    }
    if (FLASH_CR & CR_LOCK) {
        FLASH_KEYR = KEY1;
        FLASH_KEYR = KEY2;
    }
    FLASH_SR = SR_PGERR | SR_WRPRTERR | SR_EOP;
    FLASH_CR = operation;
    return FLASH_CR == operation;
}

/* Reading back finds all that the error flags would, and worn cells too. */
static iproto_status_t finish(bool done, uint32_t address, const uint8_t *data, size_t length)
{
    FLASH_CR = CR_LOCK;
    return done ? iproto_mapped_flash_verify(address, data, length) : IPROTO_STORAGE_FAILED;
}

static iproto_status_t erase(void *context, unsigned sector)
{
    const uint32_t page = iproto_mapped_flash_address(context, sector * IPROTO_STM32F1_PAGE_SIZE);
    bool done = begin(CR_PER);
    if (done) {
        FLASH_AR = page;
        FLASH_CR = CR_PER | CR_STRT;
        done = await_idle();
    }
    return finish(done, page, NULL, IPROTO_STM32F1_PAGE_SIZE);
}

static iproto_status_t program(void *context, uint32_t offset, const uint8_t *data, size_t length)
{
    const uint32_t address = iproto_mapped_flash_address(context, offset);
    bool done = begin(CR_PG);
    for (size_t i = 0; done && i < length; i += 2) {
        MEMORY(uint16_t, address + i) = (uint16_t)(data[i] | data[i + 1] << 8);
        done = await_idle();
    }
    return finish(done, address, data, length);
}

iproto_status_t iproto_stm32f1_flash_init(iproto_storage_t *storage, uint32_t address)
{
    const iproto_status_t status =
        iproto_mapped_flash_init(storage, address, IPROTO_STM32F1_PAGE_SIZE);
    storage->erase = erase;
    storage->program = program;
    FLASH_CR = CR_LOCK;
    return status != IPROTO_OK || (FLASH_CR & CR_LOCK) ? status : IPROTO_STORAGE_FAILED;
}
