/* OWEN's frames, hashes and words. */
#include "letters.h"

#include <industrialproto/owen.h>

static iproto_status_t check(bytes_t frame)
{
    return iproto_frame_check(&iproto_owen_framing, frame.data, frame.length);
}

START_TEST(hashes_every_name_of_the_mv110)
{
    static const struct {
        const char *name;
        uint16_t hash;
    } known[] = {
        {"In-t", 0x932D},  {"Peak", 0x6EB5},  {"OutF", 0x7FC6}, {"in.Fd", 0x1659},
        {"dP", 0xB3EB},    {"ComF", 0x0864},  {"bPS", 0xB760},  {"PrtY", 0xE8C4},
        {"Sbit", 0xB72E},  {"Rs.dL", 0xCBF5}, {"Addr", 0x9F62}, {"A.Len", 0x1ED2},
        {"Ain.L", 0x34E0}, {"Ain.H", 0xE2FD}, {"Aply", 0x8403}, {"INIT", 0x00E9},
        {"exit", 0x92ED},  {"n.Err", 0x0233}, {"dev", 0xD681},  {"ver", 0x2D5B},
        {"iRD", 0x3BC3},   {"iRDt", 0x7F65},  {"SRD", 0x69BE},  {"Read", 0x8784},
    };
    ck_assert_uint_eq(IPROTO_COUNT(known), 24);
    for (size_t i = 0; i < IPROTO_COUNT(known); i++) {
        uint16_t hash = 0;
        assert_status(iproto_owen_hash(known[i].name, &hash), IPROTO_OK);
        ck_assert_uint_eq(hash, known[i].hash);
    }
}
END_TEST

START_TEST(takes_either_case_and_refuses_what_is_no_name)
{
    static const char *const bad[] = {"", ".", ".A", "A..", "ABCDE", "A.B.C.D.E", "A+", "\xD0\x90"};
    uint16_t hash = 0;
    assert_status(iproto_owen_hash("DEV ", &hash), IPROTO_OK);
    ck_assert_uint_eq(hash, 0xD681);
    for (size_t i = 0; i < IPROTO_COUNT(bad); i++) {
        assert_status(iproto_owen_hash(bad[i], &hash), IPROTO_BAD_ARGUMENT);
        ck_assert_uint_eq(hash, 0xD681);
    }
}
END_TEST

START_TEST(seals_opens_and_unpacks)
{
    bytes_t frame = hex("1010 D681");
    iproto_owen_message_t message;
    frame.length = iproto_owen_framing.seal(frame.data, frame.length);
    assert_bytes(frame, text("#HGHGTMOHPGMO\r"));

    frame = text("123456789");
    frame.length = iproto_owen_framing.seal(frame.data, frame.length);
    assert_bytes(frame, letters("313233343536373839 B581"));

    frame = letters("7D23 9107 010203 7D6D");
    assert_status(check(frame), IPROTO_OK);
    frame.length = iproto_owen_framing.open(frame.data, frame.length);
    assert_status(iproto_owen_unpack(&message, frame.data, frame.length), IPROTO_OK);
    ck_assert_uint_eq(message.address, 1001);
    ck_assert_uint_eq(message.hash, 0x9107);
    ck_assert(!message.reads);
    assert_bytes(bytes_of(message.data, message.length), hex("010203"));
    assert_status(iproto_owen_unpack(&message, frame.data, frame.length - 1), IPROTO_BAD_FRAME);
    assert_status(iproto_owen_unpack(&message, frame.data, 1), IPROTO_BAD_FRAME);

    message.reads = true;
    frame.length = iproto_owen_pack(frame.data, &message);
    assert_bytes(frame, hex("7D33 9107 010203"));
    message.length = 16;
    ck_assert_uint_eq(iproto_owen_pack(frame.data, &message), 0);
    message = (iproto_owen_message_t){.address = 2048};
    ck_assert_uint_eq(iproto_owen_pack(frame.data, &message), 0);
}
END_TEST

START_TEST(finds_every_flipped_bit_in_the_longest_frame)
{
    const bytes_t sound = letters("010F D681 A5A5A5A5A5A5A5A5A5A5A5A5A5A5A5 DA17");
    ck_assert_uint_eq(sound.length, IPROTO_OWEN_MAX_FRAME);
    assert_status(check(sound), IPROTO_OK);
    for (size_t bit = 0; bit < 8 * sound.length; bit++) {
        bytes_t frame = sound;
        frame.data[bit / 8] ^= (uint8_t)(1U << bit % 8);
        ck_assert_int_ne(check(frame), IPROTO_OK);
    }
    assert_status(check(text("#HGHGTMOHPGMP\r")), IPROTO_BAD_CHECKSUM);
    assert_status(check(text("#HGHGTMOHPGM\r")), IPROTO_BAD_FRAME);
    assert_status(check(text("#HGHGTMOHPGMO")), IPROTO_BAD_FRAME);
    assert_status(check(text("#hghgtmohpgmo\r")), IPROTO_BAD_FRAME);
}
END_TEST

START_TEST(has_words_for_errors_and_exceptions)
{
    ck_assert_str_eq(iproto_owen_error_text(0x28), "unknown parameter");
    ck_assert_str_eq(iproto_owen_error_text(0x38), iproto_owen_error_text(0x3F));
    ck_assert_ptr_null(iproto_owen_error_text(0x37));
    ck_assert_ptr_null(iproto_owen_error_text(0x40));
    ck_assert_str_eq(iproto_owen_exception_text(0xFD), "sensor break");
    ck_assert_str_eq(iproto_owen_exception_text(0xF00D), "sensor break");
    ck_assert_str_eq(iproto_owen_exception_text(0xF3),
                     "an exceptional measurement of unknown cause");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, hashes_every_name_of_the_mv110);
    tcase_add_test(tests, takes_either_case_and_refuses_what_is_no_name);
    tcase_add_test(tests, seals_opens_and_unpacks);
    tcase_add_test(tests, finds_every_flipped_bit_in_the_longest_frame);
    tcase_add_test(tests, has_words_for_errors_and_exceptions);
}
