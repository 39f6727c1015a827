/* One RTU server transaction, memory to memory, so many times over: for callgrind to count.
 * Usage: rtu_instructions read|write REGISTERS TIMES */
#include <industrialproto/modbus.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CELLS 256U
#define SILENCE_US 4000U

/* A UART with DMA: it hands over a frame in one piece, stamped with its end, and takes one in one
 * piece. The server is polled when the silence behind the request has passed. */
static struct {
    uint8_t request[IPROTO_RTU_MAX_FRAME];
    uint8_t reply[IPROTO_RTU_MAX_FRAME];
    size_t length;
    bool waiting;
    size_t sent;
    unsigned long replies;
    uint32_t now_us;
} wire;

static uint16_t registers[CELLS];

static int read_bytes(void *context, uint8_t *data, size_t capacity, iproto_arrival_t *arrival)
{
    (void)context;
    (void)capacity;
    if (!wire.waiting) {
        return 0;
    }
    wire.waiting = false;
    arrival->time_us -= SILENCE_US;
    arrival->drained = true;
    memcpy(data, wire.request, wire.length);
    return (int)wire.length;
}

static int write_bytes(void *context, const uint8_t *data, size_t length)
{
    (void)context;
    memcpy(wire.reply, data, length);
    wire.sent = length;
    wire.replies++;
    return (int)length;
}

static uint32_t now_us(void *context)
{
    (void)context;
    return wire.now_us;
}

static iproto_status_t read_cells(void *context, const iproto_range_t *range, uint16_t *words)
{
    const size_t first = range->address;
    const size_t count = range->count;
    (void)context;
    if (first + count > CELLS) {
        return IPROTO_NO_SUCH_ADDRESS;
    }
    for (size_t i = 0; i < count; i++) {
        words[i] = registers[first + i];
    }
    return IPROTO_OK;
}

static iproto_status_t write_cells(void *context, const iproto_range_t *range,
                                   const uint16_t *words)
{
    const size_t first = range->address;
    const size_t count = range->count;
    (void)context;
    if (first + count > CELLS) {
        return IPROTO_NO_SUCH_ADDRESS;
    }
    for (size_t i = 0; i < count; i++) {
        registers[first + i] = words[i];
    }
    return IPROTO_OK;
}

static const iproto_port_t port = {.read = read_bytes, .write = write_bytes, .now_us = now_us};
static const iproto_map_t map = {.read = read_cells, .write = write_cells};
static const iproto_service_t service = {.protocol = &iproto_rtu_server, .map = &map, .address = 1};
static uint16_t buffer[IPROTO_BUFFER_WORDS(IPROTO_RTU_MAX_FRAME)];
static const iproto_server_config_t config = {
    .link = {.port = &port,
             .listener = &iproto_listen_timed,
             .buffer = buffer,
             .buffer_size = sizeof buffer},
    .services = &service,
    .service_count = 1,
};

/* Puts the request on the wire, and returns its length. */
static size_t prepare(bool writing, uint16_t count)
{
    iproto_request_t request;
    uint16_t words[CELLS];
    for (size_t i = 0; i < CELLS; i++) {
        words[i] = (uint16_t)(i * 259U + 1U);
        registers[i] = writing ? 0 : words[i];
    }
    const iproto_status_t status =
        writing ? iproto_modbus_request_write(&request, &iproto_rtu_client, 1,
                                              IPROTO_HOLDING_REGISTERS, 0, count, words)
                : iproto_modbus_request_read(&request, &iproto_rtu_client, 1,
                                             IPROTO_HOLDING_REGISTERS, 0, count);
    if (status != IPROTO_OK) {
        return 0;
    }
    return iproto_rtu_framing.seal(wire.request, iproto_rtu_client.encode(&request, wire.request));
}

int main(int argc, char **argv)
{
    const bool writing = argc == 4 && strcmp(argv[1], "write") == 0;
    const uint16_t count = argc == 4 ? (uint16_t)strtoul(argv[2], NULL, 10) : 0;
    wire.length = prepare(writing, count);
    iproto_server_t server;
    if (wire.length == 0 || iproto_server_init(&server, &config) != IPROTO_OK) {
        fputs("usage: rtu_instructions read|write REGISTERS TIMES\n", stderr);
        return EXIT_FAILURE;
    }
    const unsigned long times = strtoul(argv[3], NULL, 10);
    for (unsigned long left = times; left > 0; left--) {
        wire.waiting = true;
        wire.now_us += 2U * SILENCE_US;
        iproto_server_poll(&server, NULL);
    }
    const size_t last = count - 1U;
    const uint16_t moved = writing ? registers[last] : iproto_get_be16(wire.reply + 3 + 2 * last);
    if (wire.replies != times ||
        iproto_frame_check(&iproto_rtu_framing, wire.reply, wire.sent) != IPROTO_OK ||
        moved != last * 259U + 1U) {
        fputs("the server's reply is wrong\n", stderr);
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
