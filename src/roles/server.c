#include "../link/link.h"

#include <industrialproto/server.h>

static const iproto_server_config_t *config_of(const iproto_link_t *link)
{
    return (const iproto_server_config_t *)(const void *)link->config;
}

static bool covers(const iproto_service_t *service, unsigned address)
{
    const unsigned offset = address - service->address;
    return offset == 0 || offset < service->address_count;
}

static const iproto_framing_t *framing_at(const iproto_link_t *link, size_t index)
{
    const iproto_server_config_t *config = config_of(link);
    return index < config->service_count ? config->services[index].protocol->framing : NULL;
}

static bool is_ours(const iproto_link_t *link, unsigned address)
{
    const iproto_server_config_t *config = config_of(link);
    const iproto_service_t *service = config->services;
    for (size_t left = config->service_count; left > 0; left--, service++) {
        if (covers(service, address)) {
            return true;
        }
    }
    return address == 0;
}

iproto_status_t iproto_server_init(iproto_server_t *server, const iproto_server_config_t *config)
{
    static const iproto_role_t role = {framing_at, is_ours, IPROTO_AWAITS_REQUESTS};
    return iproto_link_init(&server->link, &config->link, &role);
}

static void serve(iproto_link_t *link, const iproto_frame_found_t *found)
{
    const iproto_server_config_t *config = config_of(link);
    const iproto_framing_t *framing = found->framing;
    uint8_t *frame = iproto_link_frame(link);
    const size_t length = framing->open(frame, found->length);
    iproto_call_t call;
    call.payload = frame + framing->header;
    call.range.broadcast = false;
    const iproto_service_t *end = config->services + config->service_count;
    for (call.service = config->services; call.service != end; call.service++) {
        const iproto_server_protocol_t *protocol = call.service->protocol;
        if (protocol->framing != framing) {
            continue;
        }
        call.length = length;
        call.range.unit = protocol->addressee(call.payload, length);
        if (call.range.unit == IPROTO_EVERYBODY) {
            call.range.broadcast = true;
            call.range.unit = call.service->address;
            protocol->serve(&call);
        } else if (covers(call.service, call.range.unit)) {
            call.range.broadcast = false;
            if (protocol->serve(&call)) {
                iproto_sender_queue(link, framing, call.length);
            }
            return;
        }
    }
    if (!call.range.broadcast) {
        iproto_link_trace(link, IPROTO_TRACE_IGNORED, call.payload, length);
    }
}

iproto_status_t iproto_server_poll(iproto_server_t *server, uint32_t *sleep_us)
{
    iproto_link_t *link = &server->link;
    uint32_t idle_us = 0;
    if (iproto_sender_is_idle(link)) {
        iproto_frame_found_t found;
        idle_us = iproto_link_listen(link, &found);
        if (found.length > 0) {
            serve(link, &found);
        }
    }
    if (!iproto_sender_is_idle(link)) {
        idle_us = link->config->listener->speak(link, config_of(link)->reply_delay_us);
    }
    if (sleep_us) {
        *sleep_us = idle_us;
    }
    return link->lost ? IPROTO_PORT_LOST : IPROTO_OK;
}

bool iproto_server_is_sending(const iproto_server_t *server)
{
    return !iproto_sender_is_idle(&server->link);
}

uint32_t iproto_server_last_byte_us(const iproto_server_t *server)
{
    return server->link.intake.last_us;
}

iproto_status_t iproto_server_reconfigure(iproto_server_t *server)
{
    if (iproto_server_is_sending(server)) {
        return IPROTO_BUSY;
    }
    iproto_link_flush(&server->link);
    return iproto_link_tune(&server->link, &server->link.config->line);
}

iproto_status_t iproto_server_announce(iproto_server_t *server, const iproto_framing_t *framing,
                                       const uint8_t *payload, size_t length)
{
    iproto_link_t *link = &server->link;
    if (link->config->listener->direct) {
        return IPROTO_UNSUPPORTED;
    }
    if (framing->max_frame >= iproto_link_capacity(link) || length >= framing->max_frame) {
        return IPROTO_NO_ROOM;
    }
    if (iproto_server_is_sending(server) || !iproto_window_is_empty(link) || link->intake.holding) {
        return IPROTO_BUSY;
    }
    iproto_link_vacate(link);
    iproto_bytes_move(iproto_link_frame(link) + framing->header, payload, length);
    iproto_sender_queue(link, framing, length);
    return IPROTO_OK;
}
