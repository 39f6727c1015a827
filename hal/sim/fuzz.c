#include "mend.h"

#include <industrialproto/checksum.h>
#include <industrialproto/hal_sim_fuzz.h>
#include <string.h>

#define SERVICE_BITS 0x3FU
#define KEEP_COUNTS 0x40U
#define KEEP_ADDRESS 0x80U
#define MOST_WORDS 128U

/* Hooks find their device through the map's context, so the callbacks that watch a map must leave
 * that as it is, and keep their own here. */
static struct {
    const iproto_sim_fuzz_t *fuzz;
    const iproto_map_t *map;
    const char *broken;
    bool writing;
    uint32_t before_writing;
} watch;

static uint32_t fingerprint(void)
{
    return iproto_crc32(0, watch.fuzz->state, watch.fuzz->state ? watch.fuzz->state_size : 0);
}

static void require(bool rule, const char *complaint)
{
    if (!rule && !watch.broken) {
        watch.broken = complaint;
    }
}

static size_t word_count(const iproto_range_t *range)
{
    const bool bits = range->table == IPROTO_COILS || range->table == IPROTO_DISCRETE_INPUTS;
    return bits ? (range->count + 15U) / 16U : range->count;
}

/* Copies a range's words to the end of `room`. NULL if they do not fit. */
static uint16_t *at_the_end(uint16_t *room, const iproto_range_t *range, const uint16_t *words)
{
    const size_t count = word_count(range);
    return count <= MOST_WORDS ? memcpy(room + MOST_WORDS - count, words, count * sizeof *words)
                               : NULL;
}

static iproto_status_t watch_read(void *context, const iproto_range_t *range, uint16_t *words)
{
    uint16_t room[MOST_WORDS];
    uint16_t *copy = at_the_end(room, range, words);
    const iproto_status_t status = watch.map->read(context, range, copy ? copy : words);
    if (copy) {
        memcpy(words, copy, word_count(range) * sizeof *words);
    }
    return status;
}

static iproto_status_t watch_check(void *context, const iproto_range_t *range,
                                   const uint16_t *words)
{
    uint16_t room[MOST_WORDS];
    const uint16_t *copy = at_the_end(room, range, words);
    const uint32_t before = fingerprint();
    const iproto_status_t status = watch.map->check(context, range, copy ? copy : words);
    require(fingerprint() == before, "The map's check changed the state.");
    return status;
}

static iproto_status_t watch_write(void *context, const iproto_range_t *range,
                                   const uint16_t *words)
{
    uint16_t room[MOST_WORDS];
    const uint16_t *copy = at_the_end(room, range, words);
    const uint32_t before = fingerprint();
    if (!watch.writing) {
        watch.writing = true;
        watch.before_writing = before;
    }
    const iproto_status_t status = watch.map->write(context, range, copy ? copy : words);
    require(status == IPROTO_OK || fingerprint() == before,
            "The map's write failed, but changed the state.");
    return status;
}

static iproto_status_t watch_commit(void *context, iproto_status_t outcome)
{
    outcome = watch.map->commit ? watch.map->commit(context, outcome) : outcome;
    require(outcome == IPROTO_OK || !watch.writing || fingerprint() == watch.before_writing,
            "A request failed with some of its writes left in place: refuse their values in the "
            "map's check, or undo them in its commit.");
    watch.writing = false;
    return outcome;
}

static void serve(const iproto_service_t *original, uint8_t *frame, size_t length)
{
    const iproto_framing_t *framing = original->protocol->framing;
    const iproto_map_t *map = original->map;
    iproto_map_t watched;
    iproto_service_t service = *original;
    iproto_call_t call = {.service = &service, .payload = frame + framing->header};
    if (map) {
        watched = (iproto_map_t){map->context, map->read ? watch_read : NULL,
                                 map->write ? watch_write : NULL, map->check ? watch_check : NULL,
                                 watch_commit};
        watch.map = map;
        service.map = &watched;
    }
    call.length = framing->open(frame, length);
    const uint16_t unit = service.protocol->addressee(call.payload, call.length);
    const unsigned offset = (unsigned)unit - service.address;
    call.range.broadcast = unit == IPROTO_EVERYBODY;
    call.range.unit = call.range.broadcast ? service.address : unit;
    if ((call.range.broadcast || offset == 0 || offset < service.address_count) &&
        service.protocol->serve(&call) && !call.range.broadcast) {
        require(call.length < IPROTO_SIM_PAYLOAD_ROOM &&
                    iproto_frame_check(framing, frame, framing->seal(frame, call.length)) ==
                        IPROTO_OK,
                "A reply is not a sound frame.");
    }
}

static void take_request(uint8_t choice, const uint8_t *bytes, size_t there, size_t length)
{
    const iproto_sim_fuzz_t *fuzz = watch.fuzz;
    const iproto_service_t *service =
        &fuzz->services[(choice & SERVICE_BITS) % fuzz->service_count];
    const iproto_framing_t *framing = service->protocol->framing;
    uint16_t buffer[IPROTO_BUFFER_WORDS(IPROTO_SIM_FRAME_ROOM)] = {0};
    uint8_t *frame = (uint8_t *)buffer + 1;
    uint8_t *payload = memcpy(frame + framing->header, bytes, there);
    if (!(choice & KEEP_COUNTS)) {
        length = iproto_sim_mend_length(framing, payload, length);
    }
    if (!(choice & KEEP_ADDRESS)) {
        const unsigned offset =
            service->address_count ? (unsigned)payload[0] % service->address_count : 0U;
        iproto_sim_mend_address(service->protocol, payload, length,
                                (uint16_t)(service->address + offset));
    }
    length = framing->seal(frame, length);
    if (iproto_frame_check(framing, frame, length) == IPROTO_OK) {
        serve(service, frame, length);
    }
}

const char *iproto_sim_fuzz(const iproto_sim_fuzz_t *fuzz, const uint8_t *data, size_t size)
{
    memset(&watch, 0, sizeof watch);
    watch.fuzz = fuzz;
    require(fuzz->service_count > 0, "There is no service to fuzz.");
    while (size >= 2 && !watch.broken) {
        const size_t there = data[1] < size - 2U ? data[1] : size - 2U;
        take_request(data[0], data + 2, there, data[1]);
        data += 2U + there;
        size -= 2U + there;
    }
    return watch.broken;
}
