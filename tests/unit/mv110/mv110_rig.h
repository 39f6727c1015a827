/* The MV110-8AC's model on the rig's subject, with a flash memory. */
#ifndef TESTS_MV110_RIG_H
#define TESTS_MV110_RIG_H

#include "letters.h"
#include "rig.h"

#include <industrialproto/codec.h>
#include <industrialproto/devices/mv110_model.h>
#include <industrialproto/hal_sim_flash.h>

typedef struct {
    iproto_mv110_t model;
    iproto_mv110_config_t config;
    iproto_mv110_settings_t defaults; /* the factory's, until a test changes them */
    iproto_sim_flash_t flash;
    uint8_t memory[2048];
} mv110_rig_t;

extern mv110_rig_t mv110;

/* Initialises the rig, and the configuration with erased storage. */
void mv110_prepare(const iproto_listener_t *listener);

/* Starts the model, or starts it again as after a power cut. No samples are fed. */
void mv110_boot(void);

/* Feeds every channel so many samples of a level, in mA or V. */
void mv110_feed(double level, unsigned count);

/* Reads registers from address 16 over RTU. */
void mv110_read(uint16_t address, uint16_t count, uint16_t *words);
uint16_t mv110_register(uint16_t address);
uint16_t mv110_status(unsigned channel);
double mv110_value(unsigned channel);

/* A Modbus RTU frame, with a CRC that the library has no part in. */
bytes_t with_rtu_crc(bytes_t payload);

#endif
