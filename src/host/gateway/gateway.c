/* The gateway's connections, and their turns on the bus.
 *
 * A connection holds one request, and then its reply. What a client sends ahead stays in its port,
 * so no client can take up more than its own place. */
#include "gateway.h"
#include "../../core/bytes.h"
#include "../../roles/client.h"
#include "../bus_clock.h"

#define DEFAULT_IDLE_US 120000000UL
#define DEFAULT_STALL_US 10000000UL
#define REOPEN_US 100000UL

enum { NEW = 0, RECEIVING, QUEUED, SENDING };

iproto_status_t iproto_gateway_init(iproto_gateway_t *gateway,
                                    const iproto_gateway_config_t *config)
{
    if ((!config->client && !config->forward) || !config->units || config->unit_count == 0 ||
        !config->connections || config->connection_count == 0) {
        return IPROTO_BAD_ARGUMENT;
    }
    for (size_t i = 0; i < config->unit_count; i++) {
        const iproto_status_t status =
            iproto_gateway_check(&config->units[i], config->allow_writes);
        if (status != IPROTO_OK) {
            return status;
        }
        for (size_t other = 0; other < i; other++) {
            if (config->units[other].number == config->units[i].number) {
                return IPROTO_CONFLICT;
            }
        }
    }
    for (size_t i = 0; i < config->connection_count; i++) {
        config->connections[i] = (iproto_gateway_connection_t){.port = NULL};
    }
    iproto_bytes_clear(gateway, sizeof *gateway);
    gateway->config = config;
    return IPROTO_OK;
}

static uint32_t now_us(const iproto_gateway_t *gateway)
{
    return iproto_bus_now_us(gateway->config->client);
}

static uint32_t clock_of(const iproto_gateway_t *gateway,
                         const iproto_gateway_connection_t *connection)
{
    const iproto_port_t *port = connection->port;
    return gateway->config->forward ? port->now_us(port->context) : now_us(gateway);
}

static void enter(const iproto_gateway_t *gateway, iproto_gateway_connection_t *connection,
                  uint8_t state)
{
    connection->state = state;
    connection->since_us = clock_of(gateway, connection);
    connection->written = 0;
    connection->blocked = false;
    if (state == RECEIVING) {
        connection->length = 0;
    }
}

static uint32_t drop(iproto_gateway_connection_t *connection)
{
    *connection = (iproto_gateway_connection_t){.port = NULL};
    return IPROTO_FOREVER;
}

/* Returns the time that the client has left, or drops it. */
static uint32_t be_patient(const iproto_gateway_t *gateway, iproto_gateway_connection_t *connection)
{
    const iproto_gateway_config_t *config = gateway->config;
    const uint32_t idle_us = config->idle_us ? config->idle_us : DEFAULT_IDLE_US;
    const uint32_t stall_us = config->stall_us ? config->stall_us : DEFAULT_STALL_US;
    const uint32_t limit_us = connection->length == 0 ? idle_us : stall_us;
    const uint32_t waited_us = clock_of(gateway, connection) - connection->since_us;
    return waited_us < limit_us ? limit_us - waited_us : drop(connection);
}

/* The bytes still to come of the header, or else of the frame whose header has been found good. */
static size_t missing(const iproto_gateway_connection_t *connection)
{
    const size_t header = iproto_tcp_framing.header;
    const size_t payload =
        connection->length < header ? 0U : iproto_get_be16(connection->frame + header - 2U);
    return header + payload - connection->length;
}

static uint32_t receive(const iproto_gateway_t *gateway, iproto_gateway_connection_t *connection)
{
    const iproto_port_t *port = connection->port;
    int verdict = IPROTO_NEED_MORE;
    while (verdict == IPROTO_NEED_MORE) {
        iproto_arrival_t arrival = {.time_us = connection->since_us};
        const int count = port->read(port->context, connection->frame + connection->length,
                                     missing(connection), &arrival);
        if (count <= 0) {
            return count < 0 ? drop(connection) : be_patient(gateway, connection);
        }
        if (connection->length == 0) {
            connection->since_us = clock_of(gateway, connection);
        }
        connection->length = (uint16_t)(connection->length + (unsigned)count);
        const iproto_candidate_t candidate = {.bytes = connection->frame,
                                              .length = connection->length};
        verdict = iproto_tcp_framing.judge(&candidate);
    }
    if (verdict < 0) {
        return drop(connection);
    }
    const iproto_gateway_config_t *config = gateway->config;
    const iproto_gateway_unit_t *unit = iproto_gateway_admit(gateway, connection);
    enter(gateway, connection, unit ? QUEUED : SENDING);
    if (unit && config->forward) {
        config->forward(config->context, connection, unit);
    }
    return 0;
}

static uint32_t send(const iproto_gateway_t *gateway, iproto_gateway_connection_t *connection)
{
    const iproto_port_t *port = connection->port;
    const int count = port->write(port->context, connection->frame + connection->written,
                                  (size_t)connection->length - connection->written);
    if (count < 0) {
        return drop(connection);
    }
    connection->written = (uint16_t)(connection->written + (unsigned)count);
    if (connection->written < connection->length) {
        connection->blocked = true;
        return be_patient(gateway, connection);
    }
    enter(gateway, connection, RECEIVING);
    return 0;
}

static uint32_t attend(const iproto_gateway_t *gateway, iproto_gateway_connection_t *connection)
{
    if (!connection->port || connection->state == QUEUED) {
        return IPROTO_FOREVER;
    }
    if (connection->state == NEW) {
        enter(gateway, connection, RECEIVING);
    }
    return connection->state == SENDING ? send(gateway, connection) : receive(gateway, connection);
}

/* Returns whether the port is worth using. */
static bool mend_port(iproto_gateway_t *gateway)
{
    const iproto_gateway_config_t *config = gateway->config;
    if (gateway->lost && config->reopen &&
        (!gateway->has_reopened || now_us(gateway) - gateway->reopened_us >= REOPEN_US)) {
        gateway->lost = !config->reopen(config->context);
        gateway->has_reopened = true;
        gateway->reopened_us = now_us(gateway);
    }
    return !gateway->lost;
}

/* `turn_us` is by the clock that the connection was queued by. */
static void begin_turn(iproto_gateway_t *gateway, uint32_t turn_us)
{
    const uint32_t limit_us = gateway->config->write_wait_us;
    iproto_gateway_begin(gateway);
    gateway->overdue =
        gateway->writes && limit_us > 0 && turn_us - gateway->served->since_us > limit_us;
}

static bool give_turn(iproto_gateway_t *gateway)
{
    const iproto_gateway_config_t *config = gateway->config;
    for (size_t i = 0; i < config->connection_count; i++) {
        const size_t place = (gateway->turn + i) % config->connection_count;
        if (config->connections[place].state == QUEUED) {
            gateway->served = &config->connections[place];
            gateway->turn = place + 1U;
            gateway->repeated = false;
            gateway->lost = gateway->lost || iproto_client_was_lost_while_idle(config->client);
            (void)mend_port(gateway);
            begin_turn(gateway, now_us(gateway));
            return true;
        }
    }
    return false;
}

void iproto_gateway_reply(const iproto_gateway_t *gateway, iproto_gateway_connection_t *connection)
{
    enter(gateway, connection, connection->length > 0 ? SENDING : RECEIVING);
}

iproto_status_t iproto_gateway_carry_out(iproto_gateway_t *worker,
                                         const iproto_gateway_config_t *config,
                                         iproto_gateway_connection_t *connection,
                                         uint32_t *sleep_us)
{
    if (!worker->served) {
        worker->config = config;
        worker->served = connection;
        begin_turn(worker, connection->port->now_us(connection->port->context));
    }
    const iproto_status_t outcome = iproto_gateway_work(worker, sleep_us);
    if (outcome != IPROTO_PENDING) {
        iproto_gateway_answer(worker, outcome);
        worker->served = NULL;
    }
    return outcome;
}

static uint32_t use_bus(iproto_gateway_t *gateway)
{
    uint32_t sleep_us = 0;
    if (!gateway->served && !give_turn(gateway)) {
        return IPROTO_FOREVER;
    }
    const iproto_status_t outcome = iproto_gateway_work(gateway, &sleep_us);
    if (outcome == IPROTO_PENDING) {
        return sleep_us;
    }

    /* A port that was only reset is back at once. */
    gateway->lost = outcome == IPROTO_PORT_LOST;
    if (gateway->lost && !gateway->writes && !gateway->repeated && mend_port(gateway)) {
        gateway->repeated = true;
        iproto_gateway_begin(gateway);
        return 0;
    }
    iproto_gateway_answer(gateway, outcome);
    iproto_gateway_reply(gateway, gateway->served);
    gateway->served = NULL;
    return 0;
}

iproto_status_t iproto_gateway_poll(iproto_gateway_t *gateway, uint32_t *sleep_us)
{
    const iproto_gateway_config_t *config = gateway->config;
    uint32_t least_us = IPROTO_FOREVER;
    for (size_t i = 0; i < config->connection_count; i++) {
        const uint32_t own_us = attend(gateway, &config->connections[i]);
        least_us = own_us < least_us ? own_us : least_us;
    }
    const uint32_t bus_us = config->forward ? IPROTO_FOREVER : use_bus(gateway);
    if (sleep_us) {
        *sleep_us = bus_us < least_us ? bus_us : least_us;
    }
    return IPROTO_OK;
}
