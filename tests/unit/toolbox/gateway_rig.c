#include "gateway_rig.h"

#include <string.h>

gateway_rig_t gateway_rig;

static points_t points[IPROTO_COUNT(gateway_rig.units)];

static int read_peer(void *context, uint8_t *data, size_t capacity, iproto_arrival_t *arrival)
{
    peer_t *peer = context;
    const size_t left = peer->sent.length - peer->taken;
    const size_t count = left < capacity ? left : capacity;
    (void)arrival;
    memcpy(data, peer->sent.data + peer->taken, count);
    peer->taken += count;
    return count == 0 && (peer->finished || peer->gone) ? -1 : (int)count;
}

static int write_peer(void *context, const uint8_t *data, size_t length)
{
    peer_t *peer = context;
    const size_t room = peer->window - peer->received.length;
    const size_t count = length < room ? length : room;
    if (peer->gone) {
        return -1;
    }
    peer->received = joined(peer->received, bytes_of(data, count));
    if (count > 0 && strlen(gateway_rig.order) + 1 < sizeof gateway_rig.order) {
        gateway_rig.order[strlen(gateway_rig.order)] = (char)('0' + (peer - gateway_rig.peers));
    }
    return (int)count;
}

void gateway_connect(size_t i)
{
    gateway_rig.peers[i] =
        (peer_t){.port = {.context = &gateway_rig.peers[i], .read = read_peer, .write = write_peer},
                 .window = 1000};
    gateway_rig.connections[i].port = &gateway_rig.peers[i].port;
}

void gateway_add(uint8_t number, const char *target, const char *names)
{
    points_t *own = &points[gateway_rig.config.unit_count];
    plant_points(own, target, names);
    gateway_rig.units[gateway_rig.config.unit_count++] =
        (iproto_gateway_unit_t){number, &own->target, own->items, own->count};
}

iproto_status_t gateway_init(void)
{
    gateway_rig.config.client = &rig.client;
    gateway_rig.config.units = gateway_rig.units;
    gateway_rig.config.connections = gateway_rig.connections;
    gateway_rig.config.connection_count = GATEWAY_PEERS;
    gateway_rig.config.reopen = plant_reopen;
    return iproto_gateway_init(&gateway_rig.gateway, &gateway_rig.config);
}

void gateway_start(void)
{
    assert_status(gateway_init(), IPROTO_OK);
    gateway_connect(0);
}

void gateway_run_ms(uint32_t duration_ms)
{
    const uint64_t end_us = iproto_sim_elapsed_us(&rig.bus) + duration_ms * 1000ULL;
    for (unsigned polls = 0; iproto_sim_elapsed_us(&rig.bus) < end_us; polls++) {
        const uint64_t left_us = end_us - iproto_sim_elapsed_us(&rig.bus);
        uint32_t sleep_us = 0;
        assert_often(iproto_gateway_poll(&gateway_rig.gateway, &sleep_us) == IPROTO_OK);
        assert_often(polls < 100000);
        plant_sleep(sleep_us < left_us ? sleep_us : (uint32_t)left_us);
    }
}

bytes_t gateway_frame(const char *digits)
{
    bytes_t frame = joined(hex("1234 0000 0000"), hex(digits));
    frame.data[5] = (uint8_t)(frame.length - 6);
    return frame;
}

void gateway_say(size_t i, bytes_t bytes)
{
    gateway_rig.peers[i].sent = joined(gateway_rig.peers[i].sent, bytes);
}

bytes_t gateway_ask(const char *request)
{
    gateway_rig.peers[0].received.length = gateway_rig.peers[0].sent.length =
        gateway_rig.peers[0].taken = 0;
    gateway_say(0, gateway_frame(request));
    gateway_run_ms(1000);
    return gateway_rig.peers[0].received;
}

instrument_t *gateway_start_passing(void)
{
    plant_init(&iproto_listen_buffered);
    instrument_t *device = plant_add("modbus 1 rtu", "hr:0=7");
    gateway_add(9, "modbus 1 rtu", "");
    gateway_start();
    return device;
}
