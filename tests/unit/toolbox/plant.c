#include "plant.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

sent_t plant_sent;
unsigned plant_reopenings;

static instrument_t instruments[24];
static size_t instrument_count;

static void note_sent(void *context, iproto_trace_event_t event, const uint8_t *bytes,
                      size_t length)
{
    (void)context;
    if (event == IPROTO_TRACE_SENT) {
        plant_sent.count++;
        plant_sent.last = bytes_of(bytes, length);
        if (plant_sent.hook) {
            plant_sent.hook(plant_sent.last);
        }
    }
}

void plant_init(const iproto_listener_t *listener)
{
    rig_init(listener);
    rig.link.trace = note_sent;
    rig.client_config.timeout_us = PLANT_TIMEOUT_US;
    rig.client_config.settle_us = IPROTO_NO_DELAY;
    rig_start_client();
}

static void aim(iproto_target_t *target, const char *words)
{
    char device[32];
    char address[8];
    char protocol[32];
    ck_assert_int_eq(sscanf(words, "%31s %7s %31s", device, address, protocol), 3);
    assert_status(iproto_target_init(target, iproto_device_find(device), protocol), IPROTO_OK);
    target->address = (uint16_t)strtoul(address, NULL, 10);
}

static void take_words(points_t *points, const char *words)
{
    char word[64];
    int used = 0;
    for (points->count = 0; sscanf(words, "%63s%n", word, &used) == 1; words += used) {
        iproto_item_t *item = &points->items[points->count++];
        char *value = strchr(word, '=');
        if (value) {
            *value++ = '\0';
        }
        ck_assert_int_ne(iproto_item_init(item, &points->target, word), IPROTO_NOT_FOUND);
        if (value && item->point->kind == IPROTO_KIND_REAL) {
            iproto_value_set_real(&item->value, strtod(value, NULL));
        } else if (value) {
            iproto_value_set_integer(&item->value, strtol(value, NULL, 0));
        }
    }
}

void plant_points(points_t *points, const char *target, const char *words)
{
    aim(&points->target, target);
    take_words(points, words);
}

static uint32_t run_instrument(void *context)
{
    instrument_t *instrument = context;
    uint8_t unheard[IPROTO_SIM_QUEUE];
    uint32_t sleep_us = IPROTO_FOREVER;
    if (instrument->dead) {
        iproto_sim_receive(&instrument->node, unheard, sizeof unheard);
    } else {
        assert_often(instrument->simulator->poll(instrument->state, &sleep_us) == IPROTO_OK);
    }
    return sleep_us;
}

static iproto_status_t read_memory(void *context, uint32_t offset, uint8_t *data, size_t length)
{
    memcpy(data, ((instrument_t *)context)->memory + offset, length);
    return IPROTO_OK;
}

static iproto_status_t erase_memory(void *context, unsigned sector)
{
    instrument_t *instrument = context;
    memset(instrument->memory + sector * IPROTO_SIMULATOR_SECTOR_SIZE, 0xFF,
           IPROTO_SIMULATOR_SECTOR_SIZE);
    instrument->stores++;
    return IPROTO_OK;
}

static iproto_status_t program_memory(void *context, uint32_t offset, const uint8_t *data,
                                      size_t length)
{
    instrument_t *instrument = context;
    memcpy(instrument->memory + offset, data, length);
    instrument->stores++;
    return IPROTO_OK;
}

instrument_t *plant_add(const char *target, const char *presets)
{
    static points_t points;
    ck_assert_uint_lt(instrument_count, IPROTO_COUNT(instruments));
    instrument_t *instrument = &instruments[instrument_count++];
    plant_points(&points, target, presets);
    instrument->target = points.target;
    instrument->simulator = iproto_simulator_for(points.target.device);
    instrument->state = calloc(1, instrument->simulator->state_size);
    instrument->storage = (iproto_storage_t){
        instrument, IPROTO_SIMULATOR_SECTOR_SIZE, read_memory, erase_memory, program_memory, NULL};
    memset(instrument->memory, 0xFF, sizeof instrument->memory);
    iproto_sim_attach(&rig.bus, &instrument->node);
    const iproto_simulation_t simulation = {
        .target = points.target,
        .link = {.port = &instrument->node.port, .listener = rig.link.listener},
        .storage = &instrument->storage,
        .presets = points.items,
        .preset_count = points.count,
    };
    assert_status(instrument->simulator->start(instrument->state, &simulation), IPROTO_OK);
    instrument->node.task = run_instrument;
    instrument->node.task_context = instrument;
    return instrument;
}

void plant_set(instrument_t *instrument, const char *assignments)
{
    static points_t points;
    points.target = instrument->target;
    take_words(&points, assignments);
    for (size_t i = 0; i < points.count; i++) {
        assert_status(instrument->simulator->set(instrument->state, &points.items[i]), IPROTO_OK);
    }
}

double plant_read(const char *target, const char *name)
{
    static points_t points;
    double real = 0;
    plant_points(&points, target, name);
    assert_status(iproto_read(&rig.client, &points.target, points.items, 1), IPROTO_OK);
    assert_status(points.items[0].status, IPROTO_OK);
    assert_status(iproto_value_get_real(&points.items[0].value, &real), IPROTO_OK);
    return real;
}

void plant_write(const char *target, const char *assignments)
{
    static points_t points;
    plant_points(&points, target, assignments);
    assert_status(iproto_write(&rig.client, &points.target, points.items, points.count), IPROTO_OK);
}

bool plant_reopen(void *context)
{
    (void)context;
    plant_reopenings++;
    return !rig.subject.unplugged &&
           iproto_client_init(&rig.client, &rig.client_config) == IPROTO_OK;
}

void plant_sleep(uint32_t sleep_us)
{
    if (sleep_us > 0 && rig.subject.unplugged) {
        rig_wait_us(sleep_us);
    } else if (sleep_us > 0) {
        rig.subject.port.wait(&rig.subject, sleep_us);
    }
}

uint64_t plant_now_ms(void)
{
    return iproto_sim_elapsed_us(&rig.bus) / 1000U;
}
