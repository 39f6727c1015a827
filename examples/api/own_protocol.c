/* Serves one map on one port in Modbus RTU and in the protocol of peek.c, and tries both. */
#include "bench.h"
#include "peek.h"

#include <industrialproto/modbus.h>

/* The hardest address to share: each RTU frame then begins as a Peek frame does. */
enum { ADDRESS = '{' };

static uint16_t counter;

static bool is_counter(const iproto_range_t *range)
{
    return range->table == IPROTO_HOLDING_REGISTERS && range->address == 0 && range->count == 1;
}

static iproto_status_t read_map(void *context, const iproto_range_t *range, uint16_t *words)
{
    words[0] = *(const uint16_t *)context;
    return is_counter(range) ? IPROTO_OK : IPROTO_NO_SUCH_ADDRESS;
}

static iproto_status_t write_map(void *context, const iproto_range_t *range, const uint16_t *words)
{
    if (!is_counter(range)) {
        return IPROTO_NO_SUCH_ADDRESS;
    }
    *(uint16_t *)context = words[0];
    return IPROTO_OK;
}

static const iproto_map_t map = {.context = &counter, .read = read_map, .write = write_map};
static const iproto_service_t services[] = {
    {.protocol = &iproto_rtu_server, .map = &map, .address = ADDRESS},
    {.protocol = &peek_server, .map = &map, .address = ADDRESS},
};

static void try_both(iproto_client_t *client, uint16_t value)
{
    iproto_request_t request;
    iproto_reply_t reply;
    uint16_t over_rtu = 0;
    uint16_t over_peek = 0;
    EXPECT_OK(peek_request(&request, ADDRESS, PEEK_WRITE, 0, value));
    EXPECT_OK(iproto_client_run(client, &request, NULL));

    EXPECT_OK(iproto_modbus_request_read(&request, &iproto_rtu_client, ADDRESS,
                                         IPROTO_HOLDING_REGISTERS, 0, 1));
    EXPECT_OK(iproto_client_run(client, &request, &reply));
    EXPECT_OK(iproto_modbus_reply_words(&reply, 0, 1, &over_rtu));

    EXPECT_OK(peek_request(&request, ADDRESS, PEEK_READ, 0, 0));
    EXPECT_OK(iproto_client_run(client, &request, &reply));
    EXPECT_OK(peek_reply_value(&reply, &over_peek));
    printf("rtu %d, peek %d\n", over_rtu, over_peek);
    EXPECT(over_rtu == value && over_peek == value);

    EXPECT_OK(peek_request(&request, ADDRESS, PEEK_READ, 7, 0));
    EXPECT(iproto_client_run(client, &request, &reply) == IPROTO_REFUSED);
    EXPECT(reply.code == IPROTO_NO_SUCH_ADDRESS);

    EXPECT_OK(peek_request(&request, ADDRESS + 1, PEEK_READ, 0, 0));
    EXPECT(iproto_client_run(client, &request, NULL) == IPROTO_TIMEOUT);
}

static void run(const iproto_listener_t *listener, uint16_t value)
{
    static bench_t bench;
    static iproto_sim_node_t uart;
    static iproto_server_t server;
    static iproto_server_config_t config;
    static uint16_t buffer[IPROTO_BUFFER_WORDS(IPROTO_RTU_MAX_FRAME)];
    config = (iproto_server_config_t){
        .link = {.port = &uart.port,
                 .listener = listener,
                 .buffer = buffer,
                 .buffer_size = sizeof buffer},
        .services = services,
        .service_count = IPROTO_COUNT(services),
    };
    bench_init(&bench, listener);
    bench_attach(&bench, &uart, &server);
    EXPECT_OK(iproto_server_init(&server, &config));
    try_both(&bench.client, value);
}

int main(void)
{
    run(&iproto_listen_timed, 1234);
    run(&iproto_listen_buffered, 4321);
    return 0;
}
