#include "array_map.h"

#include <industrialproto/codec.h>

static iproto_status_t admit(const iproto_range_t *range)
{
    array_map.last = *range;
    return range->table > IPROTO_DISCRETE_INPUTS ? IPROTO_NO_SUCH_ADDRESS : array_map.answer;
}

static iproto_status_t read_cells(void *context, const iproto_range_t *range, uint16_t *words)
{
    const iproto_status_t status = admit(range);
    (void)context;
    array_map.reads++;
    for (size_t i = 0; i < range->count && status == IPROTO_OK; i++) {
        const uint16_t cell = array_map.cells[range->table][range->address + i];
        if (range->table >= IPROTO_COILS) {
            iproto_put_bit(words, i, cell != 0);
        } else {
            words[i] = cell;
        }
    }
    return status;
}

static iproto_status_t write_cells(void *context, const iproto_range_t *range,
                                   const uint16_t *words)
{
    const iproto_status_t status = admit(range);
    (void)context;
    array_map.writes++;
    for (size_t i = 0; i < range->count && status == IPROTO_OK; i++) {
        array_map.cells[range->table][range->address + i] =
            range->table >= IPROTO_COILS ? iproto_get_bit(words, i) : words[i];
    }
    return status;
}

array_map_t array_map = {.map = {.read = read_cells, .write = write_cells}};
