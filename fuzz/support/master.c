#include "master.h"

#include <industrialproto/job.h>
#include <stdlib.h>
#include <string.h>

#define MOST_ITEMS 8U

/* A write of text a character at a time, each read back, takes about this many for each item. */
#define MOST_REQUESTS (MOST_ITEMS * 256U)

bool master_send(master_t *master, const frame_t *frame)
{
    wire_t *wire = master->wire;
    const unsigned before = wire->frames_sent;
    wire_play(wire, frame->bytes, frame->length, 0);
    wire_run(wire, master->patience_us + 8U * wire->character_us);
    master->answer.length = wire->frames_sent == before ? 0 : wire->frame_length;
    memcpy(master->answer.bytes, wire->frame, master->answer.length);
    return master->answer.length > 0;
}

/* It has no reply, but a unit that lacks the function says so. */
static bool asks_to_listen_only(const iproto_request_t *request)
{
    return request->address != 0 && request->length == 5 &&
           memcmp(request->body, "\x08\x00\x04\x00\x00", 5) == 0;
}

iproto_status_t master_ask(master_t *master, const iproto_request_t *request)
{
    const iproto_framing_t *framing = request->protocol->framing;
    const unsigned before = master->wire->frames_sent;
    const frame_t *answer = &master->answer;
    frame_t frame;
    frame_of_request(request, &frame);
    free_reply(&master->reply);

    /* A raw request need not be one that the protocol has. */
    if (!is_sound(framing, &frame)) {
        master->answer.length = 0;
        return IPROTO_TIMEOUT;
    }
    if (!master_send(master, &frame)) {
        return IPROTO_TIMEOUT;
    }
    if (master->interrupted) {
        return IPROTO_BAD_REPLY;
    }
    REQUIRE(master->wire->frames_sent == before + 1U && is_sound(framing, answer));
    const iproto_status_t status = match_frame(request, answer, &master->reply);
    REQUIRE(!request->no_reply || (status == IPROTO_REFUSED && asks_to_listen_only(request)));
    REQUIRE(status != IPROTO_BAD_REPLY ||
            (answer->length == frame.length && !memcmp(answer->bytes, frame.bytes, frame.length)));
    return status;
}

void master_relay(master_t *master, wire_t *from, const iproto_framing_t *framing, input_t *forger)
{
    frame_t frame = {.length = from->frame_length};
    memcpy(frame.bytes, from->frame, frame.length);
    REQUIRE(is_sound(framing, &frame));
    if (!master_send(master, &frame)) {
        /* The time that the client gives a device to carry out a write that has no reply. */
        wire_run(master->wire, 150000U);
    } else if (is_sound(framing, &master->answer)) {
        frame = master->answer;
    }
    if (forger && take_flag(forger)) {
        forge(forger, framing, &frame);
    } else {
        frame = master->answer;
    }
    wire_queue(from, 0, frame.bytes, frame.length, 0);
}

typedef struct {
    master_t *master;
    input_t *forger;
    const iproto_framing_t *framing;
    iproto_job_t job;
    iproto_status_t status;
    wire_t wire;
} relay_t;

static void carry(void *context)
{
    relay_t *relay = context;
    REQUIRE(relay->wire.frames_sent <= MOST_REQUESTS);
    master_relay(relay->master, &relay->wire, relay->framing, relay->forger);
}

static uint32_t poll_job(void *context)
{
    relay_t *relay = context;
    uint32_t sleep_us = 0;
    relay->status = iproto_job_poll(&relay->job, &sleep_us);
    relay->wire.stop = relay->status != IPROTO_PENDING;
    return sleep_us;
}

static size_t take_items(input_t *input, const iproto_target_t *target, iproto_item_t *items,
                         bool writing)
{
    size_t count = 0;
    const uint8_t shape = take_byte(input);
    for (size_t left = 1U + shape % MOST_ITEMS; left > 0; left--) {
        iproto_item_t *item = &items[count];
        if (take_item(input, target, item) != IPROTO_OK) {
            continue;
        }
        if (writing) {
            take_value(input, item->point, &item->value);
        }
        item->with_previous = writing && count > 0 && shape > INT8_MAX;
        count += (writing ? iproto_check_write : iproto_check_read)(target, items, count + 1U) ==
                 IPROTO_OK;
    }
    return count;
}

iproto_status_t master_run_job(master_t *master, input_t *input, iproto_target_t *target,
                               bool writing, bool forging)
{
    static relay_t relay;
    iproto_item_t items[MOST_ITEMS];
    iproto_client_t client;
    const size_t count = take_items(input, target, items, writing);
    if (count == 0) {
        return IPROTO_SKIPPED;
    }
    relay.master = master;
    relay.forger = forging ? input : NULL;
    relay.framing = target->route->protocol->framing;
    wire_init(&relay.wire, 20000U, poll_job, &relay);
    relay.wire.on_frame = carry;
    iproto_client_config_t config = {.link = wire_take_link(&relay.wire, input)};
    wire_give_buffer(&config.link, relay.framing->max_frame, 0);
    REQUIRE(iproto_client_init(&client, &config) == IPROTO_OK);
    REQUIRE((writing ? iproto_job_start_write : iproto_job_start_read)(&relay.job, &client, target,
                                                                       items, count) == IPROTO_OK);
    wire_run(&relay.wire, (uint64_t)MOST_REQUESTS * 10U * WIRE_LONG_SILENCE_US);
    REQUIRE(relay.status != IPROTO_PENDING);
    for (size_t i = 0; i < count; i++) {
        REQUIRE(items[i].status != IPROTO_PENDING);
        if (!writing && items[i].status == IPROTO_OK) {
            check_value(&items[i].value);
        }
    }
    free(config.link.buffer);
    return relay.status;
}
