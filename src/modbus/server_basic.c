/* The basic functions: 01-06, 15 and 16. Data is handed to the map where it lies in the frame. */
#include "../core/bytes.h"
#include "pdu.h"

#define READ_DATA 3U
#define WRITE_DATA 7U
#define WRITE_REPLY 6U

static bool runs_past_the_end(const iproto_range_t *range)
{
    return range->count - 1U > 0xFFFFU - range->address;
}

static iproto_status_t read_cells(iproto_call_t *call)
{
    iproto_range_t *range = &call->range;
    uint16_t *words = iproto_modbus_words_at(call, READ_DATA);
    const bool bits = iproto_modbus_holds_bits(range->table);
    if (range->count - 1U >=
        (bits ? IPROTO_MODBUS_MAX_READ_BITS : IPROTO_MODBUS_MAX_READ_REGISTERS)) {
        return IPROTO_BAD_VALUE;
    }
    if (runs_past_the_end(range)) {
        return IPROTO_NO_SUCH_ADDRESS;
    }
    const size_t length = iproto_modbus_data_length(range->table, range->count);
    call->payload[2] = (uint8_t)length;
    call->length = READ_DATA + length;
    if (bits) {
        iproto_bytes_clear(words, (length + 1U) & ~(size_t)1);
    }
    const iproto_status_t status = iproto_map_read(call->service->map, range, words);
    iproto_modbus_convert(words, length, bits);
    if (bits) {
        call->payload[call->length - 1U] &= (uint8_t)(0xFFU >> ((0U - range->count) & 7U));
    }
    return status;
}

static iproto_status_t write_cell(iproto_call_t *call)
{
    /* The field that other functions use for a count holds the value. */
    uint16_t value = call->range.count;
    call->range.count = 1;
    if (call->range.table == IPROTO_COILS) {
        if (value != 0 && value != IPROTO_MODBUS_COIL_ON) {
            return IPROTO_BAD_VALUE;
        }
        value >>= 15;
    }
    return iproto_map_write(call->service->map, &call->range, &value);
}

static iproto_status_t write_cells(iproto_call_t *call)
{
    iproto_range_t *range = &call->range;
    uint16_t *words = iproto_modbus_words_at(call, WRITE_DATA);
    const bool bits = range->table == IPROTO_COILS;
    const size_t length = call->payload[WRITE_DATA - 1U];
    if (range->count - 1U >=
            (bits ? IPROTO_MODBUS_MAX_WRITE_BITS : IPROTO_MODBUS_MAX_WRITE_REGISTERS) ||
        length != iproto_modbus_data_length(range->table, range->count)) {
        return IPROTO_BAD_VALUE;
    }
    if (runs_past_the_end(range)) {
        return IPROTO_NO_SUCH_ADDRESS;
    }
    call->length = WRITE_REPLY;
    iproto_modbus_convert(words, length, bits);
    const iproto_status_t status = iproto_map_write(call->service->map, range, words);
    if (range->broadcast) {
        iproto_modbus_convert(words, length, bits);
    }
    return status;
}

iproto_modbus_exception_t iproto_modbus_serve_basic(iproto_call_t *call, const void *context)
{
    const unsigned code = call->payload[1];
    iproto_status_t status = IPROTO_OK;
    (void)context;
    call->range.address = iproto_get_be16(call->payload + 2);
    call->range.count = iproto_get_be16(call->payload + 4);
    if (code <= IPROTO_MODBUS_READ_INPUT_REGISTERS) {
        call->range.table = iproto_modbus_read_table(code);
        status = read_cells(call);
    } else {
        /* The writing functions for coils are the odd ones. */
        call->range.table = code & 1U ? IPROTO_COILS : IPROTO_HOLDING_REGISTERS;
        status = code <= IPROTO_MODBUS_WRITE_REGISTER ? write_cell(call) : write_cells(call);
    }
    return iproto_modbus_exception_for(status);
}
