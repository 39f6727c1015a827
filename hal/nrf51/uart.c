#include "../common/cortex_m.h"
#include "clock.h"

#include <industrialproto/hal_nrf51.h>

#define UART(offset) REGISTER(0x40002000U + (offset))
#define TASKS_STARTRX UART(0x000U)
#define TASKS_STARTTX UART(0x008U)
#define EVENTS_RXDRDY UART(0x108U)
#define EVENTS_TXDRDY UART(0x11CU)
#define INTENSET UART(0x304U)
#define INTENCLR UART(0x308U)
#define ERRORSRC UART(0x480U)
#define ENABLE UART(0x500U)
#define PSELTXD UART(0x50CU)
#define PSELRXD UART(0x514U)
#define RXD UART(0x518U)
#define TXD UART(0x51CU)
#define BAUDRATE UART(0x524U)
#define CONFIG UART(0x56CU)

#define INT_RXDRDY 0x04U
#define INT_TXDRDY 0x80U
#define ERROR_OVERRUN 0x01U
#define ERROR_PARITY_FRAMING_BREAK 0x0EU
#define ENABLED 4U
#define CONFIG_EVEN_PARITY 0x0EU

#define GPIO_OUTSET REGISTER(0x50000508U)
#define GPIO_OUTCLR REGISTER(0x5000050CU)
#define GPIO_PIN_CNF(pin) REGISTER(0x50000700U + 4U * (pin))
#define PIN_OUTPUT 0x03U
#define PIN_PULLED_UP 0x0CU
#define PINS 32U

/* BAUDRATE is the rate in units of 16 MHz / 2^32, rounded to the 20 bits that count. */
#define RATE(baud)                                                                                 \
    {                                                                                              \
        baud, (uint32_t)((((uint64_t)(baud) << 32) / 16000000U + 0x800U) & 0xFFFFF000U)            \
    }

static const struct {
    uint32_t baud;
    uint32_t setting;
} rates[] = {RATE(1200),   RATE(2400),   RATE(4800),   RATE(9600),   RATE(14400),
             RATE(19200),  RATE(28800),  RATE(38400),  RATE(57600),  RATE(76800),
             RATE(115200), RATE(230400), RATE(250000), RATE(460800), RATE(1000000)};

static iproto_status_t set_line(void *context, const iproto_line_t *line)
{
    (void)context;
    if (line->data_bits != 8 || line->stop_bits != 1 || line->parity > IPROTO_PARITY_EVEN) {
        return IPROTO_BAD_LINE_FORMAT;
    }
    for (size_t i = 0; i < IPROTO_COUNT(rates); i++) {
        if (rates[i].baud == line->baud) {
            BAUDRATE = rates[i].setting;
            CONFIG = line->parity ? CONFIG_EVEN_PARITY : 0U;
            return IPROTO_OK;
        }
    }
    return IPROTO_BAD_LINE_FORMAT;
}

static void raise_interrupt(void *context)
{
    (void)context;
    nvic_write(NVIC_ISPR, IPROTO_NRF51_UART_IRQ);
}

static void wait(void *context, uint32_t timeout_us)
{
    iproto_nrf51_uart_t *uart = context;
    iproto_nrf51_sleep(&uart->woken, timeout_us);
}

static void receive(iproto_nrf51_uart_t *uart)
{
    while (EVENTS_RXDRDY && iproto_uart_room(&uart->uart) > 0) {
        const uint32_t source = ERRORSRC;
        const unsigned errors = (source & ERROR_OVERRUN ? IPROTO_RX_OVERRUN : 0U) |
                                (source & ERROR_PARITY_FRAMING_BREAK ? IPROTO_RX_DAMAGED : 0U);
        ERRORSRC = source;
        EVENTS_RXDRDY = 0; /* first, since reading RXD raises it for the next byte in the FIFO */
        iproto_uart_receive(&uart->uart, (uint8_t)RXD, (uint8_t)errors, iproto_nrf51_now_us(NULL));
        uart->woken = true;
    }
    if (iproto_uart_room(&uart->uart) > 0) {
        INTENSET = INT_RXDRDY;
    } else {
        INTENCLR = INT_RXDRDY;
    }
}

/* TXD has no second stage, so TXDRDY is also transmit-complete. */
static void transmit(iproto_nrf51_uart_t *uart)
{
    if (EVENTS_TXDRDY) {
        EVENTS_TXDRDY = 0;
        uart->shifting = false;
    }
    if (uart->shifting) {
        return;
    }
    if (iproto_uart_has_next(&uart->uart)) {
        GPIO_OUTSET = uart->driver_mask;
        uart->shifting = true;
        TXD = iproto_uart_next(&uart->uart);
    } else if (iproto_uart_is_ending(&uart->uart)) {
        GPIO_OUTCLR = uart->driver_mask;
        iproto_uart_end_frame(&uart->uart);
        uart->woken = true;
    }
}

void iproto_nrf51_uart_interrupt(iproto_nrf51_uart_t *uart)
{
    receive(uart);
    transmit(uart);
}

static bool has_sound_pins(const iproto_nrf51_uart_config_t *config)
{
    const unsigned driver = config->driver_pin;
    return config->tx_pin < PINS && config->rx_pin < PINS && config->tx_pin != config->rx_pin &&
           (!config->has_driver_pin ||
            (driver < PINS && driver != config->tx_pin && driver != config->rx_pin));
}

iproto_status_t iproto_nrf51_uart_init(iproto_nrf51_uart_t *uart,
                                       const iproto_nrf51_uart_config_t *config)
{
    static const iproto_line_t line = {9600, 8, IPROTO_PARITY_NONE, 1};
    if (!has_sound_pins(config)) {
        return IPROTO_BAD_ARGUMENT;
    }
    iproto_uart_init(&uart->uart, raise_interrupt);
    uart->uart.port.now_us = iproto_nrf51_now_us;
    uart->uart.port.set_line = set_line;
    uart->uart.port.wait = wait;
    uart->driver_mask = 0;
    uart->shifting = false;
    uart->woken = false;
    iproto_nrf51_clock_start();

    if (config->has_driver_pin) {
        uart->driver_mask = (uint32_t)1 << config->driver_pin;
        GPIO_OUTCLR = uart->driver_mask;
        GPIO_PIN_CNF(config->driver_pin) = PIN_OUTPUT;
    }
    GPIO_OUTSET = (uint32_t)1 << config->tx_pin;
    GPIO_PIN_CNF(config->tx_pin) = PIN_OUTPUT;
    GPIO_PIN_CNF(config->rx_pin) = PIN_PULLED_UP; /* a transceiver lets it float while sending */
    PSELTXD = config->tx_pin;
    PSELRXD = config->rx_pin;

    ENABLE = ENABLED;
    set_line(uart, &line);
    INTENSET = INT_RXDRDY | INT_TXDRDY;
    TASKS_STARTRX = 1;
    TASKS_STARTTX = 1;
    nvic_write(NVIC_ISER, IPROTO_NRF51_UART_IRQ);
    return IPROTO_OK;
}
