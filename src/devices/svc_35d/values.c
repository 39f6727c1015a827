/* What the model and hosts both know: each point's code, and the values that it takes. */
#include "points.h"

#define BINDING(name, cell, code, im_format, ...)                                                  \
    {.key = (code), .address = (cell), .table = IPROTO_PRIVATE_TABLE, .format = (im_format)},

const iproto_binding_t iproto_svc35d_bindings[SVC35D_BINDING_COUNT] = {
    {.key = SVC35D_CODE_INPUTS,
     .address = SVC35D_CELL_inputs,
     .table = IPROTO_PRIVATE_TABLE,
     .access = IPROTO_ACCESS_READ},
    /* clang-format off */
    SVC35D_SETTINGS(BINDING)
    {.key = SVC35D_CODE_SERIAL,
     .address = SVC35D_CELL_serial,
     .table = IPROTO_PRIVATE_TABLE,
     .type = IPROTO_TEXT,
     .length = IPROTO_IM_SERIAL_LENGTH,
     .access = IPROTO_ACCESS_READ},
    /* clang-format on */
};

#define GREATEST(name, cell, code, im_format, unit, max, about) [cell] = (max),

bool iproto_svc35d_accepts(unsigned cell, uint16_t value)
{
    static const uint16_t greatest[] = {SVC35D_SETTINGS(GREATEST)};
    switch (cell) {
    case SVC35D_CELL_protocol:
        return value == IPROTO_SVC35D_IM || value == IPROTO_SVC35D_RTU;
    case SVC35D_CELL_modbus_format:
        return value == IPROTO_SVC35D_8N1 || value == IPROTO_SVC35D_8N2 ||
               value == IPROTO_SVC35D_8E1;
    default:
        return value <= greatest[cell];
    }
}
