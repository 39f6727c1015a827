/* What the fields of a drive's frame mean. */
#include "../core/text.h"
#include "frame.h"

#include <industrialproto/explain.h>

/* As a status, these would be a drive that is stopped and limits its current. */
#define ONLY_CONTROL (IPROTO_VFD_STW_ENABLE | IPROTO_VFD_STW_ALWAYS)

static const char *command_text(unsigned command)
{
    static const char *const texts[] = {
        [IPROTO_VFD_NOTHING] = "none",    [IPROTO_VFD_READ] = "read",
        [IPROTO_VFD_WRITE] = "write",     [IPROTO_VFD_SAVE] = "write and store",
        [IPROTO_VFD_REFUSED] = "refused", [IPROTO_VFD_READ_FAULT] = "read the fault code",
    };
    return command < IPROTO_COUNT(texts) ? texts[command] : NULL;
}

static void outline_frame(const uint8_t *payload, size_t length, iproto_outline_t *outline)
{
    iproto_vfd_message_t message;
    iproto_vfd_unpack(&message, payload + 1);
    const bool controls = (message.word & ONLY_CONTROL) == ONLY_CONTROL;
    outline->fit = command_text(message.command) && !(payload[0] & VFD_UNUSED_ADDRESS_BITS)
                       ? IPROTO_FIT_USUAL
                       : IPROTO_FIT_POSSIBLE;
    outline->has_address = true;
    outline->address = payload[0] & (uint16_t)~VFD_UNUSED_ADDRESS_BITS;
    outline->broadcast = (payload[0] & IPROTO_VFD_BROADCAST) != 0;
    if (message.command == IPROTO_VFD_REFUSED) {
        outline->direction = IPROTO_DIRECTION_REPLY;
        return;
    }
    outline->reversible = !controls && !outline->broadcast;
    if (outline->reversible && message.word != IPROTO_VFD_NO_CONTROL && message.word != 0) {
        outline->direction = IPROTO_DIRECTION_REPLY;
    } else {
        outline->direction = IPROTO_DIRECTION_REQUEST;
    }
    outline->body = payload + 1;
    outline->body_length = length - 1U;
}

static void add_phrase(char *text, size_t size, const char *phrase)
{
    if (phrase) {
        iproto_text_append(text, size, text[0] ? ", " : "");
        iproto_text_append(text, size, phrase);
    }
}

static void describe_word(uint16_t word, bool reply, const iproto_field_sink_t *sink)
{
    char text[256] = "";
    uint16_t named = word;
    if (!reply && (word & IPROTO_VFD_STW_ENABLE)) {
        add_phrase(text, sizeof text, word & IPROTO_VFD_STW_NO_STOP ? NULL : "stop");
        add_phrase(text, sizeof text, word & IPROTO_VFD_STW_NO_COAST ? NULL : "coast");
        named &= (uint16_t)~IPROTO_VFD_CONTROL;
    } else if (!reply) {
        add_phrase(text, sizeof text, "not enabled");
        named = 0;
    }
    for (unsigned bit = 0; bit < 16U; bit++) {
        if ((unsigned)named >> bit & 1U) {
            add_phrase(text, sizeof text,
                       reply ? iproto_vfd_status_text(bit) : iproto_vfd_control_text(bit));
        }
    }
    iproto_explain_number(sink, reply ? "status" : "control", word, text[0] ? text : NULL);
}

static void describe(const iproto_opened_t *frame, const iproto_field_sink_t *sink)
{
    const bool reply = frame->direction == IPROTO_DIRECTION_REPLY;
    iproto_vfd_message_t message;
    iproto_vfd_unpack(&message, frame->payload + 1);
    iproto_explain_number(sink, "command", message.command, command_text(message.command));
    if (message.parameter != IPROTO_VFD_NO_PARAMETER) {
        iproto_explain_number(sink, "parameter", message.parameter, NULL);
    }
    if (message.command == IPROTO_VFD_REFUSED) {
        iproto_explain_number(sink, "error", message.value,
                              iproto_vfd_client.code_text(message.value));
    } else if (message.command == IPROTO_VFD_READ_FAULT && reply) {
        iproto_explain_number(sink, "fault", message.value, iproto_vfd_fault_text(message.value));
    } else {
        iproto_explain_number(sink, "value", message.value, NULL);
    }
    describe_word(message.word, reply, sink);
    iproto_explain_real(sink, reply ? "frequency" : "setpoint",
                        message.frequency / VFD_STEPS_PER_HERTZ);
}

static iproto_status_t take_control(iproto_item_t *item, const iproto_vfd_message_t *message)
{
    const unsigned motion = message->word & ~(IPROTO_VFD_STW_SETPOINT | IPROTO_VFD_STW_RESET);
    if (item->place.key == IPROTO_VFD_KEY_SETPOINT) {
        iproto_value_set_real(&item->value, message->frequency / VFD_STEPS_PER_HERTZ);
        return message->word & IPROTO_VFD_STW_SETPOINT ? IPROTO_OK : IPROTO_NOT_FOUND;
    }
    if (item->place.index != 0) {
        const unsigned own = item->place.index & ~IPROTO_VFD_CONTROL;
        return (message->word & own) == own ? IPROTO_OK : IPROTO_NOT_FOUND;
    }
    for (unsigned run = 0; run <= IPROTO_VFD_RUN_COAST; run++) {
        if (motion == iproto_vfd_control_for((iproto_vfd_run_t)run)) {
            iproto_value_set_integer(&item->value, run);
            return IPROTO_OK;
        }
    }
    return IPROTO_NOT_FOUND;
}

static iproto_status_t touches(iproto_target_t *target, iproto_item_t *item,
                               const iproto_request_t *request)
{
    const uint16_t key = item->place.key;
    iproto_vfd_message_t message;
    (void)target;
    iproto_vfd_unpack(&message, request->body);
    if (key == IPROTO_VFD_KEY_CONTROL || key == IPROTO_VFD_KEY_SETPOINT) {
        return message.word & IPROTO_VFD_STW_ENABLE ? take_control(item, &message)
                                                    : IPROTO_NOT_FOUND;
    }
    if (key == IPROTO_VFD_KEY_FAULT && message.command == IPROTO_VFD_READ_FAULT) {
        return IPROTO_PENDING;
    }
    const unsigned saved = message.command == IPROTO_VFD_SAVE ? IPROTO_VFD_KEY_SAVED : 0U;
    if (!iproto_vfd_names_parameter(message.command) || key != saved + message.parameter) {
        return IPROTO_NOT_FOUND;
    }
    iproto_value_set_integer(&item->value, message.value);
    return message.command == IPROTO_VFD_READ ? IPROTO_PENDING : IPROTO_OK;
}

const iproto_explainer_t iproto_vfd_explainer = {&iproto_vfd_client, NULL,     1,      0,
                                                 outline_frame,      describe, touches};

const iproto_explainer_t iproto_vfd_ascii_explainer = {
    &iproto_vfd_ascii_client, "", 2, 0, outline_frame, describe, touches};
