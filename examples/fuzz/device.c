/* The firmware under test: eight setpoints, each from 0 to 1000. */
#include <industrialproto/hal.h>
#include <industrialproto/map.h>
#include <string.h>

uint16_t device_setpoints[8];

static bool exists(const iproto_range_t *range)
{
    return range->table == IPROTO_HOLDING_REGISTERS &&
           (uint32_t)range->address + range->count <= IPROTO_COUNT(device_setpoints);
}

static iproto_status_t read_setpoints(void *context, const iproto_range_t *range, uint16_t *words)
{
    if (!exists(range)) {
        return IPROTO_NO_SUCH_ADDRESS;
    }
    memcpy(words, (uint16_t *)context + range->address, range->count * sizeof *words);
    return IPROTO_OK;
}

static iproto_status_t write_setpoints(void *context, const iproto_range_t *range,
                                       const uint16_t *words)
{
    if (!exists(range)) {
        return IPROTO_NO_SUCH_ADDRESS;
    }
    for (size_t i = 0; i < range->count; i++) {
        if (words[i] > 1000) {
            return IPROTO_BAD_VALUE;
        }
    }
    memcpy((uint16_t *)context + range->address, words, range->count * sizeof *words);
    return IPROTO_OK;
}

const iproto_map_t device_map = {
    .context = device_setpoints, .read = read_setpoints, .write = write_setpoints};
