/* Requests for functions 20 and 21, and the data in their answers. */
#include "../core/bytes.h"
#include "layout.h"
#include "pdu.h"

/* `data` is NULL for a read. */
static iproto_status_t build(iproto_request_t *request, const iproto_client_protocol_t *protocol,
                             uint16_t unit, const iproto_modbus_records_t *records, size_t count,
                             const uint8_t *data)
{
    uint8_t pdu[IPROTO_MAX_BODY];
    size_t length = IPROTO_MODBUS_FILE_HEAD;
    size_t read_length = IPROTO_MODBUS_FILE_HEAD;
    for (size_t i = 0; i < count; i++) {
        if (!iproto_modbus_count_fits(records[i].count, IPROTO_MAX_BODY / 2U)) {
            return IPROTO_BAD_ARGUMENT;
        }
        uint8_t *sub_request = pdu + length;
        const size_t bytes = 2U * records[i].count;
        length += IPROTO_MODBUS_SUB_REQUEST_HEAD + (data ? bytes : 0U);
        read_length += IPROTO_MODBUS_SUB_REPLY_HEAD + bytes;
        if (length > IPROTO_MAX_BODY || read_length > IPROTO_MAX_BODY) {
            return IPROTO_BAD_ARGUMENT;
        }
        sub_request[0] = records[i].reference;
        iproto_put_be16(sub_request + 1, records[i].file);
        iproto_put_be16(sub_request + 3, records[i].first);
        iproto_put_be16(sub_request + 5, records[i].count);
        if (data) {
            iproto_bytes_move(sub_request + IPROTO_MODBUS_SUB_REQUEST_HEAD, data, bytes);
            data += bytes;
        }
    }
    pdu[0] = data ? IPROTO_MODBUS_WRITE_FILE : IPROTO_MODBUS_READ_FILE;
    pdu[1] = (uint8_t)(length - IPROTO_MODBUS_FILE_HEAD);
    return count ? iproto_modbus_fill(request, protocol, unit, pdu, length) : IPROTO_BAD_ARGUMENT;
}

iproto_status_t
iproto_modbus_request_read_file(iproto_request_t *request, const iproto_client_protocol_t *protocol,
                                uint16_t unit, const iproto_modbus_records_t *records, size_t count)
{
    return build(request, protocol, unit, records, count, NULL);
}

iproto_status_t iproto_modbus_request_write_file(iproto_request_t *request,
                                                 const iproto_client_protocol_t *protocol,
                                                 uint16_t unit,
                                                 const iproto_modbus_records_t *records,
                                                 size_t count, const uint8_t *data)
{
    return data ? build(request, protocol, unit, records, count, data) : IPROTO_BAD_ARGUMENT;
}

iproto_status_t iproto_modbus_reply_file(const iproto_reply_t *reply, size_t index,
                                         const uint8_t **data, size_t *length)
{
    if (!iproto_modbus_is_file_reply(reply->body, reply->length)) {
        return IPROTO_BAD_ARGUMENT;
    }
    for (size_t at = IPROTO_MODBUS_FILE_HEAD; at < reply->length; at += 1U + reply->body[at]) {
        if (index-- == 0) {
            *data = reply->body + at + IPROTO_MODBUS_SUB_REPLY_HEAD;
            *length = reply->body[at] - 1U;
            return IPROTO_OK;
        }
    }
    return IPROTO_BAD_ARGUMENT;
}
