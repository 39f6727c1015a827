/* The latest frames on the bus, to be shown when a transaction goes wrong. */
#ifndef SOAK_HISTORY_H
#define SOAK_HISTORY_H

#include <stddef.h>
#include <stdint.h>

/* `sender` is a unit's address, or 0 for the master. */
void history_begin_frame(uint32_t time_us, unsigned sender);
void history_add_byte(uint8_t byte);

/* The latest frame arrived like this instead. */
void history_add_damage(const uint8_t *arrived, size_t length);

void history_print(void);

#endif
