#include "meter_rig.h"

#include "items.h"

#include <industrialproto/checksum.h>
#include <string.h>

meter_rig_t meter;

static const iproto_simulator_t *simulator;
static iproto_sim_node_t host;
static iproto_client_t client;
static iproto_client_config_t client_config;
static uint16_t host_buffer[IPROTO_BUFFER_WORDS(IPROTO_MAX_FRAME)];
static uint64_t state[1024];

void meter_tune_peer(iproto_line_t line)
{
    uint8_t heard[IPROTO_SIM_QUEUE];
    rig_wait_us(10000);
    rig_set_line(line);
    iproto_sim_receive(&rig.peer, heard, sizeof heard);
}

void meter_prepare(int listener, const char *device, const char *protocol, uint16_t address)
{
    memset(&meter, 0, sizeof meter);
    rig_init(listeners[listener]);
    assert_status(iproto_target_init(&meter.target, iproto_device_find(device), protocol),
                  IPROTO_OK);
    meter.target.address = address;
    simulator = iproto_simulator_for(meter.target.device);
    ck_assert_uint_le(simulator->state_size, sizeof state);
    rig_set_line(meter.target.line);
    memset(meter.memory, 0xFF, sizeof meter.memory);
    iproto_sim_flash_init(&meter.flash, meter.memory, IPROTO_SIMULATOR_SECTOR_SIZE);
    meter.simulation = (iproto_simulation_t){
        .target = meter.target, .link = rig.link, .storage = &meter.flash.storage};

    iproto_sim_attach(&rig.bus, &host);
    client_config = (iproto_client_config_t){.link = rig.link, .timeout_us = 200000};
    client_config.link.port = &host.port;
    client_config.link.buffer = host_buffer;
    client_config.link.buffer_size = sizeof host_buffer;
    client_config.link.trace_context = &meter.host_counters;
    assert_status(iproto_client_init(&client, &client_config), IPROTO_OK);
}

void meter_name(const char *words)
{
    meter.count = items_from(words, &meter.target, meter.items, IPROTO_COUNT(meter.items));
}

static uint32_t poll_simulator(void *context)
{
    uint32_t sleep_us = 0;
    meter.polls++;
    assert_status(simulator->poll(context, &sleep_us), IPROTO_OK);
    return sleep_us;
}

iproto_status_t meter_start(const char *words)
{
    meter_name(words);
    meter.simulation.presets = meter.items;
    meter.simulation.preset_count = meter.count;
    memset(state, 0xA5, sizeof state);
    const iproto_status_t status = simulator->start(state, &meter.simulation);
    rig.subject.task = status == IPROTO_OK ? poll_simulator : NULL;
    rig.subject.task_context = state;
    return status;
}

void meter_run(const char *device, const char *protocol, const char *words)
{
    meter_prepare(0, device, protocol, 1);
    assert_status(meter_start(words), IPROTO_OK);
}

iproto_status_t meter_set(const char *words)
{
    iproto_status_t status = IPROTO_OK;
    meter_name(words);
    for (size_t i = 0; i < meter.count && status == IPROTO_OK; i++) {
        status = simulator->set(state, &meter.items[i]);
    }
    rig_wait_us(1);
    return status;
}

static iproto_status_t run_job(const char *words, bool writing)
{
    meter_name(words);
    meter.host_counters.frames_sent = 0;
    const iproto_status_t status =
        (writing ? iproto_write : iproto_read)(&client, &meter.target, meter.items, meter.count);
    meter_tune_peer(rig.peer.line);
    return status;
}

iproto_status_t meter_read(const char *words)
{
    return run_job(words, false);
}

iproto_status_t meter_write(const char *words)
{
    return run_job(words, true);
}

static const iproto_value_t *value_of(const char *name)
{
    meter_read(name);
    ck_assert_msg(meter.items[0].status == IPROTO_OK, "%s: %s", name,
                  iproto_status_text(meter.items[0].status));
    return &meter.items[0].value;
}

double meter_number(const char *name)
{
    double number = 0;
    assert_status(iproto_value_get_real(value_of(name), &number), IPROTO_OK);
    return number;
}

const char *meter_text(const char *name)
{
    return value_of(name)->as.text;
}

void meter_load_image(bytes_t record)
{
    memcpy(meter.memory, record.data, record.length);
}

void meter_alter_image(size_t offset, uint8_t value)
{
    const size_t header = 20;
    const size_t length = iproto_get_le16(meter.memory + 6);
    meter.memory[offset] = value;
    const uint32_t crc = iproto_crc32(0, meter.memory + header, length);
    iproto_put_le16(meter.memory + header + length, (uint16_t)crc);
    iproto_put_le16(meter.memory + header + length + 2, (uint16_t)(crc >> 16));
}
