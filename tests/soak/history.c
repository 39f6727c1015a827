#include "history.h"

#include <stdbool.h>
#include <stdio.h>

#define FRAMES 8U
#define SHOWN 80U

typedef struct {
    uint8_t bytes[SHOWN];
    size_t length;
} excerpt_t;

static struct {
    uint32_t time_us;
    unsigned sender;
    bool damaged;
    excerpt_t sent;
    excerpt_t arrived;
} frames[FRAMES];

static unsigned latest;

static void append(excerpt_t *excerpt, uint8_t byte)
{
    if (excerpt->length < SHOWN) {
        excerpt->bytes[excerpt->length++] = byte;
    }
}

void history_begin_frame(uint32_t time_us, unsigned sender)
{
    latest = (latest + 1U) % FRAMES;
    frames[latest].time_us = time_us;
    frames[latest].sender = sender;
    frames[latest].damaged = false;
    frames[latest].sent.length = 0;
    frames[latest].arrived.length = 0;
}

void history_add_byte(uint8_t byte)
{
    append(&frames[latest].sent, byte);
}

void history_add_damage(const uint8_t *arrived, size_t length)
{
    frames[latest].damaged = true;
    for (size_t i = 0; i < length; i++) {
        append(&frames[latest].arrived, arrived[i]);
    }
}

static void print_bytes(const excerpt_t *excerpt)
{
    for (size_t i = 0; i < excerpt->length; i++) {
        printf(" %02X", excerpt->bytes[i]);
    }
    putchar('\n');
}

void history_print(void)
{
    for (unsigned age = FRAMES; age-- > 0;) {
        const unsigned i = (latest + FRAMES - age) % FRAMES;
        printf("%12lu us, from %3u:", (unsigned long)frames[i].time_us, frames[i].sender);
        print_bytes(&frames[i].sent);
        if (frames[i].damaged) {
            printf("%26s", "arrived as:");
            print_bytes(&frames[i].arrived);
        }
    }
}
