#include "memory.h"

#include <string.h>

memory_t memory;

void memory_reset(void)
{
    memset(&memory, 0, sizeof memory);
}

void memory_take_change(input_t *input)
{
    const size_t stage = take_below(input, MEMORY_STAGES);
    const size_t reason = take_below(input, 10);
    memory.faults[stage] = reason ? (iproto_status_t)(IPROTO_NO_SUCH_ADDRESS + reason - 1U) : 0;
    for (size_t at = take_byte(input), left = take_below(input, 9); left > 0; left--, at++) {
        memory.cells[at % MEMORY_CELLS] = memory.staged[at % MEMORY_CELLS] = take_word(input);
    }
}

static bool holds_bits(const iproto_range_t *range)
{
    return range->table == IPROTO_COILS || range->table == IPROTO_DISCRETE_INPUTS;
}

static size_t word_count(const iproto_range_t *range)
{
    return holds_bits(range) ? (range->count + 15U) / 16U : range->count;
}

static size_t cell_of(const iproto_range_t *range, size_t nth)
{
    return (range->address + nth) % MEMORY_CELLS;
}

static iproto_status_t enter(memory_stage_t stage, const iproto_range_t *range,
                             const uint16_t *words)
{
    REQUIRE(range->count >= 1 && (uint32_t)range->address + range->count <= UINT16_MAX + 1U);
    REQUIRE((uintptr_t)words % sizeof *words == 0);
    touch(words, word_count(range) * sizeof *words);
    memory.calls[stage]++;
    if (range->address >= 4096U && (MEMORY_HOLE - range->address) % MEMORY_CELLS < range->count) {
        return IPROTO_NO_SUCH_ADDRESS;
    }
    return memory.faults[stage];
}

static iproto_status_t read_cells(void *context, const iproto_range_t *range, uint16_t *words)
{
    const iproto_status_t status = enter(MEMORY_READ, range, words);
    (void)context;
    for (size_t i = 0; i < range->count && status == IPROTO_OK; i++) {
        if (holds_bits(range)) {
            REQUIRE(!iproto_get_bit(words, i));
            iproto_put_bit(words, i, memory.cells[cell_of(range, i)] & 1U);
        } else {
            words[i] = memory.cells[cell_of(range, i)];
        }
    }
    return status;
}

static bool has_a_bad_value(const iproto_range_t *range, const uint16_t *words)
{
    for (size_t i = 0; i < range->count && !holds_bits(range); i++) {
        if (words[i] == MEMORY_BAD_VALUE) {
            return true;
        }
    }
    return false;
}

static iproto_status_t check_cells(void *context, const iproto_range_t *range,
                                   const uint16_t *words)
{
    const iproto_status_t status = enter(MEMORY_CHECK, range, words);
    (void)context;
    REQUIRE(!memory.uncommitted);
    return status == IPROTO_OK && has_a_bad_value(range, words) ? IPROTO_BAD_VALUE : status;
}

static iproto_status_t write_cells(void *context, const iproto_range_t *range,
                                   const uint16_t *words)
{
    const iproto_status_t status = enter(MEMORY_WRITE, range, words);
    (void)context;
    REQUIRE(memory.faults[MEMORY_CHECK] == IPROTO_OK && !has_a_bad_value(range, words));
    REQUIRE(!memory.failed);
    memory.uncommitted = true;
    memory.failed = status != IPROTO_OK;
    for (size_t i = 0; i < range->count && status == IPROTO_OK; i++) {
        memory.staged[cell_of(range, i)] = holds_bits(range) ? iproto_get_bit(words, i) : words[i];
    }
    return status;
}

static iproto_status_t commit_cells(void *context, iproto_status_t outcome)
{
    (void)context;
    REQUIRE(memory.uncommitted && memory.failed == (outcome != IPROTO_OK));
    memory.calls[MEMORY_COMMIT]++;
    memory.uncommitted = false;
    memory.failed = false;
    outcome = outcome == IPROTO_OK ? memory.faults[MEMORY_COMMIT] : outcome;
    if (outcome == IPROTO_OK) {
        memcpy(memory.cells, memory.staged, sizeof memory.cells);
    } else {
        memcpy(memory.staged, memory.cells, sizeof memory.cells);
    }
    return outcome;
}

const iproto_map_t memory_map = {NULL, read_cells, write_cells, check_cells, commit_cells};

/* Every file is a view of the holding registers. */
static iproto_range_t range_of(const iproto_modbus_records_t *records)
{
    REQUIRE(records->reference == IPROTO_MODBUS_FILE_REFERENCE && records->file >= 1);
    REQUIRE((uint32_t)records->first + records->count <= IPROTO_MODBUS_FILE_RECORDS);
    return (iproto_range_t){.address = records->first, .count = records->count};
}

static iproto_status_t read_file(void *context, const iproto_modbus_records_t *records,
                                 uint8_t *data)
{
    const iproto_range_t range = range_of(records);
    uint16_t words[IPROTO_MODBUS_MAX_READ_REGISTERS] = {0};
    const iproto_status_t status = read_cells(context, &range, words);
    for (size_t i = 0; i < range.count; i++) {
        iproto_put_be16(data + 2U * i, words[i]);
    }
    return status;
}

static iproto_status_t pass_file(const iproto_modbus_records_t *records, const uint8_t *data,
                                 bool writing)
{
    const iproto_range_t range = range_of(records);
    uint16_t words[IPROTO_MODBUS_MAX_WRITE_REGISTERS] = {0};
    for (size_t i = 0; i < range.count; i++) {
        words[i] = iproto_get_be16(data + 2U * i);
    }
    return (writing ? write_cells : check_cells)(NULL, &range, words);
}

static iproto_status_t write_file(void *context, const iproto_modbus_records_t *records,
                                  const uint8_t *data)
{
    (void)context;
    return pass_file(records, data, true);
}

static iproto_status_t check_file(void *context, const iproto_modbus_records_t *records,
                                  const uint8_t *data)
{
    (void)context;
    return pass_file(records, data, false);
}

const iproto_modbus_files_t memory_files = {NULL,       read_file,    write_file,
                                            check_file, commit_cells, false};
