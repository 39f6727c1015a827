/* A master that polls two simulated instruments on one bus: a voltmeter over FT1.2 at 2400 baud,
 * and an analog input module over OWEN at 9600. For real ones, give the client a port from
 * hal_posix.h and iproto_listen_buffered. */
#include "bench.h"

#include <industrialproto/catalog.h>
#include <industrialproto/job.h>

typedef struct instrument {
    iproto_target_t target;
    iproto_item_t reading;

    iproto_sim_node_t node;
    const iproto_simulator_t *simulator;
    void *state;
} instrument_t;

static bench_t bench;

static uint32_t poll_simulator(void *context)
{
    const instrument_t *instrument = context;
    uint32_t sleep_us = 0;
    EXPECT_OK(instrument->simulator->poll(instrument->state, &sleep_us));
    return sleep_us;
}

static void set_up(instrument_t *instrument, const char *device, const char *protocol,
                   const char *point)
{
    EXPECT_OK(iproto_target_init(&instrument->target, iproto_device_find(device), protocol));
    EXPECT_OK(iproto_item_init(&instrument->reading, &instrument->target, point));

    const iproto_simulation_t simulation = {
        .target = instrument->target,
        .link = {.port = &instrument->node.port, .listener = &iproto_listen_timed},
    };
    iproto_sim_attach(&bench.bus, &instrument->node);
    instrument->node.task = poll_simulator;
    instrument->node.task_context = instrument;
    instrument->simulator = iproto_simulator_for(instrument->target.device);
    instrument->state = malloc(instrument->simulator->state_size);
    EXPECT(instrument->state != NULL);
    EXPECT_OK(instrument->simulator->start(instrument->state, &simulation));
}

/* A signal is a point that no protocol reaches, but that a simulator takes. */
static void set_signal(instrument_t *instrument, const char *name, double value)
{
    iproto_item_t item;
    EXPECT(iproto_item_init(&item, &instrument->target, name) == IPROTO_UNSUPPORTED);
    iproto_value_set_real(&item.value, value);
    EXPECT_OK(instrument->simulator->set(instrument->state, &item));
}

/* A read that succeeds may still bring a measurement that is not valid: see the item's status. */
static iproto_status_t show(instrument_t *instrument)
{
    iproto_item_t *item = &instrument->reading;
    double real = 0;
    EXPECT_OK(iproto_read(&bench.client, &instrument->target, item, 1));
    printf("%s %s: ", instrument->target.device->name, item->name);
    if (item->status == IPROTO_OK && iproto_value_get_real(&item->value, &real) == IPROTO_OK) {
        printf("%g%s%s\n", real, item->point->unit ? " " : "",
               item->point->unit ? item->point->unit : "");
    } else {
        puts(item->detail ? item->detail : iproto_status_text(item->status));
    }
    return item->status;
}

int main(void)
{
    static instrument_t meter;
    static instrument_t module;
    bench_init(&bench, &iproto_listen_timed);
    set_up(&meter, "eb3020", "ft12", "U");
    set_up(&module, "mv110-8ac", "owen", "ch1");

    EXPECT_OK(show(&meter));
    EXPECT(meter.reading.value.as.real == 220);
    EXPECT(show(&module) == IPROTO_INVALID); /* its channels are off as it leaves the factory */

    iproto_item_t items[2];
    EXPECT_OK(iproto_item_init(&items[0], &module.target, "ch1.In-t"));
    iproto_value_set_integer(&items[0].value, 1); /* 4-20 mA */
    EXPECT_OK(iproto_item_init(&items[1], &module.target, "INIT"));
    EXPECT_OK(iproto_write(&bench.client, &module.target, items, IPROTO_COUNT(items)));
    set_signal(&module, "ch1.signal", 16);
    iproto_sim_run(&bench.bus, 1000000);

    EXPECT_OK(show(&meter));
    EXPECT_OK(show(&module));
    EXPECT(module.reading.value.as.real == 75);
    free(meter.state);
    free(module.state);
    return 0;
}
