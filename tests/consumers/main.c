/* A user's program, valid as C99 and as C++11: a client reads a server on the virtual bus, and then
 * opens a pseudo-terminal. It prints the library's version and the register. */
#include <industrialproto/hal_posix.h>
#include <industrialproto/hal_sim.h>
#include <industrialproto/industrialproto.h>
#include <stdio.h>

typedef struct {
    iproto_sim_node_t node;
    uint16_t buffer[IPROTO_BUFFER_WORDS(IPROTO_RTU_MAX_FRAME)];
} station_t;

static void connect_station(station_t *station, iproto_sim_bus_t *bus, iproto_link_config_t *link)
{
    iproto_sim_attach(bus, &station->node);
    link->port = &station->node.port;
    link->listener = &iproto_listen_timed;
    link->buffer = station->buffer;
    link->buffer_size = sizeof station->buffer;
}

static iproto_status_t read_map(void *context, const iproto_range_t *range, uint16_t *words)
{
    (void)context;
    for (uint16_t i = 0; i < range->count; i++) {
        words[i] = (uint16_t)(1000 + range->address + i);
    }
    return IPROTO_OK;
}

static uint32_t serve(void *server)
{
    uint32_t sleep_us = IPROTO_FOREVER;
    iproto_server_poll((iproto_server_t *)server, &sleep_us);
    return sleep_us;
}

static iproto_status_t start_server(iproto_sim_bus_t *bus)
{
    static station_t station;
    static iproto_map_t map;
    static iproto_service_t service;
    static iproto_server_config_t config;
    static iproto_server_t server;
    map.read = read_map;
    service.protocol = &iproto_rtu_server;
    service.map = &map;
    service.address = 1;
    config.services = &service;
    config.service_count = 1;
    connect_station(&station, bus, &config.link);
    station.node.task = serve;
    station.node.task_context = &server;
    return iproto_server_init(&server, &config);
}

static iproto_status_t read_register(iproto_sim_bus_t *bus, uint16_t *word)
{
    static station_t station;
    static iproto_client_config_t config;
    iproto_client_t client;
    iproto_request_t request;
    iproto_reply_t reply;
    connect_station(&station, bus, &config.link);
    iproto_modbus_request_read(&request, &iproto_rtu_client, 1, IPROTO_HOLDING_REGISTERS, 234, 1);
    iproto_status_t status = iproto_client_init(&client, &config);
    if (status == IPROTO_OK) {
        iproto_sim_run(bus, 10000);
        status = iproto_client_run(&client, &request, &reply);
    }
    return status == IPROTO_OK ? iproto_modbus_reply_words(&reply, 0, 1, word) : status;
}

int main(void)
{
    static iproto_sim_bus_t bus;
    static iproto_posix_port_t port;
    uint16_t word = 0;
    iproto_sim_bus_init(&bus, 0);
    iproto_status_t status = start_server(&bus);
    if (status == IPROTO_OK) {
        status = read_register(&bus, &word);
    }
    if (status == IPROTO_OK) {
        status = iproto_posix_open_pty(&port);
    }
    if (status != IPROTO_OK) {
        fprintf(stderr, "%s\n", iproto_status_text(status));
        return 1;
    }
    iproto_posix_close(&port);
    printf("%d.%d.%d %d\n", IPROTO_VERSION_MAJOR, IPROTO_VERSION_MINOR, IPROTO_VERSION_PATCH, word);
    return 0;
}
