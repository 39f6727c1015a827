/* Internal: the layout of an IM frame, and of the values in it. */
#ifndef IPROTO_IM_FRAME_H
#define IPROTO_IM_FRAME_H

#include <industrialproto/im.h>

/* Offsets in a payload, and in a body. */
enum { IM_ADDRESS, IM_FUNCTION, IM_COUNT, IM_DATA };
enum { IM_BODY_FUNCTION, IM_BODY_COUNT, IM_BODY_DATA };

#define IM_OVERHEAD 4U
#define IM_MAX_DATA (IPROTO_IM_MAX_FRAME - IM_OVERHEAD)
#define IM_MAX_WORDS ((IPROTO_IM_SERIAL_LENGTH + 1U) / 2U)

/* Whether so many bytes of data keep to a frame limit, in which 0 means the protocol's. */
static inline bool iproto_im_fits(size_t count, size_t max_frame)
{
    return count <= IM_MAX_DATA && (max_frame == 0 || count + IM_OVERHEAD <= max_frame);
}

/* The bytes that a value takes on the wire; 0 for a type that IM lacks. */
uint8_t iproto_im_size_of(const iproto_binding_t *shape);

/* From registers to the wire, and back. Only the shape's type, length, order and format count.
 * `words` has IM_MAX_WORDS elements. The second returns false for a switch that is neither on nor
 * off. */
void iproto_im_put_value(uint8_t *bytes, const uint16_t *words, const iproto_binding_t *shape);
bool iproto_im_get_value(uint16_t *words, const uint8_t *bytes, const iproto_binding_t *shape);

#endif
