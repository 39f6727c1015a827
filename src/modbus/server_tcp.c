/* The server over TCP. A reply is made in its request's place, and so keeps its identifier. */
#include "pdu.h"

static uint16_t addressee(const uint8_t *payload, size_t length)
{
    (void)length;
    return payload[0] ? payload[0] : IPROTO_TCP_ANY_UNIT;
}

const iproto_server_protocol_t iproto_tcp_server = {&iproto_tcp_framing, addressee,
                                                    iproto_modbus_serve};
