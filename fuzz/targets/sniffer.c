/* The sniffer, on mixed traffic with noise, pauses and late polls. Its records must hold every byte
 * once and in order, and a clean frame behind a silence must be one of them. */
#include "../support/decoding.h"
#include "../support/dialects.h"
#include "../support/frames.h"
#include "../support/wire.h"

#include <industrialproto/checksum.h>
#include <industrialproto/sniffer.h>

#define MOST_STEPS 24U

typedef struct {
    iproto_decoder_t decoder;
    iproto_sniffer_t sniffer;
    uint32_t played_crc;
    uint32_t recorded_crc;
    uint32_t records;
    size_t valid_length; /* of the last record, if it was valid */
} bench_t;

static wire_t wire;

static void on_record(void *context, const iproto_decoded_t *decoded)
{
    bench_t *bench = context;
    REQUIRE(decoded->number == ++bench->records && decoded->length > 0);
    check_decoded(&bench->decoder, decoded);
    bench->recorded_crc = iproto_crc32(bench->recorded_crc, decoded->bytes, decoded->length);
    bench->valid_length = decoded->status == IPROTO_OK ? decoded->length : 0;
}

static uint32_t poll_sniffer(void *context)
{
    bench_t *bench = context;
    uint32_t sleep_us = 0;
    REQUIRE(iproto_sniffer_poll(&bench->sniffer, &sleep_us) == IPROTO_PENDING);
    return sleep_us;
}

static void play(bench_t *bench, const frame_t *frame, uint8_t errors)
{
    bench->played_crc = iproto_crc32(bench->played_crc, frame->bytes, frame->length);
    wire_play(&wire, frame->bytes, frame->length, errors);
}

static void step(bench_t *bench, input_t *input)
{
    enum { FRAME, NOISE, WAIT, POLL_LATE, STEPS };
    const size_t kind = take_below(input, STEPS);
    frame_t frame;
    if (kind == FRAME) {
        take_frame(input, TAKE_ONE_OF(input, dialects).client->framing, &frame);
        play(bench, &frame, 0);
    } else if (kind == NOISE) {
        frame.length = take_bytes(input, frame.bytes, UINT8_MAX);
        play(bench, &frame, take_byte(input) % 4U);
    } else if (kind == WAIT) {
        wire_run(&wire, take_time_us(input));
    } else {
        wire.late_us = take_time_us(input) / 256U;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static bench_t bench;
    input_t input = {data, size};
    const iproto_decoder_config_t decoding = {iproto_explainers, NULL, 0};
    iproto_request_t request;
    frame_t frame;
    bench.played_crc = bench.recorded_crc = bench.records = 0;
    wire_init(&wire, take_time_us(&input), poll_sniffer, &bench);
    wire.unstamped = take_flag(&input);
    const dialect_t *last = &TAKE_ONE_OF(&input, dialects);
    const iproto_sniffer_config_t config = {.port = &wire.port,
                                            .decoder = &bench.decoder,
                                            .on_record = on_record,
                                            .context = &bench,
                                            .trace = wire_trace,
                                            .trace_context = &wire};
    REQUIRE(iproto_decoder_init(&bench.decoder, &decoding) == IPROTO_OK);
    REQUIRE(iproto_sniffer_init(&bench.sniffer, &config) == IPROTO_OK);
    for (unsigned i = 0; i < MOST_STEPS && input.size > 0; i++) {
        step(&bench, &input);
    }
    wire.late_us = 0;
    wire_run(&wire, WIRE_LONG_SILENCE_US);

    /* Modbus TCP is not heard among others. */
    dialect_probe(last == &dialects[DIALECT_TCP] ? dialects : last, &request);
    frame_of_request(&request, &frame);
    play(&bench, &frame, 0);
    wire_run(&wire, WIRE_LONG_SILENCE_US);
    REQUIRE(bench.recorded_crc == bench.played_crc && wire_is_all_traced(&wire));
    REQUIRE(bench.valid_length == frame.length);
    return 0;
}
