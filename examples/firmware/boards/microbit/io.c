/* ADC channels 0-5: P0.01-P0.06. Inputs 0-3: P0.20-P0.23. DIP switches, to ground: P0.10 and P0.11.
 * Jumper: button A. Relay: P0.18. */
#include "startup.h"

#define GPIO_OUTSET REGISTER(0x50000508U)
#define GPIO_OUTCLR REGISTER(0x5000050CU)
#define GPIO_IN REGISTER(0x50000510U)
#define GPIO_PIN_CNF(pin) REGISTER(0x50000700U + 4U * (pin))
#define PIN_OUTPUT 0x3U
#define PIN_PULLED_DOWN 0x4U
#define PIN_PULLED_UP 0xCU

#define ADC_TASKS_START REGISTER(0x40007000U)
#define ADC_EVENTS_END 0x40007100U
#define ADC_ENABLE REGISTER(0x40007500U)
#define ADC_CONFIG REGISTER(0x40007504U)
#define ADC_RESULT REGISTER(0x40007508U)

/* 8 bits, which take 20 us against 68 for 10; a third of the input against a third of the supply.
 */
#define ADC_8_BITS_OF_SUPPLY 0x68U
#define ADC_SELECT_AIN2 0x400U
#define ADC_CHANNELS 6U

#define FIRST_DIP_PIN 10U
#define JUMPER_PIN 17U
#define RELAY_PIN 18U
#define FIRST_INPUT_PIN 20U
#define INPUTS 4U

void board_init_io(void)
{
    for (unsigned i = 0; i < INPUTS; i++) {
        GPIO_PIN_CNF(FIRST_INPUT_PIN + i) = PIN_PULLED_DOWN;
    }
    GPIO_PIN_CNF(FIRST_DIP_PIN) = PIN_PULLED_UP;
    GPIO_PIN_CNF(FIRST_DIP_PIN + 1U) = PIN_PULLED_UP;
    GPIO_PIN_CNF(JUMPER_PIN) = PIN_PULLED_UP;
    GPIO_PIN_CNF(RELAY_PIN) = PIN_OUTPUT;
    ADC_ENABLE = 1;
}

bool board_is_emulated(void)
{
    return ADC_ENABLE == 0;
}

uint16_t board_read_adc(unsigned channel)
{
    if (channel >= ADC_CHANNELS) {
        return 0;
    }
    ADC_CONFIG = ADC_8_BITS_OF_SUPPLY | ADC_SELECT_AIN2 << channel;
    REGISTER(ADC_EVENTS_END) = 0;
    ADC_TASKS_START = 1;
    return (uint16_t)(board_await(ADC_EVENTS_END, 1) ? ADC_RESULT << 8 : 0U);
}

uint16_t board_read_inputs(void)
{
    return GPIO_IN >> FIRST_INPUT_PIN & ((1U << INPUTS) - 1U);
}

uint8_t board_read_dip(void)
{
    return board_is_emulated() ? 0U : ~GPIO_IN >> FIRST_DIP_PIN & 3U;
}

bool board_read_jumper(void)
{
    return !board_is_emulated() && !(GPIO_IN >> JUMPER_PIN & 1U);
}

void board_set_relay(bool on)
{
    if (on) {
        GPIO_OUTSET = 1U << RELAY_PIN;
    } else {
        GPIO_OUTCLR = 1U << RELAY_PIN;
    }
}
