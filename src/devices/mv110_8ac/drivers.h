/* Internal: the protocols' drivers, with what the MV110-8AC adds to them. */
#ifndef IPROTO_MV110_DRIVERS_H
#define IPROTO_MV110_DRIVERS_H

#include <industrialproto/device.h>

extern const iproto_driver_t iproto_mv110_modbus_driver;
extern const iproto_driver_t iproto_mv110_owen_driver;

#endif
