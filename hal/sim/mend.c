/* Framings are known by name, so that none gets linked. */
#include "mend.h"

#include <industrialproto/ft12.h>
#include <industrialproto/modbus.h>
#include <industrialproto/owen.h>
#include <industrialproto/vfd.h>
#include <string.h>

static bool is(const iproto_framing_t *framing, const char *family)
{
    return strncmp(framing->name, family, strlen(family)) == 0;
}

static size_t within(size_t length, size_t least, size_t most)
{
    if (length < least) {
        return least;
    }
    return length < most ? length : most;
}

/* A count of cells lies at `at`, followed by the count of their bytes. */
static size_t mend_cells(uint8_t *payload, size_t at, unsigned cell_bits)
{
    const uint32_t bytes = ((uint32_t)iproto_get_be16(payload + at) * cell_bits + 7U) / 8U;
    payload[at + 2U] = (uint8_t)bytes;
    return within(at + 3U + payload[at + 2U], 0, 1U + IPROTO_MAX_BODY);
}

static size_t mend_modbus(uint8_t *payload, size_t length)
{
    switch (payload[1]) {
    case IPROTO_MODBUS_WRITE_COILS:
        return mend_cells(payload, 4, 1);
    case IPROTO_MODBUS_WRITE_REGISTERS:
        return mend_cells(payload, 4, 16);
    case IPROTO_MODBUS_READ_WRITE_REGISTERS:
        return mend_cells(payload, 8, 16);
    case IPROTO_MODBUS_READ_FILE:
    case IPROTO_MODBUS_WRITE_FILE:
        length = within(length, 3, 1U + IPROTO_MAX_BODY);
        payload[2] = (uint8_t)(length - 3U);
        return length;
    default:
        return payload[1] <= IPROTO_MODBUS_WRITE_REGISTER ? 6U : length;
    }
}

size_t iproto_sim_mend_length(const iproto_framing_t *framing, uint8_t *payload, size_t length)
{
    if (is(framing, "rtu") || is(framing, "ascii") || is(framing, "tcp")) {
        return mend_modbus(payload, length);
    }
    if (is(framing, "owen")) {
        length = within(length, 4, 4U + IPROTO_OWEN_MAX_DATA);
        payload[1] = (uint8_t)((payload[1] & 0xF0U) | (length - 4U));
    } else if (is(framing, "im")) {
        length = within(length, 3, framing->max_frame - 1U);
        payload[2] = (uint8_t)(length - 3U);
    } else if (is(framing, "ft12")) {
        length = IPROTO_FT12_REQUEST_PAYLOAD;
    } else if (is(framing, "vfd")) {
        length = 1U + IPROTO_VFD_BODY_LENGTH;
    }
    return length;
}

void iproto_sim_mend_address(const iproto_server_protocol_t *protocol, uint8_t *payload,
                             size_t length, uint16_t address)
{
    const uint8_t byte = (uint8_t)address;
    if (is(protocol->framing, "dcon")) {
        iproto_hex_encode(payload + 1, &byte, 1);
        return;
    }
    payload[0] = byte;
    if (is(protocol->framing, "owen")) {
        /* Only the server knows whether its addresses have 8 bits or 11. */
        payload[1] &= 0x1FU;
        if (protocol->addressee(payload, length) != address) {
            iproto_put_be16(payload, (uint16_t)((unsigned)address << 5 | payload[1]));
        }
    }
}
