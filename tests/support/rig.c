#include "rig.h"

#include <string.h>

#define QUIET_US 80000U

const iproto_listener_t *const listeners[LISTENER_COUNT] = {
    &iproto_listen_timed, &iproto_listen_timed_lenient, &iproto_listen_buffered};

rig_t rig;

static void note_times(void *context, const iproto_sim_node_t *sender, uint8_t byte,
                       uint32_t start_us, uint32_t end_us)
{
    (void)context;
    (void)byte;
    if (sender == &rig.peer) {
        rig.peer_end_us = end_us;
    } else if (sender == &rig.subject) {
        if (start_us != rig.subject_end_us) {
            rig.subject_start_us = start_us;
        }
        rig.subject_end_us = end_us;
    }
}

void rig_init(const iproto_listener_t *listener)
{
    memset(&rig, 0, sizeof rig);
    iproto_sim_bus_init(&rig.bus, UINT32_MAX - 20000U);
    rig.bus.tap = note_times;
    iproto_sim_attach(&rig.bus, &rig.subject);
    iproto_sim_attach(&rig.bus, &rig.peer);
    rig.link = (iproto_link_config_t){
        .port = &rig.subject.port,
        .listener = listener,
        .buffer = rig.buffer,
        .buffer_size = sizeof rig.buffer,
        .trace = iproto_count,
        .trace_context = &rig.counters,
    };
}

void rig_set_line(iproto_line_t line)
{
    line.data_bits = line.data_bits ? line.data_bits : 8;
    line.stop_bits = line.stop_bits ? line.stop_bits : 1;
    rig.link.line = line;
    assert_status(rig.peer.port.set_line(&rig.peer, &line), IPROTO_OK);
}

static uint32_t poll_server(void *server)
{
    uint32_t sleep_us = 0;
    return iproto_server_poll(server, &sleep_us) == IPROTO_OK ? sleep_us : IPROTO_FOREVER;
}

void rig_serve(const iproto_service_t *services, size_t count)
{
    rig.server_config.link = rig.link;
    rig.server_config.services = services;
    rig.server_config.service_count = count;
    assert_status(iproto_server_init(&rig.server, &rig.server_config), IPROTO_OK);
    rig.subject.task = poll_server;
    rig.subject.task_context = &rig.server;
}

void rig_start_client(void)
{
    rig.client_config.link = rig.link;
    assert_status(iproto_client_init(&rig.client, &rig.client_config), IPROTO_OK);
}

void rig_wait_us(uint32_t duration_us)
{
    iproto_sim_run(&rig.bus, duration_us);
}

void rig_send(bytes_t bytes)
{
    ck_assert_uint_eq(iproto_sim_send(&rig.peer, bytes.data, bytes.length), bytes.length);
    while (rig.peer.driving) {
        rig.peer.port.wait(&rig.peer, IPROTO_FOREVER);
    }
}

static size_t take_received(bytes_t *bytes)
{
    const size_t count = iproto_sim_receive(&rig.peer, bytes->data + bytes->length,
                                            sizeof bytes->data - bytes->length);
    bytes->length += count;
    return count;
}

bytes_t rig_receive(void)
{
    bytes_t bytes = {.length = 0};
    do {
        rig_wait_us(QUIET_US + iproto_line_time_us(&rig.peer.line, 5));
    } while (take_received(&bytes) > 0 && rig.subject.driving);
    return bytes;
}

static uint32_t play_script(void *context)
{
    (void)context;
    take_received(&rig.heard);
    if (rig.heard.length == 0) {
        return IPROTO_FOREVER;
    }
    const uint32_t pause_us = iproto_line_time_us(&rig.peer.line, 4);
    const uint32_t quiet_us = iproto_sim_now_us(&rig.bus) - rig.subject_end_us;
    ck_assert_msg(rig.script_position < rig.script_length, "one request too many: %s",
                  shown(rig.heard));
    const bytes_t *request = &rig.script[rig.script_position].request;
    const bytes_t *reply = &rig.script[rig.script_position].reply;
    if (quiet_us < pause_us && (reply->length > 0 || rig.heard.length < request->length)) {
        return pause_us - quiet_us;
    }
    assert_bytes(rig.heard, *request);
    rig.heard.length = 0;
    rig.script_position++;
    iproto_sim_send(&rig.peer, reply->data, reply->length);
    return IPROTO_FOREVER;
}

void rig_script(bytes_t request, bytes_t reply)
{
    ck_assert_uint_lt(rig.script_length, IPROTO_COUNT(rig.script));
    rig.script[rig.script_length].request = request;
    rig.script[rig.script_length++].reply = reply;
    rig.peer.task = play_script;
}
