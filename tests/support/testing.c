#include "testing.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bytes_t bytes_of(const void *data, size_t length)
{
    bytes_t bytes = {.length = length};
    ck_assert_uint_le(length, sizeof bytes.data);
    if (length > 0) {
        memcpy(bytes.data, data, length);
    }
    return bytes;
}

bytes_t text(const char *characters)
{
    return bytes_of(characters, strlen(characters));
}

bytes_t joined(bytes_t first, bytes_t second)
{
    ck_assert_uint_le(first.length + second.length, sizeof first.data);
    memcpy(first.data + first.length, second.data, second.length);
    first.length += second.length;
    return first;
}

bytes_t hex(const char *digits)
{
    bytes_t bytes = {.length = 0};
    for (const char *word = digits; *(word += strspn(word, " ")) != '\0';) {
        char *rest = NULL;
        unsigned long repeats = strtoul(word, &rest, 10);
        if (*rest == 'x') {
            word = rest + 1;
        } else {
            repeats = 1;
        }
        const size_t length = strspn(word, "0123456789ABCDEFabcdef");
        if (length == 0 || length % 2 != 0 ||
            bytes.length + repeats * length / 2 > sizeof bytes.data) {
            ck_abort_msg("bad hex in a test: %s", digits);
        }
        for (size_t i = 0; i < repeats * length; i += 2) {
            const char pair[] = {word[i % length], word[i % length + 1], '\0'};
            bytes.data[bytes.length++] = (uint8_t)strtoul(pair, NULL, 16);
        }
        word += length;
    }
    return bytes;
}

const char *shown(bytes_t bytes)
{
    static char texts[4][3 * sizeof bytes.data + 1];
    static unsigned next;
    char *result = texts[next++ % 4];
    for (size_t i = 0; i < bytes.length; i++) {
        snprintf(result + 3 * i, 4, "%02X ", bytes.data[i]);
    }
    result[bytes.length ? 3 * bytes.length - 1 : 0] = '\0';
    return result;
}
