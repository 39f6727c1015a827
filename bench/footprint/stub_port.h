/* The least port that the compiler cannot see through: a UART of five registers. */
#ifndef BENCH_STUB_PORT_H
#define BENCH_STUB_PORT_H

#include <industrialproto/hal.h>

extern const iproto_port_t stub_port;

#endif
