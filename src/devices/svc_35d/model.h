/* Internal: how the model's files, and its simulator, reach each other. */
#ifndef IPROTO_SVC35D_MODEL_H
#define IPROTO_SVC35D_MODEL_H

#include "../common.h"
#include "points.h"

/* settings.c */

uint16_t *iproto_svc35d_setting(iproto_svc35d_settings_t *settings, unsigned cell);
iproto_line_t iproto_svc35d_modbus_line(const iproto_svc35d_settings_t *settings);

/* Reads the stored settings over the model's, which stay as they are on a failure. */
iproto_status_t iproto_svc35d_load(iproto_svc35d_t *model);

/* The map's `commit`: stores the staged settings and puts them in force, or drops them. */
iproto_status_t iproto_svc35d_commit(void *context, iproto_status_t outcome);

/* map.c */

iproto_map_t iproto_svc35d_map(iproto_svc35d_t *model);

/* inputs.c */

/* Lets time pass for the inputs. Returns how long until one of them is due to change. */
uint32_t iproto_svc35d_time_inputs(iproto_svc35d_t *model, uint32_t elapsed_us);

#endif
