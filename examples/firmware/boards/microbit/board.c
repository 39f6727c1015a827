/* The BBC micro:bit, version 1. Its one port is the UART of its USB interface, with the driver on
 * edge pin 16. */
#include "startup.h"

#include <industrialproto/hal_nrf51.h>

#define CLOCK_TASKS_HFCLKSTART REGISTER(0x40000000U)
#define CLOCK_EVENTS_HFCLKSTARTED 0x40000100U

static iproto_nrf51_uart_t uart;
static iproto_storage_t storage;

static void uart_handler(void)
{
    iproto_nrf51_uart_interrupt(&uart);
}

BOARD_VECTORS static handler_fn *const vectors[] = {
    [IRQ_VECTOR(IPROTO_NRF51_UART_IRQ)] = uart_handler,
};

bool board_init(void)
{
    static const iproto_nrf51_uart_config_t pins = {
        .tx_pin = 24, .rx_pin = 25, .has_driver_pin = true, .driver_pin = 16};
    CLOCK_TASKS_HFCLKSTART = 1;
    board_await(CLOCK_EVENTS_HFCLKSTARTED, 1); /* or else the internal oscillator carries on */
    board_init_io();
    return iproto_nrf51_uart_init(&uart, &pins) == IPROTO_OK;
}

const iproto_port_t *board_port(unsigned number)
{
    return number == 0 ? &uart.uart.port : NULL;
}

const iproto_storage_t *board_storage(void)
{
    const uint32_t address = (uint32_t)(uintptr_t)settings_pages;
    return iproto_nrf51_flash_init(&storage, address) == IPROTO_OK ? &storage : NULL;
}
