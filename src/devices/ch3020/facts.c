#include "facts.h"

#define VARIANTS(id, variants, ...) (variants),

bool iproto_ch3020_fills(unsigned variant, unsigned slot)
{
    static const uint8_t variants[IPROTO_QUANTITY_COUNT] = {CH3020_SLOTS(VARIANTS)};
    return iproto_ch3020_is(variant, variants[slot]);
}

bool iproto_ch3020_has_input(unsigned variant, unsigned channel)
{
    return iproto_ch3020_fills(variant, channel < IPROTO_CHANNEL_IA
                                            ? IPROTO_QUANTITY_UA + channel
                                            : IPROTO_QUANTITY_IA + channel - IPROTO_CHANNEL_IA);
}

uint8_t *iproto_ch3020_setup_byte(iproto_ch3020_setup_t *setup, unsigned offset)
{
    /* Each pair of port settings has a fixed byte behind it. */
    uint8_t *const pairs[] = {setup->address, setup->baud, setup->mode, setup->protocol,
                              setup->parity};
    if (offset < SETUP_IDENTIFIER) {
        return offset % 3U < IPROTO_CH3020_PORTS ? &pairs[offset / 3U][offset % 3U] : NULL;
    }
    return offset - SETUP_INDEXES < IPROTO_CH3020_INDEXES ? &setup->indexes[offset - SETUP_INDEXES]
                                                          : NULL;
}

bool iproto_ch3020_setup_takes(unsigned offset, unsigned value)
{
    switch (offset) {
    case SETUP_ADDRESS:
    case SETUP_ADDRESS + 1U:
        return value >= 1 && value <= MAX_ADDRESS;
    case SETUP_BAUD:
    case SETUP_BAUD + 1U:
        return value <= MAX_BAUD_CODE;
    case SETUP_MODE:
    case SETUP_MODE + 1U:
        return value == IPROTO_CH3020_CYCLIC || value == IPROTO_CH3020_ON_REQUEST;
    case SETUP_PROTOCOL:
    case SETUP_PROTOCOL + 1U:
        return value == IPROTO_CH3020_RTU || value == IPROTO_CH3020_ASCII ||
               value == IPROTO_CH3020_FT12;
    case SETUP_PARITY:
    case SETUP_PARITY + 1U:
        return value <= IPROTO_PARITY_ODD;
    default:
        return offset - SETUP_INDEXES >= IPROTO_CH3020_INDEXES || value <= MAX_INDEX;
    }
}
