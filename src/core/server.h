/* Internal: what the rest of the core needs to know of a server. */
#ifndef IPROTO_CORE_SERVER_H
#define IPROTO_CORE_SERVER_H

#include "link.h"

#include <industrialproto/server.h>

static inline const iproto_server_config_t *iproto_server_config_of(const iproto_link_t *link)
{
    return (const iproto_server_config_t *)(const void *)link->config;
}

static inline bool iproto_service_covers(const iproto_service_t *service, unsigned address)
{
    return address == service->address || address - service->address < service->address_count;
}

#endif
