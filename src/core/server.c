#include "server.h"
#include "bytes.h"
#include "tuning.h"

static const iproto_framing_t *framing_at(const iproto_link_t *link, size_t index)
{
    const iproto_server_config_t *config = iproto_server_config_of(link);
    return index < config->service_count ? config->services[index].protocol->framing : NULL;
}

iproto_status_t iproto_server_init(iproto_server_t *server, const iproto_server_config_t *config)
{
    return iproto_link_init(&server->link, &config->link, framing_at);
}

IPROTO_OWN_FRAME static void serve(iproto_link_t *link)
{
    const iproto_server_config_t *config = iproto_server_config_of(link);
    const size_t length = link->framing->open(iproto_link_frame(link), link->frame_length);
    iproto_call_t call;
    call.payload = iproto_link_frame(link) + link->framing->header;
    call.range.broadcast = false;
    for (call.service = config->services; call.service != config->services + config->service_count;
         call.service++) {
        if (call.service->protocol->framing != link->framing) {
            continue;
        }
        call.range.unit = call.service->protocol->addressee(call.payload, length);
        call.range.broadcast = call.range.unit == IPROTO_EVERYBODY;
        if (call.range.broadcast) {
            call.range.unit = call.service->address;
        } else if (!iproto_service_covers(call.service, call.range.unit)) {
            continue;
        }
        call.length = length;
        if (call.service->protocol->serve(&call) && !call.range.broadcast) {
            /* Bytes received behind the request are kept only if the reply cannot reach them. */
            if (link->start < link->framing->max_frame) {
                iproto_link_flush(link);
            }
            iproto_link_send(link, call.length);
        }
        if (!call.range.broadcast) {
            return;
        }
    }
    if (!call.range.broadcast) {
        iproto_link_trace(link, IPROTO_TRACE_IGNORED, call.payload, length);
    }
}

static bool has_its_turn(iproto_link_t *link)
{
    const uint32_t delay_us = iproto_server_config_of(link)->reply_delay_us;
    const uint32_t quiet_us = link->config->listener->await_turn(link);
    uint32_t turn_us = iproto_link_silence_us(link, 2U * link->character_us);
    turn_us = turn_us > delay_us ? turn_us : delay_us;
    link->sleep_us = link->holding ? 0 : turn_us - quiet_us;
    return quiet_us >= turn_us && !link->holding;
}

iproto_status_t iproto_server_poll(iproto_server_t *server, uint32_t *sleep_us)
{
    iproto_link_t *link = &server->link;
    if (link->state == IPROTO_LINK_LISTENING && iproto_link_listen(link)) {
        serve(link);
    }
    if (link->state == IPROTO_LINK_SENDING ||
        (link->state == IPROTO_LINK_WAITING && has_its_turn(link))) {
        iproto_link_transmit(link);
    }
    if (sleep_us) {
        *sleep_us = link->sleep_us;
    }
    return link->lost ? IPROTO_PORT_LOST : IPROTO_OK;
}

bool iproto_server_is_sending(const iproto_server_t *server)
{
    return server->link.state != IPROTO_LINK_LISTENING;
}

iproto_status_t iproto_server_reconfigure(iproto_server_t *server)
{
    if (iproto_server_is_sending(server)) {
        return IPROTO_BUSY;
    }
    iproto_link_flush(&server->link);
    return iproto_link_tune(&server->link, &server->link.config->line, true);
}

iproto_status_t iproto_server_announce(iproto_server_t *server, const iproto_framing_t *framing,
                                       const uint8_t *payload, size_t length)
{
    iproto_link_t *link = &server->link;
    if (framing->max_frame >= iproto_link_capacity(link) || length >= framing->max_frame) {
        return IPROTO_NO_ROOM;
    }
    if (iproto_server_is_sending(server) || link->length > 0 || link->holding) {
        return IPROTO_BUSY;
    }
    iproto_bytes_move(iproto_link_frame(link) + framing->header, payload, length);
    link->framing = framing;
    iproto_link_send(link, length);
    return IPROTO_OK;
}
