#ifndef TESTS_OWEN_LETTERS_H
#define TESTS_OWEN_LETTERS_H

#include "testing.h"

/* An OWEN frame from its bytes in hex, CRC included: only the spelling is changed. */
bytes_t letters(const char *digits);

/* A write is acknowledged with the same frame. For tests that include rig.h. */
#define assert_acknowledged(frame) assert_exchange(frame, frame)

#endif
