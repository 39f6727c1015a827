/* The one map behind both protocols. Modbus's tables are views of the private one. */
#include "model.h"

/* The cell that a range starts at, if all of the range exists. */
static iproto_status_t find_cell(const iproto_range_t *range, unsigned *cell)
{
    const uint32_t end = (uint32_t)range->address + range->count;
    bool exists = true;
    *cell = range->address;
    switch (range->table) {
    case IPROTO_HOLDING_REGISTERS:
        exists = range->address >= SVC35D_FIRST_SETTING && end <= SVC35D_LAST_HOLDING + 1U;
        break;
    case IPROTO_INPUT_REGISTERS:
        exists = end == 1;
        break;
    case IPROTO_COILS:
        *cell = SVC35D_CELL_relay;
        exists = end == 1;
        break;
    case IPROTO_DISCRETE_INPUTS:
        exists = end <= IPROTO_SVC35D_INPUTS;
        break;
    default: /* only the bindings lead here */
        break;
    }
    return exists ? IPROTO_OK : IPROTO_NO_SUCH_ADDRESS;
}

static uint16_t read_cell(iproto_svc35d_t *model, unsigned cell)
{
    if (cell >= SVC35D_CELL_serial) {
        return iproto_get_be16((const uint8_t *)model->serial + 2U * (cell - SVC35D_CELL_serial));
    }
    return cell == SVC35D_CELL_inputs ? model->shown
                                      : *iproto_svc35d_setting(&model->settings, cell);
}

static iproto_status_t read_cells(void *context, const iproto_range_t *range, uint16_t *words)
{
    iproto_svc35d_t *model = context;
    unsigned cell = 0;
    const iproto_status_t status = find_cell(range, &cell);
    for (unsigned i = 0; i < range->count && status == IPROTO_OK; i++) {
        if (range->table == IPROTO_DISCRETE_INPUTS) {
            iproto_put_bit(words, i, iproto_get_bit(&model->shown, cell + i));
        } else {
            words[i] = read_cell(model, cell + i);
        }
    }
    return status;
}

static iproto_status_t check_cells(void *context, const iproto_range_t *range,
                                   const uint16_t *words)
{
    unsigned cell = 0;
    iproto_status_t status = find_cell(range, &cell);
    (void)context;
    for (unsigned i = 0; i < range->count && status == IPROTO_OK; i++) {
        status = iproto_svc35d_accepts(cell + i, words[i]) ? IPROTO_OK : IPROTO_BAD_VALUE;
    }
    return status;
}

static iproto_status_t stage_cells(void *context, const iproto_range_t *range,
                                   const uint16_t *words)
{
    iproto_svc35d_t *model = context;
    unsigned cell = 0;
    const iproto_status_t status = find_cell(range, &cell);
    for (unsigned i = 0; i < range->count && status == IPROTO_OK; i++) {
        *iproto_svc35d_setting(&model->staged, cell + i) = words[i];
        model->needs_storing |= cell + i != SVC35D_CELL_relay;
    }
    return status;
}

iproto_map_t iproto_svc35d_map(iproto_svc35d_t *model)
{
    return (iproto_map_t){model, read_cells, stage_cells, check_cells, iproto_svc35d_commit};
}
