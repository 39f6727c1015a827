/* The model behind the simulator interface. */
#include "model.h"

#include <industrialproto/devices/drive.h>

#define STEPS_PER_HERTZ 100.0

static bool is_parameter(const iproto_item_t *item)
{
    return item->point->id == 0 || item->point->id == IPROTO_VFD_KEY_SAVED;
}

/* A checked item's value in the model's units. */
static uint32_t number_of(const iproto_item_t *item)
{
    double real = 0;
    iproto_value_get_real(&item->value, &real);
    return (uint32_t)(item->point->kind == IPROTO_KIND_REAL ? real * STEPS_PER_HERTZ + 0.5 : real);
}

static iproto_status_t set(void *state, const iproto_item_t *item)
{
    iproto_drive_t *model = state;
    iproto_range_t range = {.count = 1, .table = IPROTO_PRIVATE_TABLE};
    const iproto_status_t status = iproto_check_preset(item);
    if (status != IPROTO_OK) {
        return status;
    }
    uint16_t word = (uint16_t)number_of(item);
    range.address = (uint16_t)(item->point->id + item->element);
    iproto_drive_catch_up(model);
    switch (item->point->id) {
    case DRIVE_ID_RAMP:
        model->motor.ramp = number_of(item);
        return IPROTO_OK;
    case DRIVE_ID_TRIP:
        iproto_drive_trip(model, word);
        return IPROTO_OK;
    case DRIVE_ID_RESET:
        range.address = IPROTO_VFD_KEY_CONTROL;
        word = item->place.index;
        break;
    case IPROTO_VFD_KEY_CONTROL:
        word = iproto_vfd_control_for((iproto_vfd_run_t)word);
        break;
    default:
        break;
    }
    return iproto_map_write(&model->map, &range, &word);
}

static iproto_status_t start(void *state, const iproto_simulation_t *simulation)
{
    iproto_drive_t *model = state;
    const iproto_target_t *target = &simulation->target;
    uint16_t defaults[IPROTO_DRIVE_PARAMETERS] = {0};
    iproto_drive_config_t config = {
        .link = simulation->link,
        .storage = simulation->storage,
        .defaults = defaults,
        .address = (uint8_t)target->address,
        .forms = target->route->protocol == &iproto_vfd_client ? IPROTO_DRIVE_BINARY
                                                               : IPROTO_DRIVE_ASCII,
    };
    config.link.line = target->line;
    if (target->address - 1U >= IPROTO_VFD_MAX_ADDRESS) {
        return IPROTO_BAD_ARGUMENT;
    }
    for (size_t i = 0; i < simulation->preset_count; i++) {
        const iproto_item_t *item = &simulation->presets[i];
        const iproto_status_t status = iproto_check_preset(item);
        if (status != IPROTO_OK) {
            return status;
        }
        if (is_parameter(item)) {
            defaults[item->element] = (uint16_t)number_of(item);
        }
    }
    iproto_status_t status = iproto_drive_init(model, &config);
    if (status == IPROTO_OK) {
        status = model->storage_status;
    }
    for (size_t i = 0; i < simulation->preset_count && status == IPROTO_OK; i++) {
        if (!is_parameter(&simulation->presets[i])) {
            status = set(model, &simulation->presets[i]);
        }
    }
    if (status == IPROTO_OK) {
        model->motor.frequency = iproto_drive_goal(&model->motor);
    }
    return status;
}

static iproto_status_t poll_model(void *state, uint32_t *sleep_us)
{
    return iproto_drive_poll(state, sleep_us);
}

const iproto_simulator_t iproto_drive_simulator = {sizeof(iproto_drive_t), start, set, poll_model};
