/* A Modbus RTU master: reads holding registers 0-3 of unit 1. Usage: master PORT */
#include <industrialproto/hal_posix.h>
#include <industrialproto/modbus.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    static iproto_posix_port_t port;
    static uint16_t buffer[IPROTO_BUFFER_WORDS(IPROTO_RTU_MAX_FRAME)];
    static const iproto_client_config_t config = {
        .link = {.port = &port.port,
                 .listener = &iproto_listen_buffered,
                 .buffer = buffer,
                 .buffer_size = sizeof buffer,
                 .line = {.baud = 19200, .parity = IPROTO_PARITY_EVEN}},
        .retries = 1,
    };
    const char *path = argc > 1 ? argv[1] : "/dev/ttyUSB0";
    iproto_client_t client;
    if (iproto_posix_open(&port, path, NULL) != IPROTO_OK ||
        iproto_client_init(&client, &config) != IPROTO_OK) {
        fprintf(stderr, "%s: %s\n", path, iproto_posix_cause_text(&port.cause));
        return 1;
    }

    iproto_request_t request;
    iproto_reply_t reply;
    uint16_t words[4];
    iproto_modbus_request_read(&request, &iproto_rtu_client, 1, IPROTO_HOLDING_REGISTERS, 0, 4);
    iproto_status_t status = iproto_client_run(&client, &request, &reply);
    if (status == IPROTO_OK) {
        status = iproto_modbus_reply_words(&reply, 0, 4, words);
    }
    iproto_posix_close(&port);
    if (status != IPROTO_OK) {
        fprintf(stderr, "unit 1: %s\n", iproto_status_text(status));
        return 1;
    }
    printf("%d %d %d %d\n", words[0], words[1], words[2], words[3]);
    return 0;
}
