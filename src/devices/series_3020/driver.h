/* Internal: the FT1.2 driver, with what calibration and reset add to it. */
#ifndef IPROTO_DEVICES_SERIES3020_DRIVER_H
#define IPROTO_DEVICES_SERIES3020_DRIVER_H

#include "facts.h"

extern const iproto_driver_t iproto_series3020_driver;

#endif
