#include "board.h"

#include <industrialproto/seven_bit.h>

#define MAX_PORTS 2U

/* A pseudo-terminal carries a character's data bits alone, so there is no top bit to check. */
static iproto_status_t set_emulated_line(void *context, const iproto_line_t *line)
{
    const iproto_line_t plain = {line->baud, 8, IPROTO_PARITY_NONE, 1};
    return board_port(0)->set_line(context, line->data_bits == 7 ? &plain : line);
}

const iproto_port_t *board_seven_bit_port(unsigned number)
{
    static iproto_seven_bit_t adapters[MAX_PORTS];
    if (number >= MAX_PORTS || !board_port(number)) {
        return NULL;
    }
    iproto_port_t *port = &adapters[number].port;
    if (board_is_emulated()) {
        *port = *board_port(number);
        port->set_line = set_emulated_line;
    } else {
        iproto_seven_bit_init(&adapters[number], board_port(number));
    }
    return port;
}
