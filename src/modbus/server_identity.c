/* Functions 17 and 43/14. */
#include "../core/bytes.h"
#include "layout.h"

#include <industrialproto/modbus_identity.h>

#define ONE_OBJECT_TOO 0x80U
#define MORE_FOLLOWS 0xFFU

iproto_modbus_exception_t iproto_modbus_serve_server_id(iproto_call_t *call, const void *context)
{
    const iproto_modbus_server_id_t *id = context;
    if (id->length > IPROTO_MODBUS_MAX_SERVER_ID) {
        return IPROTO_MODBUS_DEVICE_FAILURE;
    }
    call->payload[2] = (uint8_t)id->length;
    iproto_bytes_move(call->payload + 3, id->bytes, id->length);
    call->length = 3U + id->length;
    return IPROTO_MODBUS_NO_EXCEPTION;
}

/* The lowest stream that has an object. */
static unsigned category_of(const iproto_modbus_object_t *object)
{
    if (object->id >= IPROTO_MODBUS_FIRST_EXTENDED_OBJECT) {
        return IPROTO_MODBUS_EXTENDED_STREAM;
    }
    return object->id > IPROTO_MODBUS_REVISION ? IPROTO_MODBUS_REGULAR_STREAM
                                               : IPROTO_MODBUS_BASIC_STREAM;
}

/* Fills a reply with objects `first` up to `end`, or as many of them as fit. */
static iproto_modbus_exception_t list_objects(iproto_call_t *call,
                                              const iproto_modbus_identity_t *identity,
                                              size_t first, size_t end)
{
    uint8_t *pdu = call->payload + 1;
    size_t length = IPROTO_MODBUS_IDENTITY_HEAD;
    size_t next = first;
    for (; next < end; next++) {
        const iproto_modbus_object_t *object = &identity->objects[next];
        if (length + IPROTO_MODBUS_OBJECT_HEAD + object->length > IPROTO_MAX_BODY) {
            break;
        }
        pdu[length++] = object->id;
        pdu[length++] = object->length;
        iproto_bytes_move(pdu + length, object->bytes, object->length);
        length += object->length;
    }
    if (next == first) {
        return IPROTO_MODBUS_DEVICE_FAILURE;
    }
    pdu[3] =
        (uint8_t)(ONE_OBJECT_TOO | category_of(&identity->objects[identity->object_count - 1U]));
    pdu[4] = next < end ? MORE_FOLLOWS : 0U;
    pdu[5] = next < end ? identity->objects[next].id : 0U;
    pdu[6] = (uint8_t)(next - first);
    call->length = 1U + length;
    return IPROTO_MODBUS_NO_EXCEPTION;
}

iproto_modbus_exception_t iproto_modbus_serve_identity(iproto_call_t *call, const void *context)
{
    const iproto_modbus_identity_t *identity = context;
    if (call->length < 3) {
        return IPROTO_MODBUS_ILLEGAL_VALUE;
    }
    if (call->payload[2] != IPROTO_MODBUS_MEI_IDENTITY) {
        return IPROTO_MODBUS_ILLEGAL_FUNCTION;
    }
    const unsigned access = call->payload[3];
    if (access < IPROTO_MODBUS_BASIC_STREAM || access > IPROTO_MODBUS_ONE_OBJECT) {
        return IPROTO_MODBUS_ILLEGAL_VALUE;
    }
    size_t first = 0;
    size_t end = 0;
    for (; end < identity->object_count && category_of(&identity->objects[end]) <= access; end++) {
        if (identity->objects[end].id == call->payload[4]) {
            first = end;
            if (access == IPROTO_MODBUS_ONE_OBJECT) {
                return list_objects(call, identity, first, first + 1U);
            }
        }
    }
    return access == IPROTO_MODBUS_ONE_OBJECT ? IPROTO_MODBUS_ILLEGAL_ADDRESS
                                              : list_objects(call, identity, first, end);
}
