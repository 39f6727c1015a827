/* The map: a device's data, described once as callbacks and served by every protocol. */
#ifndef IPROTO_MAP_H
#define IPROTO_MAP_H

#include <industrialproto/status.h>
#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Tables from IPROTO_PRIVATE_TABLE to 255 are the device's own, reached only through bindings. */
typedef enum iproto_table {
    IPROTO_HOLDING_REGISTERS = 0,
    IPROTO_INPUT_REGISTERS = 1,
    IPROTO_COILS = 2,
    IPROTO_DISCRETE_INPUTS = 3,
    IPROTO_PRIVATE_TABLE = 16
} iproto_table_t;

/* The cells that a callback is asked for. `count` is at least 1, and a range never runs past
 * address 65535, though address + count may be 65536: add them as uint32_t. */
typedef struct iproto_range {
    uint16_t unit; /* the bus address being served; for a broadcast, the service's first */
    uint16_t address;
    uint16_t count;
    uint8_t table; /* an iproto_table_t */
    bool broadcast;
} iproto_range_t;

/* Callbacks are called once for a range, from the server's poll call. `words` holds a register
 * each, in the processor's byte order; coils and discrete inputs are packed from bit 0 of
 * words[0] (see iproto_get_bit), and start cleared for a read.
 *
 * Each returns IPROTO_OK or a reason, from IPROTO_NO_SUCH_ADDRESS to IPROTO_UNSUPPORTED. Any other
 * status, such as iproto_store_save's, is taken as IPROTO_FAILED. A write that fails must change
 * nothing. */
typedef struct iproto_map {
    void *context;

    /* Like the others, it is asked for any table and address, and must refuse those it lacks. */
    iproto_status_t (*read)(void *context, const iproto_range_t *range, uint16_t *words);

    /* NULL makes the map read-only. */
    iproto_status_t (*write)(void *context, const iproto_range_t *range, const uint16_t *words);

    /* Optional. Says whether `write` would accept these values, and changes nothing. It is called
     * before every write. A request that writes scattered places has all of them checked before
     * the first is written, so a map that refuses values needs this to keep it all or nothing. */
    iproto_status_t (*check)(void *context, const iproto_range_t *range, const uint16_t *words);

    /* Optional. Called once after the last write of a request, before the reply is made, with the
     * outcome so far. The place to store settings, or to undo the writes if `outcome` is a failure
     * or storing fails. Returns the outcome that the master is told. */
    iproto_status_t (*commit)(void *context, iproto_status_t outcome);
} iproto_map_t;

/* The calls below are for protocols and hooks. */

/* Calls `read`. IPROTO_WRITE_ONLY if the map has none. */
static inline iproto_status_t iproto_map_read(const iproto_map_t *map, const iproto_range_t *range,
                                              uint16_t *words)
{
    return map->read ? map->read(map->context, range, words) : IPROTO_WRITE_ONLY;
}

/* A whole request that writes one range: `check`, `write`, then `commit`. It is inline, or every
 * callback would have a further frame on the stack. */
static inline iproto_status_t iproto_map_write(const iproto_map_t *map, const iproto_range_t *range,
                                               const uint16_t *words)
{
    if (!map->write) {
        return IPROTO_READ_ONLY;
    }
    iproto_status_t status = map->check ? map->check(map->context, range, words) : IPROTO_OK;
    if (status != IPROTO_OK) {
        return status;
    }
    status = map->write(map->context, range, words);
    return map->commit ? map->commit(map->context, status) : status;
}

/* The three stages of a request that writes several ranges: check each; if all pass, apply each
 * until one fails; then commit once, with the outcome. */
iproto_status_t iproto_map_check(const iproto_map_t *map, const iproto_range_t *range,
                                 const uint16_t *words);
iproto_status_t iproto_map_apply(const iproto_map_t *map, const iproto_range_t *range,
                                 const uint16_t *words);
iproto_status_t iproto_map_commit(const iproto_map_t *map, iproto_status_t outcome);

#ifdef __cplusplus
}
#endif

#endif
