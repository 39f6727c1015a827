/* The settings: their defaults, and their way to and from storage. */
#include "model.h"

#define STORE_DEVICE 0x53564333UL /* "SVC3" */

const iproto_svc35d_settings_t iproto_svc35d_factory_settings = {
    .modbus_base = 1,
    .modbus_baud = 7,
    .protocol = IPROTO_SVC35D_IM,
    .modbus_format = IPROTO_SVC35D_8E1,
};

#define FIELD(name, cell, ...) IPROTO_FIELD(cell, iproto_svc35d_settings_t, name),
static const iproto_field_t fields[] = {SVC35D_SETTINGS(FIELD)};

uint16_t *iproto_svc35d_setting(iproto_svc35d_settings_t *settings, unsigned cell)
{
    return (void *)((uint8_t *)settings + fields[cell - SVC35D_FIRST_SETTING].offset);
}

iproto_line_t iproto_svc35d_modbus_line(const iproto_svc35d_settings_t *settings)
{
    static const uint32_t bauds[SVC35D_MAX_BAUD_CODE + 1U] = {1200,  2400,  4800,  9600,   14400,
                                                              19200, 38400, 57600, 115200, 128000};
    return (iproto_line_t){
        .baud = bauds[settings->modbus_baud],
        .parity =
            settings->modbus_format == IPROTO_SVC35D_8E1 ? IPROTO_PARITY_EVEN : IPROTO_PARITY_NONE,
        .stop_bits = settings->modbus_format == IPROTO_SVC35D_8N2 ? 2 : 1,
    };
}

static iproto_store_t store_of(const iproto_svc35d_t *model)
{
    return (iproto_store_t){model->storage, fields, IPROTO_COUNT(fields), STORE_DEVICE};
}

iproto_status_t iproto_svc35d_load(iproto_svc35d_t *model)
{
    const iproto_store_t store = store_of(model);
    iproto_svc35d_settings_t stored = model->settings;
    const iproto_status_t status =
        model->storage ? iproto_store_load(&store, &stored) : IPROTO_STORE_EMPTY;
    if (status != IPROTO_OK) {
        return status == IPROTO_STORE_EMPTY ? IPROTO_OK : status;
    }
    for (unsigned cell = SVC35D_FIRST_SETTING; cell <= SVC35D_LAST_SETTING; cell++) {
        const uint16_t value = *iproto_svc35d_setting(&stored, cell);
        if (iproto_svc35d_accepts(cell, value)) {
            *iproto_svc35d_setting(&model->settings, cell) = value;
        }
    }
    model->settings.relay &= model->settings.relay_saved;
    return IPROTO_OK;
}

static iproto_status_t save(const iproto_svc35d_t *model)
{
    const iproto_store_t store = store_of(model);
    iproto_svc35d_settings_t settings = model->staged;

    /* Switching a relay that is not saved neither wears the storage nor depends on it. */
    settings.relay &= settings.relay_saved;
    if (!model->needs_storing && !settings.relay_saved) {
        return IPROTO_OK;
    }
    return iproto_model_save(&store, &settings) == IPROTO_OK ? IPROTO_OK : IPROTO_FAILED;
}

iproto_status_t iproto_svc35d_commit(void *context, iproto_status_t outcome)
{
    iproto_svc35d_t *model = context;
    const uint16_t relay = model->settings.relay;
    const iproto_status_t status = outcome == IPROTO_OK ? save(model) : outcome;
    if (status == IPROTO_OK) {
        model->settings = model->staged;
    }
    model->staged = model->settings;
    model->needs_storing = false;
    if (model->settings.relay != relay && model->set_relay) {
        model->set_relay(model->context, model->settings.relay != 0);
    }
    return status;
}
