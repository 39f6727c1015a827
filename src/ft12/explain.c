/* What an FT1.2 frame's fields mean. */
#include "frame.h"

#include <industrialproto/explain.h>

#define READ_CELL 0x9EU

/* What a function's three data bytes hold. */
enum { BYTES, NUMBER_READ, NUMBER_WRITTEN };

typedef struct {
    uint8_t code;
    uint8_t data;
    const char *text;
} function_t;

static const function_t *function_of(uint8_t code)
{
    static const function_t functions[] = {
        {'F', NUMBER_READ, "frequency"},
        {'I', NUMBER_READ, "current"},
        {'K', NUMBER_READ, "power factor"},
        {'P', NUMBER_READ, "active power"},
        {'Q', NUMBER_READ, "reactive power"},
        {'S', NUMBER_READ, "apparent power"},
        {'U', NUMBER_READ, "voltage"},
        {'f', NUMBER_READ, "frequency in the snapshot"},
        {'i', NUMBER_READ, "current in the snapshot"},
        {'p', NUMBER_READ, "active power in the snapshot"},
        {'q', NUMBER_READ, "reactive power in the snapshot"},
        {'s', NUMBER_READ, "apparent power in the snapshot"},
        {'u', NUMBER_READ, "voltage in the snapshot"},
        {0x77, BYTES, "take a snapshot"},
        {0x80, BYTES, "set the address"},
        {0x81, NUMBER_WRITTEN, "write the ratio"},
        {0x82, NUMBER_WRITTEN, "write the low setpoint or the current ratio"},
        {0x83, NUMBER_WRITTEN, "write the high setpoint"},
        {0x8D, BYTES, "set the baud code"},
        {0x8E, BYTES, "write a user cell"},
        {0x91, NUMBER_READ, "read the ratio"},
        {0x92, NUMBER_READ, "read the low setpoint or the current ratio"},
        {0x93, NUMBER_READ, "read the high setpoint"},
        {READ_CELL, BYTES, "read a user cell"},
        {0xE1, BYTES, "read an ADC sample"},
        {0xFE, BYTES, "test the memory"},
        {0xFF, BYTES, "reset"},
    };
    static const function_t calibration = {0, NUMBER_WRITTEN, "calibrate"};
    static const function_t unknown = {0, BYTES, NULL};
    for (size_t i = 0; i < IPROTO_COUNT(functions); i++) {
        if (functions[i].code == code) {
            return &functions[i];
        }
    }
    return code >= 0xA0U && code <= 0xDFU ? &calibration : &unknown;
}

static void outline_frame(const uint8_t *payload, size_t length, iproto_outline_t *outline)
{
    const function_t *function = function_of(payload[1]);
    const bool asks = length == IPROTO_FT12_REQUEST_PAYLOAD;
    outline->fit = function->text ? IPROTO_FIT_USUAL : IPROTO_FIT_POSSIBLE;
    outline->direction = asks ? IPROTO_DIRECTION_REQUEST : IPROTO_DIRECTION_REPLY;
    outline->has_address = true;
    outline->address = payload[0];
    outline->broadcast = payload[0] == IPROTO_FT12_SNAPSHOT_ADDRESS && payload[1] == 0x77U;
    if (asks || function->data == NUMBER_READ) {
        outline->body = payload + 1;
        outline->body_length = asks ? IPROTO_FT12_REQUEST_BODY : 1U;
    }
}

static void describe(const iproto_opened_t *frame, const iproto_field_sink_t *sink)
{
    const uint8_t *body = frame->payload + 1;
    const function_t *function = function_of(body[0]);
    const bool reply = frame->direction == IPROTO_DIRECTION_REPLY;
    const uint8_t *data = body + (reply ? IPROTO_FT12_REPLY_DATA : IPROTO_FT12_REQUEST_DATA);
    const uint16_t flags = reply ? iproto_get_le16(body + IPROTO_FT12_REPLY_FLAGS) : 0U;
    const bool void_result = (flags & IPROTO_FT12_NOT_VALID) != 0;
    double value = 0;
    iproto_explain_number(sink, "function", body[0], function->text);
    if (reply) {
        iproto_explain_number(sink, "flags", flags, void_result ? "results not valid" : NULL);
    }
    iproto_explain_bytes(sink, "data", data, IPROTO_FT12_DATA_LENGTH);

    /* The flag voids measurements, whose functions are letters, and not settings. */
    if (function->data == (reply ? NUMBER_READ : NUMBER_WRITTEN) &&
        !(void_result && body[0] <= 'z') && iproto_ft12_get_real(data, &value) == IPROTO_OK) {
        iproto_explain_real(sink, "value", value);
    }
}

static iproto_status_t touches(iproto_target_t *target, iproto_item_t *item,
                               const iproto_request_t *request)
{
    const iproto_place_t *place = &item->place;
    const uint8_t *data = request->body + IPROTO_FT12_REQUEST_DATA;
    double real = 0;
    if (place->index == 0 || place->index >> 8 != request->body[0]) {
        iproto_request_t copy = *request;
        return !request->writes && place->format != IPROTO_FT12_FLAGS &&
                       iproto_ft12_driver.read.join(target, item, &copy)
                   ? IPROTO_PENDING
                   : IPROTO_NOT_FOUND;
    }
    switch (place->format) {
    case IPROTO_FT12_NUMBER:
    case IPROTO_FT12_MEASUREMENT:
        if (iproto_ft12_get_real(data, &real) != IPROTO_OK) {
            return IPROTO_INVALID;
        }
        iproto_value_set_real(&item->value, real);
        return IPROTO_OK;
    case IPROTO_FT12_CELLS:
        return IPROTO_NOT_FOUND; /* one character is not the point's value */
    default:
        iproto_value_set_integer(&item->value,
                                 place->format == IPROTO_FT12_WORD ? iproto_get_le16(data) : *data);
        return IPROTO_OK;
    }
}

const iproto_explainer_t iproto_ft12_explainer = {&iproto_ft12_client, NULL,     1,      1,
                                                  outline_frame,       describe, touches};
