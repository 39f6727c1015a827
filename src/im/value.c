/* Values on the wire: the high byte first, however a map holds them. */
#include "../core/bytes.h"
#include "../core/wire.h"
#include "frame.h"

uint8_t iproto_im_size_of(const iproto_binding_t *shape)
{
    switch (shape->type) {
    case IPROTO_U16:
    case IPROTO_I16:
        return 2;
    case IPROTO_U32:
    case IPROTO_I32:
    case IPROTO_F32:
        return 4;
    case IPROTO_TEXT:
        return shape->length == IPROTO_IM_SERIAL_LENGTH ? IPROTO_IM_SERIAL_LENGTH : 0U;
    default:
        return 0;
    }
}

/* Where a byte of the wire lies once the registers are in the map's order. */
static size_t index_of(const iproto_binding_t *shape, size_t byte)
{
    const bool reversed = shape->order == IPROTO_CDAB || shape->order == IPROTO_DCBA;
    return reversed && iproto_im_size_of(shape) == 4 ? byte ^ 2U : byte;
}

void iproto_im_put_value(uint8_t *bytes, const uint16_t *words, const iproto_binding_t *shape)
{
    for (size_t i = 0; i < iproto_im_size_of(shape); i++) {
        bytes[i] = iproto_byte_in_words(words, index_of(shape, i), shape->order);
    }
    if (shape->format == IPROTO_IM_SWITCH) {
        iproto_put_be16(bytes, words[0] ? IPROTO_IM_ON : IPROTO_IM_OFF);
    }
}

bool iproto_im_get_value(uint16_t *words, const uint8_t *bytes, const iproto_binding_t *shape)
{
    iproto_bytes_clear(words, IM_MAX_WORDS * sizeof *words);
    if (shape->format == IPROTO_IM_SWITCH) {
        words[0] = iproto_order_word(iproto_get_be16(bytes) == IPROTO_IM_ON, shape->order);
        return words[0] || iproto_get_be16(bytes) == IPROTO_IM_OFF;
    }
    for (size_t i = 0; i < iproto_im_size_of(shape); i++) {
        iproto_add_byte_to_words(words, index_of(shape, i), shape->order, bytes[i]);
    }
    return true;
}
