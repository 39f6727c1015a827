/* FT1.2, and its numbers of mantissa and exponent. */
#include "../support/protocol.h"

#include <industrialproto/ft12.h>
#include <math.h>
#include <string.h>

static void read_reply(session_t *session, const iproto_reply_t *reply)
{
    uint16_t flags = 0;
    double number = 0;
    (void)session;
    REQUIRE(iproto_ft12_reply_flags(reply, &flags) == IPROTO_OK);
    REQUIRE(iproto_ft12_reply_number(reply, &number) == IPROTO_OK && isfinite(number));
}

static double value_of(const uint8_t *number)
{
    return ldexp((int16_t)iproto_get_le16(number), (int8_t)number[2]);
}

/* Any three bytes are read exactly, and a float that holds them agrees. */
static void check_reading(const uint8_t *number)
{
    double real = 0;
    float single = 0;
    REQUIRE(iproto_ft12_get_real(number, &real) == IPROTO_OK && real == value_of(number));
    if (iproto_ft12_get_f32(number, &single) == IPROTO_OK) {
        REQUIRE((double)single == real);
    } else {
        REQUIRE(fabs(real) >= 0x1p128);
    }
}

static void check_writing(double real)
{
    uint8_t number[3];
    uint8_t from_single[3];
    if (iproto_ft12_put_real(number, real) != IPROTO_OK) {
        REQUIRE(!(fabs(real) < 32767.5 * 0x1p127));
        return;
    }
    const int exponent = iproto_get_le16(number) ? (int8_t)number[2] : INT8_MIN;
    REQUIRE(fabs(value_of(number) - real) <= ldexp(0.5, exponent));
    REQUIRE(exponent == INT8_MIN || fabs(ldexp(value_of(number), -exponent)) >= 16384);
    if (fabs(real) < 0x1p127 && (double)(float)real == real) {
        REQUIRE(iproto_ft12_put_f32(from_single, (float)real) == IPROTO_OK);
        REQUIRE(memcmp(number, from_single, sizeof number) == 0);
    }
}

/* Functions 81 and 91 write and read a float; 82 and 92, an integer. */
static void number_comes_back(session_t *session, double real, unsigned which)
{
    iproto_request_t *request = &session->request;
    double back = 0;
    if (iproto_ft12_request_number(request, SERVED_ADDRESS, (uint8_t)(0x81U + which), real)) {
        return;
    }
    const double sent = value_of(request->body + 1);
    const bool fits = which ? sent == floor(sent) && sent >= INT32_MIN && sent <= INT32_MAX
                            : fabs(sent) < 0x1p128;
    REQUIRE(session_ask(session) == IPROTO_TIMEOUT);
    REQUIRE((memory.calls[MEMORY_CHECK] > 0) == fits);
    iproto_ft12_request_key(request, SERVED_ADDRESS, IPROTO_FT12_KEY(0x91U + which, 0));
    REQUIRE(session_ask(session) == IPROTO_OK);
    REQUIRE(iproto_ft12_reply_number(&session->master.reply, &back) == IPROTO_OK);
    REQUIRE(back == (memory.calls[MEMORY_COMMIT] > 0 ? sent : 0));
}

static void round_trip(session_t *session)
{
    uint8_t number[3];
    iproto_value_t value;
    double real = 0;
    take_exactly(session->input, number, sizeof number);
    check_reading(number);
    take_value(session->input, NULL, &value);
    iproto_value_get_real(&value, &real);
    check_writing(real);
    number_comes_back(session, real, take_flag(session->input));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const family_t family = {DIALECT_FT12, DIALECT_FT12, read_reply, round_trip, NULL};
    fuzz_protocol(&family, data, size);
    return 0;
}
