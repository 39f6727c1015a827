/* Internal: the driver's steps by name, for the constant tables of devices that wrap them. */
#ifndef IPROTO_IM_DRIVER_H
#define IPROTO_IM_DRIVER_H

#include <industrialproto/im.h>

iproto_status_t iproto_im_ask_read(const iproto_target_t *target, const iproto_item_t *item,
                                   iproto_request_t *request);
bool iproto_im_join_read(const iproto_target_t *target, const iproto_item_t *item,
                         iproto_request_t *request);
iproto_status_t iproto_im_take_read(iproto_target_t *target, iproto_item_t *item,
                                    const iproto_request_t *request, const iproto_reply_t *reply);
iproto_status_t iproto_im_ask_write(const iproto_target_t *target, const iproto_item_t *item,
                                    iproto_request_t *request);
bool iproto_im_join_write(const iproto_target_t *target, const iproto_item_t *item,
                          iproto_request_t *request);

/* Only the device's table says how long a code's value is. 0 if the table lacks the code. */
uint8_t iproto_im_size_of_code(const iproto_target_t *target, uint8_t code);

#endif
