/* Internal: the driver's steps by name, for the constant tables of devices that wrap them. */
#ifndef IPROTO_FT12_DRIVER_H
#define IPROTO_FT12_DRIVER_H

#include <industrialproto/ft12.h>

iproto_status_t iproto_ft12_ask_read(const iproto_target_t *target, const iproto_item_t *item,
                                     iproto_request_t *request);
bool iproto_ft12_join_read(const iproto_target_t *target, const iproto_item_t *item,
                           iproto_request_t *request);
iproto_status_t iproto_ft12_take_read(iproto_target_t *target, iproto_item_t *item,
                                      const iproto_request_t *request, const iproto_reply_t *reply);
iproto_status_t iproto_ft12_ask_write(const iproto_target_t *target, const iproto_item_t *item,
                                      iproto_request_t *request);
iproto_status_t iproto_ft12_take_write(iproto_target_t *target, iproto_item_t *item,
                                       const iproto_request_t *request,
                                       const iproto_reply_t *reply);

#endif
