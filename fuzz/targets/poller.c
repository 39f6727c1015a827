/* The poller, on a device that dies, lies and is unplugged, beside one that is never there. */
#include "../support/field.h"

#include <industrialproto/poller.h>

#define MOST_STEPS 12U
#define MOST_ITEMS 4U
#define MOST_ROUNDS 12U
#define TARGETS 2U

/* Longer than the rounds can take. */
#define DRAIN_US 4000000000ULL

static field_t field;
static iproto_poller_t poller;
static iproto_polled_t targets[TARGETS];
static iproto_status_t outcome;
static unsigned reports;
static bool has_forged;

static void report(void *context, const iproto_polled_t *polled)
{
    (void)context;
    wire_note_progress(&field.wire);
    REQUIRE(polled == &targets[reports++ % TARGETS] && polled->status != IPROTO_PENDING);
    for (size_t i = 0; i < polled->count; i++) {
        const iproto_item_t *item = &polled->items[i];
        REQUIRE(item->status != IPROTO_PENDING && item->status != IPROTO_SKIPPED);
        if (item->status == IPROTO_OK) {
            check_value(&item->value);
            REQUIRE(!polled->resting && (polled == &targets[0] || has_forged));
        }
    }
}

static uint32_t poll_poller(void *context)
{
    uint32_t sleep_us = 0;
    (void)context;
    has_forged |= field.forging;
    outcome = iproto_poller_poll(&poller, &sleep_us);
    return outcome == IPROTO_PENDING ? sleep_us : IPROTO_FOREVER;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    input_t input = {data, size};
    iproto_item_t items[TARGETS][MOST_ITEMS];
    field_open(&field, &input, poll_poller);
    iproto_target_t absent = field.target;
    absent.address = (uint16_t)(absent.address + 9U);
    targets[0] = (iproto_polled_t){.target = &field.target, .items = items[0]};
    targets[1] = (iproto_polled_t){.target = &absent, .items = items[1]};
    for (size_t i = 0; i < TARGETS; i++) {
        targets[i].count = field_take_items(&field, items[i], MOST_ITEMS);
    }
    const iproto_poller_config_t config = {.client = &field.client,
                                           .targets = targets,
                                           .target_count = TARGETS,
                                           .report = report,
                                           .reopen = field_reopen,
                                           .context = &field,
                                           .interval_ms = take_time_us(&input) / 1000U,
                                           .rounds =
                                               1U + (uint32_t)take_below(&input, MOST_ROUNDS)};
    reports = 0;
    has_forged = false;
    if (iproto_poller_init(&poller, &config) == IPROTO_OK) {
        for (unsigned i = 0; i < MOST_STEPS && input.size > 0; i++) {
            field_step(&field);
        }
        wire_run(&field.wire, DRAIN_US);
        REQUIRE(outcome == IPROTO_OK && poller.rounds == config.rounds);
        REQUIRE(reports == TARGETS * config.rounds);
    }
    field_close(&field);
    return 0;
}
