/* A Modbus RTU server with functions 01-06, 15 and 16 over arrays. */
#include "stub_port.h"

#include <industrialproto/modbus.h>

#define CELLS 64U

uint16_t cells_by_table[4][CELLS];

static uint16_t *locate(const iproto_range_t *range)
{
    return (uint32_t)range->address + range->count <= CELLS
               ? cells_by_table[range->table] + range->address
               : NULL;
}

static iproto_status_t read_cells(void *context, const iproto_range_t *range, uint16_t *words)
{
    const uint16_t *cells = locate(range);
    (void)context;
    if (!cells) {
        return IPROTO_NO_SUCH_ADDRESS;
    }
    for (size_t i = range->count; i-- > 0;) {
        if (range->table >= IPROTO_COILS) {
            words[i / 16U] = (uint16_t)(words[i / 16U] << 1 | cells[i]);
        } else {
            words[i] = cells[i];
        }
    }
    return IPROTO_OK;
}

static iproto_status_t write_cells(void *context, const iproto_range_t *range,
                                   const uint16_t *words)
{
    uint16_t *cells = locate(range);
    (void)context;
    if (!cells) {
        return IPROTO_NO_SUCH_ADDRESS;
    }
    for (size_t i = range->count; i-- > 0;) {
        cells[i] = range->table >= IPROTO_COILS ? iproto_get_bit(words, i) : words[i];
    }
    return IPROTO_OK;
}

static const iproto_map_t map = {.read = read_cells, .write = write_cells};
static const iproto_service_t service = {.protocol = &iproto_rtu_server, .map = &map, .address = 1};
static uint16_t buffer[IPROTO_BUFFER_WORDS(IPROTO_RTU_MAX_FRAME)];
static const iproto_server_config_t config = {
    .link = {.port = &stub_port,
             .listener = &iproto_listen_timed,
             .buffer = buffer,
             .buffer_size = sizeof buffer},
    .services = &service,
    .service_count = 1,
};
static iproto_server_t server;

int main(void)
{
    iproto_server_init(&server, &config);
    for (;;) {
        iproto_server_poll(&server, NULL);
    }
}
