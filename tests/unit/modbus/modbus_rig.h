/* What the Modbus tests share. */
#ifndef TESTS_MODBUS_RIG_H
#define TESTS_MODBUS_RIG_H

#include "array_map.h"
#include "rig.h"

#include <industrialproto/modbus.h>

#define HOLDING array_map.cells[IPROTO_HOLDING_REGISTERS]
#define INPUTS array_map.cells[IPROTO_INPUT_REGISTERS]
#define COILS array_map.cells[IPROTO_COILS]
#define DISCRETES array_map.cells[IPROTO_DISCRETE_INPUTS]

/* Serves the array map as unit 1, over RTU and ASCII. */
void modbus_serve(int listener, const iproto_modbus_options_t *options);

void modbus_start_client(int listener);

#define assert_body(request, wanted)                                                               \
    assert_bytes(bytes_of((request).body, (request).length), wanted)

#endif
