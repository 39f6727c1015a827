/* Items from a line of words. */
#ifndef TESTS_ITEMS_H
#define TESTS_ITEMS_H

#include "testing.h"

#include <industrialproto/device.h>

/* Takes NAME, NAME=NUMBER or NAME='TEXT, with spaces between, and returns how many. Fails the test
 * if the device lacks a name or there are more than `room`. */
size_t items_from(const char *words, const iproto_target_t *target, iproto_item_t *items,
                  size_t room);

#endif
