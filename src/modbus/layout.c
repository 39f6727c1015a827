#include "layout.h"

#include <industrialproto/modbus_registers.h>

iproto_modbus_records_t iproto_modbus_get_records(const uint8_t *sub_request)
{
    return (iproto_modbus_records_t){
        .reference = sub_request[0],
        .file = iproto_get_be16(sub_request + 1),
        .first = iproto_get_be16(sub_request + 3),
        .count = iproto_get_be16(sub_request + 5),
    };
}

bool iproto_modbus_is_file_reply(const uint8_t *pdu, size_t length)
{
    size_t at = IPROTO_MODBUS_FILE_HEAD;
    if (length <= at || pdu[0] != IPROTO_MODBUS_READ_FILE) {
        return false;
    }
    /* The reference type and at least one record make an odd length from 3. */
    while (at < length && pdu[at] % 2U != 0 && pdu[at] > 1) {
        at += 1U + pdu[at];
    }
    return at == length;
}

bool iproto_modbus_is_identity_reply(const uint8_t *pdu, size_t length)
{
    size_t at = IPROTO_MODBUS_IDENTITY_HEAD;
    unsigned objects = 0;
    if (length < at || pdu[0] != IPROTO_MODBUS_ENCAPSULATED ||
        pdu[1] != IPROTO_MODBUS_MEI_IDENTITY) {
        return false;
    }
    for (; at + IPROTO_MODBUS_OBJECT_HEAD <= length; objects++) {
        at += IPROTO_MODBUS_OBJECT_HEAD + pdu[at + 1U];
    }
    return at == length && objects == pdu[IPROTO_MODBUS_IDENTITY_HEAD - 1U];
}

bool iproto_modbus_is_fifo_reply(const uint8_t *pdu, size_t length)
{
    if (length < IPROTO_MODBUS_FIFO_HEAD || pdu[0] != IPROTO_MODBUS_READ_FIFO) {
        return false;
    }
    const size_t count = iproto_get_be16(pdu + 3);
    return count <= IPROTO_MODBUS_MAX_FIFO && iproto_get_be16(pdu + 1) == 2U + 2U * count &&
           length == IPROTO_MODBUS_FIFO_HEAD + 2U * count;
}
