/* Firmware with a map of its own, served over Modbus RTU and OWEN on one port, and a setting that
 * survives a restart. On a board, the port and the storage would be the chip's. */
#include "bench.h"

#include <industrialproto/hal_sim_flash.h>
#include <industrialproto/modbus.h>
#include <industrialproto/owen.h>
#include <industrialproto/store.h>
#include <string.h>

enum { ADDRESS = 16, MAX_SETPOINT = 90, SECTOR_SIZE = 256 };
enum { SETPOINT = 0, TEMPERATURE = 1, REGISTERS = 3 }; /* holding registers; a float takes two */

#define SP IPROTO_OWEN_HASH('S', 'P', ' ', ' ')
#define PV IPROTO_OWEN_HASH('P', 'V', ' ', ' ')

static iproto_sim_node_t uart;
static iproto_sim_flash_t flash;

/* The firmware */

typedef struct settings {
    uint16_t setpoint;
} settings_t;

static settings_t settings;
static iproto_server_t server;

static const iproto_field_t fields[] = {IPROTO_FIELD(1, settings_t, setpoint)};
static const iproto_store_t store = {
    .storage = &flash.storage, .fields = fields, .field_count = IPROTO_COUNT(fields), .device = 1};

static bool exists(const iproto_range_t *range)
{
    return range->table == IPROTO_HOLDING_REGISTERS &&
           (uint32_t)range->address + range->count <= REGISTERS;
}

static iproto_status_t read_map(void *context, const iproto_range_t *range, uint16_t *words)
{
    uint16_t all[REGISTERS] = {[SETPOINT] = settings.setpoint};
    (void)context;
    if (!exists(range)) {
        return IPROTO_NO_SUCH_ADDRESS;
    }
    iproto_put_f32(&all[TEMPERATURE], IPROTO_ABCD, 21.5F);
    memcpy(words, &all[range->address], range->count * sizeof *words);
    return IPROTO_OK;
}

static iproto_status_t write_map(void *context, const iproto_range_t *range, const uint16_t *words)
{
    (void)context;
    if (!exists(range)) {
        return IPROTO_NO_SUCH_ADDRESS;
    }
    if (range->address != SETPOINT || range->count != 1) {
        return IPROTO_READ_ONLY;
    }
    const settings_t next = {.setpoint = words[0]};
    const iproto_status_t status =
        next.setpoint > MAX_SETPOINT ? IPROTO_BAD_VALUE : iproto_store_save(&store, &next);
    if (status == IPROTO_OK) {
        settings = next;
    }
    return status;
}

static const iproto_map_t map = {.read = read_map, .write = write_map};

static const iproto_binding_t parameters[] = {
    {.key = SP, .address = SETPOINT, .type = IPROTO_U16},
    {.key = PV, .address = TEMPERATURE, .type = IPROTO_F32, .access = IPROTO_ACCESS_READ},
};
static const iproto_owen_options_t owen = {.bindings = parameters,
                                           .binding_count = IPROTO_COUNT(parameters)};

static const iproto_service_t services[] = {
    {.protocol = &iproto_rtu_server, .map = &map, .address = ADDRESS},
    {.protocol = &iproto_owen_server, .map = &map, .options = &owen, .address = ADDRESS},
};

static void boot(void)
{
    static const settings_t defaults = {.setpoint = 20};
    static uint16_t buffer[IPROTO_BUFFER_WORDS(IPROTO_RTU_MAX_FRAME)];
    static const iproto_server_config_t config = {
        .link = {.port = &uart.port,
                 .listener = &iproto_listen_timed,
                 .buffer = buffer,
                 .buffer_size = sizeof buffer},
        .services = services,
        .service_count = IPROTO_COUNT(services),
    };
    settings = defaults;
    if (iproto_store_load(&store, &settings) != IPROTO_OK || settings.setpoint > MAX_SETPOINT) {
        settings = defaults;
    }
    EXPECT_OK(iproto_server_init(&server, &config));
}

/* A master that tries it */

static bench_t bench;

static double read_over_owen(uint16_t hash, iproto_owen_format_t format)
{
    iproto_request_t request;
    iproto_reply_t reply;
    iproto_owen_reading_t reading;
    double real = 0;
    EXPECT_OK(iproto_owen_request_read(&request, &iproto_owen_client, ADDRESS, hash,
                                       IPROTO_OWEN_NO_INDEX));
    EXPECT_OK(iproto_client_run(&bench.client, &request, &reply));
    EXPECT_OK(iproto_owen_reply_value(&request, &reply, format, &reading));
    EXPECT_OK(iproto_value_get_real(&reading.value, &real));
    return real;
}

static iproto_status_t set_over_rtu(uint16_t setpoint)
{
    iproto_request_t request;
    EXPECT_OK(iproto_modbus_request_write_one(&request, &iproto_rtu_client, ADDRESS,
                                              IPROTO_HOLDING_REGISTERS, SETPOINT, setpoint));
    return iproto_client_run(&bench.client, &request, NULL);
}

int main(void)
{
    static uint8_t memory[2 * SECTOR_SIZE];
    memset(memory, 0xFF, sizeof memory);
    iproto_sim_flash_init(&flash, memory, SECTOR_SIZE);
    bench_init(&bench, &iproto_listen_timed);
    bench_attach(&bench, &uart, &server);

    boot();
    EXPECT(read_over_owen(PV, IPROTO_OWEN_F32) == 21.5);
    EXPECT(read_over_owen(SP, IPROTO_OWEN_U16) == 20);
    EXPECT_OK(set_over_rtu(55));
    EXPECT(set_over_rtu(91) == IPROTO_REFUSED);
    EXPECT(iproto_client_reply(&bench.client)->code == IPROTO_MODBUS_ILLEGAL_VALUE);

    boot();
    const double setpoint = read_over_owen(SP, IPROTO_OWEN_U16);
    printf("The setpoint after a restart is %g.\n", setpoint);
    EXPECT(setpoint == 55);
    return 0;
}
