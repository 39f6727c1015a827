/* Records of the settings store, written without the store's own code. */
#ifndef FUZZ_RECORDS_H
#define FUZZ_RECORDS_H

#include "input.h"

#define RECORD_HEADER 20U
#define RECORD_LENGTH_AT 6U
#define RECORD_SEQUENCE_AT 12U

/* Makes both checksums right in the record at the start of `room` bytes, as far as it fits. */
void record_mend(uint8_t *record, size_t room);

/* Changes some bytes of a flash memory, and mends every record in it. */
void records_forge(input_t *input, uint8_t *memory, size_t size);

#endif
