/* The IM server on a map of plain registers. */
#include "array_map.h"
#include "rig.h"

#include <industrialproto/im.h>

static const iproto_binding_t bindings[] = {
    {.key = 0x01, .address = 1},
    {.key = 0x02, .address = 2, .type = IPROTO_U32},
    {.key = 0x03, .address = 2, .type = IPROTO_I32, .order = IPROTO_CDAB},
    {.key = 0x04, .address = 2, .type = IPROTO_F32, .order = IPROTO_DCBA},
    {.key = 0x05, .address = 1, .type = IPROTO_I16, .order = IPROTO_BADC},
    {.key = 0x06, .address = 10, .type = IPROTO_TEXT, .length = 9},
    {.key = 0x07, .address = 7, .table = IPROTO_COILS, .format = IPROTO_IM_SWITCH},
    {.key = 0x08, .address = 8, .access = IPROTO_ACCESS_READ},
    {.key = 0x09, .address = 9, .access = IPROTO_ACCESS_WRITE},
    {.key = 0x0A, .address = 20, .type = IPROTO_U64},
    {.key = 0x0B, .address = 20, .type = IPROTO_TEXT, .length = 10},
};

static iproto_im_options_t options = {.bindings = bindings,
                                      .binding_count = IPROTO_COUNT(bindings)};
static iproto_service_t service = {&iproto_im_server, &array_map.map, &options, 0, 0x21};
static uint16_t *const cells = array_map.cells[IPROTO_HOLDING_REGISTERS];

#define READ hex("20 10 01 01 A0")
#define ANSWER hex("20 10 03 01 1234 4B")
#define READ_FAILED hex("20 90 00 57")
#define WRITE_FAILED hex("20 A0 00 7A")

static void serve_with(int listener, const iproto_echo_t *echo)
{
    cells[1] = 0x1234;
    rig_init(listeners[listener]);
    rig_set_line((iproto_line_t){.baud = 57600, .parity = IPROTO_PARITY_EVEN});
    rig.link.echo = echo;
    rig_serve(&service, 1);
}

static void serve(int listener)
{
    serve_with(listener, NULL);
}

START_TEST(has_the_crc_of_the_manual)
{
    ck_assert_uint_eq(iproto_im_crc((const uint8_t *)"123456789", 9), 0xA1);
    ck_assert_uint_eq(iproto_im_crc(hex("01").data, 1), 0x5E);
    ck_assert_uint_eq(iproto_im_crc(hex("FF").data, 1), 0x35);
}
END_TEST

START_TEST(writes_and_reads_values_of_every_size)
{
    serve(_i);
    const bytes_t write = hex("20 20 15 02 A1B2C3D4 06 323032363030303100 07 00F0 01 0102 18");
    assert_exchange(write, write);
    ck_assert_uint_eq(cells[2], 0xA1B2);
    ck_assert_uint_eq(cells[13], 0x3031);
    ck_assert_uint_eq(array_map.cells[IPROTO_COILS][7], 1);
    assert_exchange(hex("20 10 08 07 06 01 02 03 04 05 01 9F"),
                    hex("20 10 25 07 00F0 06 323032363030303100 01 0102 02 A1B2C3D4 03 C3D4A1B2 04 "
                        "D4C3B2A1 05 0201 01 0102 11"));
    assert_exchange(hex("20 20 08 04 01020304 07 000F 2B"), hex("20 20 08 04 01020304 07 000F 2B"));
    assert_exchange(hex("20 10 02 02 07 9D"), hex("20 10 08 02 04030201 07 000F DE"));
}
END_TEST

START_TEST(fails_a_read_that_it_cannot_serve)
{
    serve(_i);
    assert_exchange(hex("20 10 02 01 FF 7E"), READ_FAILED);
    assert_exchange(hex("20 10 01 09 62"), READ_FAILED);
    assert_exchange(hex("20 10 01 0A 80"), READ_FAILED);
    assert_exchange(hex("20 10 01 0B DE"), READ_FAILED);
    assert_exchange(hex("20 10 00 78"), READ_FAILED);
    ck_assert_uint_eq(array_map.reads, 0);
    array_map.answer = IPROTO_BUSY;
    assert_exchange(READ, READ_FAILED);
    service.options = NULL;
    assert_exchange(READ, READ_FAILED);
}
END_TEST

START_TEST(fails_an_unknown_function)
{
    serve(_i);
    assert_exchange(hex("20 30 01 01 34"), hex("20 B0 00 96"));
    assert_exchange(hex("20 00 00 94"), hex("20 80 00 BB"));
    assert_exchange(joined(hex("FF"), READ), _i == 0 ? hex("") : ANSWER);
}
END_TEST

static unsigned commits;

static iproto_status_t refuse_zero(void *context, const iproto_range_t *range,
                                   const uint16_t *words)
{
    (void)context;
    (void)range;
    return words[0] == 0 ? IPROTO_BAD_VALUE : IPROTO_OK;
}

static iproto_status_t fail_to_store(void *context, iproto_status_t outcome)
{
    (void)context;
    commits++;
    assert_status(outcome, array_map.answer);
    return IPROTO_FAILED;
}

START_TEST(writes_all_or_nothing)
{
    serve(_i);
    array_map.map.check = refuse_zero;
    array_map.map.commit = fail_to_store;
    assert_exchange(hex("20 20 06 01 0001 FF 0001 7F"), WRITE_FAILED);
    assert_exchange(hex("20 20 06 01 0001 08 0001 88"), WRITE_FAILED);
    assert_exchange(hex("20 20 06 01 0001 07 0001 D7"), WRITE_FAILED);
    assert_exchange(hex("20 20 06 01 0001 07 F0F0 64"), WRITE_FAILED);
    assert_exchange(hex("20 20 06 01 0001 09 0000 7D"), WRITE_FAILED);
    assert_exchange(hex("20 20 06 01 0001 02 0001 E2"), WRITE_FAILED);
    assert_exchange(hex("20 20 04 01 0001 01 53"), WRITE_FAILED);
    assert_exchange(hex("20 20 00 55"), WRITE_FAILED);
    ck_assert_uint_eq(array_map.writes + commits, 0);

    assert_exchange(hex("20 20 06 01 0001 09 0001 23"), WRITE_FAILED);
    ck_assert_uint_eq(commits, 1);
    array_map.answer = IPROTO_BUSY;
    assert_exchange(hex("20 20 06 01 0001 09 0001 23"), WRITE_FAILED);
    ck_assert_uint_eq(array_map.writes, 3);
    ck_assert_uint_eq(commits, 2);
}
END_TEST

START_TEST(keeps_to_the_frame_limit)
{
    serve(_i);
    assert_exchange(hex("20 10 36 52x01 02 02 8B"), hex("20 10 A6 52x011234 2x0200000000 AF"));
    assert_exchange(hex("20 10 38 56x01 25"), READ_FAILED);
    assert_exchange(hex("20 20 A6 52x011234 2x0200000000 50"),
                    hex("20 20 A6 52x011234 2x0200000000 50"));
    assert_silence(hex("20 20 A8 56x011234 19"));
    options.max_frame = IPROTO_IM_SAFE_FRAME;
    assert_exchange(hex("20 10 12 17x01 02 2B"), hex("20 10 38 17x011234 0200000000 C0"));
    assert_exchange(hex("20 10 13 19x01 C3"), READ_FAILED);
    assert_exchange(hex("20 20 39 19x011234 3C"), WRITE_FAILED);
}
END_TEST

START_TEST(keeps_silent_unless_it_is_asked_soundly)
{
    serve(_i);
    assert_silence(hex("21 10 01 01 2F"));
    assert_silence(hex("00 20 03 01 0001 85"));
    assert_silence(hex("20 10 02 01 F5"));
    assert_silence(hex("20 10 01 01 01 F1"));
    assert_silence(READ_FAILED);
    assert_silence(hex("20 B0 01 07 8B"));
    assert_silence(hex("00 00 00 00"));
    ck_assert_uint_eq(array_map.reads + array_map.writes, 0);
    for (size_t bit = 0; bit < 8 * 7; bit++) {
        bytes_t damaged = hex("20 20 03 01 5555 01");
        damaged.data[bit / 8] ^= (uint8_t)(1U << bit % 8);
        assert_silence(damaged);
    }
    rig.peer.line.parity = IPROTO_PARITY_ODD;
    assert_silence(READ);
    rig.peer.line.parity = IPROTO_PARITY_EVEN;
    assert_exchange(READ, ANSWER);
}
END_TEST

START_TEST(a_gap_over_10_ms_ends_a_frame)
{
    serve(0);
    for (uint32_t gap_us = 9990; gap_us <= 10010; gap_us += 20) {
        rig_send(bytes_of(READ.data, 2));
        rig_wait_us(gap_us);
        assert_exchange(bytes_of(READ.data + 2, 3), gap_us < 10000 ? ANSWER : hex(""));
    }
}
END_TEST

START_TEST(finds_its_request_among_glued_frames)
{
    serve(2);
    const bytes_t wrapped = joined(hex("21 20 05"), READ);
    assert_silence(joined(wrapped, bytes_of((uint8_t[]){iproto_im_crc(wrapped.data, 8)}, 1)));
    assert_exchange(joined(joined(hex("21 10 01 01 2F"), hex("21 90 00 FC")), READ), ANSWER);
    assert_exchange(joined(hex("21 33 02 0102 C2"), READ), ANSWER);
    assert_exchange(joined(hex("21 33 FF"), READ), ANSWER);
}
END_TEST

START_TEST(behind_noise_a_frame_must_end_at_the_silence)
{
    serve(_i);
    assert_exchange(joined(joined(hex("F8"), READ), hex("C4")), ANSWER);
    assert_silence(joined(joined(hex("F8"), READ), hex("C4 C4")));
    assert_silence(hex("F8 20 30 00 B9"));
}
END_TEST

/* The neighbour's last byte is our address, and with FT1.2 and drive frames makes a sound read. */
START_TEST(behind_noise_no_request_begins_in_a_neighbours_exchange)
{
    const bytes_t write = hex("0C 20 0F 81 18C6 82 E531 83 FB28 84 D151 85 7B1A A6");
    const bytes_t others =
        hex("10 25 97 00 00 00 BC 16  10 25 97 00 00 7B 91 00 C8 16 "
            "2D 14 01 10 00 00 07 00 00 00 2F  2D 14 01 10 26 26 40 03 00 00 00");
    service.address = 0xA6;
    serve(2);
    assert_exchange(joined(hex("F8 A6"), others), hex("A6 90 00 E4"));
    assert_silence(joined(joined(hex("F8"), joined(write, write)), others));
}
END_TEST

/* One in 256 of the frames that seem to begin in noise has a sound CRC. This one ends in 20 10. */
START_TEST(behind_noise_a_neighbours_frame_without_a_reply_hides_no_request)
{
    serve(2);
    assert_exchange(joined(hex("F8 0C 10 03 01 A5"), READ), ANSWER);
}
END_TEST

/* The CRC starts at 0, so with the stray byte this is also a sound write for address 0. */
START_TEST(finds_a_request_that_a_stray_zero_turns_into_another_frame)
{
    serve(_i);
    rig_send(hex("00 20 10 0F 15x01 43"));
    assert_bytes(rig_receive(),
                 hex("20 10 2D 011234 011234 011234 011234 011234 011234 011234 011234 "
                     "011234 011234 011234 011234 011234 011234 011234 D4"));
}
END_TEST

START_TEST(does_not_loop_on_its_echo)
{
    serve_with(_i, &iproto_remove_echo);
    rig.subject.echo = true;
    for (int i = 0; i < 2; i++) {
        assert_exchange(hex("20 20 03 01 1234 CF"), hex("20 20 03 01 1234 CF"));
    }
    assert_exchange(READ, ANSWER);
    ck_assert_uint_eq(rig.counters.frames_sent, 3);
    ck_assert_uint_eq(array_map.writes, 2);
}
END_TEST

START_TEST(an_echoed_failure_ends_there_even_without_echo_removal)
{
    serve(_i);
    rig.subject.echo = true;
    assert_exchange(hex("20 10 00 78"), READ_FAILED);
    assert_bytes(rig_receive(), hex(""));
}
END_TEST

static iproto_status_t serve_function_30(iproto_call_t *call, const void *context)
{
    if (call->payload[1] != 0x30) {
        return iproto_im_dispatch(call);
    }
    call->payload[2] = call->payload[3];
    call->payload[3] = *(const uint8_t *)context;
    return IPROTO_OK;
}

START_TEST(a_hook_serves_what_bindings_cannot)
{
    uint8_t answer = 0x77;
    options.intercept = serve_function_30;
    options.intercept_context = &answer;
    serve(0);
    assert_exchange(hex("20 30 01 01 34"), hex("20 30 01 77 11"));
    assert_exchange(hex("20 30 01 A7 46"), hex("20 B0 00 96"));
    assert_exchange(READ, ANSWER);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, behind_noise_a_frame_must_end_at_the_silence, 1, LISTENER_COUNT);
    tcase_add_test(tests, behind_noise_no_request_begins_in_a_neighbours_exchange);
    tcase_add_test(tests, behind_noise_a_neighbours_frame_without_a_reply_hides_no_request);
    tcase_add_test(tests, has_the_crc_of_the_manual);
    tcase_add_loop_test(tests, writes_and_reads_values_of_every_size, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, fails_a_read_that_it_cannot_serve, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, fails_an_unknown_function, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, writes_all_or_nothing, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, keeps_to_the_frame_limit, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, keeps_silent_unless_it_is_asked_soundly, 0, LISTENER_COUNT);
    tcase_add_test(tests, a_gap_over_10_ms_ends_a_frame);
    tcase_add_test(tests, finds_its_request_among_glued_frames);
    tcase_add_loop_test(tests, finds_a_request_that_a_stray_zero_turns_into_another_frame, 1,
                        LISTENER_COUNT);
    tcase_add_loop_test(tests, does_not_loop_on_its_echo, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, an_echoed_failure_ends_there_even_without_echo_removal, 0,
                        LISTENER_COUNT);
    tcase_add_test(tests, a_hook_serves_what_bindings_cannot);
}
