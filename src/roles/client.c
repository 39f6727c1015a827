#include "client.h"
#include "../core/bytes.h"
#include "../link/link.h"
#include "doubt.h"

#include <industrialproto/dialer.h>

#define DEFAULT_TIMEOUT_US 1000000UL
#define DEFAULT_TURNAROUND_US 100000UL
#define DEFAULT_SETTLE_US 100000UL

/* Bounds the wait for a device that never stops answering. */
#define MOST_ANSWERS 64U

static const iproto_framing_t *framing_of(const iproto_request_t *request)
{
    return request->tolerance ? request->tolerance->framing : request->protocol->framing;
}

static const iproto_request_t *request_of(const iproto_link_t *link)
{
    return ((const iproto_client_t *)(const void *)link)->request;
}

static const iproto_framing_t *framing_at(const iproto_link_t *link, size_t index)
{
    return index == 0 && request_of(link) ? framing_of(request_of(link)) : NULL;
}

static bool is_ours(const iproto_link_t *link, unsigned address)
{
    const iproto_request_t *request = request_of(link);
    return address == request->address || (request->quirks & IPROTO_QUIRK_ANY_UNIT);
}

static const iproto_role_t role = {framing_at, is_ours, IPROTO_AWAITS_REPLIES};

/* Clears the first `size` bytes of the client. */
static iproto_status_t set_up(iproto_client_t *client, const iproto_client_config_t *config,
                              size_t size)
{
    iproto_bytes_clear(client, size);
    client->config = config;
    client->line = config->link.line;
    const iproto_status_t status = iproto_link_init(&client->link, &config->link, &role);
    client->rest_us = client->link.intake.last_us;
    return status;
}

iproto_status_t iproto_client_init(iproto_client_t *client, const iproto_client_config_t *config)
{
    return set_up(client, config, sizeof *client);
}

iproto_status_t iproto_client_resume(iproto_client_t *client)
{
    const uint16_t sequence = client->sequence;
    const iproto_status_t status = set_up(client, client->config, offsetof(iproto_client_t, doubt));
    client->sequence = sequence;
    return status;
}

iproto_status_t iproto_request_raw(iproto_request_t *request,
                                   const iproto_client_protocol_t *protocol, uint16_t address,
                                   const uint8_t *body, size_t length)
{
    if (length > IPROTO_MAX_BODY) {
        return IPROTO_BAD_ARGUMENT;
    }
    iproto_bytes_move(request->body, body, length);
    iproto_bytes_clear(request, offsetof(iproto_request_t, body));
    iproto_bytes_clear(&request->timeout_us,
                       sizeof *request - offsetof(iproto_request_t, timeout_us));
    request->protocol = protocol;
    request->address = address;
    request->length = length;
    return protocol->classify(request);
}

static void drop_answer(iproto_client_t *client)
{
    const uint8_t attempts = client->reply.attempts;
    iproto_bytes_clear(&client->reply, sizeof client->reply);
    client->reply.attempts = attempts;
}

static void begin_attempt(iproto_client_t *client)
{
    iproto_link_t *link = &client->link;
    iproto_request_t *request = client->request;
    iproto_link_vacate(link);
    request->sequence = ++client->sequence;
    iproto_sender_queue(link, framing_of(request),
                        request->protocol->encode(request, iproto_link_frame(link)));
    drop_answer(client);
    client->reply.attempts++;
    client->doubt.answers = 0;
    client->sent = false;
    client->rested = false;
    client->since_us = client->rest_us;
}

void iproto_client_restart_attempt(iproto_client_t *client)
{
    client->reply.attempts--;
    begin_attempt(client);
}

/* The fields are public, so a request may have been changed since it was filled in. */
static bool can_be_carried(iproto_request_t *request)
{
    if (!request->protocol || request->length > IPROTO_MAX_BODY) {
        return false;
    }
    const bool writes = request->writes;
    const bool no_reply = request->no_reply;
    const uint32_t busy_us = request->busy_us;
    const iproto_status_t status = request->protocol->classify(request);
    request->writes |= writes;
    request->no_reply |= no_reply;
    request->busy_us = busy_us ? busy_us : request->busy_us;
    return status == IPROTO_OK;
}

iproto_status_t iproto_client_start(iproto_client_t *client, iproto_request_t *request)
{
    iproto_link_t *link = &client->link;
    if (client->status == IPROTO_PENDING) {
        return IPROTO_BUSY;
    }
    iproto_bytes_clear(&client->reply, sizeof client->reply);
    if (link->lost || !can_be_carried(request)) {
        return client->status = link->lost ? IPROTO_PORT_LOST : IPROTO_BAD_ARGUMENT;
    }
    const iproto_line_t *line = request->line.baud ? &request->line : &client->config->link.line;
    const bool same_line = !client->line_unknown && iproto_line_equal(line, &client->line);
    client->request = request;
    client->line = *line;
    client->status = same_line ? iproto_link_survey(link) : iproto_link_tune(link, line);
    client->line_unknown = client->status != IPROTO_OK;
    if (client->status != IPROTO_OK) {
        return client->status;
    }
    client->status = IPROTO_PENDING;
    iproto_doubt_begin(&client->doubt, request);
    begin_attempt(client);
    return IPROTO_OK;
}

/* Returns true once `limit_us` has passed in this phase; until then, sleeps no longer than that. */
static bool has_waited(iproto_client_t *client, uint32_t limit_us)
{
    const uint32_t waited_us = iproto_link_now(&client->link) - client->since_us;
    if (waited_us >= limit_us) {
        return true;
    }
    if (client->sleep_us > limit_us - waited_us) {
        client->sleep_us = limit_us - waited_us;
    }
    return false;
}

static uint32_t timeout_us(const iproto_client_t *client)
{
    const uint32_t own_us = client->request->timeout_us;
    return iproto_link_option_us(own_us ? own_us : client->config->timeout_us, DEFAULT_TIMEOUT_US);
}

/* The timeout, and then the time for the longest frame to come and be found. */
static uint32_t deadline_us(const iproto_client_t *client)
{
    const iproto_link_t *link = &client->link;
    return timeout_us(client) +
           client->request->protocol->framing->max_frame * link->timing.character_us +
           iproto_timing_gap_behind_us(link, iproto_timing_longest_batch_us(link));
}

/* The silence that must come before the request. */
static uint32_t turn_us(const iproto_client_t *client)
{
    const uint32_t silence_us =
        iproto_link_option_us(client->config->link.silence_us,
                              iproto_sender_silence_us(&client->link, client->link.timing.t35_us));
    const uint32_t settle_us =
        client->unsettled ? iproto_link_option_us(client->config->settle_us, DEFAULT_SETTLE_US) : 0;
    return silence_us > settle_us ? silence_us : settle_us;
}

/* Unlike the silence, a pause is not begun anew by noise. */
static uint32_t pause_us(const iproto_client_t *client)
{
    const iproto_client_config_t *config = client->config;
    const uint32_t own_us = client->request->pause_us;
    if (!client->used && client->reply.attempts == 1) {
        return config->connect_pause_us;
    }
    return own_us > config->pause_us ? own_us : config->pause_us;
}

bool iproto_client_has_rested(iproto_client_t *client)
{
    iproto_link_t *link = &client->link;
    if (!client->rested) {
        const uint32_t rest_us = pause_us(client);
        if (rest_us > 0) {
            (void)iproto_link_drain(link);
            client->sleep_us = link->intake.holding ? 0 : rest_us;
            if (!has_waited(client, rest_us)) {
                return false;
            }
        }
        client->rested = true;
        client->since_us = iproto_link_now(link);
    }
    return true;
}

static iproto_status_t send_request(iproto_client_t *client)
{
    iproto_link_t *link = &client->link;
    if (!iproto_client_has_rested(client)) {
        return IPROTO_PENDING;
    }
    if (iproto_sender_is_waiting(link)) {
        const uint32_t quiet_us = iproto_link_drain(link);
        if (link->lost) {
            return IPROTO_PENDING;
        }
        const bool drained = !link->intake.holding;
        if (!drained || quiet_us < turn_us(client)) {
            client->sleep_us = drained ? turn_us(client) - quiet_us : 0;
            if (!has_waited(client, deadline_us(client) + turn_us(client))) {
                return IPROTO_PENDING;
            }
            iproto_sender_finish(link);
            return IPROTO_LINE_BUSY;
        }
        client->since_us = link->intake.arrival.time_us;
    }
    client->sleep_us = iproto_sender_transmit(link);
    if (iproto_sender_is_idle(link)) {
        iproto_window_start_afresh(link);
        client->sent = true;
        client->unsettled = false;
        client->since_us = link->intake.last_us;
        client->sent_us = link->intake.last_us;
    } else if (has_waited(client, deadline_us(client))) {
        /* The port takes no more, or never says that it has finished. */
        iproto_sender_release(link);
        return IPROTO_TIMEOUT;
    }
    return IPROTO_PENDING;
}

static iproto_status_t match(const iproto_request_t *request, uint8_t *frame, size_t length,
                             iproto_reply_t *reply)
{
    return request->tolerance ? request->tolerance->match(request, frame, length, reply)
                              : request->protocol->match(request, frame, length, reply);
}

/* Puts a frame's verdict in `reply` and `kept_status`. Returns whether it is the device's. */
static bool judge_frame(iproto_client_t *client, uint8_t *frame, size_t length)
{
    const iproto_request_t *request = client->request;
    iproto_reply_t reply;
    iproto_bytes_clear(&reply, sizeof reply);
    reply.attempts = client->reply.attempts;
    const iproto_status_t status =
        request->no_reply ? IPROTO_BAD_REPLY : match(request, frame, length, &reply);
    if (status != IPROTO_BAD_REPLY) {
        /* A stamp can be older than the poll that saw the request leave. */
        const uint32_t elapsed_us = client->link.intake.last_us - client->sent_us;
        reply.elapsed_us = elapsed_us > IPROTO_FOREVER / 2U ? 0 : elapsed_us;
        client->reply = reply;
        client->kept_status = status;
        return true;
    }
    iproto_link_trace(&client->link, IPROTO_TRACE_IGNORED, frame + framing_of(request)->header,
                      length);

    /* The device answers in order, so if this is not its answer, the one before was not either. */
    if (reply.body) {
        drop_answer(client);
    }
    if (!client->reply.body) {
        client->reply.mismatch = reply.mismatch;
    }
    return reply.body != NULL;
}

/* Returns true if an answer has come that counts at once. */
static bool hear_answer(iproto_client_t *client)
{
    iproto_link_t *link = &client->link;
    iproto_doubt_t *doubt = &client->doubt;
    iproto_frame_found_t found;
    client->sleep_us = iproto_link_listen(link, &found);
    if (found.length == 0) {
        return false;
    }
    uint8_t *frame = iproto_link_frame(link);
    const bool from_device = judge_frame(client, frame, found.framing->open(frame, found.length));
    if (from_device && (client->reply.body || doubt->answers > 0)) {
        if (doubt->timeouts == 0 || client->reply.length > sizeof doubt->kept) {
            return true;
        }
        iproto_doubt_keep(doubt, &client->reply, iproto_sender_strays(link));
        client->since_us = iproto_link_now(link);
    }
    return false;
}

/* Tries again if that is allowed, with `spare` attempts beyond the caller's; else ends so. */
static iproto_status_t retry_or(iproto_client_t *client, iproto_status_t status, unsigned spare)
{
    const iproto_client_config_t *config = client->config;
    const bool writes = client->request->writes;
    const unsigned attempts = client->reply.attempts;
    if (attempts > config->retries + (writes ? 0U : spare) || attempts == UINT8_MAX ||
        (writes && !config->retry_writes)) {
        return status;
    }
    client->unsettled = true;
    client->rest_us = client->link.intake.last_us;
    begin_attempt(client);
    client->sleep_us = 0;
    return IPROTO_PENDING;
}

static iproto_status_t take_answer(iproto_client_t *client)
{
    return client->reply.try_later ? retry_or(client, client->kept_status, 0) : client->kept_status;
}

static iproto_status_t give_up(iproto_client_t *client)
{
    iproto_link_t *link = &client->link;
    iproto_doubt_raise(&client->doubt, client->request);
    client->unsettled = true;
    iproto_intake_mark(link, iproto_link_now(link));
    return retry_or(
        client, link->intake.heard || client->doubt.answers ? IPROTO_BAD_REPLY : IPROTO_TIMEOUT, 0);
}

/* A timeout has passed since the request, or since the device's last frame. */
static iproto_status_t end_wait(iproto_client_t *client)
{
    iproto_link_t *link = &client->link;
    iproto_doubt_t *doubt = &client->doubt;
    if (doubt->answers > 0 && --doubt->timeouts_left > 0) {
        client->since_us = iproto_link_now(link);
        client->sleep_us = 0;
        return IPROTO_PENDING;
    }
    if (client->reply.body) {
        const size_t noise = iproto_sender_strays(link) + iproto_window_length(link);
        if (iproto_doubt_resolve(doubt, client->request, noise)) {
            return take_answer(client);
        }
        drop_answer(client);
        return retry_or(client, IPROTO_BAD_REPLY, 1);
    }
    return give_up(client);
}

static iproto_status_t await_answer(iproto_client_t *client)
{
    iproto_link_t *link = &client->link;
    const iproto_request_t *request = client->request;
    if (hear_answer(client)) {
        return take_answer(client);
    }
    if (request->no_reply) {
        const uint32_t turnaround_us =
            iproto_link_option_us(client->config->turnaround_us, DEFAULT_TURNAROUND_US);
        return has_waited(client, iproto_link_option_us(request->busy_us, turnaround_us))
                   ? IPROTO_OK
                   : IPROTO_PENDING;
    }
    if (client->doubt.answers == MOST_ANSWERS) {
        drop_answer(client);
        return give_up(client);
    }
    const bool coming_in = !iproto_window_is_empty(link) || client->sleep_us == 0;
    return has_waited(client, coming_in ? deadline_us(client) : timeout_us(client))
               ? end_wait(client)
               : IPROTO_PENDING;
}

iproto_status_t iproto_client_step(iproto_client_t *client)
{
    return client->sent ? await_answer(client) : send_request(client);
}

iproto_status_t iproto_client_mind_loss(iproto_client_t *client, iproto_status_t status)
{
    if (!client->link.lost || (status != IPROTO_PENDING && client->reply.body)) {
        return status;
    }
    if (status == IPROTO_PENDING && client->sent && !client->request->no_reply) {
        iproto_doubt_raise(&client->doubt, client->request);
    }
    drop_answer(client);
    return IPROTO_PORT_LOST;
}

bool iproto_client_was_lost_while_idle(iproto_client_t *client)
{
    if (client->config->link.port->dialer) {
        return false;
    }
    (void)iproto_link_drain(&client->link);
    return client->link.lost;
}

iproto_status_t iproto_client_poll(iproto_client_t *client, uint32_t *sleep_us)
{
    if (client->status == IPROTO_PENDING) {
        iproto_dialer_t *dialer = client->config->link.port->dialer;
        client->status = dialer ? dialer->step(dialer, client)
                                : iproto_client_mind_loss(client, iproto_client_step(client));
        if (client->status != IPROTO_PENDING) {
            client->used = true;
            client->rest_us = client->link.intake.last_us;
        }
    }
    if (sleep_us) {
        *sleep_us = client->status == IPROTO_PENDING ? client->sleep_us : 0;
    }
    return client->status;
}

const iproto_reply_t *iproto_client_reply(const iproto_client_t *client)
{
    return &client->reply;
}

void iproto_client_sleep(const iproto_client_t *client, uint32_t sleep_us)
{
    const iproto_port_t *port = client->config->link.port;
    if (port->wait && sleep_us > 0) {
        port->wait(port->context, sleep_us);
    }
}

iproto_status_t iproto_client_run(iproto_client_t *client, iproto_request_t *request,
                                  iproto_reply_t *reply)
{
    iproto_status_t status = iproto_client_start(client, request);
    if (status == IPROTO_OK) {
        uint32_t sleep_us = 0;
        while ((status = iproto_client_poll(client, &sleep_us)) == IPROTO_PENDING) {
            iproto_client_sleep(client, sleep_us);
        }
    }
    if (reply) {
        *reply = client->reply;
    }
    return status;
}
