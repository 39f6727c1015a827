/* Internal: what every model and simulator does alike. */
#ifndef IPROTO_DEVICES_COMMON_H
#define IPROTO_DEVICES_COMMON_H

#include <industrialproto/device.h>
#include <industrialproto/server.h>
#include <industrialproto/store.h>

/* A model keeps time by the clock of the port that it serves. */
static inline uint32_t iproto_model_now_us(const iproto_server_config_t *config)
{
    const iproto_port_t *port = config->link.port;
    return port->now_us(port->context);
}

/* The store's calls, for storage that is optional. To have nothing stored is no failure: the
 * settings then stay as they are. */
static inline iproto_status_t iproto_model_load(const iproto_store_t *store, void *settings)
{
    const iproto_status_t status = store->storage ? iproto_store_load(store, settings) : IPROTO_OK;
    return status == IPROTO_STORE_EMPTY ? IPROTO_OK : status;
}

static inline iproto_status_t iproto_model_save(const iproto_store_t *store, const void *settings)
{
    return store->storage ? iproto_store_save(store, settings) : IPROTO_OK;
}

/* Whether a simulator can be given an item: IPROTO_OK, IPROTO_READ_ONLY or IPROTO_BAD_VALUE. */
static inline iproto_status_t iproto_check_preset(const iproto_item_t *item)
{
    return item->point->access == IPROTO_ACCESS_READ ? IPROTO_READ_ONLY
                                                     : iproto_item_check_value(item);
}

#endif
