/* Simulated instruments on the rig's bus, for the rig's client to poll, scan and serve. */
#ifndef TESTS_PLANT_H
#define TESTS_PLANT_H

#include "rig.h"

#include <industrialproto/catalog.h>
#include <industrialproto/job.h>

#define PLANT_TIMEOUT_US 100000U

/* For inner loops. Check logs every assertion that holds, which costs more than a poll does. */
#define assert_often(condition) ((condition) ? (void)0 : (void)ck_abort_msg("%s", #condition))

typedef struct {
    iproto_target_t target;
    iproto_item_t items[16];
    size_t count;
} points_t;

typedef struct {
    iproto_sim_node_t node;
    const iproto_simulator_t *simulator;
    iproto_target_t target;
    iproto_storage_t storage;
    uint8_t memory[2 * IPROTO_SIMULATOR_SECTOR_SIZE];
    unsigned stores;
    void *state;
    bool dead;
} instrument_t;

/* What the client has sent. */
typedef struct {
    size_t count;
    bytes_t last;
    void (*hook)(bytes_t frame);
} sent_t;
extern sent_t plant_sent;

/* rig_init and rig_start_client, with PLANT_TIMEOUT_US and no wait after a timeout. */
void plant_init(const iproto_listener_t *listener);

/* `target` is "DEVICE ADDRESS PROTOCOL", and `words` are names or NAME=NUMBER between spaces. */
void plant_points(points_t *points, const char *target, const char *words);
instrument_t *plant_add(const char *target, const char *presets);
void plant_set(instrument_t *instrument, const char *assignments);

/* These block, and fail the test unless all goes well. */
double plant_read(const char *target, const char *name);
void plant_write(const char *target, const char *assignments);

/* For a config's `reopen`: succeeds unless the client's node is unplugged. */
bool plant_reopen(void *context);
extern unsigned plant_reopenings;

/* Lets time pass until that is over or a byte reaches the client. */
void plant_sleep(uint32_t sleep_us);

uint64_t plant_now_ms(void);

#endif
