/* Internal: what the virtual bus's scheduler and its nodes share. */
#ifndef IPROTO_SIM_WIRE_H
#define IPROTO_SIM_WIRE_H

#include <industrialproto/hal_sim.h>

#define IPROTO_SIM_NEVER UINT64_MAX

/* The stop bit of the byte that the node is sending has ended. */
void iproto_sim_end_byte(iproto_sim_node_t *sender);

/* Runs the bus for so long, or until `sleeper` (if not NULL) is woken. */
void iproto_sim_advance(iproto_sim_bus_t *bus, uint32_t duration_us, iproto_sim_node_t *sleeper);

#endif
