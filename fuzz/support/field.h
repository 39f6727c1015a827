/* What a host program has before it: a client, and on its wire one simulated device of the input's
 * choice, which may die, lie or be unplugged. */
#ifndef FUZZ_FIELD_H
#define FUZZ_FIELD_H

#include "master.h"

#include <industrialproto/hal_sim_flash.h>
#include <industrialproto/simulator.h>

typedef struct {
    wire_t wire; /* the client's */
    iproto_client_t client;
    iproto_target_t target;

    /* Options. */
    bool may_write; /* otherwise any request that writes is a broken property */
    bool dead;      /* the device hears nothing */
    bool forging;   /* the input may change each answer */

    /* Private. */
    input_t *input;
    iproto_client_config_t config;
    const iproto_simulator_t *simulator;
    void *state;
    wire_t device_wire;
    master_t master;
    iproto_sim_flash_t flash;
    uint8_t memory[2U * IPROTO_SIMULATOR_SECTOR_SIZE];
} field_t;

/* `poll` is the host program, as for wire_init, and is given the field. */
void field_open(field_t *field, input_t *input, uint32_t (*poll)(void *));
void field_close(field_t *field);

/* Fills in up to `most` items that the target can read, and returns how many. */
size_t field_take_items(field_t *field, iproto_item_t *items, size_t most);

/* Changes one of the options, or pulls the plug, or lets time pass. */
void field_step(field_t *field);

/* The `reopen` of a poller or a gateway, given the field. It succeeds unless the device is dead. */
bool field_reopen(void *context);

#endif
