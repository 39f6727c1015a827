/* An instrument of the 3020 family on the rig's subject, and a host on a node of its own. */
#ifndef TESTS_METER_RIG_H
#define TESTS_METER_RIG_H

#include "rig.h"

#include <industrialproto/catalog.h>
#include <industrialproto/hal_sim_flash.h>
#include <industrialproto/job.h>
#include <math.h>

typedef struct {
    iproto_simulation_t simulation; /* may be changed between meter_prepare and meter_start */
    iproto_target_t target;         /* the host's */
    iproto_sim_flash_t flash;
    uint8_t memory[2 * IPROTO_SIMULATOR_SECTOR_SIZE];
    iproto_item_t items[64]; /* of the latest read or write */
    size_t count;
    iproto_counters_t host_counters;
    unsigned polls;
} meter_rig_t;

extern meter_rig_t meter;

/* Makes a new bus and an erased flash. */
void meter_prepare(int listener, const char *device, const char *protocol, uint16_t address);

/* `words` are as for items_from. Starting again is a power cycle. */
iproto_status_t meter_start(const char *words);
iproto_status_t meter_set(const char *words);
iproto_status_t meter_read(const char *words);
iproto_status_t meter_write(const char *words);

/* Prepares and starts, with the timed listener, at address 1. */
void meter_run(const char *device, const char *protocol, const char *words);

/* Fills in meter.items, and nothing else. */
void meter_name(const char *words);

/* Reads one point, which must come out well. */
double meter_number(const char *name);
const char *meter_text(const char *name);

/* Gives the rig's peer a line format, and drops what it has heard so far. */
void meter_tune_peer(iproto_line_t line);

/* Puts a record in the flash; changes a byte of it, and mends its checksum. */
void meter_load_image(bytes_t record);
void meter_alter_image(size_t offset, uint8_t value);

#define assert_near(actual, wanted, percent)                                                       \
    ck_assert_double_eq_tol(actual, wanted, fabs((double)(wanted)) * (percent) / 100 + 1e-30)

#endif
