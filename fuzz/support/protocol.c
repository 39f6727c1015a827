#include "protocol.h"

#include <industrialproto/catalog.h>
#include <stdlib.h>
#include <string.h>

#define MOST_STEPS 24U

static unsigned calls_of(const memory_t *state)
{
    return state->calls[MEMORY_READ] + state->calls[MEMORY_CHECK] + state->calls[MEMORY_WRITE];
}

static void decode(session_t *session, const frame_t *frame)
{
    uint8_t *bytes = copy_of(frame->bytes, frame->length);
    const iproto_capture_t capture = {
        .bytes = bytes, .length = frame->length, .number = ++session->frames_decoded};
    if (frame->length > 0) {
        check_decoded(&session->decoder, iproto_decode(&session->decoder, &capture));
    }
    free(bytes);
}

/* A decoder gives a driver whatever other masters have asked. */
static void offer_to_driver(session_t *session, const iproto_reply_t *reply)
{
    iproto_target_t target = session->target;
    iproto_item_t item;
    if (take_item(session->input, &target, &item) != IPROTO_OK) {
        return;
    }
    target.address = (uint16_t)(session->request.address - item.place.offset);
    if (target.route->driver->read.take(&target, &item, &session->request, reply) == IPROTO_OK &&
        item.point->kind != IPROTO_KIND_NONE) {
        check_value(&item.value);
    }
}

iproto_status_t session_ask(session_t *session)
{
    const iproto_request_t *request = &session->request;
    const family_t *family = session->family;
    const memory_t before = memory;
    const iproto_status_t status = master_ask(&session->master, request);
    const bool unchanged = memcmp(before.cells, memory.cells, sizeof memory.cells) == 0;
    REQUIRE(!memory.uncommitted);
    REQUIRE(request->writes || memory.calls[MEMORY_WRITE] == before.calls[MEMORY_WRITE]);
    REQUIRE(status != IPROTO_REFUSED || unchanged ||
            (family->acts_in_part && family->acts_in_part(request)));
    if (request->address - SERVED_ADDRESS > 1U) {
        REQUIRE(status == IPROTO_TIMEOUT);
        REQUIRE(request->no_reply || calls_of(&memory) == calls_of(&before));
    }
    return status;
}

static void read_reply(session_t *session, iproto_status_t status, const iproto_reply_t *reply)
{
    if (status == IPROTO_OK || status == IPROTO_REFUSED) {
        session->family->read_reply(session, reply);
    }
    if (status == IPROTO_OK) {
        offer_to_driver(session, reply);
    }
}

/* A request for any address; then the answer, or else the request, is forged into another. */
static void ask_anything(session_t *session)
{
    input_t *input = session->input;
    const iproto_framing_t *framing = session->dialect->client->framing;
    const uint16_t address = take_flag(input) ? take_word(input) : SERVED_ADDRESS;
    const bool forging = take_flag(input);
    if (!take_request(input, session->dialect->client, address, &session->request)) {
        return;
    }
    const iproto_status_t status = session_ask(session);
    frame_t frame;
    frame_of_request(&session->request, &frame);
    decode(session, &frame);
    if (!forging) {
        decode(session, &session->master.answer);
        read_reply(session, status, &session->master.reply);
        return;
    }
    if (status != IPROTO_TIMEOUT) {
        frame = session->master.answer;
    }
    if (is_sound(framing, &frame)) {
        forge(input, framing, &frame);
        decode(session, &frame);
    }
    if (is_sound(framing, &frame)) {
        iproto_reply_t reply;
        read_reply(session, match_frame(&session->request, &frame, &reply), &reply);
        free_reply(&reply);
    }
}

/* What no client would send, such as a reply. */
static void send_anything(session_t *session)
{
    const iproto_framing_t *framing = session->dialect->client->framing;
    frame_t frame;
    take_frame(session->input, framing, &frame);
    decode(session, &frame);
    if (master_send(&session->master, &frame)) {
        REQUIRE(is_sound(framing, &session->master.answer));
    }
    REQUIRE(!memory.uncommitted);
}

/* Any binding at all, since a mistake in a table must not corrupt memory. */
static void take_binding(input_t *input, iproto_binding_t *binding)
{
    binding->key = take_word(input);
    binding->address = take_word(input);
    binding->type = (uint8_t)take_below(input, IPROTO_BIT + 1U);
    binding->table = binding->type == IPROTO_BIT ? IPROTO_COILS : IPROTO_HOLDING_REGISTERS;
    binding->format = take_byte(input);
    binding->length = take_byte(input);
    binding->order = (uint8_t)take_below(input, IPROTO_DCBA + 1U);
    binding->access = (uint8_t)take_below(input, IPROTO_ACCESS_WRITE + 1U);
    binding->count = take_byte(input);
    binding->stride = take_byte(input);
}

static void take_target(input_t *input, const dialect_t *dialect, iproto_target_t *target)
{
    for (size_t i = take_byte(input);; i = iproto_device_at(i) ? i + 1U : 0) {
        if (iproto_device_at(i) &&
            iproto_target_init(target, iproto_device_at(i), dialect->client->name) == IPROTO_OK) {
            return;
        }
    }
}

static void step(session_t *session)
{
    enum { ASK, SEND, READ, WRITE, ROUND_TRIP, CHANGE_MEMORY, BIND, JUDGE, STEPS };
    input_t *input = session->input;
    iproto_target_t target = session->target;
    const size_t kind = take_below(input, STEPS);
    target.address = SERVED_ADDRESS;
    if (kind == ASK) {
        ask_anything(session);
    } else if (kind == SEND) {
        send_anything(session);
    } else if (kind == READ || kind == WRITE) {
        const unsigned writes = memory.calls[MEMORY_WRITE];
        master_run_job(&session->master, input, &target, kind == WRITE, true);
        REQUIRE(kind == WRITE || memory.calls[MEMORY_WRITE] == writes);
    } else if (kind == ROUND_TRIP) {
        dialects_reset();
        session->family->round_trip(session);
    } else if (kind == CHANGE_MEMORY) {
        memory_take_change(input);
    } else if (kind == BIND && session->dialect->spare) {
        take_binding(input, session->dialect->spare);
    } else {
        check_framing(input, session->dialect->client->framing);
    }
}

static uint32_t poll_server(void *server)
{
    uint32_t sleep_us = 0;
    REQUIRE(iproto_server_poll(server, &sleep_us) == IPROTO_OK);
    return sleep_us;
}

void fuzz_protocol(const family_t *family, const uint8_t *data, size_t size)
{
    static wire_t wire;
    input_t input = {data, size};
    const size_t forms = family->last_dialect - family->first_dialect + 1U;
    const dialect_t *dialect = &dialects[family->first_dialect + take_below(&input, forms)];
    const iproto_service_t service = dialect_service(dialect);
    session_t session = {.family = family,
                         .dialect = dialect,
                         .input = &input,
                         .master = {.wire = &wire, .patience_us = WIRE_LONG_SILENCE_US}};
    iproto_server_t server;
    dialects_reset();
    wire_init(&wire, 10000U, poll_server, &server);
    iproto_server_config_t config = {wire_take_link(&wire, &input), &service, 1, 0};
    wire_give_buffer(&config.link, dialect->server->framing->max_frame, 0);
    REQUIRE(iproto_server_init(&server, &config) == IPROTO_OK);
    take_target(&input, dialect, &session.target);
    const iproto_known_device_t known = {.device = session.target.device};
    const iproto_decoder_config_t decoding = {iproto_explainers, &known, 1};
    REQUIRE(iproto_decoder_init(&session.decoder, &decoding) == IPROTO_OK);

    for (unsigned i = 0; i < MOST_STEPS && input.size > 0; i++) {
        step(&session);
    }
    dialects_reset();
    dialect_probe(dialect, &session.request);
    REQUIRE(session_ask(&session) == IPROTO_OK);
    REQUIRE(wire_is_all_traced(&wire));
    free_reply(&session.master.reply);
    free(config.link.buffer);
}
