/* The rig with a simulated instrument as its subject, and a host on its peer. */
#ifndef TESTS_INSTRUMENT_RIG_H
#define TESTS_INSTRUMENT_RIG_H

#include "rig.h"

#include <industrialproto/hal_sim_flash.h>
#include <industrialproto/simulator.h>

typedef struct {
    iproto_simulation_t simulation; /* may be changed between `aim` and `power_up` */
    iproto_sim_flash_t flash;
    uint8_t memory[2 * IPROTO_SIMULATOR_SECTOR_SIZE];
    iproto_status_t status; /* the latest failure of a poll */
    unsigned polls;

    /* Those of the latest call that was given names. */
    iproto_item_t items[8];
    size_t item_count;
} instrument_rig_t;

extern instrument_rig_t instrument;

/* After rig_init. Chooses the device and erases its storage. */
void instrument_aim(const iproto_device_t *device, const char *protocol);

/* The rest take words as items_from does. */
iproto_status_t instrument_power_up(const char *presets);
iproto_status_t instrument_set(const char *assignment);
iproto_status_t instrument_host_read(const char *names);
iproto_status_t instrument_host_write(const char *assignments);

#define instrument_integer(index) instrument.items[index].value.as.integer

#endif
