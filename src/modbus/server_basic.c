/* The basic functions: 01-06, 15 and 16. Data is handed to the map where it lies in the frame. */
#include "../core/tuning.h"
#include "pdu.h"

#define READ_DATA 3U
#define WRITE_DATA 7U
#define WRITE_REPLY 6U

static bool holds_bits(const iproto_call_t *call)
{
    return call->range.table >= IPROTO_COILS;
}

/* Turns the range's data from the wire's order to the map's, or back. */
static void convert(const iproto_call_t *call, uint16_t *words, size_t length)
{
    iproto_modbus_convert(words, length, holds_bits(call));
}

/* Volatile, or the compiler would call libc's memset, which is ten times this size. */
static void clear(volatile uint16_t *words, size_t length)
{
    for (size_t i = (length + 1U) / 2U; i-- > 0;) {
        words[i] = 0;
    }
}

static iproto_status_t read_cells(iproto_call_t *call, size_t length)
{
    uint16_t *words = iproto_modbus_words_at(call, READ_DATA);
    if (call->range.broadcast) {
        return IPROTO_UNSUPPORTED;
    }
    call->payload[READ_DATA - 1U] = (uint8_t)length;
    call->length = READ_DATA + length;
    if (IPROTO_SMALL || holds_bits(call)) {
        clear(words, length);
    }
    const iproto_status_t status = iproto_map_read(call->service->map, &call->range, words);
    const bool bits = holds_bits(call);
    if (bits) {
        words[call->range.count / 16U] &= (uint16_t)((1U << call->range.count % 16U) - 1U);
    }
    iproto_modbus_convert(words, length, bits);
    return status;
}

static iproto_status_t write_cells(iproto_call_t *call, uint16_t *words, size_t length)
{
    call->length = WRITE_REPLY;
    convert(call, words, length);
    const iproto_status_t status = iproto_map_write(call->service->map, &call->range, words);

    /* A broadcast is put back as it came, for the next service. */
    if (call->range.broadcast) {
        convert(call, words, length);
    }
    return status;
}

static iproto_status_t serve(iproto_call_t *call)
{
    const unsigned code = call->payload[1];
    const bool reading = code <= IPROTO_MODBUS_READ_INPUT_REGISTERS;
    call->range.address = iproto_get_be16(call->payload + 2);
    call->range.count = iproto_get_be16(call->payload + 4);

    /* Of the writing functions, those for coils are the odd ones. */
    call->range.table =
        reading ? iproto_modbus_read_table(code) : (uint8_t)((code & 1U) * IPROTO_COILS);
    size_t length = iproto_modbus_data_length(call->range.table, call->range.count);
    const bool wraps = ((uint32_t)call->range.address + call->range.count - 1U) >> 16 != 0;

    /* The limits for bits come to the same lengths as those for registers. */
    if (reading) {
        if (length - 1U >= 2U * IPROTO_MODBUS_MAX_READ_REGISTERS) {
            return IPROTO_BAD_VALUE;
        }
        return wraps ? IPROTO_NO_SUCH_ADDRESS : read_cells(call, length);
    }
    uint16_t value = call->range.count;
    uint16_t *words = &value;
    if (code >= IPROTO_MODBUS_WRITE_COILS) {
        if (length - 1U >= 2U * IPROTO_MODBUS_MAX_WRITE_REGISTERS ||
            call->payload[WRITE_DATA - 1U] != length) {
            return IPROTO_BAD_VALUE;
        }
        if (wraps) {
            return IPROTO_NO_SUCH_ADDRESS;
        }
        words = iproto_modbus_words_at(call, WRITE_DATA);
    } else {
        /* A single value stands where the other functions have their count. */
        call->range.count = 1;
        length = 0;
        if (code == IPROTO_MODBUS_WRITE_COIL) {
            if (value != 0 && value != IPROTO_MODBUS_COIL_ON) {
                return IPROTO_BAD_VALUE;
            }
            value >>= 15;
        }
    }
    return write_cells(call, words, length);
}

iproto_modbus_exception_t iproto_modbus_serve_basic(iproto_call_t *call, const void *context)
{
    (void)context;
    const iproto_status_t status = serve(call);
    return !IPROTO_SMALL && status == IPROTO_OK ? IPROTO_MODBUS_NO_EXCEPTION
                                                : iproto_modbus_exception_for(status);
}
