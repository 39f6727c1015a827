/* Points over the drive's protocol. No read is made with anything but IPROTO_VFD_NO_CONTROL. */
#include "../core/bytes.h"
#include "frame.h"

/* Every reply carries these. */
static bool is_process_data(uint16_t key)
{
    return key == IPROTO_VFD_KEY_STATUS || key == IPROTO_VFD_KEY_FREQUENCY;
}

/* The client passes such a reply on only if a drive could have sent it, but it may be the echo. */
static bool is_copy(const iproto_request_t *request, const iproto_reply_t *reply)
{
    return iproto_bytes_equal(request->body, reply->body, IPROTO_VFD_BODY_LENGTH);
}

static iproto_status_t ask_for(const iproto_target_t *target, uint16_t key, bool probing,
                               iproto_request_t *request)
{
    const iproto_client_protocol_t *protocol = target->route->protocol;
    iproto_vfd_message_t message;
    if (key == IPROTO_VFD_KEY_FAULT) {
        return iproto_vfd_request_fault(request, protocol, target->address);
    }
    const iproto_status_t status =
        is_process_data(key) ? iproto_vfd_request_status(request, protocol, target->address)
                             : iproto_vfd_request_read(request, protocol, target->address, key);
    if (status == IPROTO_OK && probing) {
        iproto_vfd_unpack(&message, request->body);
        message.value = VFD_ECHO_PROBE;
        iproto_vfd_pack(request->body, &message);
    }
    return status;
}

static iproto_status_t ask_read(const iproto_target_t *target, const iproto_item_t *item,
                                iproto_request_t *request)
{
    return ask_for(target, item->place.key, item->step > 0, request);
}

static bool carries(const iproto_vfd_message_t *asked, uint16_t key)
{
    if (key == IPROTO_VFD_KEY_FAULT) {
        return asked->command == IPROTO_VFD_READ_FAULT;
    }
    return is_process_data(key) || (iproto_vfd_names_parameter(asked->command) &&
                                    (asked->parameter & IPROTO_VFD_MAX_PARAMETER) == key);
}

static bool join_read(const iproto_target_t *target, const iproto_item_t *item,
                      iproto_request_t *request)
{
    iproto_vfd_message_t asked;
    iproto_vfd_unpack(&asked, request->body);
    return carries(&asked, item->place.key) ||
           (asked.command == IPROTO_VFD_NOTHING &&
            ask_for(target, item->place.key, asked.value == VFD_ECHO_PROBE, request) == IPROTO_OK);
}

static iproto_status_t take_read(iproto_target_t *target, iproto_item_t *item,
                                 const iproto_request_t *request, const iproto_reply_t *reply)
{
    const iproto_place_t *place = &item->place;
    iproto_vfd_message_t asked;
    iproto_vfd_message_t got;
    (void)target;
    if (request->length != IPROTO_VFD_BODY_LENGTH || reply->length != IPROTO_VFD_BODY_LENGTH) {
        return IPROTO_NOT_FOUND;
    }
    iproto_vfd_unpack(&asked, request->body);
    iproto_vfd_unpack(&got, reply->body);
    if (!carries(&asked, place->key) || got.command != asked.command) {
        return IPROTO_NOT_FOUND;
    }
    if (is_copy(request, reply)) {
        return IPROTO_PENDING;
    }
    if (place->key == IPROTO_VFD_KEY_FREQUENCY) {
        iproto_value_set_real(&item->value, got.frequency / VFD_STEPS_PER_HERTZ);
    } else if (place->key == IPROTO_VFD_KEY_STATUS) {
        iproto_value_set_integer(&item->value,
                                 place->index ? (got.word & place->index) != 0 : got.word);
    } else {
        iproto_value_set_integer(&item->value, got.value);
    }
    if (place->key == IPROTO_VFD_KEY_FAULT && got.value != 0) {
        item->detail = iproto_vfd_fault_text(got.value);
    }
    return IPROTO_OK;
}

uint16_t iproto_vfd_control_for(iproto_vfd_run_t run)
{
    static const uint16_t words[] = {
        [IPROTO_VFD_RUN_STOP] = IPROTO_VFD_CONTROL_STOP,
        [IPROTO_VFD_RUN_FORWARD] = IPROTO_VFD_CONTROL | IPROTO_VFD_STW_FORWARD,
        [IPROTO_VFD_RUN_REVERSE] = IPROTO_VFD_CONTROL | IPROTO_VFD_STW_REVERSE,
        [IPROTO_VFD_RUN_JOG] = IPROTO_VFD_CONTROL | IPROTO_VFD_STW_JOG,
        [IPROTO_VFD_RUN_JOG_REVERSE] = IPROTO_VFD_CONTROL | IPROTO_VFD_STW_JOG_REVERSE,
        [IPROTO_VFD_RUN_COAST] = IPROTO_VFD_CONTROL_COAST,
    };
    return (unsigned)run < IPROTO_COUNT(words) ? words[run] : IPROTO_VFD_NO_CONTROL;
}

static iproto_status_t ask_control(const iproto_target_t *target, const iproto_item_t *item,
                                   iproto_request_t *request)
{
    uint16_t word = item->place.index;
    uint16_t setpoint = 0;
    int64_t run = 0;
    double hertz = 0;
    if (item->place.key == IPROTO_VFD_KEY_SETPOINT) {
        if (iproto_value_get_real(&item->value, &hertz) != IPROTO_OK ||
            !(hertz >= 0 && hertz * VFD_STEPS_PER_HERTZ + 0.5 < UINT16_MAX + 1.0)) {
            return IPROTO_BAD_VALUE;
        }
        word = IPROTO_VFD_CONTROL | IPROTO_VFD_STW_SETPOINT;
        setpoint = (uint16_t)(hertz * VFD_STEPS_PER_HERTZ + 0.5);
    } else if (word == 0) {
        if (iproto_value_get_integer(&item->value, 0, IPROTO_VFD_RUN_COAST, &run) != IPROTO_OK) {
            return IPROTO_BAD_VALUE;
        }
        word = iproto_vfd_control_for((iproto_vfd_run_t)run);
    }
    return iproto_vfd_request_control(request, target->route->protocol, target->address, word,
                                      setpoint);
}

static iproto_status_t ask_write(const iproto_target_t *target, const iproto_item_t *item,
                                 iproto_request_t *request)
{
    const uint16_t key = item->place.key;
    const uint16_t parameter = key & (uint16_t)~IPROTO_VFD_KEY_SAVED;
    int64_t value = 0;
    if (key == IPROTO_VFD_KEY_CONTROL || key == IPROTO_VFD_KEY_SETPOINT) {
        return ask_control(target, item, request);
    }
    /* A write is never sent twice: one whose answer may have been its echo is read back. */
    if (item->step > 0) {
        return ask_for(target, parameter, item->step > 1, request);
    }
    if (iproto_value_get_integer(&item->value, 0, UINT16_MAX, &value) != IPROTO_OK) {
        return IPROTO_BAD_VALUE;
    }
    return iproto_vfd_request_write(request, target->route->protocol, target->address, parameter,
                                    (uint16_t)value, key != parameter);
}

static iproto_status_t take_write(iproto_target_t *target, iproto_item_t *item,
                                  const iproto_request_t *request, const iproto_reply_t *reply)
{
    iproto_vfd_message_t got;
    int64_t value = 0;
    (void)target;
    if (request->no_reply) {
        return IPROTO_OK;
    }
    iproto_vfd_unpack(&got, reply->body);
    if (got.command == IPROTO_VFD_NOTHING) {
        item->detail = got.word & IPROTO_VFD_ZSW_FAULT ? "the drive has tripped" : NULL;
        return IPROTO_OK;
    }
    if (is_copy(request, reply)) {
        return IPROTO_PENDING;
    }
    return iproto_value_get_integer(&item->value, got.value, got.value, &value) == IPROTO_OK
               ? IPROTO_OK
               : IPROTO_NOT_CONFIRMED;
}

const iproto_driver_t iproto_vfd_driver = {
    .read = {ask_read, join_read, take_read},
    .write = {ask_write, NULL, take_write},
};
