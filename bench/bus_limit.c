/* Polls 32 RTU devices on the virtual bus, and prints the time taken over the wire's own minimum.
 */
#include <industrialproto/hal_sim.h>
#include <industrialproto/modbus.h>
#include <stdio.h>
#include <stdlib.h>

#define DEVICES 32U
#define ROUNDS 20U
#define REGISTERS 10U
#define BAUD 115200U
#define T35_US 1750.0

typedef struct {
    iproto_sim_node_t node;
    uint16_t buffer[IPROTO_BUFFER_WORDS(IPROTO_RTU_MAX_FRAME)];
    iproto_service_t service;
    iproto_server_config_t config;
    iproto_server_t server;
} station_t;

static iproto_sim_bus_t bus;
static station_t stations[DEVICES + 1];

static iproto_status_t read_unit(void *context, const iproto_range_t *range, uint16_t *words)
{
    (void)context;
    for (size_t i = 0; i < range->count; i++) {
        words[i] = range->unit;
    }
    return IPROTO_OK;
}

static uint32_t serve(void *server)
{
    uint32_t sleep_us = 0;
    iproto_server_poll(server, &sleep_us);
    return sleep_us;
}

static iproto_link_config_t connect(station_t *station)
{
    iproto_sim_attach(&bus, &station->node);
    return (iproto_link_config_t){.port = &station->node.port,
                                  .listener = &iproto_listen_timed,
                                  .buffer = station->buffer,
                                  .buffer_size = sizeof station->buffer,
                                  .line = {.baud = BAUD}};
}

int main(void)
{
    static const iproto_map_t map = {.read = read_unit};
    iproto_sim_bus_init(&bus, 0);
    for (uint16_t unit = 1; unit <= DEVICES; unit++) {
        station_t *station = &stations[unit];
        station->service =
            (iproto_service_t){.protocol = &iproto_rtu_server, .map = &map, .address = unit};
        station->config = (iproto_server_config_t){
            .link = connect(station), .services = &station->service, .service_count = 1};
        iproto_server_init(&station->server, &station->config);
        station->node.task = serve;
        station->node.task_context = &station->server;
    }
    const iproto_client_config_t config = {.link = connect(&stations[0])};
    iproto_client_t client;
    iproto_client_init(&client, &config);

    for (unsigned i = 0; i < ROUNDS * DEVICES; i++) {
        const uint16_t unit = (uint16_t)(1U + i % DEVICES);
        iproto_request_t request;
        iproto_reply_t reply;
        uint16_t word = 0;
        iproto_modbus_request_read(&request, &iproto_rtu_client, unit, IPROTO_HOLDING_REGISTERS, 0,
                                   REGISTERS);
        if (iproto_client_run(&client, &request, &reply) != IPROTO_OK ||
            iproto_modbus_reply_words(&reply, 0, 1, &word) != IPROTO_OK || word != unit) {
            fprintf(stderr, "unit %u did not answer rightly\n", unit);
            return EXIT_FAILURE;
        }
    }
    const double exchange_us = (8 + 5 + 2 * REGISTERS) * 10 * 1e6 / BAUD + 2 * T35_US;
    printf("bus-vs-limit %.4f ratio\n",
           (double)iproto_sim_elapsed_us(&bus) / (ROUNDS * DEVICES * exchange_us));
    return EXIT_SUCCESS;
}
