/* A map over plain arrays, which records how it was called. */
#ifndef TESTS_ARRAY_MAP_H
#define TESTS_ARRAY_MAP_H

#include <industrialproto/map.h>

typedef struct {
    iproto_map_t map;
    uint16_t cells[4][65536]; /* by table; a coil or an input takes a whole cell */
    iproto_status_t answer;   /* if not IPROTO_OK, every call fails with it */
    unsigned reads;
    unsigned writes;
    iproto_range_t last;
} array_map_t;

extern array_map_t array_map;

#endif
