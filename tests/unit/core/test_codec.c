/* Checksums, codecs, values and bindings. */
#include "../../../src/core/crc16.h"
#include "testing.h"

#include <industrialproto/binding.h>
#include <industrialproto/checksum.h>
#include <industrialproto/value.h>
#include <math.h>
#include <string.h>

START_TEST(checksums_have_their_check_values)
{
    const uint8_t *digits = (const uint8_t *)"123456789";
    ck_assert_uint_eq(iproto_crc16(digits, 9), 0x4B37);
    ck_assert_uint_eq(iproto_crc16_small(digits, 9), 0x4B37);
    ck_assert_uint_eq(iproto_crc16_fast(digits, 9), 0x4B37);
    ck_assert_uint_eq(iproto_crc32(iproto_crc32(0, digits, 4), digits + 4, 5), 0xCBF43926);
    ck_assert_uint_eq(iproto_sum8(digits, 9), 0xDD);
    ck_assert_uint_eq(iproto_xor8(digits, 9), 0x31);
}
END_TEST

START_TEST(the_small_and_the_fast_crc_agree_on_every_table_entry_and_length)
{
    for (size_t length = 1; length <= 23; length++) {
        for (size_t at = 0; at < length; at++) {
            uint8_t data[23] = {1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144, 233};
            unsigned differences = 0;
            for (unsigned value = 0; value < 256; value++) {
                data[at] = (uint8_t)value;
                differences += iproto_crc16_small(data, length) != iproto_crc16_fast(data, length);
            }
            ck_assert_uint_eq(differences, 0);
        }
    }
    ck_assert_uint_eq(iproto_crc16_fast((const uint8_t *)"", 0), 0xFFFF);
}
END_TEST

static const struct {
    iproto_type_t type;
    iproto_order_t order;
    uint16_t words[4];
    double number;
} numbers[] = {
    {IPROTO_BIT, IPROTO_DCBA, {1}, 1},
    {IPROTO_U16, IPROTO_ABCD, {0xFFFE}, 65534},
    {IPROTO_U16, IPROTO_BADC, {0x3412}, 0x1234},
    {IPROTO_I16, IPROTO_CDAB, {0x8000}, -32768},
    {IPROTO_U32, IPROTO_ABCD, {0xF102, 0x0304}, 0xF1020304},
    {IPROTO_U32, IPROTO_CDAB, {0x0304, 0xF102}, 0xF1020304},
    {IPROTO_U32, IPROTO_BADC, {0x02F1, 0x0403}, 0xF1020304},
    {IPROTO_U32, IPROTO_DCBA, {0x0403, 0x02F1}, 0xF1020304},
    {IPROTO_I32, IPROTO_ABCD, {0xFFFF, 0xFFFE}, -2},
    {IPROTO_U64, IPROTO_ABCD, {0x0001, 0x0203, 0x0405, 0x0607}, 0x01020304050607},
    {IPROTO_U64, IPROTO_CDAB, {0x0607, 0x0405, 0x0203, 0x0001}, 0x01020304050607},
    {IPROTO_U64, IPROTO_BADC, {0x0100, 0x0302, 0x0504, 0x0706}, 0x01020304050607},
    {IPROTO_U64, IPROTO_DCBA, {0x0706, 0x0504, 0x0302, 0x0100}, 0x01020304050607},
    {IPROTO_U64, IPROTO_ABCD, {0x8000, 0, 0, 0}, 9223372036854775808.0},
    {IPROTO_I64, IPROTO_ABCD, {0x8000, 0, 0, 0}, -9223372036854775808.0},
    {IPROTO_F32, IPROTO_CDAB, {0x0000, 0x4196}, 18.75},
    {IPROTO_F32, IPROTO_DCBA, {0x0000, 0x96C1}, -18.75},
    {IPROTO_F64, IPROTO_ABCD, {0x3FB9, 0x9999, 0x9999, 0x999A}, 0.1},
};

START_TEST(numbers_go_both_ways_in_every_order)
{
    iproto_value_t value;
    uint16_t words[4] = {0};
    double real = 0;
    assert_status(
        iproto_value_from_words(&value, numbers[_i].words, numbers[_i].type, numbers[_i].order, 0),
        IPROTO_OK);
    assert_status(iproto_value_get_real(&value, &real), IPROTO_OK);
    ck_assert_double_eq(real, numbers[_i].number);
    assert_status(iproto_value_to_words(&value, words, numbers[_i].type, numbers[_i].order, 0),
                  IPROTO_OK);
    ck_assert_mem_eq(words, numbers[_i].words, sizeof words);
}
END_TEST

static const struct {
    iproto_type_t type;
    double number;
} misfits[] = {
    {IPROTO_BIT, 2},      {IPROTO_U16, -1},           {IPROTO_U16, 65536},
    {IPROTO_U16, 1.5},    {IPROTO_U16, NAN},          {IPROTO_I16, 32768},
    {IPROTO_I16, -32769}, {IPROTO_U32, 4294967296.0}, {IPROTO_I32, 2147483648.0},
    {IPROTO_U64, -1},     {IPROTO_I64, 1e19},         {IPROTO_I64, -1e19},
    {IPROTO_F32, 3.5e38}, {IPROTO_F32, -3.5e38},      {IPROTO_TEXT, 1},
};

START_TEST(a_value_that_does_not_fit_is_refused)
{
    iproto_value_t value;
    uint16_t words[4] = {7};
    iproto_value_set_real(&value, misfits[_i].number);
    assert_status(iproto_value_to_words(&value, words, misfits[_i].type, IPROTO_ABCD, 2),
                  IPROTO_BAD_VALUE);
    ck_assert_uint_eq(words[0], 7);
}
END_TEST

START_TEST(the_greatest_float_as_printed_fits)
{
    iproto_value_t value;
    uint16_t words[2];
    iproto_value_set_real(&value, 3.4028235e38);
    assert_status(iproto_value_to_words(&value, words, IPROTO_F32, IPROTO_ABCD, 0), IPROTO_OK);
    ck_assert_uint_eq(iproto_get_u32(words, IPROTO_ABCD), 0x7F7FFFFF);
}
END_TEST

START_TEST(nan_and_infinity_are_not_values)
{
    static const uint16_t nan[] = {0x7FF8, 0, 0, 0};
    static const uint16_t infinity[] = {0xFF80, 0};
    iproto_value_t value;
    assert_status(iproto_value_from_words(&value, nan, IPROTO_F32, IPROTO_ABCD, 0), IPROTO_INVALID);
    assert_status(iproto_value_from_words(&value, nan, IPROTO_F64, IPROTO_ABCD, 0), IPROTO_INVALID);
    assert_status(iproto_value_from_words(&value, infinity, IPROTO_F32, IPROTO_ABCD, 0),
                  IPROTO_INVALID);
    assert_status(iproto_value_from_words(&value, nan, (iproto_type_t)99, IPROTO_ABCD, 0),
                  IPROTO_BAD_ARGUMENT);
}
END_TEST

START_TEST(text_is_padded_and_ends_at_a_nul)
{
    static const uint16_t wanted[] = {0x6142, 0x0079, 0};
    iproto_value_t value;
    uint16_t words[3] = {1, 1, 1};
    double real = 0;
    assert_status(iproto_value_set_text(&value, "Bay", 3), IPROTO_OK);
    assert_status(iproto_value_get_real(&value, &real), IPROTO_BAD_VALUE);
    assert_status(iproto_value_to_words(&value, words, IPROTO_F32, IPROTO_ABCD, 0),
                  IPROTO_BAD_VALUE);
    assert_status(iproto_value_to_words(&value, words, (iproto_type_t)99, IPROTO_ABCD, 0),
                  IPROTO_BAD_ARGUMENT);
    assert_status(iproto_value_to_words(&value, words, IPROTO_TEXT, IPROTO_BADC, 2),
                  IPROTO_BAD_VALUE);
    assert_status(iproto_value_to_words(&value, words, IPROTO_TEXT, IPROTO_BADC, 5), IPROTO_OK);
    ck_assert_mem_eq(words, wanted, sizeof words);
    assert_status(iproto_value_from_words(&value, wanted, IPROTO_TEXT, IPROTO_BADC, 6), IPROTO_OK);
    ck_assert_str_eq(value.as.text, "Bay");
    assert_status(iproto_value_from_words(&value, wanted, IPROTO_TEXT, IPROTO_ABCD, 1), IPROTO_OK);
    ck_assert_str_eq(value.as.text, "a");
    assert_status(iproto_value_from_words(&value, wanted, IPROTO_TEXT, IPROTO_ABCD, 251),
                  IPROTO_BAD_ARGUMENT);
    assert_status(iproto_value_set_text(&value, "", 251), IPROTO_NO_ROOM);
}
END_TEST

START_TEST(hex_works_in_place)
{
    uint8_t buffer[8] = {0x0A, 0xF9, 0x5C};
    iproto_hex_encode(buffer + 1, buffer, 3);
    ck_assert_str_eq((char *)buffer + 1, "0AF95C");
    buffer[3] = 'f';
    ck_assert(iproto_hex_decode(buffer, buffer + 1, 3));
    assert_bytes(bytes_of(buffer, 3), hex("0A F9 5C"));
    ck_assert(!iproto_hex_decode(buffer, (const uint8_t *)"0g", 1));
    ck_assert(!iproto_hex_decode(buffer, (const uint8_t *)"/0", 1));
    ck_assert_int_eq(iproto_upper_hex_value('a'), -1);
}
END_TEST

START_TEST(a_binding_leads_to_its_element)
{
    static const iproto_binding_t bindings[] = {
        {.key = 1,
         .address = 0x120,
         .type = IPROTO_F32,
         .count = 8,
         .stride = 3,
         .access = IPROTO_ACCESS_READ},
        {.key = 2,
         .address = 0xFFFC,
         .type = IPROTO_U32,
         .count = 3,
         .access = IPROTO_ACCESS_WRITE},
        {.key = 3, .table = IPROTO_PRIVATE_TABLE, .type = IPROTO_TEXT, .length = 9},
    };
    iproto_range_t range;
    ck_assert_ptr_null(iproto_binding_find(bindings, 3, 4));
    ck_assert_ptr_eq(iproto_binding_find(bindings, 3, 2), &bindings[1]);
    assert_status(iproto_binding_locate(&bindings[0], 7, false, &range), IPROTO_OK);
    ck_assert(range.address == 0x135 && range.count == 2);
    assert_status(iproto_binding_locate(&bindings[0], 8, false, &range), IPROTO_NO_SUCH_ADDRESS);
    assert_status(iproto_binding_locate(&bindings[0], 0, true, &range), IPROTO_READ_ONLY);
    assert_status(iproto_binding_locate(&bindings[1], 0, false, &range), IPROTO_WRITE_ONLY);
    assert_status(iproto_binding_locate(&bindings[1], 1, true, &range), IPROTO_OK);
    assert_status(iproto_binding_locate(&bindings[1], 2, true, &range), IPROTO_NO_SUCH_ADDRESS);
    assert_status(iproto_binding_locate(&bindings[2], 1, true, &range), IPROTO_NO_SUCH_ADDRESS);
    assert_status(iproto_binding_locate(&bindings[2], 0, true, &range), IPROTO_OK);
    ck_assert(range.table == IPROTO_PRIVATE_TABLE && range.count == 5);
}
END_TEST

START_TEST(a_map_without_callbacks_refuses)
{
    const iproto_map_t map = {0};
    const iproto_range_t range = {.count = 1};
    uint16_t word = 0;
    assert_status(iproto_map_read(&map, &range, &word), IPROTO_WRITE_ONLY);
    assert_status(iproto_map_write(&map, &range, &word), IPROTO_READ_ONLY);
    assert_status(iproto_map_check(&map, &range, &word), IPROTO_READ_ONLY);
    assert_status(iproto_map_apply(&map, &range, &word), IPROTO_READ_ONLY);
    assert_status(iproto_map_commit(&map, IPROTO_BUSY), IPROTO_BUSY);
}
END_TEST

/* The other tests compare statuses by their texts. */
START_TEST(every_status_has_a_text_of_its_own)
{
    unsigned known = 0;
    for (int a = 0; a < 100; a++) {
        const char *words = iproto_status_text((iproto_status_t)a);
        if (strcmp(words, "unknown status") == 0) {
            continue;
        }
        known++;
        for (int b = 0; b < a; b++) {
            ck_assert_str_ne(words, iproto_status_text((iproto_status_t)b));
        }
    }
    ck_assert_uint_eq(known, 30);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, checksums_have_their_check_values);
    tcase_add_test(tests, the_small_and_the_fast_crc_agree_on_every_table_entry_and_length);
    tcase_add_loop_test(tests, numbers_go_both_ways_in_every_order, 0, (int)IPROTO_COUNT(numbers));
    tcase_add_loop_test(tests, a_value_that_does_not_fit_is_refused, 0, (int)IPROTO_COUNT(misfits));
    tcase_add_test(tests, the_greatest_float_as_printed_fits);
    tcase_add_test(tests, nan_and_infinity_are_not_values);
    tcase_add_test(tests, text_is_padded_and_ends_at_a_nul);
    tcase_add_test(tests, hex_works_in_place);
    tcase_add_test(tests, a_binding_leads_to_its_element);
    tcase_add_test(tests, a_map_without_callbacks_refuses);
    tcase_add_test(tests, every_status_has_a_text_of_its_own);
}
