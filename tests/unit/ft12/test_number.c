/* The mantissa and exponent. */
#include "testing.h"

#include <float.h>
#include <industrialproto/ft12.h>
#include <math.h>

static const struct {
    double value;
    const char *bytes;
} known[] = {
    {220, "006E F9"},       {0, "0000 00"},        {-0.0, "0000 00"},     {1, "0040 F2"},
    {-1, "00C0 F2"},        {-0.75, "00A0 F1"},    {32767, "FF7F 00"},    {32767.49, "FF7F 00"},
    {32767.5, "0040 01"},   {-32767.5, "00C0 01"}, {16384.5, "0140 00"},  {16383.875, "0040 00"},
    {0x1p-114, "0040 80"},  {0x1p-128, "0100 80"}, {0x1p-129, "0100 80"}, {0x1.FFp-130, "0000 00"},
    {-0x1p-149, "0000 00"}, {FLT_MAX, "0040 72"},
};

START_TEST(writes_known_numbers)
{
    uint8_t number[3];
    assert_status(iproto_ft12_put_real(number, known[_i].value), IPROTO_OK);
    assert_bytes(bytes_of(number, 3), hex(known[_i].bytes));
    assert_status(iproto_ft12_put_f32(number, (float)known[_i].value), IPROTO_OK);
    assert_bytes(bytes_of(number, 3), hex(known[_i].bytes));
}
END_TEST

START_TEST(does_not_round_a_double_twice)
{
    uint8_t number[3];
    assert_status(iproto_ft12_put_real(number, nextafter(16384.5, 0)), IPROTO_OK);
    assert_bytes(bytes_of(number, 3), hex("0040 00"));
    assert_status(iproto_ft12_put_real(number, nextafter(ldexp(32767.5, 127), 0)), IPROTO_OK);
    assert_bytes(bytes_of(number, 3), hex("FF7F 7F"));
    assert_status(iproto_ft12_put_real(number, DBL_MIN / 4), IPROTO_OK);
    assert_bytes(bytes_of(number, 3), hex("0000 00"));
}
END_TEST

START_TEST(refuses_what_it_cannot_send_and_writes_nothing)
{
    const double bad[] = {NAN, INFINITY, -INFINITY, ldexp(32767.5, 127), -DBL_MAX};
    uint8_t number[3] = {1, 2, 3};
    for (size_t i = 0; i < IPROTO_COUNT(bad); i++) {
        assert_status(iproto_ft12_put_real(number, bad[i]), IPROTO_BAD_VALUE);
    }
    assert_status(iproto_ft12_put_f32(number, NAN), IPROTO_BAD_VALUE);
    assert_status(iproto_ft12_put_f32(number, -INFINITY), IPROTO_BAD_VALUE);
    assert_bytes(bytes_of(number, 3), hex("0102 03"));
}
END_TEST

static bool reads_exactly(int mantissa, int exponent)
{
    const uint8_t number[] = {(uint8_t)mantissa, (uint8_t)((unsigned)mantissa >> 8),
                              (uint8_t)exponent};
    const double wanted = ldexp(mantissa, exponent);
    double real = 1;
    float single = 1;
    const iproto_status_t status = iproto_ft12_get_f32(number, &single);
    return iproto_ft12_get_real(number, &real) == IPROTO_OK && real == wanted &&
           (fabs(wanted) > FLT_MAX ? status == IPROTO_BAD_VALUE
                                   : status == IPROTO_OK && single == wanted);
}

START_TEST(reads_any_mantissa_at_any_exponent)
{
    for (int exponent = -128; exponent <= 127; exponent++) {
        bool good = reads_exactly(0, exponent) && reads_exactly(-1, exponent) &&
                    reads_exactly(32767, exponent);
        for (int mantissa = -32768; mantissa <= 32767; mantissa += 251) {
            good = good && reads_exactly(mantissa, exponent);
        }
        ck_assert_msg(good, "exponent %d", exponent);
    }
}
END_TEST

static bool is_nearest(const uint8_t *number, double value)
{
    const int mantissa = (int16_t)iproto_get_le16(number);
    const int exponent = number[2] > 127 ? number[2] - 256 : number[2];
    if (mantissa == 0) {
        return exponent == 0 && fabs(value) < 0x1p-129;
    }
    return mantissa == round(ldexp(value, -exponent)) && mantissa != -32768 &&
           (fabs(ldexp(value, -exponent)) >= 16383.75 || exponent == -128);
}

START_TEST(writes_the_nearest_over_the_whole_range)
{
    uint8_t number[3];
    for (uint32_t bits = 0; bits < 0x7F800000U; bits += 20011) {
        const float value = iproto_f32_from_bits(bits | bits << 31);
        const double wide = ldexp(value, 13) * 1.0000001;
        if (iproto_ft12_put_f32(number, value) != IPROTO_OK || !is_nearest(number, value) ||
            iproto_ft12_put_real(number, wide) != IPROTO_OK || !is_nearest(number, wide)) {
            ck_abort_msg("%a", (double)value);
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, writes_known_numbers, 0, IPROTO_COUNT(known));
    tcase_add_test(tests, does_not_round_a_double_twice);
    tcase_add_test(tests, refuses_what_it_cannot_send_and_writes_nothing);
    tcase_add_test(tests, reads_any_mantissa_at_any_exponent);
    tcase_add_test(tests, writes_the_nearest_over_the_whole_range);
}
