/* The series 3020 panel meters, for hosts. The firmware's side is in series3020_model.h. */
#ifndef IPROTO_DEVICES_SERIES3020_H
#define IPROTO_DEVICES_SERIES3020_H

#include <industrialproto/simulator.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The ammeter, the voltmeter and the frequency meter, with firmware version 1 and 0. */
extern const iproto_device_t iproto_device_ea3020;
extern const iproto_device_t iproto_device_ea3020_v0;
extern const iproto_device_t iproto_device_eb3020;
extern const iproto_device_t iproto_device_eb3020_v0;
extern const iproto_device_t iproto_device_ec3020;
extern const iproto_device_t iproto_device_ec3020_v0;

/* The three-phase wattmeter and varmeter. */
extern const iproto_device_t iproto_device_cp3020_w;
extern const iproto_device_t iproto_device_cp3020_var;

/* Simulates any of the eight. Commands and calibration are not settings: `set` refuses them. */
extern const iproto_simulator_t iproto_series3020_simulator;

#ifdef __cplusplus
}
#endif

#endif
