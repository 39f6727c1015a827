/* Functions 22, 23 and 24. */
#include "../core/bytes.h"
#include "layout.h"
#include "pdu.h"

#include <industrialproto/modbus_registers.h>

static iproto_range_t registers_at(const iproto_call_t *call, size_t offset, uint16_t count)
{
    iproto_range_t range = call->range;
    range.table = IPROTO_HOLDING_REGISTERS;
    range.address = iproto_get_be16(call->payload + offset);
    range.count = count;
    return range;
}

/* Reads registers to `offset` in the reply, which ends with them. */
static iproto_status_t read_into_reply(iproto_call_t *call, const iproto_range_t *range,
                                       size_t offset)
{
    uint16_t *words = iproto_modbus_words_at(call, offset | 1U);
    const size_t length = 2U * range->count;
    const iproto_status_t status = iproto_map_read(call->service->map, range, words);
    iproto_modbus_convert(words, length, false);
    iproto_bytes_move(call->payload + offset, words, length);
    call->length = offset + length;
    return status;
}

iproto_modbus_exception_t iproto_modbus_serve_mask_write(iproto_call_t *call, const void *context)
{
    const iproto_range_t range = registers_at(call, 2, 1);
    const unsigned and_mask = iproto_get_be16(call->payload + 4);
    const unsigned or_mask = iproto_get_be16(call->payload + 6);
    uint16_t value = 0;
    (void)context;
    iproto_status_t status = iproto_map_read(call->service->map, &range, &value);
    if (status == IPROTO_OK) {
        value = (uint16_t)((value & and_mask) | (or_mask & ~and_mask));
        status = iproto_map_write(call->service->map, &range, &value);
    }
    return iproto_modbus_exception_for(status);
}

static iproto_status_t write_if_readable(const iproto_map_t *map, const iproto_range_t *written,
                                         const uint16_t *words, const iproto_range_t *read)
{
    uint16_t trial[IPROTO_MODBUS_MAX_READ_REGISTERS];
    iproto_status_t status = iproto_map_check(map, written, words);
    if (status == IPROTO_OK && !written->broadcast) {
        status = iproto_map_read(map, read, trial);
    }
    return status == IPROTO_OK ? iproto_map_commit(map, iproto_map_apply(map, written, words))
                               : status;
}

iproto_modbus_exception_t iproto_modbus_serve_read_write(iproto_call_t *call, const void *context)
{
    const iproto_range_t read = registers_at(call, 2, iproto_get_be16(call->payload + 4));
    const iproto_range_t written = registers_at(call, 6, iproto_get_be16(call->payload + 8));
    uint16_t *words = iproto_modbus_words_at(call, 1U + IPROTO_MODBUS_READ_WRITE_HEAD);
    const size_t length = call->payload[IPROTO_MODBUS_READ_WRITE_HEAD];
    (void)context;
    if (!iproto_modbus_count_fits(read.count, IPROTO_MODBUS_MAX_READ_REGISTERS) ||
        !iproto_modbus_count_fits(written.count, IPROTO_MODBUS_MAX_READ_WRITE_REGISTERS) ||
        length != 2U * written.count) {
        return IPROTO_MODBUS_ILLEGAL_VALUE;
    }
    if (!iproto_modbus_range_fits(read.address, read.count) ||
        !iproto_modbus_range_fits(written.address, written.count)) {
        return IPROTO_MODBUS_ILLEGAL_ADDRESS;
    }
    iproto_modbus_convert(words, length, false);
    iproto_status_t status = write_if_readable(call->service->map, &written, words, &read);
    if (call->range.broadcast) {
        iproto_modbus_convert(words, length, false);
    } else if (status == IPROTO_OK) {
        call->payload[2] = (uint8_t)(2U * read.count);
        status = read_into_reply(call, &read, 3);
    }
    return iproto_modbus_exception_for(status);
}

iproto_modbus_exception_t iproto_modbus_serve_fifo(iproto_call_t *call, const void *context)
{
    iproto_range_t range = registers_at(call, 2, 1);
    uint16_t count = 0;
    (void)context;
    iproto_status_t status = iproto_map_read(call->service->map, &range, &count);
    if (status != IPROTO_OK) {
        return iproto_modbus_exception_for(status);
    }
    if (count > IPROTO_MODBUS_MAX_FIFO) {
        return IPROTO_MODBUS_ILLEGAL_VALUE;
    }
    if (!iproto_modbus_range_fits(range.address, (uint16_t)(1U + count))) {
        return IPROTO_MODBUS_ILLEGAL_ADDRESS;
    }
    iproto_put_be16(call->payload + 2, (uint16_t)(2U + 2U * count));
    iproto_put_be16(call->payload + 4, count);
    call->length = 1U + IPROTO_MODBUS_FIFO_HEAD;
    if (count > 0) {
        range.address++;
        range.count = count;
        status = read_into_reply(call, &range, call->length);
    }
    return iproto_modbus_exception_for(status);
}
