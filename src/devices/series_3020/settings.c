/* The settings: their limits, and their place in storage. */
#include "../metering/metering.h"
#include "model.h"

#include <float.h>

#define STORE_DEVICE 0x30200000UL /* + the variant */
#define FAR_AWAY 0x1p100F
#define MANTISSA_SLACK 1.001F /* a limit that came over the wire has been rounded */

#define FIELD(id, member) IPROTO_FIELD(id, iproto_series3020_settings_t, member)
#define ARRAY_FIELD(id, member) IPROTO_ARRAY_FIELD(id, iproto_series3020_settings_t, member)

static const iproto_field_t fields[] = {
    FIELD(1, address),
    FIELD(2, baud),
    FIELD(3, factors.voltage_ratio),
    FIELD(4, factors.current_ratio),
    FIELD(5, low),
    FIELD(6, high),
    ARRAY_FIELD(7, factors.gains),
    FIELD(8, offset),
    FIELD(9, calibrated),
    FIELD(10, addressed),
    ARRAY_FIELD(11, user),
};

const iproto_series3020_settings_t iproto_series3020_factory_settings = {
    .factors = IPROTO_METERING_UNIT_FACTORS,
    .low = -FAR_AWAY,
    .high = FAR_AWAY,
    .address = FACTORY_ADDRESS,
    .baud = FACTORY_BAUD_CODE,
    .calibrated = 1,
    .addressed = 1,
};

static iproto_store_t store_of(const iproto_series3020_t *meter)
{
    return (iproto_store_t){meter->storage, fields, IPROTO_COUNT(fields),
                            (uint32_t)STORE_DEVICE + meter->variant};
}

static bool is_good_ratio(float ratio)
{
    return iproto_is_between(ratio, (float)MIN_RATIO / MANTISSA_SLACK,
                             (float)MAX_RATIO * MANTISSA_SLACK);
}

bool iproto_series3020_settings_are_good(unsigned variant,
                                         const iproto_series3020_settings_t *settings)
{
    return iproto_metering_gains_are_good(&settings->factors) &&
           is_good_ratio(settings->factors.voltage_ratio) &&
           is_good_ratio(settings->factors.current_ratio) &&
           iproto_is_between(settings->offset, (float)-MAX_INPUT, (float)MAX_INPUT) &&
           iproto_is_between(settings->low, -FLT_MAX, FLT_MAX) &&
           iproto_is_between(settings->high, -FLT_MAX, FLT_MAX) &&
           (iproto_series3020_is(variant, V0) ? settings->baud == FACTORY_BAUD_CODE
                                              : settings->baud <= MAX_BAUD_CODE) &&
           (settings->calibrated | settings->addressed) <= 1;
}

iproto_status_t iproto_series3020_load(const iproto_series3020_t *meter,
                                       iproto_series3020_settings_t *settings)
{
    const iproto_store_t store = store_of(meter);
    iproto_series3020_settings_t loaded = *settings;
    const iproto_status_t status = iproto_model_load(&store, &loaded);
    if (status != IPROTO_OK) {
        return status;
    }
    if (!iproto_series3020_settings_are_good(meter->variant, &loaded)) {
        return IPROTO_STORE_FOREIGN;
    }
    *settings = loaded;
    return IPROTO_OK;
}

uint16_t iproto_series3020_memory_fault(const iproto_series3020_t *meter, iproto_status_t status)
{
    if (status == IPROTO_OK) {
        return 0;
    }
    return status != IPROTO_STORAGE_FAILED && iproto_meter_is(meter, V0)
               ? IPROTO_SERIES3020_MEMORY_LOGIC_FAULT
               : IPROTO_SERIES3020_MEMORY_FAULT;
}

iproto_status_t iproto_series3020_configure(iproto_series3020_t *meter,
                                            const iproto_series3020_settings_t *settings)
{
    const iproto_store_t store = store_of(meter);
    if (!iproto_series3020_settings_are_good(meter->variant, settings)) {
        return IPROTO_BAD_VALUE;
    }
    const iproto_status_t status = iproto_model_save(&store, settings);
    meter->faults |= iproto_series3020_memory_fault(meter, status);
    if (status == IPROTO_OK) {
        meter->settings = *settings;
        meter->service.address = settings->address;
    }
    return status;
}

bool iproto_series3020_assign(iproto_series3020_settings_t *settings, unsigned id, float number)
{
    switch (id) {
    case ID_VOLTAGE_RATIO:
        settings->factors.voltage_ratio = number;
        return true;
    case ID_CURRENT_RATIO:
        settings->factors.current_ratio = number;
        return true;
    case ID_LOW:
        settings->low = number;
        return true;
    case ID_HIGH:
        settings->high = number;
        return true;
    case ID_ADDRESS:
        settings->address = (uint8_t)number;
        settings->addressed = 1;
        return true;
    case ID_BAUD:
        settings->baud = (uint8_t)number;
        return true;
    default:
        return false;
    }
}
