/* Requests for functions 07, 08, 11 and 12, and the data in their answers. */
#include "layout.h"
#include "pdu.h"

#include <industrialproto/modbus_diagnostics.h>

static bool is_answer(const iproto_reply_t *reply, unsigned code, size_t least_length)
{
    return reply->length >= least_length && reply->body[0] == code;
}

static iproto_status_t request_code(iproto_request_t *request,
                                    const iproto_client_protocol_t *protocol, uint16_t unit,
                                    uint8_t code)
{
    return iproto_modbus_fill(request, protocol, unit, &code, 1);
}

iproto_status_t iproto_modbus_request_exception_status(iproto_request_t *request,
                                                       const iproto_client_protocol_t *protocol,
                                                       uint16_t unit)
{
    return request_code(request, protocol, unit, IPROTO_MODBUS_READ_EXCEPTION_STATUS);
}

iproto_status_t iproto_modbus_reply_exception_status(const iproto_reply_t *reply, uint8_t *outputs)
{
    if (!is_answer(reply, IPROTO_MODBUS_READ_EXCEPTION_STATUS, 2)) {
        return IPROTO_BAD_ARGUMENT;
    }
    *outputs = reply->body[1];
    return IPROTO_OK;
}

iproto_status_t iproto_modbus_request_diagnostic(iproto_request_t *request,
                                                 const iproto_client_protocol_t *protocol,
                                                 uint16_t unit, uint16_t sub_function,
                                                 uint16_t data)
{
    uint8_t pdu[5] = {IPROTO_MODBUS_DIAGNOSTICS};
    iproto_put_be16(pdu + 1, sub_function);
    iproto_put_be16(pdu + 3, data);
    return iproto_modbus_fill(request, protocol, unit, pdu, sizeof pdu);
}

iproto_status_t iproto_modbus_reply_diagnostic(const iproto_reply_t *reply, uint16_t *data)
{
    if (!is_answer(reply, IPROTO_MODBUS_DIAGNOSTICS, 5)) {
        return IPROTO_BAD_ARGUMENT;
    }
    *data = iproto_get_be16(reply->body + 3);
    return IPROTO_OK;
}

iproto_status_t iproto_modbus_request_event_counter(iproto_request_t *request,
                                                    const iproto_client_protocol_t *protocol,
                                                    uint16_t unit)
{
    return request_code(request, protocol, unit, IPROTO_MODBUS_GET_EVENT_COUNTER);
}

iproto_status_t iproto_modbus_request_event_log(iproto_request_t *request,
                                                const iproto_client_protocol_t *protocol,
                                                uint16_t unit)
{
    return request_code(request, protocol, unit, IPROTO_MODBUS_GET_EVENT_LOG);
}

iproto_status_t iproto_modbus_reply_events(const iproto_reply_t *reply,
                                           iproto_modbus_events_t *events)
{
    const bool has_log =
        is_answer(reply, IPROTO_MODBUS_GET_EVENT_LOG, IPROTO_MODBUS_EVENT_LOG_HEAD);
    if (!has_log && !is_answer(reply, IPROTO_MODBUS_GET_EVENT_COUNTER, 5)) {
        return IPROTO_BAD_ARGUMENT;
    }
    const uint8_t *words = reply->body + (has_log ? 2 : 1);
    events->busy = iproto_get_be16(words) != 0;
    events->completed = iproto_get_be16(words + 2);
    events->bus_messages = has_log ? iproto_get_be16(words + 4) : 0U;
    events->log = has_log ? reply->body + IPROTO_MODBUS_EVENT_LOG_HEAD : NULL;
    events->log_length = has_log ? reply->length - IPROTO_MODBUS_EVENT_LOG_HEAD : 0U;
    return IPROTO_OK;
}
