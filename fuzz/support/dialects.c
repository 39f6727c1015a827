#include "dialects.h"

#include <industrialproto/dcon.h>
#include <industrialproto/ft12.h>
#include <industrialproto/im.h>
#include <industrialproto/modbus_diagnostics.h>
#include <industrialproto/modbus_identity.h>
#include <industrialproto/modbus_registers.h>
#include <industrialproto/owen.h>
#include <industrialproto/vfd.h>

#define SPARE                                                                                      \
    {                                                                                              \
        .key = UINT16_MAX                                                                          \
    }
#define BINDINGS(array) .bindings = (array), .binding_count = IPROTO_COUNT(array)

static iproto_status_t set_delimiter(void *context, uint8_t character)
{
    (void)context;
    REQUIRE(character != ':');
    return memory.faults[MEMORY_CHECK];
}

static const uint8_t long_text[IPROTO_MODBUS_MAX_SERVER_ID] = "fuzz";
static const iproto_modbus_server_id_t server_id = {long_text, sizeof long_text};
static const iproto_modbus_object_t objects[] = {
    IPROTO_MODBUS_TEXT_OBJECT(IPROTO_MODBUS_VENDOR_NAME, "vendor"),
    IPROTO_MODBUS_TEXT_OBJECT(IPROTO_MODBUS_PRODUCT_CODE, ""),
    IPROTO_MODBUS_TEXT_OBJECT(IPROTO_MODBUS_REVISION, "1.0"),
    {IPROTO_MODBUS_MODEL_NAME, 200, long_text},
    {IPROTO_MODBUS_FIRST_EXTENDED_OBJECT, IPROTO_MODBUS_MAX_OBJECT, long_text},
    {UINT8_MAX, 1, long_text},
};
static const iproto_modbus_identity_t identity = {objects, IPROTO_COUNT(objects)};
static iproto_modbus_diagnostic_state_t diagnostic_state;
static const iproto_counters_t counters = {.frames_received = 7, .overruns = 1};
static const iproto_modbus_diagnostics_t diagnostics = {
    .state = &diagnostic_state, .counters = &counters, .set_delimiter = set_delimiter};

static const iproto_modbus_function_t functions[] = {
    {IPROTO_MODBUS_READ_EXCEPTION_STATUS, false, iproto_modbus_serve_exception_status, long_text},
    {IPROTO_MODBUS_DIAGNOSTICS, false, iproto_modbus_serve_diagnostics, &diagnostics},
    {IPROTO_MODBUS_GET_EVENT_COUNTER, false, iproto_modbus_serve_event_counter, &diagnostics},
    {IPROTO_MODBUS_GET_EVENT_LOG, false, iproto_modbus_serve_event_log, &diagnostics},
    {IPROTO_MODBUS_REPORT_SERVER_ID, false, iproto_modbus_serve_server_id, &server_id},
    {IPROTO_MODBUS_READ_FILE, false, iproto_modbus_serve_read_file, &memory_files},
    {IPROTO_MODBUS_WRITE_FILE, true, iproto_modbus_serve_write_file, &memory_files},
    {IPROTO_MODBUS_MASK_WRITE, true, iproto_modbus_serve_mask_write, NULL},
    {IPROTO_MODBUS_READ_WRITE_REGISTERS, true, iproto_modbus_serve_read_write, NULL},
    {IPROTO_MODBUS_READ_FIFO, false, iproto_modbus_serve_fifo, NULL},
    {IPROTO_MODBUS_ENCAPSULATED, false, iproto_modbus_serve_identity, &identity},
};
static const iproto_modbus_options_t modbus = {functions, IPROTO_COUNT(functions),
                                               iproto_modbus_keep_diagnostics, &diagnostics};

static iproto_binding_t owen_bindings[] = {
    SPARE,
    {.key = 1},
    {.key = 2, .type = IPROTO_F32, .format = IPROTO_OWEN_F24, .count = 4},
    {.key = 3, .type = IPROTO_I32, .format = IPROTO_OWEN_DOT, .length = 2},
    {.key = 4, .type = IPROTO_I16, .format = IPROTO_OWEN_BCD, .length = 1},
    {.key = 5, .type = IPROTO_TEXT, .length = 13, .count = 2},
    {.key = 6,
     .type = IPROTO_F32,
     .format = IPROTO_OWEN_F32T | IPROTO_OWEN_BY_ADDRESS,
     .count = 2,
     .stride = 3},
    {.key = 7, .format = IPROTO_OWEN_COMMAND},
};
static const iproto_owen_options_t owen = {BINDINGS(owen_bindings)};

static iproto_binding_t dcon_bindings[] = {
    SPARE,
    {.key = IPROTO_DCON_VALUES, .address = 16, .type = IPROTO_F32, .count = 16},
    {.key = IPROTO_DCON_FULL_SCALE, .address = 5, .type = IPROTO_I16, .length = 1},
    {.key = IPROTO_DCON_NAME, .address = 16, .type = IPROTO_TEXT, .length = IPROTO_DCON_MAX_TEXT},
    {.key = IPROTO_DCON_VERSION, .address = 6, .type = IPROTO_TEXT, .length = 5},
    {.key = IPROTO_DCON_DIGITAL, .address = 4},
    {.key = IPROTO_DCON_ADDRESS, .address = 0},
    {.key = IPROTO_DCON_TYPE, .address = 1},
    {.key = IPROTO_DCON_BAUD, .address = 2},
    {.key = IPROTO_DCON_FORMAT, .address = 3},
};
static const iproto_dcon_options_t dcon = {BINDINGS(dcon_bindings)};

static const iproto_binding_t ft12_flags = {.address = 2};
static iproto_binding_t ft12_bindings[] = {
    SPARE,
    {.key = IPROTO_FT12_KEY('U', 0), .type = IPROTO_F32, .format = IPROTO_FT12_MEASUREMENT},
    {.key = IPROTO_FT12_KEY('I', 0), .type = IPROTO_I32},
    {.key = IPROTO_FT12_KEY('P', '_'), .type = IPROTO_I16},
    {.key = IPROTO_FT12_KEY(0x80, 0), .format = IPROTO_FT12_ADDRESS},
    {.key = IPROTO_FT12_KEY(0x81, 0), .address = 4, .type = IPROTO_F32},
    {.key = IPROTO_FT12_KEY(0x91, 0), .address = 4, .type = IPROTO_F32},
    {.key = IPROTO_FT12_KEY(0x82, 0), .address = 6, .type = IPROTO_I32},
    {.key = IPROTO_FT12_KEY(0x92, 0), .address = 6, .type = IPROTO_I32},
    {.key = IPROTO_FT12_KEY(0x8E, 0), .address = 16, .format = IPROTO_FT12_CELLS, .count = 32},
    {.key = IPROTO_FT12_KEY(0x9E, 0), .address = 16, .format = IPROTO_FT12_CELLS, .count = 32},
};
static const iproto_ft12_options_t ft12 = {BINDINGS(ft12_bindings), .flags = &ft12_flags};

static iproto_binding_t im_bindings[] = {
    SPARE,
    {.key = 1},
    {.key = 2, .address = 1, .type = IPROTO_U32, .order = IPROTO_CDAB},
    {.key = 3, .address = 3, .type = IPROTO_TEXT, .length = IPROTO_IM_SERIAL_LENGTH},
    {.key = 4, .address = 8, .format = IPROTO_IM_SWITCH},
    {.key = 5, .address = 9, .access = IPROTO_ACCESS_READ},
};
static const iproto_im_options_t im = {BINDINGS(im_bindings)};

static iproto_binding_t vfd_bindings[] = {
    SPARE,
    {.key = 0, .address = 16, .count = 100},
    {.key = IPROTO_VFD_KEY_SAVED, .address = 16, .count = 100},
    {.key = IPROTO_VFD_KEY_CONTROL, .count = 5},
};
static const iproto_vfd_options_t vfd = {BINDINGS(vfd_bindings)};

#define PROBE(literal) (literal), sizeof(literal) - 1U
#define MODBUS &modbus, NULL, PROBE("\x03\x00\x00\x00\x02")
#define OWEN &owen, owen_bindings, PROBE("\x00\x01")
#define DCON &dcon, dcon_bindings, PROBE("$2")
#define VFD &vfd, vfd_bindings, PROBE("\x01\x10\x00\x00\x07\x00\x00\x00")

const dialect_t dialects[DIALECTS] = {
    [DIALECT_RTU] = {&iproto_rtu_server, &iproto_rtu_client, MODBUS},
    [DIALECT_ASCII] = {&iproto_ascii_server, &iproto_ascii_client, MODBUS},
    [DIALECT_ASCII_ANY_END] = {&iproto_ascii_any_end_server, &iproto_ascii_client, MODBUS},
    [DIALECT_TCP] = {&iproto_tcp_server, &iproto_tcp_client, MODBUS},
    [DIALECT_OWEN] = {&iproto_owen_server, &iproto_owen_client, OWEN},
    [DIALECT_OWEN11] = {&iproto_owen11_server, &iproto_owen11_client, OWEN},
    [DIALECT_DCON] = {&iproto_dcon_server, &iproto_dcon_client, DCON},
    [DIALECT_DCON_PLAIN] = {&iproto_dcon_plain_server, &iproto_dcon_plain_client, DCON},
    [DIALECT_FT12] = {&iproto_ft12_server, &iproto_ft12_client, &ft12, ft12_bindings, PROBE("U")},
    [DIALECT_IM] = {&iproto_im_server, &iproto_im_client, &im, im_bindings, PROBE("\x10\x01\x01")},
    [DIALECT_VFD] = {&iproto_vfd_server, &iproto_vfd_client, VFD},
    [DIALECT_VFD_ASCII] = {&iproto_vfd_ascii_server, &iproto_vfd_ascii_client, VFD},
};

void dialects_reset(void)
{
    memory_reset();
    diagnostic_state = (iproto_modbus_diagnostic_state_t){0};
    for (size_t i = 0; i < DIALECTS; i++) {
        if (dialects[i].spare) {
            *dialects[i].spare = (iproto_binding_t)SPARE;
        }
    }
}

iproto_service_t dialect_service(const dialect_t *dialect)
{
    return (iproto_service_t){dialect->server, &memory_map, dialect->options, SERVED_ADDRESS, 2};
}

void dialect_probe(const dialect_t *dialect, iproto_request_t *request)
{
    REQUIRE(iproto_request_raw(request, dialect->client, SERVED_ADDRESS,
                               (const uint8_t *)dialect->probe,
                               dialect->probe_length) == IPROTO_OK);
}
