/* The MV110-8AC's points, and where each protocol has them. */
#include "drivers.h"
#include "parameters.h"

#include <industrialproto/dcon.h>
#include <industrialproto/devices/mv110.h>
#include <industrialproto/modbus.h>

#define CHANNELS 8U
#define MAX_SIGNAL 60

#define KIND_OF(held)                                                                              \
    ((held) == IPROTO_F32    ? IPROTO_KIND_REAL                                                    \
     : (held) == IPROTO_TEXT ? IPROTO_KIND_TEXT                                                    \
                             : IPROTO_KIND_INTEGER)

#define NAMED(row, title, values, text)                                                            \
    .name = (title), .about = (text), .id = (row), .first = (values) > 1 ? 1 : 0,                  \
    .count = (values) > 1 ? (values) : 0

#define SETTING(row, title, at, words, values, held, hash, sent, text, least, most, ...)           \
    {NAMED(MV110_##row, title, values, text),                                                      \
     .unit = MV110_##row == MV110_TIME_CONSTANT || MV110_##row == MV110_REPLY_DELAY ? "ms" : NULL, \
     .min = (least), .max = (most), .kind = KIND_OF(IPROTO_##held)},

#define ORDER(row, title, at, words, values, held, hash, sent, text)                               \
    {NAMED(MV110_##row, title, values, text), .access = IPROTO_ACCESS_WRITE},

#define READING(row, title, at, words, values, held, hash, sent, text)                             \
    {NAMED(MV110_##row, title, values, text), .kind = KIND_OF(IPROTO_##held),                      \
     .access = IPROTO_ACCESS_READ},

/* clang-format off */
static const iproto_point_t points[] = {
    {NAMED(MV110_CHANNEL, "ch#", CHANNELS, "the measured value, scaled to Ain.L ... Ain.H"),
     .kind = IPROTO_KIND_REAL, .access = IPROTO_ACCESS_READ, .flags = IPROTO_POINT_MEASUREMENT},
    IPROTO_MV110_MEASUREMENTS(READING)
    {NAMED(MV110_TIME, "time", 1, "the time stamp, which counts 10 ms and wraps"),
     .kind = IPROTO_KIND_INTEGER, .access = IPROTO_ACCESS_READ},
    IPROTO_MV110_SETTINGS(SETTING)
    IPROTO_MV110_COMMANDS(ORDER)
    IPROTO_MV110_FACTS(READING)
    {NAMED(MV110_SIGNAL, "ch#.signal", CHANNELS, "the input, in mA or V"),
     .min = -MAX_SIGNAL, .max = MAX_SIGNAL, .kind = IPROTO_KIND_REAL, .flags = IPROTO_POINT_SIMULATED},
    {NAMED(MV110_HUM, "ch#.hum", CHANNELS, "the amplitude of 50 Hz on the input, in mA or V"),
     .max = MAX_SIGNAL, .kind = IPROTO_KIND_REAL, .flags = IPROTO_POINT_SIMULATED},
    {NAMED(MV110_JUMPER, "jumper", 1, "1 forces the factory's network settings"),
     .max = 1, .kind = IPROTO_KIND_INTEGER, .flags = IPROTO_POINT_SIMULATED},
};
/* clang-format on */

static unsigned row_of(const iproto_point_t *point)
{
    return point->id == MV110_CHANNEL ? MV110_VALUE : point->id;
}

static bool locate_modbus(const iproto_target_t *target, const iproto_point_t *point,
                          uint16_t element, iproto_place_t *place)
{
    const unsigned id = point->id == MV110_TIME ? MV110_STAMPED_INTEGER : row_of(point);
    const iproto_binding_t *row = &iproto_mv110_rows[id];
    (void)target;
    place->table = IPROTO_HOLDING_REGISTERS;
    place->key = (uint16_t)(row->address + element * row->stride);
    place->type = row->type;
    place->group = (uint8_t)(id < MV110_FIRST_MEASUREMENT ? id : MV110_FIRST_MEASUREMENT);
    place->bridges = true;
    if (point->id == MV110_TIME) {
        place->key++;
        place->type = IPROTO_U16;
    }
    return row->address < IPROTO_MV110_MODBUS_END;
}

static bool locate_owen(const iproto_target_t *target, const iproto_point_t *point,
                        uint16_t element, iproto_place_t *place)
{
    (void)target;
    if (point->id == MV110_TIME) {
        return false;
    }
    const iproto_binding_t *row = &iproto_mv110_rows[row_of(point)];
    place->key = row->key;
    place->format = (uint8_t)(row->format & ~IPROTO_OWEN_BY_ADDRESS);
    if (row->format & IPROTO_OWEN_BY_ADDRESS) {
        place->offset = (uint8_t)element;
    } else {
        place->indexed = row->count > 0;
        place->index = element;
    }
    return true;
}

static bool locate_dcon(const iproto_target_t *target, const iproto_point_t *point,
                        uint16_t element, iproto_place_t *place)
{
    (void)target;
    if (point->id == MV110_NAME || point->id == MV110_VERSION) {
        place->key = point->id == MV110_NAME ? IPROTO_DCON_NAME : IPROTO_DCON_VERSION;
        return true;
    }
    place->key = IPROTO_DCON_VALUES;
    place->index = element;
    place->length = CHANNELS;
    place->format = IPROTO_DCON_ONE_INVALID;
    return row_of(point) == MV110_VALUE;
}

#define ROUTE(client, steps, where, last)                                                          \
    {                                                                                              \
        .protocol = &(client), .driver = &(steps), .locate = (where), .line = {9600, 8, 0, 1},     \
        .address = 16, .max_address = (last)                                                       \
    }

static const iproto_route_t routes[] = {
    ROUTE(iproto_rtu_client, iproto_mv110_modbus_driver, locate_modbus, 247),
    ROUTE(iproto_ascii_client, iproto_mv110_modbus_driver, locate_modbus, 247),
    ROUTE(iproto_owen_client, iproto_mv110_owen_driver, locate_owen, 255),
    ROUTE(iproto_owen11_client, iproto_mv110_owen_driver, locate_owen, 2047),
    ROUTE(iproto_dcon_client, iproto_dcon_driver, locate_dcon, 255),
};

const iproto_device_t iproto_device_mv110_8ac = {
    .name = "mv110-8ac",
    .about = "OWEN MV110-8AC: eight analog inputs",
    .routes = routes,
    .route_count = IPROTO_COUNT(routes),
    .points = points,
    .point_count = IPROTO_COUNT(points),
};
