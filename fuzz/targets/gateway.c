/* The gateway, between clients that send anything at any pace and a device that may lie. */
#include "../support/field.h"

#include <industrialproto/gateway.h>
#include <stdlib.h>
#include <string.h>

#define MOST_STEPS 24U
#define MOST_ITEMS 6U
#define CLIENTS 3U
#define TABLE_UNIT 1U
#define PASSED_UNIT 2U
#define EXCEPTION_BIT 0x80U

/* Longer than all the requests that fit the clients can take, and than an idle one is kept. */
#define DRAIN_US 40000000000ULL

enum { LENGTH_AT = 4, UNIT_AT = 6, FUNCTION_AT = 7, DATA_AT = 9 };

typedef struct {
    iproto_port_t port;
    size_t piece; /* the most that a read gives, or a write takes */
    bool deaf;    /* it takes none of a reply */
    bool hung_up;
    uint8_t sent[1024];
    size_t sent_length;
    size_t taken;      /* by the gateway */
    size_t request_at; /* the first request that has had no reply */
    bool unheard;      /* the device has been dead since that was begun */
    frame_t reply;
    unsigned replies;
} client_t;

static field_t field;
static iproto_gateway_t gateway;
static iproto_gateway_connection_t *connections;
static client_t clients[CLIENTS];

static size_t frame_length(const uint8_t *frame)
{
    return UNIT_AT + (size_t)iproto_get_be16(frame + LENGTH_AT);
}

static bool awaits_reply(const client_t *client)
{
    const size_t length = client->taken - client->request_at;
    return length > UNIT_AT && length == frame_length(client->sent + client->request_at);
}

static int give(void *context, uint8_t *data, size_t capacity, iproto_arrival_t *arrival)
{
    client_t *client = context;
    size_t count = 0;
    (void)arrival;
    touch(data, capacity);
    if (awaits_reply(client)) {
        /* Only a device that is told to stop answering gets a client no reply. */
        REQUIRE(field.may_write && client->sent[client->request_at + UNIT_AT] == PASSED_UNIT &&
                client->sent[client->request_at + FUNCTION_AT] == IPROTO_MODBUS_DIAGNOSTICS);
        client->request_at = client->taken;
    }
    if (client->taken == client->request_at) {
        client->unheard = field.dead;
    }
    while (count < capacity && count < client->piece && client->taken < client->sent_length) {
        data[count++] = client->sent[client->taken++];
        wire_note_progress(&field.wire);
    }
    return count == 0 && client->hung_up ? -1 : (int)count;
}

/* Without a device there are no values, only the NaN of a quantity that it does not have. */
static void check_nothing_is_stale(const uint8_t *request, const frame_t *reply)
{
    const bool starts_low = request[FUNCTION_AT + 2] % 2U != 0;
    REQUIRE(request[UNIT_AT] == TABLE_UNIT &&
            request[FUNCTION_AT] != IPROTO_MODBUS_WRITE_REGISTERS);
    for (size_t at = DATA_AT; at < reply->length; at++) {
        REQUIRE(reply->bytes[at] ==
                (uint8_t) "\x7F\xC0\0\0"[(at - DATA_AT + 2U * starts_low) % 4U]);
    }
}

static void check_reply(client_t *client)
{
    const uint8_t *request = client->sent + client->request_at;
    const uint8_t *reply = client->reply.bytes;
    REQUIRE(is_sound(&iproto_tcp_framing, &client->reply));
    REQUIRE(memcmp(reply, request, LENGTH_AT) == 0 && reply[UNIT_AT] == request[UNIT_AT]);
    REQUIRE((reply[FUNCTION_AT] | EXCEPTION_BIT) == (request[FUNCTION_AT] | EXCEPTION_BIT));
    if (reply[FUNCTION_AT] & EXCEPTION_BIT) {
        REQUIRE(client->reply.length == DATA_AT);
    } else if (client->unheard && request[FUNCTION_AT] != IPROTO_MODBUS_WRITE_REGISTERS) {
        check_nothing_is_stale(request, &client->reply);
    }
    REQUIRE(request[UNIT_AT] == TABLE_UNIT || request[UNIT_AT] == PASSED_UNIT ||
            (reply[FUNCTION_AT] & EXCEPTION_BIT &&
             reply[FUNCTION_AT + 1] == IPROTO_MODBUS_GATEWAY_NO_PATH));
    client->request_at = client->taken;
    client->reply.length = 0;
    client->replies++;
}

static int take(void *context, const uint8_t *data, size_t length)
{
    client_t *client = context;
    frame_t *reply = &client->reply;
    const size_t count = client->deaf ? 0 : length;
    REQUIRE(awaits_reply(client) && reply->length + length <= IPROTO_TCP_MAX_FRAME);
    const size_t piece = count < client->piece ? count : client->piece;
    memcpy(reply->bytes + reply->length, data, piece);
    reply->length += piece;
    if (piece == length) {
        check_reply(client);
    }
    return client->hung_up ? -1 : (int)piece;
}

static uint32_t poll_gateway(void *context)
{
    uint32_t sleep_us = 0;
    (void)context;
    REQUIRE(iproto_gateway_poll(&gateway, &sleep_us) == IPROTO_OK);
    for (size_t i = 0; i < CLIENTS; i++) {
        clients[i].unheard &= field.dead;
        if (connections[i].blocked && !clients[i].deaf && sleep_us > 0) {
            sleep_us = 1;
        }
    }
    return sleep_us;
}

static void send_bytes(size_t place, const uint8_t *bytes, size_t length)
{
    client_t *client = &clients[place];
    if (!connections[place].port) {
        *client = (client_t){.port = {.context = client, .read = give, .write = take},
                             .piece = IPROTO_TCP_MAX_FRAME};
        connections[place].port = &client->port;
    }
    if (length <= sizeof client->sent - client->sent_length) {
        memcpy(client->sent + client->sent_length, bytes, length);
        client->sent_length += length;
    }
}

static void step(input_t *input)
{
    enum { REQUEST, FIELD, NOISE, PACE, DEAFEN, HANG_UP, STEPS };
    const size_t kind = take_below(input, STEPS);
    const size_t place = take_below(input, CLIENTS);
    frame_t frame;
    if (kind == REQUEST) {
        take_frame(input, &iproto_tcp_framing, &frame);
        frame.bytes[1] = (uint8_t)input->size;
        send_bytes(place, frame.bytes, frame.length);
    } else if (kind == NOISE) {
        send_bytes(place, frame.bytes, take_bytes(input, frame.bytes, UINT8_MAX));
    } else if (kind == PACE) {
        clients[place].piece = 1U + take_byte(input);
    } else if (kind == FIELD) {
        field_step(&field);
    }
    clients[place].deaf ^= kind == DEAFEN;
    clients[place].hung_up |= kind == HANG_UP;
    wire_wake(&field.wire);
}

/* Every client is let go in the end, and a new one is served. */
static void check_it_recovers(void)
{
    static const uint8_t request[] = {0, 1, 0, 0, 0, 6, 9, 3, 0, 0, 0, 2};
    wire_run(&field.wire, DRAIN_US);
    for (size_t i = 0; i < CLIENTS; i++) {
        REQUIRE(!connections[i].port);
    }
    send_bytes(0, request, sizeof request);
    wire_wake(&field.wire);
    wire_run(&field.wire, 0);
    REQUIRE(clients[0].replies == 1);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    input_t input = {data, size};
    iproto_item_t items[MOST_ITEMS];
    field_open(&field, &input, poll_gateway);
    field.may_write = take_flag(&input);
    const size_t count = field_take_items(&field, items, MOST_ITEMS);
    const iproto_gateway_unit_t units[] = {
        {TABLE_UNIT, &field.target, copy_of(items, count * sizeof *items), count},
        {PASSED_UNIT, &field.target, NULL, 0}};
    connections = allocate(CLIENTS * sizeof *connections);
    const iproto_gateway_config_t config = {.client = &field.client,
                                            .units = units + (count == 0),
                                            .unit_count = (size_t)(count > 0) +
                                                          iproto_gateway_can_pass(&field.target),
                                            .connections = connections,
                                            .connection_count = CLIENTS,
                                            .reopen = field_reopen,
                                            .context = &field,
                                            .allow_writes = field.may_write};
    if (iproto_gateway_init(&gateway, &config) == IPROTO_OK) {
        for (unsigned i = 0; i < MOST_STEPS && input.size > 0; i++) {
            step(&input);
        }
        check_it_recovers();
    }
    free(connections);
    free(units[0].items);
    field_close(&field);
    return 0;
}
