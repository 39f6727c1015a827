/* Points over OWEN: a request for each. */
#include "driver.h"
#include "wire.h"

static int32_t index_of(const iproto_place_t *place)
{
    return place->indexed ? (int32_t)place->index : IPROTO_OWEN_NO_INDEX;
}

static uint16_t address_of(const iproto_target_t *target, const iproto_place_t *place)
{
    return (uint16_t)(target->address + place->offset);
}

iproto_status_t iproto_owen_ask_read(const iproto_target_t *target, const iproto_item_t *item,
                                     iproto_request_t *request)
{
    const iproto_place_t *place = &item->place;
    return iproto_owen_request_read(request, target->route->protocol, address_of(target, place),
                                    place->key, index_of(place));
}

static bool carries(const iproto_target_t *target, const iproto_place_t *place,
                    const iproto_request_t *request)
{
    const size_t length = IPROTO_OWEN_BODY_HEAD + (place->indexed ? IPROTO_OWEN_INDEX_LENGTH : 0U);
    return request->length == length && iproto_owen_request_reads(request) &&
           request->address == address_of(target, place) &&
           iproto_get_be16(request->body + 1) == place->key &&
           (!place->indexed ||
            iproto_get_be16(request->body + IPROTO_OWEN_BODY_HEAD) == place->index);
}

bool iproto_owen_join_read(const iproto_target_t *target, const iproto_item_t *item,
                           iproto_request_t *request)
{
    return carries(target, &item->place, request);
}

iproto_status_t iproto_owen_take_read(iproto_target_t *target, iproto_item_t *item,
                                      const iproto_request_t *request, const iproto_reply_t *reply)
{
    iproto_owen_reading_t reading;
    if (!carries(target, &item->place, request)) {
        return IPROTO_NOT_FOUND;
    }
    const iproto_status_t status =
        iproto_owen_reply_value(request, reply, (iproto_owen_format_t)item->place.format, &reading);
    item->value = reading.value;
    if (status == IPROTO_INVALID) {
        item->has_code = true;
        item->code = reading.exception;
        item->detail = iproto_owen_exception_text(reading.exception);
    } else if (status == IPROTO_BAD_REPLY) {
        item->detail = "the device answered, but with data of another type";
    }
    return status;
}

iproto_status_t iproto_owen_ask_write(const iproto_target_t *target, const iproto_item_t *item,
                                      iproto_request_t *request)
{
    const iproto_place_t *place = &item->place;
    return iproto_owen_request_write(request, target->route->protocol, address_of(target, place),
                                     place->key, index_of(place),
                                     (iproto_owen_format_t)place->format, &item->value);
}

const iproto_driver_t iproto_owen_driver = {
    .read = {iproto_owen_ask_read, iproto_owen_join_read, iproto_owen_take_read},
    .write = {iproto_owen_ask_write, NULL, NULL},
};
