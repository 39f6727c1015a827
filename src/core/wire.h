/* Internal: what the protocols have in common between a binding's registers and the wire. */
#ifndef IPROTO_CORE_WIRE_H
#define IPROTO_CORE_WIRE_H

#include <industrialproto/binding.h>

/* iproto_map_check or iproto_map_apply: a pass over the places of a scattered write. */
typedef iproto_status_t iproto_stage_fn(const iproto_map_t *map, const iproto_range_t *range,
                                        const uint16_t *words);

/* One register has only its two bytes to order. This is its own inverse. */
static inline uint16_t iproto_order_word(uint16_t word, unsigned order)
{
    const bool swapped = order == IPROTO_BADC || order == IPROTO_DCBA;
    return swapped ? (uint16_t)((unsigned)word << 8 | (unsigned)word >> 8) : word;
}

/* Byte `index` of what registers hold, counting from the first one's high byte. */
static inline uint8_t iproto_byte_in_words(const uint16_t *words, size_t index, unsigned order)
{
    const unsigned word = iproto_order_word(words[index / 2U], order);
    return (uint8_t)(index % 2U ? word : word >> 8);
}

/* Sets such a byte, which has been 0. */
static inline void iproto_add_byte_to_words(uint16_t *words, size_t index, unsigned order,
                                            unsigned byte)
{
    words[index / 2U] |= iproto_order_word((uint16_t)(index % 2U ? byte : byte << 8), order);
}

/* Two upper-case hex digits, or -1. */
static inline int iproto_upper_hex_byte(const uint8_t *digits)
{
    const int high = iproto_upper_hex_value(digits[0]);
    const int low = iproto_upper_hex_value(digits[1]);
    return high < 0 || low < 0 ? -1 : high * 16 + low;
}

#endif
