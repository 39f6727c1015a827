/* The drive's map: parameters in RAM and EEPROM, and the process channel. */
#include "model.h"

#define CELLS(first, cells, allowed)                                                               \
    {                                                                                              \
        .key = (first), .address = (first), .table = IPROTO_PRIVATE_TABLE, .access = (allowed),    \
        .count = (cells)                                                                           \
    }

static const iproto_binding_t bindings[] = {
    CELLS(IPROTO_VFD_KEY_STATUS, 3, IPROTO_ACCESS_READ),   /* and the frequency and the fault */
    CELLS(IPROTO_VFD_KEY_CONTROL, 2, IPROTO_ACCESS_WRITE), /* and the setpoint */
    CELLS(0, IPROTO_DRIVE_PARAMETERS, IPROTO_ACCESS_READ_WRITE),
    CELLS(IPROTO_VFD_KEY_SAVED, IPROTO_DRIVE_PARAMETERS, IPROTO_ACCESS_WRITE),
};

const iproto_vfd_options_t iproto_drive_options = {.bindings = bindings,
                                                   .binding_count = IPROTO_COUNT(bindings)};

/* Only the bindings lead to these two, so a range is one cell that allows the access. */
static iproto_status_t read_cell(void *context, const iproto_range_t *range, uint16_t *word)
{
    const iproto_drive_t *model = context;
    const iproto_drive_motor_t *motor = &model->motor;
    switch (range->address) {
    case IPROTO_VFD_KEY_STATUS:
        *word = iproto_drive_status(motor);
        break;
    case IPROTO_VFD_KEY_FREQUENCY:
        *word = (uint16_t)(motor->frequency < 0 ? -motor->frequency : motor->frequency);
        break;
    case IPROTO_VFD_KEY_FAULT:
        *word = motor->fault;
        break;
    default:
        *word = model->parameters[range->address];
        break;
    }
    return IPROTO_OK;
}

static iproto_status_t write_cell(void *context, const iproto_range_t *range, const uint16_t *word)
{
    iproto_drive_t *model = context;
    if (range->address == IPROTO_VFD_KEY_CONTROL) {
        iproto_drive_command(&model->motor, *word);
        iproto_drive_catch_up(model); /* a coast does not wait for the storage or the reply */
    } else if (range->address == IPROTO_VFD_KEY_SETPOINT) {
        model->motor.setpoint = *word;
    } else if (range->address >= IPROTO_VFD_KEY_SAVED) {
        return iproto_drive_save(model, range->address - IPROTO_VFD_KEY_SAVED, *word);
    } else {
        model->parameters[range->address] = *word;
    }
    return IPROTO_OK;
}

iproto_map_t iproto_drive_map(iproto_drive_t *model)
{
    return (iproto_map_t){.context = model, .read = read_cell, .write = write_cell};
}
