/* The map that the protocols serve. It holds each of them to what map.h promises a map. */
#ifndef FUZZ_MEMORY_H
#define FUZZ_MEMORY_H

#include "input.h"

#include <industrialproto/modbus_files.h>

/* Every table is a view of the same cells, which repeat up to the last address. */
#define MEMORY_CELLS 256U

/* This cell and its repeats are missing beyond the first 4096 addresses. */
#define MEMORY_HOLE 0x80U

/* No register takes this. */
#define MEMORY_BAD_VALUE 0xBADU

typedef enum {
    MEMORY_READ,
    MEMORY_CHECK,
    MEMORY_WRITE,
    MEMORY_COMMIT,
    MEMORY_STAGES
} memory_stage_t;

typedef struct {
    uint16_t cells[MEMORY_CELLS];
    uint16_t staged[MEMORY_CELLS]; /* what a commit makes them */
    iproto_status_t faults[MEMORY_STAGES];
    unsigned calls[MEMORY_STAGES];
    bool uncommitted;
    bool failed; /* a write has, since the last commit */
} memory_t;

extern memory_t memory;
extern const iproto_map_t memory_map;
extern const iproto_modbus_files_t memory_files;

void memory_reset(void);

/* Sets some cells, and has one stage fail or work again. */
void memory_take_change(input_t *input);

#endif
