/* What is done to every instrument, through its simulator and with a flash memory. */
#ifndef FUZZ_INSTRUMENT_H
#define FUZZ_INSTRUMENT_H

#include "input.h"

/* Runs one of the devices that share a simulator with the one named. Time passes in steps of up to
 * 16 s times `time_scale`, which is small for a model that works through every sample. */
void fuzz_instrument(const char *device, double time_scale, const uint8_t *data, size_t size);

#endif
