/* From a request to its handler, and from the handler's word to a reply. */
#include "../core/tuning.h"
#include "pdu.h"

iproto_modbus_exception_t iproto_modbus_exception_for(iproto_status_t reason)
{
    static const uint8_t exceptions[] = {
        IPROTO_MODBUS_ILLEGAL_ADDRESS,  /* no such address */
        IPROTO_MODBUS_ILLEGAL_ADDRESS,  /* read-only */
        IPROTO_MODBUS_ILLEGAL_ADDRESS,  /* write-only */
        IPROTO_MODBUS_ILLEGAL_VALUE,    /* bad value */
        IPROTO_MODBUS_ILLEGAL_VALUE,    /* conflict */
        IPROTO_MODBUS_DEVICE_BUSY,      /* busy */
        IPROTO_MODBUS_DEVICE_FAILURE,   /* failed */
        IPROTO_MODBUS_ILLEGAL_FUNCTION, /* unsupported */
    };
    const unsigned index = (unsigned)reason - IPROTO_NO_SUCH_ADDRESS;
    if (index < IPROTO_COUNT(exceptions)) {
        return (iproto_modbus_exception_t)exceptions[index];
    }
    return reason == IPROTO_OK ? IPROTO_MODBUS_NO_EXCEPTION : IPROTO_MODBUS_DEVICE_FAILURE;
}

IPROTO_INLINE const iproto_modbus_function_t *find_function(const iproto_call_t *call)
{
    const iproto_modbus_options_t *options = call->service->options;
    if (options) {
        const iproto_modbus_function_t *function = options->functions;
        for (size_t left = options->function_count; left > 0; left--, function++) {
            if (function->code == call->payload[1]) {
                return function;
            }
        }
    }
    return NULL;
}

static bool is_basic(unsigned code)
{
    return (code >= IPROTO_MODBUS_READ_COILS && code <= IPROTO_MODBUS_WRITE_REGISTER) ||
           code == IPROTO_MODBUS_WRITE_COILS || code == IPROTO_MODBUS_WRITE_REGISTERS;
}

/* For a payload without the length that it should have. One shaped like a reply is our own echo, or
 * a twin's answer. An RTU frame that is a byte short has a CRC ending in 00, which may yet come. */
IPROTO_INLINE bool is_no_request(const iproto_call_t *call, size_t due)
{
    return (call->payload[1] & IPROTO_MODBUS_EXCEPTION_BIT) ||
           (due == call->length + 1U && !call->service->protocol->framing->finder) ||
           iproto_modbus_payload_length(call->payload, call->length, true) == call->length;
}

IPROTO_INLINE iproto_modbus_exception_t dispatch(iproto_call_t *call)
{
    size_t length = iproto_modbus_payload_length(call->payload, call->length, false);
    if (length == call->length) {
        length = 0;
    } else if (is_no_request(call, length)) {
        return IPROTO_MODBUS_NO_REPLY;
    }
    const iproto_modbus_function_t *function = find_function(call);
    if (function ? !function->handler || call->range.broadcast > function->broadcast
                 : !is_basic(call->payload[1])) {
        return IPROTO_MODBUS_ILLEGAL_FUNCTION;
    }
    if (length != 0) {
        return IPROTO_MODBUS_ILLEGAL_VALUE;
    }
    return function ? function->handler(call, function->context)
                    : iproto_modbus_serve_basic(call, NULL);
}

iproto_modbus_exception_t iproto_modbus_dispatch(iproto_call_t *call)
{
    return dispatch(call);
}

uint16_t iproto_modbus_addressee(const uint8_t *payload, size_t length)
{
    (void)length;
    return payload[0] ? payload[0] : IPROTO_EVERYBODY;
}

bool iproto_modbus_serve(iproto_call_t *call)
{
    const iproto_modbus_options_t *options = call->service->options;
    const iproto_modbus_exception_t exception =
        options && options->intercept ? options->intercept(call, options->intercept_context)
                                      : dispatch(call);
    if (call->range.broadcast || exception == IPROTO_MODBUS_NO_REPLY) {
        return false;
    }
    if (exception != IPROTO_MODBUS_NO_EXCEPTION) {
        uint8_t *payload = call->payload;
        payload[1] |= IPROTO_MODBUS_EXCEPTION_BIT;
        payload[2] = (uint8_t)exception;
        call->length = 3;
    }
    return true;
}

const iproto_server_protocol_t iproto_rtu_server = {&iproto_rtu_framing, iproto_modbus_addressee,
                                                    iproto_modbus_serve};

const iproto_server_protocol_t iproto_ascii_server = {&iproto_ascii_framing,
                                                      iproto_modbus_addressee, iproto_modbus_serve};
