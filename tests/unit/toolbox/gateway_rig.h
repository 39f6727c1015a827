/* A gateway on the plant's bus, and clients for it. */
#ifndef TESTS_GATEWAY_RIG_H
#define TESTS_GATEWAY_RIG_H

#include "plant.h"

#include <industrialproto/gateway.h>

#define GATEWAY_PEERS 64

/* A client's socket, as the gateway sees it. */
typedef struct {
    iproto_port_t port;
    bytes_t sent;
    bytes_t received;
    size_t taken;
    size_t window; /* the most that may lie unread */
    bool finished; /* it sends no more */
    bool gone;
} peer_t;

typedef struct {
    peer_t peers[GATEWAY_PEERS];
    iproto_gateway_unit_t units[4];
    iproto_gateway_connection_t connections[GATEWAY_PEERS];
    iproto_gateway_config_t config;
    iproto_gateway_t gateway;
    char order[400]; /* '0' plus the peer's number, for each write to one */
} gateway_rig_t;

extern gateway_rig_t gateway_rig;

/* Adds a unit. The target and the names are as for plant_points. */
void gateway_add(uint8_t number, const char *target, const char *names);
iproto_status_t gateway_init(void);

/* Both connect peer 0. The second sets up the plant too, with a Modbus device whose hr:0 is 7,
 * passed through as unit 9. */
void gateway_start(void);
instrument_t *gateway_start_passing(void);

void gateway_connect(size_t i);
void gateway_say(size_t i, bytes_t bytes);
void gateway_run_ms(uint32_t duration_ms);

/* The unit and the PDU, behind a header with the transaction identifier 1234. */
bytes_t gateway_frame(const char *digits);

/* What peer 0 gets within a second of sending such a frame. */
bytes_t gateway_ask(const char *request);

#define assert_answer(request, reply) assert_bytes(gateway_ask(request), gateway_frame(reply))

#endif
