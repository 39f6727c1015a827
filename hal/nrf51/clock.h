/* Internal: TIMER0, the chip's only timer of 32 bits, counting microseconds. */
#ifndef IPROTO_HAL_NRF51_CLOCK_H
#define IPROTO_HAL_NRF51_CLOCK_H

#include <stdbool.h>
#include <stdint.h>

void iproto_nrf51_clock_start(void);
uint32_t iproto_nrf51_now_us(void *context);

/* Sleeps until any interrupt or the time, unless *woken is set already. Then clears it. */
void iproto_nrf51_sleep(volatile bool *woken, uint32_t timeout_us);

#endif
