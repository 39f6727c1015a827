#include "instrument_rig.h"

#include "items.h"

#include <industrialproto/catalog.h>
#include <industrialproto/job.h>
#include <string.h>

instrument_rig_t instrument;

static const iproto_simulator_t *simulator;
static uint64_t state[1024];

void instrument_aim(const iproto_device_t *device, const char *protocol)
{
    memset(&instrument, 0, sizeof instrument);
    memset(instrument.memory, 0xFF, sizeof instrument.memory);
    iproto_sim_flash_init(&instrument.flash, instrument.memory, IPROTO_SIMULATOR_SECTOR_SIZE);
    assert_status(iproto_target_init(&instrument.simulation.target, device, protocol), IPROTO_OK);
    rig_set_line(instrument.simulation.target.line);
    instrument.simulation.link = rig.link;
    instrument.simulation.storage = &instrument.flash.storage;
    simulator = iproto_simulator_for(device);
    ck_assert_uint_le(simulator->state_size, sizeof state);
}

static void name_items(const char *words)
{
    instrument.item_count = items_from(words, &instrument.simulation.target, instrument.items,
                                       IPROTO_COUNT(instrument.items));
}

static uint32_t poll_instrument(void *context)
{
    uint32_t sleep_us = 0;
    const iproto_status_t status = simulator->poll(context, &sleep_us);
    instrument.status = status == IPROTO_OK ? instrument.status : status;
    instrument.polls++;
    return status == IPROTO_PORT_LOST ? IPROTO_FOREVER : sleep_us;
}

iproto_status_t instrument_power_up(const char *presets)
{
    name_items(presets);
    instrument.simulation.presets = instrument.items;
    instrument.simulation.preset_count = instrument.item_count;
    iproto_sim_flash_restore(&instrument.flash);
    const iproto_status_t status = simulator->start(state, &instrument.simulation);
    rig.subject.task = status == IPROTO_OK ? poll_instrument : NULL;
    rig.subject.task_context = state;
    return status;
}

iproto_status_t instrument_set(const char *assignment)
{
    name_items(assignment);
    const iproto_status_t status = simulator->set(state, instrument.items);
    rig_wait_us(0);
    return status;
}

static iproto_client_t *start_host(const char *words)
{
    name_items(words);
    rig.client_config.link = rig.link;
    rig.client_config.link.port = &rig.peer.port;
    rig.client_config.link.trace = NULL;
    assert_status(iproto_client_init(&rig.client, &rig.client_config), IPROTO_OK);
    return &rig.client;
}

iproto_status_t instrument_host_read(const char *names)
{
    iproto_client_t *client = start_host(names);
    return iproto_read(client, &instrument.simulation.target, instrument.items,
                       instrument.item_count);
}

iproto_status_t instrument_host_write(const char *assignments)
{
    iproto_client_t *client = start_host(assignments);
    return iproto_write(client, &instrument.simulation.target, instrument.items,
                        instrument.item_count);
}
