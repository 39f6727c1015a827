#include <industrialproto/hal_sim_flash.h>

static uint8_t random_bits(iproto_sim_flash_t *flash)
{
    flash->noise = flash->noise * 1664525U + 1013904223U;
    return (uint8_t)(flash->noise >> 24);
}

/* Returns false from the step on which power fails. */
static bool has_power(iproto_sim_flash_t *flash)
{
    if (flash->doomed && !flash->off && flash->steps_left-- == 0) {
        flash->off = true;
    }
    flash->steps += !flash->off;
    return !flash->off;
}

static bool can_reach(const iproto_sim_flash_t *flash, uint32_t offset, size_t length)
{
    const uint32_t size = 2U * flash->storage.sector_size;
    return !flash->off && offset <= size && length <= size - offset;
}

static iproto_status_t read_bytes(void *context, uint32_t offset, uint8_t *data, size_t length)
{
    const iproto_sim_flash_t *flash = context;
    if (!can_reach(flash, offset, length)) {
        return IPROTO_STORAGE_FAILED;
    }
    for (size_t i = 0; i < length; i++) {
        data[i] = flash->memory[offset + i];
    }
    return IPROTO_OK;
}

static iproto_status_t erase_sector(void *context, unsigned sector)
{
    iproto_sim_flash_t *flash = context;
    if (flash->off || sector > 1) {
        return IPROTO_STORAGE_FAILED;
    }
    uint8_t *bytes = flash->memory + (size_t)sector * flash->storage.sector_size;
    flash->erases++;
    for (size_t i = 0; i < flash->storage.sector_size; i++) {
        bytes[i] |= has_power(flash) ? 0xFFU : random_bits(flash);
    }
    return flash->off ? IPROTO_STORAGE_FAILED : IPROTO_OK;
}

static iproto_status_t program_bytes(void *context, uint32_t offset, const uint8_t *data,
                                     size_t length)
{
    iproto_sim_flash_t *flash = context;
    if (!can_reach(flash, offset, length)) {
        return IPROTO_STORAGE_FAILED;
    }
    uint8_t *bytes = flash->memory + offset;
    bool proper = offset % IPROTO_STORAGE_UNIT == 0 && length % IPROTO_STORAGE_UNIT == 0;
    for (size_t i = 0; i < length; i++) {
        proper &= bytes[i] == 0xFFU;
    }
    if (!proper) {
        flash->misuses++;
        return IPROTO_STORAGE_FAILED;
    }
    for (size_t i = 0; i < length && !flash->off; i++) {
        bytes[i] = has_power(flash) ? data[i] : data[i] | random_bits(flash);
    }
    return flash->off ? IPROTO_STORAGE_FAILED : IPROTO_OK;
}

void iproto_sim_flash_init(iproto_sim_flash_t *flash, uint8_t *memory, uint32_t sector_size)
{
    *flash = (iproto_sim_flash_t){
        .storage = {flash, sector_size, read_bytes, erase_sector, program_bytes, NULL},
    };
    flash->memory = memory;
}

void iproto_sim_flash_cut_after(iproto_sim_flash_t *flash, uint32_t steps, uint32_t seed)
{
    flash->doomed = true;
    flash->steps_left = steps;
    flash->noise = seed;
}

void iproto_sim_flash_restore(iproto_sim_flash_t *flash)
{
    flash->doomed = false;
    flash->off = false;
}
