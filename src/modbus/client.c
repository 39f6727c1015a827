/* Which requests are harmless, and which frames answer them. */
#include "../core/bytes.h"
#include "pdu.h"

static bool only_reads(unsigned code)
{
    switch (code) {
    case IPROTO_MODBUS_READ_COILS:
    case IPROTO_MODBUS_READ_DISCRETE_INPUTS:
    case IPROTO_MODBUS_READ_HOLDING_REGISTERS:
    case IPROTO_MODBUS_READ_INPUT_REGISTERS:
    case IPROTO_MODBUS_READ_EXCEPTION_STATUS:
    case IPROTO_MODBUS_GET_EVENT_COUNTER:
    case IPROTO_MODBUS_GET_EVENT_LOG:
    case IPROTO_MODBUS_REPORT_SERVER_ID:
    case IPROTO_MODBUS_READ_FILE:
    case IPROTO_MODBUS_READ_FIFO:
        return true;
    default:
        return false;
    }
}

iproto_status_t iproto_modbus_classify(iproto_request_t *request)
{
    if (request->address > UINT8_MAX || request->length == 0) {
        return IPROTO_BAD_ARGUMENT;
    }
    request->writes = !only_reads(request->body[0]);
    request->no_reply = request->address == 0;
    return IPROTO_OK;
}

size_t iproto_modbus_encode(const iproto_request_t *request, uint8_t *payload)
{
    payload[0] = (uint8_t)request->address;
    iproto_bytes_move(payload + 1, request->body, request->length);
    return request->length + 1U;
}

static bool echoes(const iproto_request_t *request, const uint8_t *pdu, size_t length, size_t count)
{
    return request->length >= count && length >= count &&
           iproto_bytes_equal(request->body, pdu, count);
}

static bool has_the_cells(const iproto_request_t *request, const uint8_t *pdu, unsigned table)
{
    return request->length >= 5 &&
           pdu[1] == iproto_modbus_data_length(table, iproto_get_be16(request->body + 3));
}

/* The function and the length have been found right. */
static bool fits(const iproto_request_t *request, const uint8_t *pdu, size_t length)
{
    switch (pdu[0]) {
    case IPROTO_MODBUS_READ_COILS:
    case IPROTO_MODBUS_READ_DISCRETE_INPUTS:
        /* The echo of a read of 17 to 24 bits from 03xx has the shape of its answer. */
        return has_the_cells(request, pdu, IPROTO_COILS) &&
               !(length == request->length && echoes(request, pdu, length, length));
    case IPROTO_MODBUS_READ_HOLDING_REGISTERS:
    case IPROTO_MODBUS_READ_INPUT_REGISTERS:
    case IPROTO_MODBUS_READ_WRITE_REGISTERS:
        return has_the_cells(request, pdu, IPROTO_HOLDING_REGISTERS);
    case IPROTO_MODBUS_WRITE_COIL:
    case IPROTO_MODBUS_WRITE_REGISTER:
    case IPROTO_MODBUS_WRITE_COILS:
    case IPROTO_MODBUS_WRITE_REGISTERS:
    case IPROTO_MODBUS_WRITE_FILE:
    case IPROTO_MODBUS_MASK_WRITE:
        return echoes(request, pdu, length, length);
    case IPROTO_MODBUS_DIAGNOSTICS:
        return echoes(request, pdu, length, 3);
    default:
        return true;
    }
}

iproto_status_t iproto_modbus_match(const iproto_request_t *request, const uint8_t *payload,
                                    size_t length, iproto_reply_t *reply)
{
    const size_t expected = iproto_modbus_payload_length(payload, length, true);
    if (payload[0] != request->address || (expected != 0 && expected != length)) {
        return IPROTO_BAD_REPLY;
    }
    reply->body = payload + 1;
    reply->length = length - 1U;
    if (payload[1] == (request->body[0] | IPROTO_MODBUS_EXCEPTION_BIT)) {
        reply->has_code = true;
        reply->code = payload[2];
        return IPROTO_REFUSED;
    }
    return payload[1] == request->body[0] && fits(request, reply->body, reply->length)
               ? IPROTO_OK
               : IPROTO_BAD_REPLY;
}

const char *iproto_modbus_exception_text(uint16_t code)
{
    static const char *const texts[] = {
        [IPROTO_MODBUS_ILLEGAL_FUNCTION] = "illegal function",
        [IPROTO_MODBUS_ILLEGAL_ADDRESS] = "illegal data address",
        [IPROTO_MODBUS_ILLEGAL_VALUE] = "illegal data value",
        [IPROTO_MODBUS_DEVICE_FAILURE] = "device failure",
        [IPROTO_MODBUS_ACKNOWLEDGE] = "accepted, but not finished",
        [IPROTO_MODBUS_DEVICE_BUSY] = "device busy",
        [IPROTO_MODBUS_MEMORY_PARITY_ERROR] = "memory parity error",
        [IPROTO_MODBUS_GATEWAY_NO_PATH] = "the gateway has no such unit",
        [IPROTO_MODBUS_GATEWAY_NO_RESPONSE] = "the device behind the gateway did not answer",
    };
    return code < IPROTO_COUNT(texts) ? texts[code] : NULL;
}

const iproto_client_protocol_t iproto_rtu_client = {
    .name = "rtu",
    .framing = &iproto_rtu_framing,
    .classify = iproto_modbus_classify,
    .encode = iproto_modbus_encode,
    .match = iproto_modbus_match,
    .code_text = iproto_modbus_exception_text,
};

const iproto_client_protocol_t iproto_ascii_client = {
    .name = "ascii",
    .framing = &iproto_ascii_framing,
    .classify = iproto_modbus_classify,
    .encode = iproto_modbus_encode,
    .match = iproto_modbus_match,
    .code_text = iproto_modbus_exception_text,
};
