#include "harness.h"

uint16_t cells_data[CELLS];

static iproto_status_t copy(const iproto_range_t *range, uint16_t *to, const uint16_t *from)
{
    for (size_t i = 0; i < range->count; i++) {
        to[i] = from[i];
    }
    return IPROTO_OK;
}

static bool exists(const iproto_range_t *range)
{
    return range->table < IPROTO_COILS && (uint32_t)range->address + range->count <= CELLS;
}

static iproto_status_t read_cells(void *context, const iproto_range_t *range, uint16_t *words)
{
    (void)context;
    return exists(range) ? copy(range, words, cells_data + range->address) : IPROTO_NO_SUCH_ADDRESS;
}

static iproto_status_t write_cells(void *context, const iproto_range_t *range,
                                   const uint16_t *words)
{
    (void)context;
    return exists(range) ? copy(range, cells_data + range->address, words) : IPROTO_NO_SUCH_ADDRESS;
}

const iproto_map_t array_map = {.read = read_cells, .write = write_cells};
