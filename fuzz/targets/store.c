/* The settings store, on a flash memory that holds anything and loses power at any step. */
#include "../support/records.h"

#include <industrialproto/hal_sim_flash.h>
#include <industrialproto/store.h>
#include <stdlib.h>
#include <string.h>

#define MOST_STEPS 32U
#define DEVICE 0x44332211UL

/* It has no padding, so it can be compared as bytes. */
typedef struct {
    uint32_t longs[2];
    uint16_t word;
    uint8_t byte;
    uint8_t text[5];
} settings_t;

static const iproto_field_t fields[] = {
    IPROTO_ARRAY_FIELD(1, settings_t, longs),
    IPROTO_FIELD(2, settings_t, word),
    IPROTO_FIELD(3, settings_t, byte),
    IPROTO_ARRAY_FIELD(4, settings_t, text),
};

typedef struct {
    input_t input;
    iproto_sim_flash_t flash;
    iproto_store_t store;
    uint8_t *memory;
    size_t size;
    bool forged; /* it holds records that the store did not write */
} bench_t;

typedef struct {
    iproto_status_t status;
    settings_t settings;
} loaded_t;

static bool is_same(const loaded_t *a, const loaded_t *b)
{
    return a->status == b->status && memcmp(&a->settings, &b->settings, sizeof a->settings) == 0;
}

static loaded_t load(const bench_t *bench)
{
    static const settings_t defaults = {{1, 2}, 3, 4, "five"};
    const uint32_t steps = bench->flash.steps;
    settings_t *settings = copy_of(&defaults, sizeof defaults);
    const iproto_status_t status = iproto_store_load(&bench->store, settings);
    const loaded_t loaded = {status, *settings};
    free(settings);
    REQUIRE(bench->flash.steps == steps && status != IPROTO_STORAGE_FAILED);
    REQUIRE(status == IPROTO_OK || memcmp(&loaded.settings, &defaults, sizeof defaults) == 0);

    /* What is left of a first record whose erasure is cut short too can be anything. */
    REQUIRE(status == IPROTO_OK || status == IPROTO_STORE_EMPTY || bench->forged ||
            (status == IPROTO_STORE_FOREIGN && bench->flash.erases > 1));
    return loaded;
}

/* Afterwards the old settings are there whole, or the new. */
static void save(bench_t *bench, bool cut)
{
    const loaded_t before = load(bench);
    const iproto_sim_flash_t flash = bench->flash;
    loaded_t wanted = {IPROTO_OK, before.settings};
    take_bytes(&bench->input, (uint8_t *)&wanted.settings, sizeof wanted.settings);
    if (cut) {
        const uint16_t steps = take_word(&bench->input);
        iproto_sim_flash_cut_after(&bench->flash, steps, take_byte(&bench->input));
    }
    const iproto_status_t status = iproto_store_save(&bench->store, &wanted.settings);
    iproto_sim_flash_restore(&bench->flash);
    const loaded_t after = load(bench);
    REQUIRE(bench->flash.misuses == 0 && bench->flash.erases - flash.erases <= 1);
    if (before.status == IPROTO_STORE_OTHER_DEVICE || before.status == IPROTO_STORE_NEWER) {
        REQUIRE(status == before.status && bench->flash.steps == flash.steps);
    } else if (status == IPROTO_OK) {
        REQUIRE(is_same(&after, &wanted));
        REQUIRE(bench->flash.steps == flash.steps || !is_same(&before, &wanted) || bench->forged);
    } else {
        REQUIRE(status == IPROTO_STORAGE_FAILED && (cut || bench->forged));
        REQUIRE(is_same(&after, &before) || is_same(&after, &wanted) ||
                (before.status != IPROTO_OK && after.status != IPROTO_OK));
    }
}

static void plant_record(bench_t *bench)
{
    input_t *input = &bench->input;
    const size_t at = take_byte(input) * IPROTO_STORAGE_UNIT % bench->size;
    uint8_t record[RECORD_HEADER + 64U + 4U] = {'I', 'P', 'S',  'T',  1,    0,
                                                0,   0,   0x11, 0x22, 0x33, 0x44};
    record[4] = take_byte(input);
    record[8] ^= take_flag(input);
    take_exactly(input, record + RECORD_SEQUENCE_AT, 4);
    record[RECORD_LENGTH_AT] = (uint8_t)take_bytes(input, record + RECORD_HEADER, 64);
    record_mend(record, sizeof record);
    const size_t length = RECORD_HEADER + record[RECORD_LENGTH_AT] + 4U;
    memcpy(bench->memory + at, record, length < bench->size - at ? length : bench->size - at);
}

static void step(bench_t *bench)
{
    enum { SAVE, SAVE_AND_CUT, PLANT, FORGE, DAMAGE, STEPS };
    const size_t kind = take_below(&bench->input, STEPS);
    bench->forged |= kind >= PLANT;
    if (kind == PLANT) {
        plant_record(bench);
    } else if (kind == FORGE) {
        records_forge(&bench->input, bench->memory, bench->size);
    } else if (kind == DAMAGE) {
        const size_t at = take_word(&bench->input) % bench->size;
        bench->memory[at] ^= take_byte(&bench->input);
    } else {
        save(bench, kind == SAVE_AND_CUT);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    bench_t bench = {.input = {data, size}};
    const uint32_t sector_size = 56U + 40U * (uint32_t)take_below(&bench.input, 6);
    bench.size = 2U * sector_size;
    bench.memory = memset(allocate(bench.size), 0xFF, bench.size);
    iproto_sim_flash_init(&bench.flash, bench.memory, sector_size);
    bench.store = (iproto_store_t){&bench.flash.storage, fields, IPROTO_COUNT(fields), DEVICE};
    for (unsigned i = 0; i < MOST_STEPS && bench.input.size > 0; i++) {
        step(&bench);
    }
    load(&bench);
    free(bench.memory);
    return 0;
}
