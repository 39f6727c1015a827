/* Internal: the clock of a client's port. */
#ifndef IPROTO_HOST_BUS_CLOCK_H
#define IPROTO_HOST_BUS_CLOCK_H

#include <industrialproto/client.h>

static inline uint32_t iproto_bus_now_us(const iproto_client_t *client)
{
    const iproto_port_t *port = client->config->link.port;
    return port->now_us(port->context);
}

#endif
