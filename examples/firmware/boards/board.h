/* All that the examples know of a board. It is set up before main is called. Each board's io.c
 * lists its pins. */
#ifndef BOARD_H
#define BOARD_H

#include <industrialproto/hal.h>

/* Port 0 or 1, or NULL if the board has no such port. */
const iproto_port_t *board_port(unsigned number);

/* NULL where the flash cannot be written: settings then last until the next reset. */
const iproto_storage_t *board_storage(void);

uint32_t board_now_us(void);

/* Sleeps until a byte arrives on any port, or for at most this long. */
void board_sleep(uint32_t timeout_us);

/* True under QEMU, which has no ADC and nothing wired to the pins. */
bool board_is_emulated(void);

/* One conversion of channel 0-7, scaled to 16 bits; 0 for a channel that the board lacks. */
uint16_t board_read_adc(unsigned channel);

/* A bit for each digital input that is high. Under emulation, none. */
uint16_t board_read_inputs(void);

/* The number, 0-3, on two DIP switches. Under emulation, 0. */
uint8_t board_read_dip(void);

/* Whether the factory settings jumper is in. Under emulation it is not. */
bool board_read_jumper(void);

void board_set_relay(bool on);

/* Whether a model runs after its init has returned this. Storage that is blank, foreign or broken
 * leaves it serving with its defaults. */
static inline bool is_running(iproto_status_t status)
{
    return status == IPROTO_OK || (status >= IPROTO_STORE_EMPTY && status <= IPROTO_STORAGE_FAILED);
}

#endif
