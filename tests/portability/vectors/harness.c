#include "harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const iproto_listener_t *listener;
static unsigned checks;
static unsigned failures;
static int last_line;

#ifdef __AVR__
#include <avr/interrupt.h>
#include <avr/sleep.h>

static int put(char character, FILE *stream)
{
    (void)stream;
    loop_until_bit_is_set(UCSR0A, UDRE0);
    UDR0 = character;
    return 0;
}

static void start(void)
{
    static FILE uart = FDEV_SETUP_STREAM(put, NULL, _FDEV_SETUP_WRITE);
    UCSR0B = _BV(TXEN0);
    stdout = &uart;
}

/* simavr ends when the processor sleeps with interrupts off. */
static void finish(void)
{
    cli();
    sleep_mode();
}

/* Where the compiler's traps lead. */
void abort(void)
{
    printf("an int overflowed after line %d, at %04x\n", last_line,
           2U * (unsigned)__builtin_return_address(0));
    for (;;) {
        finish();
    }
}
#else
static void start(void)
{
    setbuf(stdout, NULL);
}

static void finish(void)
{
}
#endif

void check(bool passed, int line)
{
    checks++;
    last_line = line;
    if (!passed) {
        failures++;
        printf("line %d fails, listening %s\n", last_line,
               listener == &iproto_listen_timed ? "timed" : "buffered");
    }
}

size_t parse_bytes(uint8_t *data, const char *written)
{
    size_t length = 0;
    if (*written == '=') {
        length = strlen(written + 1);
        memcpy(data, written + 1, length);
        return length;
    }
    for (char *end = NULL; *written; written = end) {
        data[length++] = (uint8_t)strtoul(written, &end, 16);
    }
    return length;
}

void check_bytes(const uint8_t *data, size_t length, const char *wanted, int line)
{
    static uint8_t bytes[IPROTO_MAX_FRAME];
    const bool same = parse_bytes(bytes, wanted) == length && memcmp(bytes, data, length) == 0;
    check(same, line);
    if (!same) {
        printf("it has");
        for (size_t i = 0; i < length; i++) {
            printf(" %02X", data[i]);
        }
        printf("\n");
    }
}

bool near(double value, double wanted)
{
    const double error = (value - wanted) / wanted;
    return error > -2e-7 && error < 2e-7;
}

int main(void)
{
    const iproto_listener_t *const listeners[] = {&iproto_listen_timed, &iproto_listen_buffered};
    const uint16_t one = 1;
    start();
    printf("%u-bit int, %u-bit double, %s-endian\n", 8U * (unsigned)sizeof(int),
           8U * (unsigned)sizeof(double), *(const uint8_t *)&one ? "little" : "big");
    for (size_t i = 0; i < IPROTO_COUNT(listeners); i++) {
        listener = listeners[i];
        memset(cells, 0, sizeof cells);
        run_vectors();
    }
    printf("%u checks, %u failed\n", checks, failures);
    finish();
    return failures ? EXIT_FAILURE : EXIT_SUCCESS;
}
