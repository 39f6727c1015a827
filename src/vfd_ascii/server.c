/* Serving the process channel and the parameter channel through bindings. */
#include "../core/wire.h"
#include "frame.h"

/* Aims the call's range at a key's register, and gives the order of its bytes. */
static iproto_status_t locate(iproto_call_t *call, uint16_t key, bool writing, unsigned *order)
{
    const iproto_vfd_options_t *options = call->service->options;
    for (size_t i = 0; options && i < options->binding_count; i++) {
        const iproto_binding_t *binding = &options->bindings[i];
        const uint16_t index = (uint16_t)(key - binding->key);
        if (index == 0 || index < binding->count) {
            const iproto_status_t status =
                iproto_binding_locate(binding, index, writing, &call->range);
            *order = binding->order;
            return status == IPROTO_OK && call->range.count != 1 ? IPROTO_FAILED : status;
        }
    }
    return IPROTO_NO_SUCH_ADDRESS;
}

static iproto_status_t get(iproto_call_t *call, uint16_t key, uint16_t *value)
{
    unsigned order = IPROTO_ABCD;
    uint16_t word = 0;
    iproto_status_t status = locate(call, key, false, &order);
    if (status == IPROTO_OK) {
        status = iproto_map_read(call->service->map, &call->range, &word);
    }
    *value = iproto_order_word(word, order);
    return status;
}

static iproto_status_t put(iproto_call_t *call, uint16_t key, uint16_t value)
{
    unsigned order = IPROTO_ABCD;
    const iproto_status_t status = locate(call, key, true, &order);
    const uint16_t word = iproto_order_word(value, order);
    return status == IPROTO_OK ? iproto_map_write(call->service->map, &call->range, &word) : status;
}

static iproto_status_t control(iproto_call_t *call, const iproto_vfd_message_t *message)
{
    iproto_status_t status = IPROTO_OK;
    if (!(message->word & IPROTO_VFD_STW_ENABLE)) {
        return IPROTO_OK;
    }
    if (message->word & IPROTO_VFD_STW_SETPOINT) {
        status = put(call, IPROTO_VFD_KEY_SETPOINT, message->frequency);
    }
    if (status == IPROTO_OK) {
        return put(call, IPROTO_VFD_KEY_CONTROL, message->word);
    }
    /* A stop must still act, but nothing may start at a speed that was not asked for. */
    put(call, IPROTO_VFD_KEY_CONTROL,
        message->word & (uint16_t) ~(IPROTO_VFD_STW_MOTIONS | IPROTO_VFD_STW_SETPOINT));
    return status;
}

iproto_status_t iproto_vfd_dispatch(iproto_call_t *call, iproto_vfd_message_t *message)
{
    const iproto_status_t controlled = control(call, message);
    const uint16_t parameter = message->parameter & IPROTO_VFD_MAX_PARAMETER;
    switch (message->command) {
    case IPROTO_VFD_NOTHING:
        message->value = 0;
        return controlled;
    case IPROTO_VFD_READ:
        return get(call, parameter, &message->value);
    case IPROTO_VFD_WRITE:
        return put(call, parameter, message->value);
    case IPROTO_VFD_SAVE:
        return put(call, (uint16_t)(IPROTO_VFD_KEY_SAVED + parameter), message->value);
    case IPROTO_VFD_READ_FAULT:
        return get(call, IPROTO_VFD_KEY_FAULT, &message->value);
    default:
        return IPROTO_UNSUPPORTED;
    }
}

static uint16_t refusal_for(iproto_status_t reason)
{
    switch (reason) {
    case IPROTO_READ_ONLY:
        return IPROTO_VFD_READ_ONLY;
    case IPROTO_WRITE_ONLY:
    case IPROTO_BUSY:
        return IPROTO_VFD_ACCESS_DENIED;
    case IPROTO_BAD_VALUE:
    case IPROTO_CONFLICT:
        return IPROTO_VFD_OUT_OF_RANGE;
    case IPROTO_NO_SUCH_ADDRESS:
        return IPROTO_VFD_NO_SUCH_PARAMETER;
    case IPROTO_UNSUPPORTED:
        return IPROTO_VFD_BAD_COMMAND;
    default:
        return IPROTO_VFD_LINK_ERROR;
    }
}

static uint16_t addressee(const uint8_t *payload, size_t length)
{
    iproto_vfd_message_t message;
    (void)length;
    iproto_vfd_unpack(&message, payload + 1);
    if (message.command == IPROTO_VFD_REFUSED) {
        return IPROTO_NOBODY;
    }
    return payload[0] & IPROTO_VFD_BROADCAST ? IPROTO_EVERYBODY
                                             : payload[0] & IPROTO_VFD_MAX_ADDRESS;
}

static bool serve(iproto_call_t *call)
{
    const iproto_vfd_options_t *options = call->service->options;
    iproto_vfd_message_t message;
    iproto_vfd_unpack(&message, call->payload + 1);
    iproto_status_t status = options && options->intercept
                                 ? options->intercept(call, &message, options->intercept_context)
                                 : iproto_vfd_dispatch(call, &message);
    if (call->range.broadcast) {
        return false;
    }
    /* A state that cannot be read must not go out as zeros in a good reply. */
    if (get(call, IPROTO_VFD_KEY_STATUS, &message.word) != IPROTO_OK ||
        get(call, IPROTO_VFD_KEY_FREQUENCY, &message.frequency) != IPROTO_OK) {
        message.word = 0;
        message.frequency = 0;
        status = IPROTO_FAILED;
    }
    if (status != IPROTO_OK) {
        message.command = IPROTO_VFD_REFUSED;
        message.value = refusal_for(status);
    }
    iproto_vfd_pack(call->payload + 1, &message);
    return true;
}

const iproto_server_protocol_t iproto_vfd_server = {&iproto_vfd_framing, addressee, serve};

const iproto_server_protocol_t iproto_vfd_ascii_server = {&iproto_vfd_ascii_framing, addressee,
                                                          serve};
