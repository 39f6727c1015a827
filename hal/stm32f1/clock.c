#include "clock.h"
#include "../common/cortex_m.h"

#define SYST_CSR REGISTER(0xE000E010U)
#define SYST_RVR REGISTER(0xE000E014U)
#define SYST_CVR REGISTER(0xE000E018U)

#define CSR_ENABLE 0x1U
#define CSR_TICKINT 0x2U
#define CSR_CORE_CLOCK 0x4U
#define CSR_COUNTFLAG 0x10000U

#define TICK_US 1000U
#define MEGAHERTZ 1000000U

iproto_status_t iproto_stm32f1_clock_init(iproto_stm32f1_clock_t *clock, uint32_t core_hz)
{
    if (core_hz == 0 || core_hz % MEGAHERTZ != 0) {
        return IPROTO_BAD_ARGUMENT;
    }
    *clock = (iproto_stm32f1_clock_t){.cycles_per_us = core_hz / MEGAHERTZ};
    SYST_RVR = clock->cycles_per_us * TICK_US - 1U;
    SYST_CVR = 0;
    SYST_CSR = CSR_ENABLE | CSR_TICKINT | CSR_CORE_CLOCK;
    return IPROTO_OK;
}

/* Whoever reads first after a tick counts it, so this is right in a handler of any priority. */
uint32_t iproto_stm32f1_now_us(iproto_stm32f1_clock_t *clock)
{
    const uint32_t primask = mask_interrupts();
    uint32_t left = SYST_CVR;
    if (SYST_CSR & CSR_COUNTFLAG) {
        clock->tick_us += TICK_US;
        left = SYST_CVR;
    }
    /* A tick comes as the counter reaches 0, so 0 is a period's start and not its end. */
    const uint32_t cycles = left ? clock->cycles_per_us * TICK_US - left : 0U;
    uint32_t now_us = clock->tick_us + cycles / clock->cycles_per_us;
    if (clock->last_us - now_us < TICK_US) {
        now_us = clock->last_us; /* the counter has wrapped and the flag is yet to show it */
    }
    clock->last_us = now_us;
    restore_interrupts(primask);
    return now_us;
}

void iproto_stm32f1_clock_interrupt(iproto_stm32f1_clock_t *clock)
{
    iproto_stm32f1_now_us(clock);
}

void iproto_stm32f1_sleep(iproto_stm32f1_clock_t *clock, uint32_t timeout_us)
{
    const uint32_t primask = mask_interrupts();
    const uint32_t now_us = iproto_stm32f1_now_us(clock);
    if (!clock->woken && timeout_us >= clock->tick_us + TICK_US - now_us) {
        wait_for_interrupt();
    }
    restore_interrupts(primask);
    clock->woken = false;
}
