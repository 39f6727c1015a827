/* Telling requests from replies, and frames from what only starts like one. */
#include "rig.h"

#include <industrialproto/ft12.h>
#include <industrialproto/monitor.h>

#define READ hex("10 05 55 0000 00 5A 16")
#define ANSWER hex("10 05 55 0000 006E F9 C1 16")

/* Its first eight bytes are a sound request. */
#define TWO_FACED hex("10 05 55 0000 0660 16 D6 16")

static iproto_monitor_t monitor;
static bytes_t heard[8];
static size_t heard_count;

static uint32_t listen(void *context)
{
    iproto_heard_t frame;
    uint32_t sleep_us = 0;
    if (iproto_monitor_poll(context, &frame, &sleep_us) != IPROTO_OK) {
        return sleep_us;
    }
    ck_assert_uint_lt(heard_count, IPROTO_COUNT(heard));
    heard[heard_count++] = bytes_of(frame.frame, frame.length);
    return 0;
}

static void hear(int listener, bytes_t bytes)
{
    static const iproto_framing_t *const framings[] = {&iproto_ft12_framing};
    static iproto_monitor_config_t config;
    rig_init(listeners[listener]);
    config = (iproto_monitor_config_t){rig.link, framings, 1};
    assert_status(iproto_monitor_init(&monitor, &config), IPROTO_OK);
    rig.subject.task = listen;
    rig.subject.task_context = &monitor;
    heard_count = 0;
    rig_send(bytes);
    rig_wait_us(200000);
}

static void assert_splits(int listener, bytes_t first, bytes_t second)
{
    hear(listener, joined(first, second));
    ck_assert_uint_eq(heard_count, 2);
    assert_bytes(heard[0], first);
    assert_bytes(heard[1], second);
}

static iproto_status_t check(bytes_t frame)
{
    return iproto_frame_check(&iproto_ft12_framing, frame.data, frame.length);
}

START_TEST(checks_single_frames)
{
    assert_status(check(READ), IPROTO_OK);
    assert_status(check(ANSWER), IPROTO_OK);
    assert_status(check(TWO_FACED), IPROTO_OK);
    assert_status(check(hex("10 16 55 0000 127D 16 10 16")), IPROTO_OK);
    assert_status(check(hex("10 05 01 1016 10 3C 16")), IPROTO_OK);
    assert_status(check(hex("10 05 55 0000 00 5B 16")), IPROTO_BAD_CHECKSUM);
    assert_status(check(hex("10 05 55 0000 006E F9 00 16")), IPROTO_BAD_CHECKSUM);
    assert_status(check(hex("10 05 55 0000 00 5A 17")), IPROTO_BAD_FRAME);
    assert_status(check(hex("10 05 55 0000 006E F9 C1 17")), IPROTO_BAD_FRAME);
    assert_status(check(hex("11 05 55 0000 00 5A 16")), IPROTO_BAD_FRAME);
    assert_status(check(hex("10 05")), IPROTO_BAD_FRAME);
}
END_TEST

START_TEST(notices_any_flipped_bit)
{
    const bytes_t frames[] = {READ, ANSWER};
    for (size_t i = 0; i < IPROTO_COUNT(frames); i++) {
        for (size_t bit = 0; bit < 8 * frames[i].length; bit++) {
            bytes_t frame = frames[i];
            frame.data[bit / 8] ^= (uint8_t)(1U << bit % 8);
            ck_assert_int_ne(check(frame), IPROTO_OK);
        }
    }
}
END_TEST

START_TEST(splits_glued_frames)
{
    assert_splits(_i, READ, ANSWER);
    assert_splits(_i, ANSWER, READ);
    assert_splits(_i, hex("10 10 81 1016 16 CD 16"), hex("10 16 55 1610 10 A1 16"));
    assert_splits(_i, TWO_FACED, READ);
}
END_TEST

START_TEST(decides_by_the_eleventh_byte_when_ten_do_not_tell)
{
    /* With the 10 16 behind it, this request is a sound reply too. */
    assert_splits(_i, hex("10 16 E1 0600 00 FD 16"), hex("10 16 E1 0000 0008 00 FF 16"));
    assert_splits(_i, hex("10 16 55 0000 127D 16 10 16"), READ);
    hear(_i, hex("10 16 55 0000 127D 16 10 16"));
    assert_bytes(heard[0], hex("10 16 55 0000 127D 16 10 16"));
}
END_TEST

START_TEST(finds_a_frame_behind_any_short_false_start)
{
    for (unsigned byte = 0; byte <= 0xFF; byte++) {
        const uint8_t start[] = {0x10, (uint8_t)byte, (uint8_t)byte, 0x10, 0x16};
        const bytes_t frame = byte % 3 ? READ : ANSWER;
        for (size_t length = 1; length <= sizeof start; length++) {
            hear(_i, joined(bytes_of(start, length), frame));
            ck_assert_uint_eq(heard_count, 1);
            assert_bytes(heard[0], frame);
        }
    }
    hear(_i, joined(hex("10 F0"), READ));
    assert_bytes(heard[0], READ);
}
END_TEST

START_TEST(trusts_only_likely_frames_behind_noise)
{
    hear(_i, joined(hex("00"), hex("10 05 01 0000 00 06 16")));
    ck_assert_uint_eq(heard_count, 0);
    hear(_i, joined(hex("00"), hex("10 05 81 0000 0000 00 86 16")));
    ck_assert_uint_eq(heard_count, 0);
    hear(_i, hex("10 05 81 0000 0000 00 86 16"));
    ck_assert_uint_eq(heard_count, 1);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, checks_single_frames);
    tcase_add_test(tests, notices_any_flipped_bit);
    tcase_add_loop_test(tests, splits_glued_frames, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, decides_by_the_eleventh_byte_when_ten_do_not_tell, 0,
                        LISTENER_COUNT);
    tcase_add_loop_test(tests, finds_a_frame_behind_any_short_false_start, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, trusts_only_likely_frames_behind_noise, 0, LISTENER_COUNT);
}
