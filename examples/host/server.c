/* A server at address 1 with 16 holding registers, over Modbus RTU and ASCII at once.
 * Usage: server [PORT]. Without a port it makes a pseudo-terminal. */
#include <industrialproto/hal_posix.h>
#include <industrialproto/modbus.h>
#include <stdio.h>
#include <string.h>

static uint16_t registers[16] = {10, 20, 30, 40};

static bool exists(const iproto_range_t *range)
{
    return range->table == IPROTO_HOLDING_REGISTERS &&
           (size_t)range->address + range->count <= IPROTO_COUNT(registers);
}

static iproto_status_t on_read(void *context, const iproto_range_t *range, uint16_t *words)
{
    if (!exists(range)) {
        return IPROTO_NO_SUCH_ADDRESS;
    }
    memcpy(words, (uint16_t *)context + range->address, range->count * sizeof *words);
    return IPROTO_OK;
}

static iproto_status_t on_write(void *context, const iproto_range_t *range, const uint16_t *words)
{
    if (!exists(range)) {
        return IPROTO_NO_SUCH_ADDRESS;
    }
    memcpy((uint16_t *)context + range->address, words, range->count * sizeof *words);
    return IPROTO_OK;
}

int main(int argc, char **argv)
{
    static iproto_posix_port_t port;
    static uint16_t buffer[IPROTO_BUFFER_WORDS(IPROTO_ASCII_MAX_FRAME)];
    static const iproto_map_t map = {.context = registers, .read = on_read, .write = on_write};
    static const iproto_service_t services[] = {
        {.protocol = &iproto_rtu_server, .map = &map, .address = 1},
        {.protocol = &iproto_ascii_server, .map = &map, .address = 1},
    };
    static const iproto_server_config_t config = {
        .link = {.port = &port.port,
                 .listener = &iproto_listen_buffered,
                 .buffer = buffer,
                 .buffer_size = sizeof buffer,
                 .line = {.baud = 19200, .parity = IPROTO_PARITY_EVEN}},
        .services = services,
        .service_count = IPROTO_COUNT(services),
    };
    iproto_server_t server;
    const iproto_status_t opened =
        argc > 1 ? iproto_posix_open(&port, argv[1], NULL) : iproto_posix_open_pty(&port);
    if (opened == IPROTO_OK && iproto_server_init(&server, &config) == IPROTO_OK) {
        printf("serving on %s\n", port.name);
        fflush(stdout);
        for (uint32_t sleep_us = 0; iproto_server_poll(&server, &sleep_us) == IPROTO_OK;) {
            port.port.wait(port.port.context, sleep_us);
        }
    }
    fprintf(stderr, "%s: %s\n", port.name, iproto_posix_cause_text(&port.cause));
    return 1;
}
