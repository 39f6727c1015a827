/* The scanner, on the addresses around a device whose answers may be forged. */
#include "../support/field.h"

#include <industrialproto/scanner.h>

#define MOST_PROTOCOLS 3U
#define MOST_ADDRESSES 4U

/* Longer than the tries can take. */
#define DRAIN_US 4000000000ULL

static field_t field;
static iproto_scanner_t scanner;
static iproto_status_t outcome;
static bool found_it;

static void report(void *context, const iproto_found_t *found)
{
    const iproto_scanner_config_t *config = context;
    REQUIRE((unsigned)found->address - config->first_address < config->address_count);
    if (found->name.kind != IPROTO_KIND_NONE) {
        check_value(&found->name);
    }
    found_it |=
        found->protocol == field.target.route->protocol && found->address == field.target.address;
}

static uint32_t poll_scanner(void *context)
{
    const uint32_t done = scanner.tries_done;
    uint32_t sleep_us = 0;
    (void)context;
    outcome = iproto_scanner_poll(&scanner, &sleep_us);
    REQUIRE(scanner.tries_done >= done && scanner.tries_done <= scanner.tries);
    if (scanner.tries_done > done) {
        wire_note_progress(&field.wire);
    }
    return outcome == IPROTO_PENDING ? sleep_us : IPROTO_FOREVER;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    input_t input = {data, size};
    const iproto_client_protocol_t *protocols[MOST_PROTOCOLS];
    size_t known = 0;
    while (iproto_scanner_protocol_at(known)) {
        known++;
    }
    field_open(&field, &input, poll_scanner);
    field.forging = take_flag(&input);
    protocols[0] = field.target.route->protocol;
    for (size_t i = 1; i < MOST_PROTOCOLS; i++) {
        protocols[i] = iproto_scanner_protocol_at(take_below(&input, known));
    }
    iproto_scanner_config_t config = {.client = &field.client,
                                      .protocols = protocols,
                                      .report = report,
                                      .context = &config,
                                      .bauds = &field.target.line.baud,
                                      .baud_count = 1,
                                      .format = field.target.line};
    config.protocol_count = 1U + take_below(&input, MOST_PROTOCOLS);
    config.first_address = (uint16_t)(field.target.address - take_flag(&input));
    config.address_count = (uint16_t)(2U + take_below(&input, MOST_ADDRESSES - 1U));
    config.wire = (iproto_scan_wire_t)take_below(&input, IPROTO_SCAN_FIXED + 1U);
    found_it = false;
    if (iproto_scanner_init(&scanner, &config) == IPROTO_OK) {
        wire_run(&field.wire, DRAIN_US);
        REQUIRE(outcome == IPROTO_OK && scanner.tries_done == scanner.tries);
        REQUIRE(found_it || field.forging);
    }
    field_close(&field);
    return 0;
}
