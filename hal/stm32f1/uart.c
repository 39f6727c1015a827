#include "../common/cortex_m.h"
#include "clock.h"

#define SR(uart) REGISTER((uart)->registers + 0x00U)
#define DR(uart) REGISTER((uart)->registers + 0x04U)
#define BRR(uart) REGISTER((uart)->registers + 0x08U)
#define CR1(uart) REGISTER((uart)->registers + 0x0CU)
#define CR2(uart) REGISTER((uart)->registers + 0x10U)

#define SR_PE 0x01U
#define SR_FE 0x02U
#define SR_ORE 0x08U
#define SR_RXNE 0x20U
#define SR_TC 0x40U
#define SR_TXE 0x80U

#define CR1_RE 0x0004U
#define CR1_TE 0x0008U
#define CR1_RXNEIE 0x0020U
#define CR1_TCIE 0x0040U
#define CR1_TXEIE 0x0080U
#define CR1_PS 0x0200U
#define CR1_PCE 0x0400U
#define CR1_M 0x1000U
#define CR1_UE 0x2000U
#define CR1_INTERRUPTS (CR1_RXNEIE | CR1_TCIE | CR1_TXEIE)
#define CR2_TWO_STOP_BITS 0x2000U

#define RCC_APB2ENR 0x40021018U
#define RCC_APB1ENR 0x4002101CU
#define APB2ENR_GPIOA 0x4U

#define GPIO(port, offset) REGISTER(0x40010800U + 0x400U * (uint32_t)((port) - 'A') + (offset))
#define GPIO_BSRR 0x10U
#define PIN_OUTPUT 0x2U
#define PIN_PULLED 0x8U
#define PIN_ALTERNATE 0x9U

static const struct usart {
    uint32_t registers;
    uint32_t enable_register;
    uint32_t enable_bit;
    char port;
    uint8_t tx_pin; /* RX is the next */
} usarts[] = {
    {0x40013800U, RCC_APB2ENR, 0x04000U, 'A', 9},
    {0x40004400U, RCC_APB1ENR, 0x20000U, 'A', 2},
    {0x40004800U, RCC_APB1ENR, 0x40000U, 'B', 10},
};

static void set_pin(char port, unsigned pin, bool high)
{
    GPIO(port, GPIO_BSRR) = (high ? 0x1U : 0x10000U) << pin;
}

static void set_up_pin(char port, unsigned pin, uint32_t mode, bool high)
{
    const unsigned shift = pin % 8U * 4U;
    REGISTER(RCC_APB2ENR) |= APB2ENR_GPIOA << (port - 'A');
    set_pin(port, pin, high);
    GPIO(port, pin / 8U * 4U) = (GPIO(port, pin / 8U * 4U) & ~(0xFU << shift)) | mode << shift;
}

static void set_driver(const iproto_stm32f1_uart_t *uart, bool on)
{
    if (uart->config.driver_port) {
        set_pin(uart->config.driver_port, uart->config.driver_pin, on);
    }
}

/* Returns 0 if there is no divisor that comes within 2%. */
static uint32_t divisor_for(uint32_t bus_hz, uint32_t baud)
{
    const uint32_t divisor = baud ? (bus_hz + baud / 2U) / baud : 0U;
    const uint32_t exact_hz = divisor * baud;
    const uint32_t error_hz = exact_hz > bus_hz ? exact_hz - bus_hz : bus_hz - exact_hz;
    return divisor >= 16U && divisor <= 0xFFFFU && error_hz <= bus_hz / 50U ? divisor : 0U;
}

static iproto_status_t set_line(void *context, const iproto_line_t *line)
{
    const iproto_stm32f1_uart_t *uart = context;
    const uint32_t divisor = divisor_for(uart->config.bus_hz, line->baud);

    /* The parity bit is the top bit of a word of 8 or 9. */
    if (!divisor || (line->data_bits != 8 && (line->data_bits != 7 || !line->parity)) ||
        line->parity > IPROTO_PARITY_ODD || line->stop_bits < 1 || line->stop_bits > 2) {
        return IPROTO_BAD_LINE_FORMAT;
    }
    const uint32_t format = (line->parity ? CR1_PCE : 0U) |
                            (line->parity == IPROTO_PARITY_ODD ? CR1_PS : 0U) |
                            (line->parity && line->data_bits == 8 ? CR1_M : 0U);
    const uint32_t primask = mask_interrupts();
    BRR(uart) = divisor;
    CR2(uart) = line->stop_bits == 2 ? CR2_TWO_STOP_BITS : 0U;
    CR1(uart) = (CR1(uart) & CR1_INTERRUPTS) | format | CR1_UE | CR1_TE | CR1_RE;
    restore_interrupts(primask);
    return IPROTO_OK;
}

static void raise_interrupt(void *context)
{
    const iproto_stm32f1_uart_t *uart = context;
    nvic_write(NVIC_ISPR, IPROTO_STM32F1_USART_IRQ(uart->config.usart));
}

static uint32_t now_us(void *context)
{
    return iproto_stm32f1_now_us(((iproto_stm32f1_uart_t *)context)->config.clock);
}

static void wait(void *context, uint32_t timeout_us)
{
    iproto_stm32f1_sleep(((iproto_stm32f1_uart_t *)context)->config.clock, timeout_us);
}

/* Reading SR and then DR clears the error flags. After an overrun DR holds the byte before the
 * loss. That one is marked, since the next to come may belong to a sound frame. */
static void receive(iproto_stm32f1_uart_t *uart)
{
    const uint32_t status = SR(uart);
    const unsigned room = iproto_uart_room(&uart->uart);
    if (!(status & (SR_RXNE | SR_ORE)) || room == 0) {
        return;
    }
    if (room == 1) {
        CR1(uart) &= ~CR1_RXNEIE; /* before the next byte can raise a request that would stand */
    }
    const uint32_t mask = (CR1(uart) & (CR1_M | CR1_PCE)) == CR1_PCE ? 0x7FU : 0xFFU;
    const unsigned errors = (status & SR_ORE ? IPROTO_RX_OVERRUN : 0U) |
                            (status & (SR_PE | SR_FE) ? IPROTO_RX_DAMAGED : 0U);
    iproto_uart_receive(&uart->uart, (uint8_t)(DR(uart) & mask), (uint8_t)errors, now_us(uart));
    uart->config.clock->woken = true;
}

/* Reading SR and then writing DR clears TC. */
static void transmit(iproto_stm32f1_uart_t *uart)
{
    while (iproto_uart_has_next(&uart->uart) && (SR(uart) & SR_TXE)) {
        set_driver(uart, true);
        DR(uart) = iproto_uart_next(&uart->uart);
    }
    if (iproto_uart_is_ending(&uart->uart) && (SR(uart) & SR_TC)) {
        set_driver(uart, false);
        iproto_uart_end_frame(&uart->uart);
        uart->config.clock->woken = true;
    }
}

void iproto_stm32f1_uart_interrupt(iproto_stm32f1_uart_t *uart)
{
    receive(uart);
    transmit(uart);
    CR1(uart) = (CR1(uart) & ~CR1_INTERRUPTS) | (iproto_uart_room(&uart->uart) ? CR1_RXNEIE : 0U) |
                (iproto_uart_has_next(&uart->uart) ? CR1_TXEIE : 0U) |
                (iproto_uart_is_ending(&uart->uart) ? CR1_TCIE : 0U);
}

iproto_status_t iproto_stm32f1_uart_init(iproto_stm32f1_uart_t *uart,
                                         const iproto_stm32f1_uart_config_t *config)
{
    static const iproto_line_t line = {9600, 8, IPROTO_PARITY_NONE, 1};
    if (!config->clock || config->usart < 1 || config->usart > IPROTO_COUNT(usarts) ||
        (config->driver_port &&
         (config->driver_port < 'A' || config->driver_port > 'E' || config->driver_pin > 15))) {
        return IPROTO_BAD_ARGUMENT;
    }
    const struct usart *usart = &usarts[config->usart - 1];
    iproto_uart_init(&uart->uart, raise_interrupt);
    uart->uart.port.now_us = now_us;
    uart->uart.port.set_line = set_line;
    uart->uart.port.wait = wait;
    uart->config = *config;
    uart->registers = usart->registers;
    if (!config->bus_hz) {
        uart->config.bus_hz = config->clock->cycles_per_us * 1000000U;
    }

    REGISTER(usart->enable_register) |= usart->enable_bit;
    if (config->driver_port) {
        set_up_pin(config->driver_port, config->driver_pin, PIN_OUTPUT, false);
    }
    /* RX is pulled up, since a transceiver lets it float while sending. */
    set_up_pin(usart->port, usart->tx_pin + 1U, PIN_PULLED, true);
    CR1(uart) = CR1_RXNEIE;
    const iproto_status_t status = set_line(uart, &line);
    if (status == IPROTO_OK) {
        set_up_pin(usart->port, usart->tx_pin, PIN_ALTERNATE, true);
        nvic_write(NVIC_ISER, IPROTO_STM32F1_USART_IRQ(config->usart));
    }
    return status;
}
