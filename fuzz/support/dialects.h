/* Each protocol as the targets serve it: with all its functions, on the map of memory.h. */
#ifndef FUZZ_DIALECTS_H
#define FUZZ_DIALECTS_H

#include "memory.h"

#include <industrialproto/server.h>

/* A service has this address and the next. */
#define SERVED_ADDRESS 17U

typedef struct {
    const iproto_server_protocol_t *server;
    const iproto_client_protocol_t *client;
    const void *options;
    iproto_binding_t *spare; /* the first binding, which a target may fill in; NULL for none */
    const char *probe;       /* the body of a read that is always answered */
    size_t probe_length;
} dialect_t;

/* The forms of one protocol are neighbours. */
enum {
    DIALECT_RTU,
    DIALECT_ASCII,
    DIALECT_ASCII_ANY_END,
    DIALECT_TCP,
    DIALECT_OWEN,
    DIALECT_OWEN11,
    DIALECT_DCON,
    DIALECT_DCON_PLAIN,
    DIALECT_FT12,
    DIALECT_IM,
    DIALECT_VFD,
    DIALECT_VFD_ASCII,
    DIALECTS
};

extern const dialect_t dialects[DIALECTS];

/* Puts back the memory, the spare bindings and Modbus's diagnostics. */
void dialects_reset(void);

iproto_service_t dialect_service(const dialect_t *dialect);
void dialect_probe(const dialect_t *dialect, iproto_request_t *request);

#endif
