/* Points over IM. */
#include "driver.h"
#include "../core/bytes.h"
#include "frame.h"

static iproto_binding_t shape_of(const iproto_place_t *place)
{
    return (iproto_binding_t){
        .type = place->type, .length = place->length, .format = place->format};
}

static uint8_t size_at(const iproto_place_t *place)
{
    const iproto_binding_t shape = shape_of(place);
    return iproto_im_size_of(&shape);
}

uint8_t iproto_im_size_of_code(const iproto_target_t *target, uint8_t code)
{
    const iproto_device_t *device = target->device;
    for (size_t i = 0; i < device->point_count && target->route->locate; i++) {
        const iproto_point_t *point = &device->points[i];
        if ((point->flags & IPROTO_POINT_SIMULATED) ||
            (device->has && !device->has(device, point))) {
            continue;
        }
        for (uint16_t element = 0; element == 0 || element < point->count; element++) {
            iproto_place_t place = {0};
            if (target->route->locate(target, point, element, &place) && place.key == code) {
                return size_at(&place);
            }
        }
    }
    return 0;
}

static void append(iproto_request_t *request, const uint8_t *bytes, size_t length)
{
    iproto_bytes_move(request->body + request->length, bytes, length);
    request->length += length;
    request->body[IM_BODY_COUNT] = (uint8_t)(request->length - IM_BODY_DATA);
}

iproto_status_t iproto_im_ask_read(const iproto_target_t *target, const iproto_item_t *item,
                                   iproto_request_t *request)
{
    const iproto_im_entry_t entry = {(uint8_t)item->place.key, size_at(&item->place), {0}};
    return iproto_im_request_read(request, target->address, &entry, 1);
}

bool iproto_im_join_read(const iproto_target_t *target, const iproto_item_t *item,
                         iproto_request_t *request)
{
    const uint8_t code = (uint8_t)item->place.key;
    size_t reply_count = 1U + size_at(&item->place);
    for (size_t i = IM_BODY_DATA; i < request->length; i++) {
        if (request->body[i] == code) {
            return true;
        }
        const uint8_t size = iproto_im_size_of_code(target, request->body[i]);
        if (size == 0) {
            return false;
        }
        reply_count += 1U + size;
    }
    if (iproto_im_size_of_code(target, code) == 0 ||
        !iproto_im_fits(reply_count, target->route->read_limit)) {
        return false;
    }
    append(request, &code, 1);
    return true;
}

/* The item's value in a reply, or NULL. Nothing can be placed behind a code of unknown size. */
static const uint8_t *find_value(const iproto_target_t *target, const iproto_place_t *place,
                                 const iproto_request_t *request, const iproto_reply_t *reply)
{
    const uint8_t *value = NULL;
    size_t at = IM_BODY_DATA;
    for (size_t i = IM_BODY_DATA; i < request->length; i++) {
        const uint8_t code = request->body[i];
        const size_t size =
            code == place->key ? size_at(place) : iproto_im_size_of_code(target, code);
        if (at + size >= reply->length || reply->body[at] != code) {
            return NULL;
        }
        if (size == 0) {
            return value;
        }
        if (code == place->key) {
            value = reply->body + at + 1;
        }
        at += 1U + size;
    }
    return at == reply->length ? value : NULL;
}

iproto_status_t iproto_im_take_read(iproto_target_t *target, iproto_item_t *item,
                                    const iproto_request_t *request, const iproto_reply_t *reply)
{
    const iproto_binding_t shape = shape_of(&item->place);
    const uint8_t *value = request->body[IM_BODY_FUNCTION] == IPROTO_IM_READ
                               ? find_value(target, &item->place, request, reply)
                               : NULL;
    uint16_t words[IM_MAX_WORDS];
    if (!value) {
        return IPROTO_NOT_FOUND;
    }
    if (!iproto_im_get_value(words, value, &shape)) {
        item->detail = "the device sent neither 0F (off) nor F0 (on)";
        return IPROTO_BAD_REPLY;
    }
    return iproto_value_from_words(&item->value, words, (iproto_type_t)shape.type, IPROTO_ABCD,
                                   shape.length);
}

iproto_status_t iproto_im_ask_write(const iproto_target_t *target, const iproto_item_t *item,
                                    iproto_request_t *request)
{
    const iproto_binding_t shape = shape_of(&item->place);
    iproto_im_entry_t entry = {(uint8_t)item->place.key, iproto_im_size_of(&shape), {0}};
    uint16_t words[IM_MAX_WORDS] = {0};
    if (entry.size == 0) {
        return IPROTO_UNSUPPORTED;
    }
    const iproto_type_t type =
        shape.format == IPROTO_IM_SWITCH ? IPROTO_BIT : (iproto_type_t)shape.type;
    const iproto_status_t status =
        iproto_value_to_words(&item->value, words, type, IPROTO_ABCD, shape.length);
    iproto_im_put_value(entry.bytes, words, &shape);
    return status == IPROTO_OK ? iproto_im_request_write(request, target->address, &entry, 1)
                               : status;
}

bool iproto_im_join_write(const iproto_target_t *target, const iproto_item_t *item,
                          iproto_request_t *request)
{
    iproto_request_t alone;
    if (iproto_im_ask_write(target, item, &alone) != IPROTO_OK ||
        !iproto_im_fits((size_t)request->body[IM_BODY_COUNT] + alone.body[IM_BODY_COUNT],
                        target->route->read_limit)) {
        return false;
    }
    append(request, alone.body + IM_BODY_DATA, alone.body[IM_BODY_COUNT]);
    return true;
}

const iproto_driver_t iproto_im_driver = {
    .read = {iproto_im_ask_read, iproto_im_join_read, iproto_im_take_read},
    .write = {iproto_im_ask_write, iproto_im_join_write, NULL},
};
