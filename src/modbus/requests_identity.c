/* Requests for functions 17 and 43/14, and the data in their answers. */
#include "layout.h"
#include "pdu.h"

#include <industrialproto/modbus_identity.h>

iproto_status_t iproto_modbus_request_server_id(iproto_request_t *request,
                                                const iproto_client_protocol_t *protocol,
                                                uint16_t unit)
{
    const uint8_t code = IPROTO_MODBUS_REPORT_SERVER_ID;
    return iproto_modbus_fill(request, protocol, unit, &code, 1);
}

iproto_status_t iproto_modbus_reply_server_id(const iproto_reply_t *reply,
                                              iproto_modbus_server_id_t *id)
{
    if (reply->length < 2 || reply->body[0] != IPROTO_MODBUS_REPORT_SERVER_ID) {
        return IPROTO_BAD_ARGUMENT;
    }
    *id = (iproto_modbus_server_id_t){reply->body + 2, reply->length - 2U};
    return IPROTO_OK;
}

iproto_status_t iproto_modbus_request_identity(iproto_request_t *request,
                                               const iproto_client_protocol_t *protocol,
                                               uint16_t unit, iproto_modbus_access_t access,
                                               uint8_t object_id)
{
    const uint8_t pdu[] = {IPROTO_MODBUS_ENCAPSULATED, IPROTO_MODBUS_MEI_IDENTITY, (uint8_t)access,
                           object_id};
    if (access < IPROTO_MODBUS_BASIC_STREAM || access > IPROTO_MODBUS_ONE_OBJECT) {
        return IPROTO_BAD_ARGUMENT;
    }
    return iproto_modbus_fill(request, protocol, unit, pdu, sizeof pdu);
}

iproto_status_t iproto_modbus_reply_identity(const iproto_reply_t *reply,
                                             iproto_modbus_identity_page_t *page)
{
    const uint8_t *pdu = reply->body;
    if (!iproto_modbus_is_identity_reply(pdu, reply->length)) {
        return IPROTO_BAD_ARGUMENT;
    }
    *page = (iproto_modbus_identity_page_t){pdu[3], pdu[4] != 0, pdu[5], pdu[6]};
    return IPROTO_OK;
}

iproto_status_t iproto_modbus_reply_object(const iproto_reply_t *reply, size_t index,
                                           iproto_modbus_object_t *object)
{
    const uint8_t *pdu = reply->body;
    if (!iproto_modbus_is_identity_reply(pdu, reply->length)) {
        return IPROTO_BAD_ARGUMENT;
    }
    for (size_t at = IPROTO_MODBUS_IDENTITY_HEAD; at < reply->length;
         at += IPROTO_MODBUS_OBJECT_HEAD + pdu[at + 1U]) {
        if (index-- == 0) {
            *object = (iproto_modbus_object_t){pdu[at], pdu[at + 1U],
                                               pdu + at + IPROTO_MODBUS_OBJECT_HEAD};
            return IPROTO_OK;
        }
    }
    return IPROTO_NOT_FOUND;
}
