/* Internal: what every Cortex-M has. Elsewhere the instructions are left out, so that the ports
 * can be tested on a host against registers that are plain memory. */
#ifndef IPROTO_HAL_CORTEX_M_H
#define IPROTO_HAL_CORTEX_M_H

#include <stdbool.h>
#include <stdint.h>

/* NOLINTNEXTLINE(performance-no-int-to-ptr,bugprone-macro-parentheses): a type, at an address */
#define MEMORY(type, address) (*(volatile type *)(uintptr_t)(address))
#define REGISTER(address) MEMORY(uint32_t, address)

#define NVIC_ISER 0xE000E100U
#define NVIC_ICER 0xE000E180U
#define NVIC_ISPR 0xE000E200U
#define NVIC_ICPR 0xE000E280U

#if defined(__ARM_ARCH_PROFILE) && __ARM_ARCH_PROFILE == 'M'
#define CORTEX_M(...) __asm__ volatile(__VA_ARGS__)
#else
#define CORTEX_M(...) (void)0
#endif

/* Writes an interrupt's bit to one of the registers above, and lets it take effect. */
static inline void nvic_write(uint32_t bank, unsigned irq)
{
    REGISTER(bank + irq / 32U * 4U) = (uint32_t)1 << irq % 32U;
    CORTEX_M("dsb\n\tisb" ::: "memory");
}

/* Returns what restore_interrupts needs. */
static inline uint32_t mask_interrupts(void)
{
    uint32_t primask = 0;
    CORTEX_M("mrs %0, primask\n\tcpsid i" : "=r"(primask)::"memory");
    return primask;
}

static inline void restore_interrupts(uint32_t primask)
{
    (void)primask;
    CORTEX_M("msr primask, %0" ::"r"(primask) : "memory");
}

/* A pending interrupt ends this even while interrupts are masked. */
static inline void wait_for_interrupt(void)
{
    CORTEX_M("dsb\n\twfi" ::: "memory");
}

#endif
