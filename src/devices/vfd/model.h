/* Internal: how the model's files, and its simulator, reach each other. */
#ifndef IPROTO_DRIVE_MODEL_H
#define IPROTO_DRIVE_MODEL_H

#include "../common.h"

#include <industrialproto/devices/drive_model.h>

/* The map has one private table, in which a cell's address is its key in the protocol. A point's
 * id is its key too; these are for those that have none, or share one. */
enum { DRIVE_ID_RESET = 0x3000, DRIVE_ID_RAMP, DRIVE_ID_TRIP, DRIVE_ID_STATUS_BIT = 0x4000 };

/* motor.c */

/* Acts on an enabled control word. */
void iproto_drive_command(iproto_drive_motor_t *motor, uint16_t word);

/* Drops the output to zero, and forgets the motion. */
void iproto_drive_cut(iproto_drive_motor_t *motor);

/* The frequency that the ramp is heading for. */
int32_t iproto_drive_goal(const iproto_drive_motor_t *motor);

void iproto_drive_ramp(iproto_drive_motor_t *motor, uint32_t elapsed_us);
uint16_t iproto_drive_status(const iproto_drive_motor_t *motor);

/* map.c */

extern const iproto_vfd_options_t iproto_drive_options;

iproto_map_t iproto_drive_map(iproto_drive_t *model);

/* settings.c */
/* Fills the EEPROM and RAM parameters from storage, or else with the defaults. */
iproto_status_t iproto_drive_load(iproto_drive_t *model, const uint16_t *defaults);
/* Sets a parameter in both, or in neither if the storage fails. */
iproto_status_t iproto_drive_save(iproto_drive_t *model, size_t number, uint16_t value);

/* model.c */

/* Brings the motor up to the port's clock, and the board's output up to the motor. */
void iproto_drive_catch_up(iproto_drive_t *model);

#endif
