/* The kinds of device on the test bus: eight registers, served and reached in each protocol. */
#ifndef SOAK_KINDS_H
#define SOAK_KINDS_H

#include <industrialproto/device.h>
#include <industrialproto/server.h>

#define CELLS 8U
#define KINDS 9U

typedef struct {
    const iproto_server_protocol_t *server;
    const void *options;
    uint16_t max_value;
    bool read_only;
} kind_t;

/* A register of IPROTO_PRIVATE_TABLE is a constant: it holds its own address.
 * Kind N is reached over route N of the device, whose points are R0 to R7. */
extern const kind_t kinds[KINDS];
extern const iproto_device_t cells_device;

#endif
