#include "clock.h"
#include "../common/cortex_m.h"

#define TIMER(offset) REGISTER(0x40008000U + (offset))
#define TASKS_START TIMER(0x000U)
#define TASKS_STOP TIMER(0x004U)
#define TASKS_CAPTURE0 TIMER(0x040U)
#define EVENTS_COMPARE1 TIMER(0x144U)
#define INTENSET TIMER(0x304U)
#define INTENCLR TIMER(0x308U)
#define MODE TIMER(0x504U)
#define BITMODE TIMER(0x508U)
#define PRESCALER TIMER(0x510U)
#define CC0 TIMER(0x540U)
#define CC1 TIMER(0x544U)

#define TIMER_IRQ 8U
#define INT_COMPARE1 0x20000U
#define MODE_TIMER 0U
#define BITMODE_32 3U
#define PRESCALER_1_MHZ 4U

void iproto_nrf51_clock_start(void)
{
    TASKS_STOP = 1;
    MODE = MODE_TIMER;
    BITMODE = BITMODE_32;
    PRESCALER = PRESCALER_1_MHZ;
    TASKS_START = 1;
}

/* A handler that captures in between only makes the reading later. */
uint32_t iproto_nrf51_now_us(void *context)
{
    (void)context;
    TASKS_CAPTURE0 = 1;
    return CC0;
}

/* The timer's interrupt is enabled only while all are masked, so it needs no handler. */
void iproto_nrf51_sleep(volatile bool *woken, uint32_t timeout_us)
{
    const uint32_t primask = mask_interrupts();
    const uint32_t start_us = iproto_nrf51_now_us(0);
    EVENTS_COMPARE1 = 0;
    CC1 = start_us + timeout_us;
    INTENSET = INT_COMPARE1;
    nvic_write(NVIC_ISER, TIMER_IRQ);
    if (!*woken && iproto_nrf51_now_us(0) - start_us < timeout_us) {
        wait_for_interrupt();
    }
    INTENCLR = INT_COMPARE1;
    nvic_write(NVIC_ICER, TIMER_IRQ);
    nvic_write(NVIC_ICPR, TIMER_IRQ);
    restore_interrupts(primask);
    *woken = false;
}
