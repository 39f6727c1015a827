/* Internal: what the model's files share. */
#ifndef IPROTO_DEVICES_SERIES3020_INTERNAL_H
#define IPROTO_DEVICES_SERIES3020_INTERNAL_H

#include "../common.h"
#include "facts.h"

/* The map has a private table for each id. */
#define TABLE_OF(id) (IPROTO_PRIVATE_TABLE + (id))

static inline bool iproto_meter_is(const iproto_series3020_t *meter, unsigned set)
{
    return iproto_series3020_is(meter->variant, set);
}

iproto_status_t iproto_series3020_read(void *context, const iproto_range_t *range, uint16_t *words);
iproto_status_t iproto_series3020_write(void *context, const iproto_range_t *range,
                                        const uint16_t *words);

bool iproto_series3020_settings_are_good(unsigned variant,
                                         const iproto_series3020_settings_t *settings);

/* Loads over `settings`, which only IPROTO_OK changes. An empty store, or none, is IPROTO_OK. */
iproto_status_t iproto_series3020_load(const iproto_series3020_t *meter,
                                       iproto_series3020_settings_t *settings);

/* The fault flag for a failure of the above. */
uint16_t iproto_series3020_memory_fault(const iproto_series3020_t *meter, iproto_status_t status);

/* Sets the member that an id stands for; false if it stands for no number among the settings. */
bool iproto_series3020_assign(iproto_series3020_settings_t *settings, unsigned id, float number);

#endif
