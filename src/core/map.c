#include <industrialproto/map.h>

iproto_status_t iproto_map_check(const iproto_map_t *map, const iproto_range_t *range,
                                 const uint16_t *words)
{
    if (!map->write) {
        return IPROTO_READ_ONLY;
    }
    return map->check ? map->check(map->context, range, words) : IPROTO_OK;
}

iproto_status_t iproto_map_apply(const iproto_map_t *map, const iproto_range_t *range,
                                 const uint16_t *words)
{
    return map->write ? map->write(map->context, range, words) : IPROTO_READ_ONLY;
}

iproto_status_t iproto_map_commit(const iproto_map_t *map, iproto_status_t outcome)
{
    return map->commit ? map->commit(map->context, outcome) : outcome;
}
