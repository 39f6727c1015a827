/* The parameters' way to and from storage. */
#include "model.h"

#define STORE_DEVICE 0x56464431UL /* "VFD1" */

static iproto_store_t store_of(const iproto_drive_t *model)
{
    static const iproto_field_t field = IPROTO_ARRAY_FIELD(1, iproto_drive_eeprom_t, parameters);
    return (iproto_store_t){model->storage, &field, 1, STORE_DEVICE};
}

iproto_status_t iproto_drive_load(iproto_drive_t *model, const uint16_t *defaults)
{
    const iproto_store_t store = store_of(model);
    uint16_t *saved = model->eeprom.parameters;
    for (size_t i = 0; i < IPROTO_DRIVE_PARAMETERS; i++) {
        saved[i] = defaults ? defaults[i] : 0U;
        model->parameters[i] = saved[i];
    }
    const iproto_status_t status = iproto_model_load(&store, &model->eeprom);
    for (size_t i = 0; i < IPROTO_DRIVE_PARAMETERS; i++) {
        saved[i] = status == IPROTO_OK ? saved[i] : model->parameters[i];
        model->parameters[i] = saved[i];
    }
    return status;
}

iproto_status_t iproto_drive_save(iproto_drive_t *model, size_t number, uint16_t value)
{
    const iproto_store_t store = store_of(model);
    const uint16_t before = model->eeprom.parameters[number];
    model->eeprom.parameters[number] = value;
    if (iproto_model_save(&store, &model->eeprom) != IPROTO_OK) {
        model->eeprom.parameters[number] = before;
        return IPROTO_FAILED;
    }
    model->parameters[number] = value;
    return IPROTO_OK;
}
