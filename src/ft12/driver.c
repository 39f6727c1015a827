/* Points over FT1.2. */
#include "driver.h"
#include "../core/bytes.h"
#include "frame.h"

/* While cells are written, an item's memo is the cell x CELL_STAGES + one of these. */
enum { CELL_BEGIN, CELL_CLEAR, CELL_CONFIRM, CELL_STAGES };

static uint8_t second_of(const iproto_request_t *request)
{
    return request->length > 1 ? request->body[1] : 0U;
}

static bool is_from_snapshot(uint8_t function)
{
    return function >= 'a' && function <= 'z';
}

static bool carries(const iproto_request_t *request, const iproto_item_t *item)
{
    const uint16_t key = item->place.key;
    if (key == 0 || request->length == 0 || item->point->access == IPROTO_ACCESS_WRITE) {
        return false;
    }
    switch (item->place.format) {
    case IPROTO_FT12_FLAGS:
        return !is_from_snapshot(request->body[0]);
    case IPROTO_FT12_TAG:
        return is_from_snapshot(request->body[0]);
    case IPROTO_FT12_CELLS:
        return request->body[0] == key >> 8 && second_of(request) == item->step;
    default:
        return request->body[0] == key >> 8 &&
               ((uint8_t)key == 0 || second_of(request) == (uint8_t)key);
    }
}

iproto_status_t iproto_ft12_ask_read(const iproto_target_t *target, const iproto_item_t *item,
                                     iproto_request_t *request)
{
    const iproto_place_t *place = &item->place;
    if (place->key == 0) {
        return IPROTO_INVALID;
    }
    const unsigned cell = place->format == IPROTO_FT12_CELLS ? item->step : 0U;
    return iproto_ft12_request_key(request, target->address, (uint16_t)(place->key | cell));
}

bool iproto_ft12_join_read(const iproto_target_t *target, const iproto_item_t *item,
                           iproto_request_t *request)
{
    (void)target;
    return carries(request, item);
}

static iproto_status_t take_cell(iproto_item_t *item, uint8_t character)
{
    iproto_value_t *value = &item->value;
    value->kind = IPROTO_KIND_TEXT;
    value->as.text[item->step] = (char)character;
    value->length = (uint8_t)(item->step + (character != 0));
    value->as.text[value->length] = '\0';
    return character != 0 && value->length < item->place.length && value->length < IPROTO_MAX_TEXT
               ? IPROTO_PENDING
               : IPROTO_OK;
}

static iproto_status_t take_number(iproto_item_t *item, const uint8_t *data, uint16_t flags)
{
    float single = 0;
    double real = 0;
    if (item->place.format == IPROTO_FT12_MEASUREMENT && (flags & IPROTO_FT12_NOT_VALID)) {
        item->has_code = true;
        item->code = flags;
        item->detail = "the device marks its results as not valid";
        return IPROTO_INVALID;
    }
    if (iproto_ft12_get_f32(data, &single) == IPROTO_OK) {
        iproto_value_set_single(&item->value, single);
    } else if (iproto_ft12_get_real(data, &real) == IPROTO_OK) {
        iproto_value_set_real(&item->value, real);
    } else {
        item->detail = "the number is too large for this processor";
        return IPROTO_INVALID;
    }
    return IPROTO_OK;
}

iproto_status_t iproto_ft12_take_read(iproto_target_t *target, iproto_item_t *item,
                                      const iproto_request_t *request, const iproto_reply_t *reply)
{
    uint16_t word = 0;
    (void)target;
    if (!carries(request, item) || iproto_ft12_reply_flags(reply, &word) != IPROTO_OK) {
        return IPROTO_NOT_FOUND;
    }
    const uint8_t *data = reply->body + IPROTO_FT12_REPLY_DATA;
    switch (item->place.format) {
    case IPROTO_FT12_NUMBER:
    case IPROTO_FT12_MEASUREMENT:
        return take_number(item, data, word);
    case IPROTO_FT12_CELLS:
        return take_cell(item, data[0]);
    case IPROTO_FT12_FLAGS:
        break;
    case IPROTO_FT12_TAG:
        word &= 0xFFU;
        break;
    case IPROTO_FT12_IDENTITY:
        word = iproto_get_be16(data + 1);
        break;
    default:
        word = iproto_get_le16(data);
        break;
    }
    iproto_value_set_integer(&item->value, word);
    return IPROTO_OK;
}

/* The data bytes that write anything but cells. */
static iproto_status_t data_of(const iproto_item_t *item, uint8_t *data)
{
    const unsigned format = item->place.format;
    double real = 0;
    int64_t integer = 0;
    iproto_bytes_clear(data, IPROTO_FT12_DATA_LENGTH);
    if (format == IPROTO_FT12_COMMAND) {
        return IPROTO_OK;
    }
    if (format == IPROTO_FT12_NUMBER || format == IPROTO_FT12_MEASUREMENT) {
        const iproto_status_t status = iproto_value_get_real(&item->value, &real);
        return status == IPROTO_OK ? iproto_ft12_put_real(data, real) : status;
    }
    const int64_t max = format == IPROTO_FT12_WORD ? UINT16_MAX : UINT8_MAX;
    if (iproto_value_get_integer(&item->value, 0, max, &integer) != IPROTO_OK ||
        (format == IPROTO_FT12_BAUD && iproto_ft12_baud((unsigned)integer) == 0)) {
        return IPROTO_BAD_VALUE;
    }
    iproto_put_le16(data, (uint16_t)integer);
    return IPROTO_OK;
}

static uint8_t character_for(const iproto_item_t *item, uint32_t cell)
{
    return cell < item->value.length ? (uint8_t)item->value.as.text[cell] : 0U;
}

/* A cell behind the text is read first, and written only if it is not empty. */
static iproto_status_t ask_cell(const iproto_target_t *target, const iproto_item_t *item,
                                iproto_request_t *request)
{
    const iproto_place_t *place = &item->place;
    const uint8_t cell = (uint8_t)(item->memo / CELL_STAGES);
    const uint32_t stage = item->memo % CELL_STAGES;
    if (item->value.kind != IPROTO_KIND_TEXT || item->value.length > place->length) {
        return IPROTO_BAD_VALUE;
    }
    if (stage == CELL_CONFIRM || (stage == CELL_BEGIN && cell >= item->value.length)) {
        return iproto_ft12_request_key(request, target->address, (uint16_t)(place->key | cell));
    }
    const uint8_t body[] = {(uint8_t)(place->index >> 8), cell, character_for(item, cell), 0};
    return iproto_request_raw(request, &iproto_ft12_client, target->address, body, sizeof body);
}

static iproto_status_t ask_value(const iproto_target_t *target, const iproto_item_t *item,
                                 iproto_request_t *request)
{
    const iproto_place_t *place = &item->place;
    if (item->step > 0) {
        return iproto_ft12_request_key(request, target->address, place->key);
    }
    const uint16_t address =
        place->format == IPROTO_FT12_TAG ? IPROTO_FT12_SNAPSHOT_ADDRESS : target->address;
    uint8_t body[IPROTO_FT12_REQUEST_BODY] = {(uint8_t)(place->index >> 8)};
    const iproto_status_t status = data_of(item, body + IPROTO_FT12_REQUEST_DATA);
    if (place->format == IPROTO_FT12_COMMAND) {
        iproto_put_be16(body, place->index);
    }
    return status == IPROTO_OK
               ? iproto_request_raw(request, &iproto_ft12_client, address, body, sizeof body)
               : status;
}

iproto_status_t iproto_ft12_ask_write(const iproto_target_t *target, const iproto_item_t *item,
                                      iproto_request_t *request)
{
    if (item->place.index == 0) {
        return IPROTO_UNSUPPORTED;
    }
    const iproto_status_t status = item->place.format == IPROTO_FT12_CELLS
                                       ? ask_cell(target, item, request)
                                       : ask_value(target, item, request);
    if (status == IPROTO_OK && request->body[0] == item->place.index >> 8) {
        request->no_reply = true; /* even if the function is one of the device's own */
    }
    return status;
}

static iproto_status_t not_confirmed(iproto_item_t *item)
{
    item->detail = "reading back gave another value: the device did not take it";
    return IPROTO_NOT_CONFIRMED;
}

static iproto_status_t take_written_cell(iproto_item_t *item, const iproto_reply_t *reply)
{
    const uint32_t cell = item->memo / CELL_STAGES;
    const uint32_t stage = item->memo % CELL_STAGES;
    if (!reply->body) {
        item->memo = cell * CELL_STAGES + CELL_CONFIRM;
        return IPROTO_PENDING;
    }
    const bool right = reply->body[IPROTO_FT12_REPLY_DATA] == character_for(item, cell);
    if (stage == CELL_BEGIN) {
        item->memo = cell * CELL_STAGES + CELL_CLEAR;
        return right ? IPROTO_OK : IPROTO_PENDING;
    }
    if (!right) {
        return not_confirmed(item);
    }
    item->memo = (cell + 1U) * CELL_STAGES;
    return cell + 1U < item->place.length ? IPROTO_PENDING : IPROTO_OK;
}

/* A device that keeps a number in a form of its own may be out by a step of the mantissa. */
static bool is_near(const uint8_t *sent, const uint8_t *received)
{
    double wanted = 0;
    double got = 0;
    if (iproto_ft12_get_real(sent, &wanted) != IPROTO_OK ||
        iproto_ft12_get_real(received, &got) != IPROTO_OK) {
        return false;
    }
    return (got < wanted ? wanted - got : got - wanted) <= (wanted < 0 ? -wanted : wanted) / 16384;
}

static bool confirms(const iproto_item_t *item, const uint8_t *sent, const uint8_t *body)
{
    switch (item->place.format) {
    case IPROTO_FT12_NUMBER:
    case IPROTO_FT12_MEASUREMENT:
        return is_near(sent, body + IPROTO_FT12_REPLY_DATA);
    case IPROTO_FT12_TAG:
        return sent[0] == body[IPROTO_FT12_REPLY_FLAGS];
    default:
        return iproto_bytes_equal(sent, body + IPROTO_FT12_REPLY_DATA, 2);
    }
}

iproto_status_t iproto_ft12_take_write(iproto_target_t *target, iproto_item_t *item,
                                       const iproto_request_t *request, const iproto_reply_t *reply)
{
    const iproto_place_t *place = &item->place;
    uint8_t sent[IPROTO_FT12_DATA_LENGTH];
    if (place->format == IPROTO_FT12_CELLS) {
        return take_written_cell(item, reply);
    }
    (void)data_of(item, sent); /* it was found good when asked */
    if (!request->no_reply) {
        item->detail = NULL;
        return item->point->access == IPROTO_ACCESS_WRITE || confirms(item, sent, reply->body)
                   ? IPROTO_OK
                   : not_confirmed(item);
    }
    if (place->format == IPROTO_FT12_ADDRESS) {
        target->address = sent[0];
    } else if (place->format == IPROTO_FT12_BAUD) {
        target->line.baud = iproto_ft12_baud(sent[0]);
    }
    /* A snapshot that is aimed at all units has none to read back. */
    if (place->key == 0 ||
        (place->format == IPROTO_FT12_TAG && target->address == IPROTO_FT12_SNAPSHOT_ADDRESS)) {
        return IPROTO_OK;
    }
    item->detail = "the write was sent, but the read that confirms it got no answer";
    return IPROTO_PENDING;
}

const iproto_driver_t iproto_ft12_driver = {
    .read = {iproto_ft12_ask_read, iproto_ft12_join_read, iproto_ft12_take_read},
    .write = {iproto_ft12_ask_write, NULL, iproto_ft12_take_write},
};
