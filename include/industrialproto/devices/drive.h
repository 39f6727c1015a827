/* A frequency drive that speaks the protocol of vfd.h, for hosts. Its firmware is in drive_model.h,
 * and docs/instruments/vfd.md lists the points. */
#ifndef IPROTO_DEVICES_DRIVE_H
#define IPROTO_DEVICES_DRIVE_H

#include <industrialproto/simulator.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Over vfd and vfd-ascii. A target at address IPROTO_VFD_BROADCAST writes to every drive. */
extern const iproto_device_t iproto_device_vfd;

/* Serves only the form that its target names. */
extern const iproto_simulator_t iproto_drive_simulator;

#ifdef __cplusplus
}
#endif

#endif
