/* A scripted port, whose clock wraps during every exchange, and the map behind the servers. */
#include "harness.h"

#include <industrialproto/codec.h>
#include <string.h>

#define MAX_POLLS 2000U
#define START_US 0xFFFFFC00UL

uint16_t cells[CELLS];
iproto_request_t request;
iproto_reply_t reply;

static struct {
    uint32_t now_us;
    bool waits_to_be_asked;
    size_t in_length;
    size_t taken;
    size_t out_length;
    uint8_t in[IPROTO_MAX_FRAME];
    uint8_t out[IPROTO_MAX_FRAME];
} script;

static int read_byte(void *context, uint8_t *data, size_t capacity, iproto_arrival_t *arrival)
{
    (void)context;
    (void)capacity;
    (void)arrival;
    if (script.taken == script.in_length || script.waits_to_be_asked) {
        return 0;
    }
    *data = script.in[script.taken++];
    return 1;
}

static int write_bytes(void *context, const uint8_t *data, size_t length)
{
    (void)context;
    if (length > sizeof script.out - script.out_length) {
        return -1;
    }
    memcpy(script.out + script.out_length, data, length);
    script.out_length += length;
    return (int)length;
}

static uint32_t now_us(void *context)
{
    (void)context;
    return script.now_us;
}

static iproto_link_config_t play(const char *incoming, bool waits_to_be_asked)
{
    static const iproto_port_t port = {.read = read_byte, .write = write_bytes, .now_us = now_us};
    static uint16_t buffer[IPROTO_BUFFER_WORDS(IPROTO_MAX_FRAME)];
    memset(&script, 0, sizeof script);
    script.now_us = START_US;
    script.waits_to_be_asked = waits_to_be_asked;
    script.in_length = parse_bytes(script.in, incoming);
    return (iproto_link_config_t){
        .port = &port, .listener = listener, .buffer = buffer, .buffer_size = sizeof buffer};
}

void serves(const iproto_service_t *service, const char *asked, const char *answer, int line)
{
    const iproto_server_config_t config = {
        .link = play(asked, false), .services = service, .service_count = 1};
    iproto_server_t server;
    uint32_t sleep_us = 0;
    iproto_status_t status = iproto_server_init(&server, &config);
    for (unsigned i = 0; i < MAX_POLLS && status == IPROTO_OK && sleep_us != IPROTO_FOREVER; i++) {
        script.now_us += sleep_us;
        status = iproto_server_poll(&server, &sleep_us);
    }
    check(status == IPROTO_OK && sleep_us == IPROTO_FOREVER, line);
    check_bytes(script.out, script.out_length, answer, line);
}

void exchange(const iproto_service_t *service, const char *asked, const char *answer,
              iproto_status_t status, int line)
{
    serves(service, asked, answer, line);
    const iproto_client_config_t config = {.link = play(answer, true)};
    iproto_client_t client;
    uint32_t sleep_us = 0;
    iproto_status_t outcome = IPROTO_PENDING;
    check(iproto_client_init(&client, &config) == IPROTO_OK, line);
    check(iproto_client_start(&client, &request) == IPROTO_OK, line);
    for (unsigned i = 0; i < MAX_POLLS && outcome == IPROTO_PENDING; i++) {
        const bool answering = script.waits_to_be_asked && script.out_length > 0;
        script.now_us += answering ? 10000U : sleep_us;
        script.waits_to_be_asked = script.out_length == 0;
        outcome = iproto_client_poll(&client, &sleep_us);
    }
    check(outcome == status, line);
    check_bytes(script.out, script.out_length, asked, line);
    reply = *iproto_client_reply(&client);
}

iproto_link_config_t model_link(void)
{
    return play("", false);
}

void pass_time(poll_fn *poll, uint32_t duration_us)
{
    for (unsigned i = 0; i < MAX_POLLS && duration_us > 0; i++) {
        uint32_t sleep_us = 0;
        poll(&sleep_us);
        sleep_us = sleep_us < duration_us ? sleep_us : duration_us;
        script.now_us += sleep_us;
        duration_us -= sleep_us;
    }
}

void answers(poll_fn *poll, const char *asked, const char *answer, int line)
{
    script.in_length = parse_bytes(script.in, asked);
    script.taken = 0;
    script.out_length = 0;
    pass_time(poll, 200000UL);
    check_bytes(script.out, script.out_length, answer, line);
}

static iproto_status_t copy(const iproto_range_t *range, uint16_t *to, size_t to_at,
                            const uint16_t *from, size_t from_at)
{
    const bool bits = range->table == IPROTO_COILS || range->table == IPROTO_DISCRETE_INPUTS;
    if (range->address >= REFUSED_ADDRESS) {
        return IPROTO_NO_SUCH_ADDRESS;
    }
    for (size_t i = 0; i < range->count; i++) {
        if (bits) {
            iproto_put_bit(to, (to_at + i) % (16U * CELLS),
                           iproto_get_bit(from, (from_at + i) % (16U * CELLS)));
        } else {
            to[(to_at + i) % CELLS] = from[(from_at + i) % CELLS];
        }
    }
    return IPROTO_OK;
}

static iproto_status_t read_cells(void *context, const iproto_range_t *range, uint16_t *words)
{
    return copy(range, words, 0, context, range->address);
}

static iproto_status_t write_cells(void *context, const iproto_range_t *range,
                                   const uint16_t *words)
{
    return copy(range, context, range->address, words, 0);
}

const iproto_map_t cell_map = {.context = cells, .read = read_cells, .write = write_cells};
