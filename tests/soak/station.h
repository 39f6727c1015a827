/* The nodes of the test bus: devices that notice a write that was never sent, and their master. */
#ifndef SOAK_STATION_H
#define SOAK_STATION_H

#include "kinds.h"

#include <industrialproto/hal_sim.h>

#define BAUD 115200U

/* What the master has asked to be written. */
typedef struct {
    uint16_t values[CELLS];
    unsigned cells; /* a bit for each */
} order_t;

typedef struct {
    iproto_sim_node_t node;
    uint16_t buffer[IPROTO_BUFFER_WORDS(IPROTO_MAX_FRAME)];
    iproto_map_t map;
    iproto_service_t service;
    iproto_server_config_t config;
    iproto_server_t server;
    iproto_target_t target;
    const kind_t *kind;

    uint16_t cells[CELLS];
    order_t order;
    order_t earlier; /* may still arrive, late, until the next request goes out */
    unsigned wrong_writes;
} station_t;

typedef struct {
    iproto_sim_node_t node;
    uint16_t buffer[IPROTO_BUFFER_WORDS(IPROTO_MAX_FRAME)];
    iproto_client_config_t config;
    iproto_client_t client;
} master_t;

/* How a node is wired. A buffered one gets its bytes in batches, as over USB. */
typedef struct {
    const iproto_listener_t *listener;
    bool echo;
    uint32_t batch_us;
} wiring_t;

/* Each attaches the node the first time. A master may be started again with another wiring. */
void station_start(station_t *station, iproto_sim_bus_t *bus, unsigned kind, uint16_t address,
                   wiring_t wiring);
void master_start(master_t *master, iproto_sim_bus_t *bus, wiring_t wiring);

/* Reads or writes some random cells, and returns the status. Sets *wrong if it is IPROTO_OK but
 * the device does not hold what was read or written. */
iproto_status_t transact(master_t *master, station_t *station, bool *wrong);

void seed_random(uint32_t seed);
uint32_t random_below(uint32_t limit);

#endif
