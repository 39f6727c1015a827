/* What every unit test uses: Check, literal bytes, and a main. */
#ifndef TESTS_TESTING_H
#define TESTS_TESTING_H

#include <check.h>
#include <industrialproto/hal.h>

typedef struct {
    uint8_t data[1100];
    size_t length;
} bytes_t;

/* Bytes from hex digits, with spaces anywhere between bytes. "3xA55A" repeats a word. */
bytes_t hex(const char *digits);

/* Bytes from a string, without its NUL. */
bytes_t text(const char *characters);

bytes_t bytes_of(const void *data, size_t length);
bytes_t joined(bytes_t first, bytes_t second);

/* Upper-case hex with spaces. It lasts for the next three calls. */
const char *shown(bytes_t bytes);

#define assert_bytes(actual, wanted) ck_assert_str_eq(shown(actual), shown(wanted))
#define assert_status(actual, wanted)                                                              \
    ck_assert_str_eq(iproto_status_text(actual), iproto_status_text(wanted))

/* Each test program defines this, and the common main runs what it adds. */
void add_tests(TCase *tests);

#endif
