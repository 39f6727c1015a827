/* A damaged line never moves a motor: what the server carries out is what was sent whole. */
#include "vfd_rig.h"

#include <string.h>

#define RUN wire("2D 01 FF0F 0000 1710 0000 DB")
#define STOP wire("2D 01 FF0F 0000 0610 0000 CA")

/* Has 2D in its data, and read from there on it is a command for drive 16. */
#define TWO_FACED wire("2D 01 2D10 0A20 0700 1710 3B")

#define REPLY_DELAY_US 100000U

static bytes_t served[8];
static size_t served_count;

static iproto_status_t note(iproto_call_t *call, iproto_vfd_message_t *message, const void *context)
{
    (void)message;
    (void)context;
    ck_assert_uint_lt(served_count, IPROTO_COUNT(served));
    served[served_count++] = vfd_in_form(bytes_of(call->payload, call->length));
    return IPROTO_OK;
}

/* It plays all 32 drives, and replies late enough not to damage the test's bytes further. */
static void serve(int way)
{
    static const iproto_vfd_options_t options = {.intercept = note};
    static iproto_service_t service;
    vfd_rig_init(way);
    rig_set_line((iproto_line_t){.baud = 38400, .parity = IPROTO_PARITY_EVEN});
    service = (iproto_service_t){vfd_form.server, NULL, &options, 0, 32};
    rig.server_config.reply_delay_us = REPLY_DELAY_US;
    rig_serve(&service, 1);
}

static void settle(void)
{
    bytes_t replies;
    rig_wait_us(5 * REPLY_DELAY_US);
    iproto_sim_receive(&rig.peer, replies.data, sizeof replies.data);
}

static bool is_payload_of(const bytes_t *payload, const bytes_t *frame)
{
    const size_t width = vfd_form.ascii ? 2 : 1;
    return frame->length == payload->length + 2 * width &&
           memcmp(frame->data + width, payload->data, payload->length) == 0;
}

static size_t times_served(bytes_t frame)
{
    size_t times = 0;
    settle();
    for (size_t i = 0; i < served_count; i++) {
        times += is_payload_of(&served[i], &frame);
    }
    ck_assert_uint_eq(served_count, times);
    served_count = 0;
    return times;
}

static void send_with_parity_error(uint8_t byte)
{
    rig.peer.line.parity = IPROTO_PARITY_ODD;
    rig_send(bytes_of(&byte, 1));
    rig.peer.line.parity = IPROTO_PARITY_EVEN;
}

/* Sends three frames without a pause. One byte of the second is flipped, or has a parity error if
 * `flip` is 0. Only the first and the third may be served, once each. */
static void send_between(const bytes_t *before, bytes_t frame, const bytes_t *after, size_t at,
                         unsigned flip)
{
    frame.data[at] ^= (uint8_t)flip;
    if (flip) {
        rig_send(joined(joined(*before, frame), *after));
    } else {
        rig_send(joined(*before, bytes_of(frame.data, at)));
        send_with_parity_error(frame.data[at]);
        rig_send(joined(bytes_of(frame.data + at + 1, frame.length - at - 1), *after));
    }
    settle();
    size_t next = 0;
    next += next < served_count && is_payload_of(&served[next], before);
    next += next < served_count && is_payload_of(&served[next], after);
    if (next != served_count) {
        ck_abort_msg("served %s; byte %zu was hit in [%s] %s [%s]", shown(served[next]), at,
                     shown(*before), shown(frame), shown(*after));
    }
    served_count = 0;
}

/* A frame with 2D at one place of its data, or as its checksum for place 10. */
static bytes_t with_mark_at(size_t place)
{
    bytes_t frame =
        hex(place % 2 ? "2D 01 0A 20 00 00 07 00 00 00 00" : "2D 01 00 10 0A 20 17 10 17 10 00");
    const size_t free_byte = place == 10 ? 4 : 10;
    frame.data[place] = 0x2D;
    frame.data[free_byte] = 0;
    uint8_t sum = 0;
    for (size_t i = 0; i < frame.length; i++) {
        sum ^= frame.data[i];
    }
    frame.data[free_byte] = sum;
    return vfd_in_form(frame);
}

static void damage_everywhere(bytes_t frame, unsigned first_flip, unsigned last_flip)
{
    const bytes_t neighbours[] = {hex(""), frame, STOP};
    for (size_t pair = 0; pair < 9; pair++) {
        for (size_t at = 0; at < frame.length; at++) {
            for (unsigned flip = first_flip; flip <= last_flip; flip = flip ? 2 * flip : 256) {
                send_between(&neighbours[pair / 3], frame, &neighbours[pair % 3], at, flip);
            }
        }
    }
    rig_send(frame);
    ck_assert_uint_eq(times_served(frame), 1);
}

START_TEST(a_flipped_bit_is_never_acted_on)
{
    serve(_i);
    damage_everywhere(RUN, 1, 128);
    damage_everywhere(TWO_FACED, 1, 128);

    /* In the ASCII form, this one has the mark across two bytes. */
    damage_everywhere(wire("2D 01 0A20 D200 0712 02D0 13"), 1, 128);
}
END_TEST

START_TEST(nor_is_it_with_the_start_mark_anywhere_in_the_data)
{
    serve(_i % VFD_WAYS);
    damage_everywhere(with_mark_at(2 + (size_t)(_i / VFD_WAYS)), 1, 1);
}
END_TEST

START_TEST(nor_is_it_when_parity_catches_it)
{
    serve(_i);
    damage_everywhere(TWO_FACED, 0, 0);
    for (size_t place = 2; place <= 10; place++) {
        damage_everywhere(with_mark_at(place), 0, 0);
    }
}
END_TEST

START_TEST(two_damaged_frames_do_not_make_a_good_one)
{
    serve(_i);
    const size_t length = TWO_FACED.length;
    for (size_t pair = 0; pair < length * length; pair++) {
        bytes_t frames = joined(TWO_FACED, TWO_FACED);
        frames.data[pair / length] ^= 1U;
        frames.data[length + pair % length] ^= 1U;
        rig_send(frames);
        ck_assert_uint_eq(times_served(TWO_FACED), 0);
        rig_send(joined(frames, TWO_FACED));
        ck_assert_uint_eq(times_served(TWO_FACED), 1);
    }
}
END_TEST

START_TEST(a_search_is_not_ended_by_a_parity_error)
{
    serve(_i);
    rig_send(joined(joined(hex("55"), TWO_FACED), wire("2D 01")));
    send_with_parity_error(0x2D);
    ck_assert_uint_eq(times_served(TWO_FACED), 0);
}
END_TEST

START_TEST(a_frame_survives_any_stray_byte_in_front)
{
    serve(_i);
    for (unsigned stray = 0; stray < 256; stray++) {
        const uint8_t byte = (uint8_t)stray;
        const bytes_t frames[] = {RUN, TWO_FACED, with_mark_at(10)};
        for (size_t i = 0; i < IPROTO_COUNT(frames); i++) {
            rig_send(joined(bytes_of(&byte, 1), frames[i]));
            ck_assert_uint_eq(times_served(frames[i]), 1);
        }
    }
    send_with_parity_error(0);
    rig_send(RUN);
    ck_assert_uint_eq(times_served(RUN), 1);
}
END_TEST

START_TEST(a_frame_survives_a_glitch_at_both_ends)
{
    serve(_i);
    rig_send(joined(joined(hex("00"), RUN), hex("00")));
    ck_assert_uint_eq(times_served(RUN), 1);
    rig_send(joined(joined(hex("FF"), RUN), hex("FF")));
    ck_assert_uint_eq(times_served(RUN), 1);
    rig_send(joined(joined(hex("55"), RUN), hex("C4")));
    ck_assert_uint_eq(times_served(RUN), 1);
}
END_TEST

START_TEST(a_search_finds_its_feet_in_unbroken_traffic)
{
    serve(_i);
    const bytes_t broadcast = wire("2D 80 FF0F 0000 0610 0000 4B");
    rig_send(joined(joined(hex("55"), broadcast), joined(broadcast, broadcast)));
    ck_assert_uint_eq(times_served(broadcast), 3);
}
END_TEST

START_TEST(a_search_passes_over_unusual_frames)
{
    serve(_i);
    const bytes_t frames[] = {
        wire("2D 41 FF0F 0000 1710 0000 9B"), wire("2D 01 FF0F 0000 1730 0000 FB"),
        wire("2D 01 0A28 0000 0700 0000 09"), wire("2D 01 0A30 0000 1710 0000 11")};
    for (size_t i = 0; i < IPROTO_COUNT(frames); i++) {
        rig_send(joined(hex("55"), frames[i]));
        ck_assert_uint_eq(times_served(frames[i]), 0);
        rig_send(frames[i]);
        ck_assert_uint_eq(times_served(frames[i]), 1);
    }
    rig_send(joined(hex("55"), wire("2D 01 0A30 0000 0700 0000 11")));
    ck_assert_uint_eq(times_served(wire("2D 01 0A30 0000 0700 0000 11")), 1);
}
END_TEST

START_TEST(lower_case_is_damage)
{
    serve(VFD_FORMS * _i + 1);
    rig_send(text("2D01Ff0F000017100000DB"));
    rig_send(text("2d01ff0f000017100000db"));
    ck_assert_uint_eq(times_served(RUN), 0);
}
END_TEST

START_TEST(line_ends_are_ignored)
{
    serve(VFD_FORMS * _i + 1);
    rig_send(text("\r\n2D80FF0F0000061000004B\r\n2D80FF0F0000061000004B\n2D80FF0F0000061000004B"));
    ck_assert_uint_eq(times_served(wire("2D 80 FF0F 0000 0610 0000 4B")), 3);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_flipped_bit_is_never_acted_on, 0, VFD_WAYS);
    tcase_add_loop_test(tests, nor_is_it_with_the_start_mark_anywhere_in_the_data, 0, VFD_WAYS * 9);
    tcase_add_loop_test(tests, nor_is_it_when_parity_catches_it, 0, VFD_WAYS);
    tcase_add_loop_test(tests, two_damaged_frames_do_not_make_a_good_one, 0, VFD_WAYS);
    tcase_add_loop_test(tests, a_search_is_not_ended_by_a_parity_error, 0, VFD_WAYS);
    tcase_add_loop_test(tests, a_frame_survives_any_stray_byte_in_front, 0, VFD_WAYS);
    tcase_add_loop_test(tests, a_frame_survives_a_glitch_at_both_ends, 0, VFD_WAYS);
    tcase_add_loop_test(tests, a_search_finds_its_feet_in_unbroken_traffic, 0, VFD_WAYS);
    tcase_add_loop_test(tests, a_search_passes_over_unusual_frames, 0, VFD_WAYS);
    tcase_add_loop_test(tests, lower_case_is_damage, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, line_ends_are_ignored, 0, LISTENER_COUNT);
}
