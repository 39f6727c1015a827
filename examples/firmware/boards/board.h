/* All that the examples know of a board. It is set up before main is called. Each board's io.c
 * lists its pins. */
#ifndef BOARD_H
#define BOARD_H

#include <industrialproto/hal.h>

/* Port 0 or 1, or NULL if the board has no such port. */
const iproto_port_t *board_port(unsigned number);

/* The same, made to do seven data bits where the UART cannot. Call it once for a port. */
const iproto_port_t *board_seven_bit_port(unsigned number);

/* NULL where the flash cannot be written: settings then last until the next reset. */
const iproto_storage_t *board_storage(void);

uint32_t board_now_us(void);

/* Sleeps until a byte arrives on any port, or for at most this long. */
void board_sleep(uint32_t timeout_us);

/* True under QEMU, which has no ADC and nothing wired to the pins. */
bool board_is_emulated(void);

#define BOARD_ADC_CHANNELS 8U
#define BOARD_QUEUED_SETS 16U

/* Private: sets of samples on their way from a timer's interrupt. */
typedef struct board_sampler {
    volatile uint16_t sets[BOARD_QUEUED_SETS][BOARD_ADC_CHANNELS];
    volatile uint8_t in;
    volatile uint8_t out;
    volatile bool lost;
    uint32_t late_us;
    uint32_t last_us;
} board_sampler_t;

/* Converts every channel `rate_hz` (at least 400) times a second, into a sampler that starts
 * zeroed. Not for use under emulation. */
void board_start_sampling(board_sampler_t *sampler, uint32_t rate_hz);

/* Takes the oldest set, if there is one. The supply voltage reads as 65536, and a channel that the
 * board lacks as 0. Sets *lost if any set has been missed since the last. */
bool board_take_samples(board_sampler_t *sampler, uint16_t *codes, bool *lost);

/* A bit for each digital input that is high. Under emulation, none. */
uint16_t board_read_inputs(void);

/* The number, 0-3, on two DIP switches. Under emulation, 0. */
uint8_t board_read_dip(void);

/* Whether the factory settings jumper is in. Under emulation it is not. */
bool board_read_jumper(void);

void board_set_relay(bool on);

#endif
