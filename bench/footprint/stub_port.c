#include "stub_port.h"

typedef struct {
    volatile uint32_t data;
    volatile uint32_t received;
    volatile uint32_t clock_us;
    volatile bool sent;
    volatile bool driver;
} uart_t;

static int read_byte(void *context, uint8_t *data, size_t capacity, iproto_arrival_t *arrival)
{
    const uart_t *uart = context;
    const int count = (int)uart->received;
    (void)capacity;
    (void)arrival;
    *data = (uint8_t)uart->data;
    return count;
}

static int write_byte(void *context, const uint8_t *data, size_t length)
{
    (void)length;
    ((uart_t *)context)->data = *data;
    return 1;
}

static uint32_t now_us(void *context)
{
    return ((const uart_t *)context)->clock_us;
}

static bool is_sent(void *context)
{
    return ((const uart_t *)context)->sent;
}

static void set_driver(void *context, bool on)
{
    ((uart_t *)context)->driver = on;
}

const iproto_port_t stub_port = {
    .context = (void *)0x40002000, /* NOLINT(performance-no-int-to-ptr): a peripheral */
    .read = read_byte,
    .write = write_byte,
    .now_us = now_us,
    .is_sent = is_sent,
    .set_driver = set_driver,
};
