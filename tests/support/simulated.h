/* A simulator on the rig's peer, and a client for it on the subject. */
#ifndef TESTS_SIMULATED_H
#define TESTS_SIMULATED_H

#include "rig.h"

#include <industrialproto/simulator.h>

typedef struct {
    iproto_simulation_t simulation; /* its target is the client's too */
    iproto_item_t items[12];
    unsigned polls;
} simulated_t;

extern simulated_t simulated;

void simulated_prepare(const iproto_device_t *device, const char *protocol,
                       const iproto_listener_t *listener);

/* Each takes words as items_from does, and leaves them in `items`. */
iproto_status_t simulated_start(const char *presets);
iproto_status_t simulated_set(const char *assignment);
iproto_status_t simulated_read(const char *points);
iproto_status_t simulated_write(const char *assignments);

/* The value of an item that was read. */
double simulated_number(size_t index);

#endif
