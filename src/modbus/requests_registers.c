/* Requests for functions 22, 23 and 24, and the data in their answers. */
#include "layout.h"
#include "pdu.h"

#include <industrialproto/modbus_registers.h>

iproto_status_t iproto_modbus_request_mask_write(iproto_request_t *request,
                                                 const iproto_client_protocol_t *protocol,
                                                 uint16_t unit, uint16_t address, uint16_t and_mask,
                                                 uint16_t or_mask)
{
    uint8_t pdu[7] = {IPROTO_MODBUS_MASK_WRITE};
    iproto_put_be16(pdu + 1, address);
    iproto_put_be16(pdu + 3, and_mask);
    iproto_put_be16(pdu + 5, or_mask);
    return iproto_modbus_fill(request, protocol, unit, pdu, sizeof pdu);
}

iproto_status_t iproto_modbus_request_read_write(iproto_request_t *request,
                                                 const iproto_client_protocol_t *protocol,
                                                 uint16_t unit, uint16_t read_address,
                                                 uint16_t read_count, uint16_t write_address,
                                                 uint16_t write_count, const uint16_t *words)
{
    uint8_t *pdu = request->body;
    if (!iproto_modbus_count_fits(read_count, IPROTO_MODBUS_MAX_READ_REGISTERS) ||
        !iproto_modbus_count_fits(write_count, IPROTO_MODBUS_MAX_READ_WRITE_REGISTERS) ||
        !iproto_modbus_range_fits(read_address, read_count) ||
        !iproto_modbus_range_fits(write_address, write_count)) {
        return IPROTO_BAD_ARGUMENT;
    }
    pdu[0] = IPROTO_MODBUS_READ_WRITE_REGISTERS;
    iproto_put_be16(pdu + 1, read_address);
    iproto_put_be16(pdu + 3, read_count);
    iproto_put_be16(pdu + 5, write_address);
    iproto_put_be16(pdu + 7, write_count);
    pdu[9] = (uint8_t)(2U * write_count);
    for (size_t i = 0; i < write_count; i++) {
        iproto_put_be16(pdu + IPROTO_MODBUS_READ_WRITE_HEAD + 2U * i, words[i]);
    }
    return iproto_modbus_fill(request, protocol, unit, pdu, IPROTO_MODBUS_READ_WRITE_HEAD + pdu[9]);
}

iproto_status_t iproto_modbus_request_fifo(iproto_request_t *request,
                                           const iproto_client_protocol_t *protocol, uint16_t unit,
                                           uint16_t address)
{
    uint8_t pdu[3] = {IPROTO_MODBUS_READ_FIFO};
    iproto_put_be16(pdu + 1, address);
    return iproto_modbus_fill(request, protocol, unit, pdu, sizeof pdu);
}

iproto_status_t iproto_modbus_reply_fifo(const iproto_reply_t *reply, uint16_t *words,
                                         uint16_t *count)
{
    if (!iproto_modbus_is_fifo_reply(reply->body, reply->length)) {
        return IPROTO_BAD_ARGUMENT;
    }
    *count = iproto_get_be16(reply->body + 3);
    for (size_t i = 0; i < *count; i++) {
        words[i] = iproto_get_be16(reply->body + IPROTO_MODBUS_FIFO_HEAD + 2U * i);
    }
    return IPROTO_OK;
}
