/* A Modbus server with every cell of every table. */
#include "../../core/bytes.h"

#include <industrialproto/devices/generic_modbus.h>
#include <industrialproto/modbus.h>

#define CELLS 0x10000UL
#define MAX_UNIT 247U

typedef struct state {
    iproto_server_t server;
    iproto_server_config_t config;
    iproto_service_t service;
    iproto_map_t map;
    uint16_t buffer[IPROTO_BUFFER_WORDS(2U * IPROTO_MAX_FRAME)];
    uint16_t registers[2][CELLS];
    uint16_t bits[2][CELLS / 16U];
} state_t;

static iproto_status_t read_cells(void *context, const iproto_range_t *range, uint16_t *words)
{
    const state_t *state = context;
    for (size_t i = 0, cell = range->address; i < range->count; i++, cell++) {
        if (range->table < IPROTO_COILS) {
            words[i] = state->registers[range->table][cell];
        } else {
            iproto_put_bit(words, i,
                           iproto_get_bit(state->bits[range->table - IPROTO_COILS], cell));
        }
    }
    return IPROTO_OK;
}

static iproto_status_t write_cells(void *context, const iproto_range_t *range,
                                   const uint16_t *words)
{
    state_t *state = context;
    for (size_t i = 0, cell = range->address; i < range->count; i++, cell++) {
        if (range->table < IPROTO_COILS) {
            state->registers[range->table][cell] = words[i];
        } else {
            iproto_put_bit(state->bits[range->table - IPROTO_COILS], cell,
                           iproto_get_bit(words, i));
        }
    }
    return IPROTO_OK;
}

static iproto_status_t set(void *state, const iproto_item_t *item)
{
    const iproto_place_t *place = &item->place;
    const iproto_range_t range = {
        .table = place->table,
        .address = place->key,
        .count = iproto_type_words((iproto_type_t)place->type, place->length),
    };
    uint16_t words[IPROTO_MODBUS_MAX_READ_REGISTERS];
    const iproto_status_t status =
        iproto_value_to_words(&item->value, words, (iproto_type_t)place->type,
                              (iproto_order_t)place->order, place->length);
    return status == IPROTO_OK ? write_cells(state, &range, words) : status;
}

static iproto_status_t start(void *memory, const iproto_simulation_t *simulation)
{
    state_t *state = memory;
    const iproto_target_t *target = &simulation->target;
    if (target->address == 0 || target->address > MAX_UNIT) {
        return IPROTO_BAD_ARGUMENT;
    }
    iproto_bytes_clear(state, sizeof *state);
    for (size_t i = 0; i < simulation->preset_count; i++) {
        const iproto_status_t status = set(state, &simulation->presets[i]);
        if (status != IPROTO_OK) {
            return status;
        }
    }
    state->map = (iproto_map_t){.context = state, .read = read_cells, .write = write_cells};
    state->service = (iproto_service_t){
        .protocol = target->route->protocol == &iproto_ascii_client ? &iproto_ascii_server
                                                                    : &iproto_rtu_server,
        .map = &state->map,
        .address = target->address,
    };
    state->config = (iproto_server_config_t){
        .link = simulation->link, .services = &state->service, .service_count = 1};
    state->config.link.buffer = state->buffer;
    state->config.link.buffer_size = sizeof state->buffer;
    state->config.link.line = target->line;
    return iproto_server_init(&state->server, &state->config);
}

static iproto_status_t poll(void *memory, uint32_t *sleep_us)
{
    state_t *state = memory;
    return iproto_server_poll(&state->server, sleep_us);
}

const iproto_simulator_t iproto_generic_modbus_simulator = {sizeof(state_t), start, set, poll};
