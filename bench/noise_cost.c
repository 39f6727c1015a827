/* Feeds a server of every protocol a stream that holds no frame for it, for callgrind to count.
 * Usage: noise_cost timed|buffered random|HEX BYTES, where HEX is a pattern to repeat. */
#include <industrialproto/industrialproto.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHARACTER_US 87U

static struct {
    uint8_t pattern[512];
    size_t pattern_length; /* 0 for random bytes */
    unsigned long position;
    unsigned long length;
    uint32_t state;
} stream = {.state = 1};

static int read_byte(void *context, uint8_t *data, size_t capacity, iproto_arrival_t *arrival)
{
    (void)context;
    (void)capacity;
    (void)arrival;
    if (stream.position == stream.length) {
        return 0;
    }
    stream.state = stream.state * 1664525U + 1013904223U;
    *data = stream.pattern_length ? stream.pattern[stream.position % stream.pattern_length]
                                  : (uint8_t)(stream.state >> 24);
    stream.position++;
    return 1;
}

static int write_bytes(void *context, const uint8_t *data, size_t length)
{
    (void)context;
    (void)data;
    return (int)length;
}

static uint32_t now_us(void *context)
{
    (void)context;
    return (uint32_t)stream.position * CHARACTER_US;
}

static bool set_pattern(const char *digits)
{
    stream.pattern_length = strcmp(digits, "random") == 0 ? 0 : strlen(digits) / 2;
    return stream.pattern_length <= sizeof stream.pattern &&
           iproto_hex_decode(stream.pattern, (const uint8_t *)digits, stream.pattern_length);
}

int main(int argc, char **argv)
{
    static const iproto_server_protocol_t *const protocols[] = {
        &iproto_rtu_server,  &iproto_ascii_server, &iproto_owen_server, &iproto_dcon_server,
        &iproto_ft12_server, &iproto_im_server,    &iproto_vfd_server,  &iproto_vfd_ascii_server};
    static const iproto_port_t port = {.read = read_byte, .write = write_bytes, .now_us = now_us};
    static const iproto_map_t map = {0};
    static uint16_t buffer[IPROTO_BUFFER_WORDS(IPROTO_MAX_FRAME)];
    iproto_service_t services[IPROTO_COUNT(protocols)];
    iproto_server_t server;
    if (argc != 4 || !set_pattern(argv[2])) {
        fputs("usage: noise_cost timed|buffered random|HEX BYTES\n", stderr);
        return EXIT_FAILURE;
    }
    for (size_t i = 0; i < IPROTO_COUNT(protocols); i++) {
        services[i] = (iproto_service_t){.protocol = protocols[i], .map = &map, .address = 1};
    }
    const iproto_server_config_t config = {
        .link = {.port = &port,
                 .listener = strcmp(argv[1], "timed") == 0 ? &iproto_listen_timed_lenient
                                                           : &iproto_listen_buffered,
                 .buffer = buffer,
                 .buffer_size = sizeof buffer,
                 .line = {.baud = 115200},
                 .silence_us = IPROTO_NO_DELAY},
        .services = services,
        .service_count = IPROTO_COUNT(services),
    };
    stream.length = strtoul(argv[3], NULL, 10);
    iproto_status_t status = iproto_server_init(&server, &config);
    while (status == IPROTO_OK && stream.position < stream.length) {
        status = iproto_server_poll(&server, NULL);
    }
    return status == IPROTO_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
