/* A plain DCON module: an array of registers, and a binding for every command. */
#include "../../core/bytes.h"
#include "../common.h"

#include <industrialproto/dcon.h>
#include <industrialproto/devices/generic_dcon.h>

#define STORED_DEVICE 0x44434F4EUL /* "DCON" */
#define CHANNELS 8U
#define TEXT_LENGTH 8U
#define PLUS_MINUS_10_V 0x08U /* the usual type code */
#define FULL_SCALE 10U
#define MIN_BAUD_CODE 3U

/* The registers. The setup comes first, in the order of its keys. */
enum {
    ADDRESS,
    TYPE,
    BAUD,
    FORMAT,
    SETUP_WORDS,
    DIGITAL = SETUP_WORDS,
    SCALE,
    NAME,
    VERSION = NAME + TEXT_LENGTH / 2U,
    VALUES = VERSION + TEXT_LENGTH / 2U,
    REGISTERS = VALUES + 2U * CHANNELS
};

typedef struct {
    uint16_t registers[REGISTERS];
    uint16_t next[SETUP_WORDS]; /* the setup as a request in progress would have it */
    iproto_store_t store;
    iproto_map_t map;
    iproto_service_t service;
    iproto_server_config_t config;
    iproto_server_t server;
    uint16_t buffer[IPROTO_BUFFER_WORDS(2U * IPROTO_DCON_MAX_FRAME)];
} state_t;

static const iproto_binding_t bindings[] = {
    {.key = IPROTO_DCON_VALUES, .address = VALUES, .type = IPROTO_F32, .count = CHANNELS},
    {.key = IPROTO_DCON_NAME, .address = NAME, .type = IPROTO_TEXT, .length = TEXT_LENGTH},
    {.key = IPROTO_DCON_VERSION, .address = VERSION, .type = IPROTO_TEXT, .length = TEXT_LENGTH},
    {.key = IPROTO_DCON_DIGITAL, .address = DIGITAL},
    {.key = IPROTO_DCON_ADDRESS, .address = ADDRESS},
    {.key = IPROTO_DCON_TYPE, .address = TYPE},
    {.key = IPROTO_DCON_BAUD, .address = BAUD},
    {.key = IPROTO_DCON_FORMAT, .address = FORMAT},
    {.key = IPROTO_DCON_FULL_SCALE, .address = SCALE},
};

static const iproto_dcon_options_t options = {
    .bindings = bindings, .binding_count = IPROTO_COUNT(bindings), .invalid = "+9999.9"};

static const iproto_field_t fields[] = {{.size = 2 * SETUP_WORDS, .id = 1, .width = 2}};

static bool is_valid(const uint16_t *setup)
{
    return (setup[ADDRESS] | setup[TYPE] | setup[FORMAT]) <= UINT8_MAX &&
           iproto_dcon_baud(setup[BAUD]) != 0 &&
           (setup[FORMAT] & IPROTO_DCON_DATA_FORMAT) <= IPROTO_DCON_HEX;
}

static iproto_status_t read_registers(void *context, const iproto_range_t *range, uint16_t *words)
{
    const state_t *state = context;
    iproto_bytes_move(words, state->registers + range->address, 2U * (size_t)range->count);
    return IPROTO_OK;
}

static iproto_status_t write_register(void *context, const iproto_range_t *range,
                                      const uint16_t *words)
{
    state_t *state = context;
    state->next[range->address] = words[0];
    return IPROTO_OK;
}

static iproto_status_t commit(void *context, iproto_status_t outcome)
{
    state_t *state = context;
    if (outcome == IPROTO_OK) {
        outcome = iproto_model_save(&state->store, state->next);
    }
    if (outcome == IPROTO_OK) {
        iproto_bytes_move(state->registers, state->next, sizeof state->next);
        state->service.address = state->registers[ADDRESS];
    }
    iproto_bytes_move(state->next, state->registers, sizeof state->next);
    return outcome;
}

static bool is_setting(const iproto_item_t *item)
{
    return item->point->id >= IPROTO_DCON_ADDRESS;
}

/* A setting goes to `next`. */
static iproto_status_t assign(state_t *state, const iproto_item_t *item)
{
    const iproto_binding_t *binding =
        iproto_binding_find(bindings, IPROTO_COUNT(bindings), item->point->id);
    const iproto_status_t status = iproto_check_preset(item);
    if (status != IPROTO_OK) {
        return status;
    }
    uint16_t *words = (is_setting(item) ? state->next : state->registers) + binding->address;
    iproto_value_to_words(&item->value, words + 2U * (size_t)item->element,
                          (iproto_type_t)binding->type, IPROTO_ABCD, 0);
    return is_valid(state->next) ? IPROTO_OK : IPROTO_BAD_VALUE;
}

static void put_text(uint16_t *words, const char *text)
{
    for (size_t i = 0; i < TEXT_LENGTH / 2U; i++) {
        words[i] = iproto_get_be16((const uint8_t *)text + 2U * i);
    }
}

static iproto_status_t take_target(uint16_t *setup, const iproto_target_t *target)
{
    setup[ADDRESS] = target->address;
    setup[TYPE] = PLUS_MINUS_10_V;
    setup[FORMAT] = target->route->protocol == &iproto_dcon_client ? IPROTO_DCON_CHECKSUM : 0U;
    if (target->address > UINT8_MAX) {
        return IPROTO_BAD_ARGUMENT;
    }
    for (setup[BAUD] = MIN_BAUD_CODE; iproto_dcon_baud(setup[BAUD]) != 0; setup[BAUD]++) {
        iproto_line_t line = target->line;
        line.baud = iproto_dcon_baud(setup[BAUD]);
        if (iproto_line_equal(&line, &target->line)) {
            return IPROTO_OK;
        }
    }
    return IPROTO_BAD_LINE_FORMAT;
}

/* Leaves the setup to start with in the registers. */
static iproto_status_t load(state_t *state)
{
    iproto_bytes_move(state->registers, state->next, sizeof state->next);
    const iproto_status_t status = iproto_model_load(&state->store, state->registers);
    if (status != IPROTO_OK || !is_valid(state->registers)) {
        iproto_bytes_move(state->registers, state->next, sizeof state->next);
    }
    iproto_bytes_move(state->next, state->registers, sizeof state->next);
    return status;
}

static iproto_status_t start(void *memory, const iproto_simulation_t *simulation)
{
    static const char name[TEXT_LENGTH + 1U] = "SIM-8AI";
    static const char version[TEXT_LENGTH + 1U] = "V1.00";
    state_t *state = memory;
    iproto_bytes_clear(state, sizeof *state);
    state->store = (iproto_store_t){simulation->storage, fields, 1, STORED_DEVICE};
    state->registers[SCALE] = FULL_SCALE;
    put_text(state->registers + NAME, name);
    put_text(state->registers + VERSION, version);
    iproto_status_t status = take_target(state->next, &simulation->target);
    for (size_t i = 0; status == IPROTO_OK && i < simulation->preset_count; i++) {
        status = assign(state, &simulation->presets[i]);
    }
    if (status == IPROTO_OK) {
        status = load(state);
    }
    if (status != IPROTO_OK) {
        return status;
    }
    state->map = (iproto_map_t){
        .context = state, .read = read_registers, .write = write_register, .commit = commit};
    state->service = (iproto_service_t){state->registers[FORMAT] & IPROTO_DCON_CHECKSUM
                                            ? &iproto_dcon_server
                                            : &iproto_dcon_plain_server,
                                        &state->map, &options, state->registers[ADDRESS], 1};
    state->config = (iproto_server_config_t){
        .link = simulation->link, .services = &state->service, .service_count = 1};
    state->config.link.buffer = state->buffer;
    state->config.link.buffer_size = sizeof state->buffer;
    state->config.link.line = simulation->target.line;
    state->config.link.line.baud = iproto_dcon_baud(state->registers[BAUD]);
    return iproto_server_init(&state->server, &state->config);
}

static iproto_status_t set(void *state, const iproto_item_t *item)
{
    const iproto_status_t status = assign(state, item);
    return is_setting(item) ? commit(state, status) : status;
}

static iproto_status_t poll(void *memory, uint32_t *sleep_us)
{
    state_t *state = memory;
    return iproto_server_poll(&state->server, sleep_us);
}

const iproto_simulator_t iproto_generic_dcon_simulator = {sizeof(state_t), start, set, poll};
