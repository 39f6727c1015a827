/* A libmodbus server or client for the tests to talk to.
 *
 *     libmodbus_peer server rtu PATH | server tcp
 *     libmodbus_peer client rtu PATH | client tcp PORT
 *
 * The server prints "ready", with its port for TCP, and serves until it is stopped. The client
 * tries each function that libmodbus has, and prints a line for each. */
#include <arpa/inet.h>
#include <errno.h>
#include <modbus.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define UNIT 5
#define CELLS 2048

static int fail(const char *doing)
{
    fprintf(stderr, "%s: %s\n", doing, modbus_strerror(errno));
    return EXIT_FAILURE;
}

static void answer_until_closed(modbus_t *modbus, modbus_mapping_t *cells)
{
    uint8_t request[MODBUS_MAX_ADU_LENGTH];
    int length = 0;
    while ((length = modbus_receive(modbus, request)) >= 0) {
        if (length > 0) {
            modbus_reply(modbus, request, length, cells);
        }
    }
}

static int serve_tcp(modbus_t *modbus, modbus_mapping_t *cells)
{
    struct sockaddr_in address = {0};
    socklen_t size = sizeof address;
    int listener = modbus_tcp_listen(modbus, 1);
    if (listener < 0 || getsockname(listener, (struct sockaddr *)&address, &size) != 0) {
        return fail("listening");
    }
    printf("ready %u\n", ntohs(address.sin_port));
    while (modbus_tcp_accept(modbus, &listener) >= 0) {
        answer_until_closed(modbus, cells);
        modbus_close(modbus);
    }
    return fail("accepting");
}

/* Input register N holds 1000 + N, and every third discrete input is on. */
static int serve(modbus_t *modbus, int tcp)
{
    modbus_mapping_t *cells = modbus_mapping_new(CELLS, CELLS, CELLS, CELLS);
    if (!cells || (!tcp && modbus_connect(modbus) != 0)) {
        return fail("starting");
    }
    for (int i = 0; i < CELLS; i++) {
        cells->tab_input_registers[i] = (uint16_t)(1000 + i);
        cells->tab_input_bits[i] = i % 3 == 0;
    }
    if (tcp) {
        return serve_tcp(modbus, cells);
    }
    puts("ready");
    answer_until_closed(modbus, cells);
    return fail("receiving");
}

/* Prints the call's name, and then why it failed or else the `count` values that it gave. */
static void show(const char *name, int count, const uint16_t *words, const uint8_t *bytes)
{
    printf("%s:", name);
    if (count < 0) {
        printf(" %s", modbus_strerror(errno));
    }
    for (int i = 0; i < count && (words || bytes); i++) {
        printf(" %u", words ? words[i] : bytes[i]);
    }
    putchar('\n');
}

static int ask(modbus_t *modbus)
{
    uint16_t words[MODBUS_MAX_READ_REGISTERS];
    uint8_t bytes[MODBUS_MAX_READ_BITS];
    if (modbus_connect(modbus) != 0) {
        return fail("connecting");
    }
    modbus_set_response_timeout(modbus, 10, 0);
    for (int i = 0; i < MODBUS_MAX_WRITE_BITS; i++) {
        bytes[i] = i % 5 == 0;
        words[i % MODBUS_MAX_READ_REGISTERS] = (uint16_t)(i % MODBUS_MAX_READ_REGISTERS * 257);
    }
    show("15", modbus_write_bits(modbus, 0, MODBUS_MAX_WRITE_BITS, bytes), NULL, NULL);
    show("05", modbus_write_bit(modbus, MODBUS_MAX_READ_BITS - 1, 1), NULL, NULL);
    show("16", modbus_write_registers(modbus, 0, MODBUS_MAX_WRITE_REGISTERS, words), NULL, NULL);
    show("06", modbus_write_register(modbus, 123, 0x1234), NULL, NULL);
    show("22", modbus_mask_write_register(modbus, 123, 0xFF00, 0x0056), NULL, NULL);
    show("23", modbus_write_and_read_registers(modbus, 124, 1, words + 2, 123, 2, words), words,
         NULL);
    show("01", modbus_read_bits(modbus, 0, MODBUS_MAX_READ_BITS, bytes), NULL, bytes);
    show("02", modbus_read_input_bits(modbus, 0, 3, bytes), NULL, bytes);
    show("03", modbus_read_registers(modbus, 0, MODBUS_MAX_READ_REGISTERS, words), words, NULL);
    show("04", modbus_read_input_registers(modbus, 65535, 1, words), words, NULL);
    show("17", modbus_report_slave_id(modbus, sizeof bytes, bytes), NULL, bytes);
    show("past", modbus_read_registers(modbus, 65535, 2, words), words, NULL);
    modbus_close(modbus);
    return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
    const int tcp = argc > 2 && strcmp(argv[2], "tcp") == 0;
    if (argc < 4 && !tcp) {
        fputs("usage: libmodbus_peer server|client rtu|tcp [PATH|PORT]\n", stderr);
        return EXIT_FAILURE;
    }
    /* A pseudo-terminal takes no parity. */
    modbus_t *modbus = tcp ? modbus_new_tcp("127.0.0.1", argc > 3 ? atoi(argv[3]) : 0)
                           : modbus_new_rtu(argv[3], 19200, 'N', 8, 1);
    if (!modbus || modbus_set_slave(modbus, UNIT) != 0) {
        return fail("setting up");
    }
    modbus_set_byte_timeout(modbus, 10, 0);
    setvbuf(stdout, NULL, _IOLBF, 0);
    const int status = strcmp(argv[1], "server") == 0 ? serve(modbus, tcp) : ask(modbus);
    modbus_free(modbus);
    return status;
}
