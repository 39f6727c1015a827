/* Internal: the driver's steps by name, for the constant tables of devices that wrap them. */
#ifndef IPROTO_OWEN_DRIVER_H
#define IPROTO_OWEN_DRIVER_H

#include <industrialproto/owen.h>

iproto_status_t iproto_owen_ask_read(const iproto_target_t *target, const iproto_item_t *item,
                                     iproto_request_t *request);
bool iproto_owen_join_read(const iproto_target_t *target, const iproto_item_t *item,
                           iproto_request_t *request);
iproto_status_t iproto_owen_take_read(iproto_target_t *target, iproto_item_t *item,
                                      const iproto_request_t *request, const iproto_reply_t *reply);
iproto_status_t iproto_owen_ask_write(const iproto_target_t *target, const iproto_item_t *item,
                                      iproto_request_t *request);

#endif
