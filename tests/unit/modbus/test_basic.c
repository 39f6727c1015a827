/* The server's basic functions over RTU. */
#include "modbus_rig.h"

START_TEST(reads_each_table)
{
    modbus_serve(_i, NULL);
    COILS[3] = COILS[11] = DISCRETES[4] = 1;
    HOLDING[3] = 0x1234;
    INPUTS[4] = 0xABCD;
    assert_exchange(hex("01 01 0003 0009 0C0C"), hex("01 01 02 01 01 79AC"));
    assert_exchange(hex("01 02 0003 0002 09CB"), hex("01 02 01 02 2049"));
    assert_exchange(hex("01 03 0003 0002 340B"), hex("01 03 04 1234 0000 BE85"));
    assert_exchange(hex("01 04 0003 0002 81CB"), hex("01 04 04 0000 ABCD 4521"));
    ck_assert_uint_eq(array_map.reads, 4);
}
END_TEST

START_TEST(writes_one_cell_or_many)
{
    modbus_serve(_i, NULL);
    COILS[8] = 1;
    assert_exchange(hex("01 05 0007 FF00 3DFB"), hex("01 05 0007 FF00 3DFB"));
    assert_exchange(hex("01 05 0008 0000 4C08"), hex("01 05 0008 0000 4C08"));
    assert_exchange(hex("01 06 0007 BEEF 0827"), hex("01 06 0007 BEEF 0827"));
    assert_exchange(hex("01 0F 0010 0011 03 01 80 01 7C74"), hex("01 0F 0010 0011 9402"));
    assert_exchange(hex("01 10 0008 0002 04 0102 0304 5306"), hex("01 10 0008 0002 C00A"));
    ck_assert(COILS[7] && !COILS[8] && COILS[16] && !COILS[17] && COILS[31] && COILS[32]);
    ck_assert(HOLDING[7] == 0xBEEF && HOLDING[8] == 0x0102 && HOLDING[9] == 0x0304);
    ck_assert_uint_eq(array_map.writes, 5);
}
END_TEST

START_TEST(takes_each_quantity_up_to_its_limit)
{
    modbus_serve(_i, NULL);
    assert_exchange(hex("01 0F 0000 07B0 F6 246xC3 6340"), hex("01 0F 0000 07B0 564F"));
    assert_exchange(hex("01 01 0000 07D0 3FA6"), hex("01 01 FA 246xC3 4x00 A947"));
    assert_exchange(hex("01 02 0000 07D0 7BA6"), hex("01 02 FA 250x00 F76B"));
    assert_exchange(hex("01 10 0001 007B F6 123x1E2D 0B9A"), hex("01 10 0001 007B D1EA"));
    assert_exchange(hex("01 03 0000 007D 85EB"), hex("01 03 FA 0000 123x1E2D 0000 2C63"));
    assert_exchange(hex("01 04 0000 007D 302B"), hex("01 04 FA 250x00 F0A3"));
}
END_TEST

START_TEST(refuses_a_quantity_past_either_limit)
{
    modbus_serve(_i, NULL);
    assert_exchange(hex("01 01 0000 0000 3C0A"), hex("01 81 03 0051"));
    assert_exchange(hex("01 01 0000 07D1 FE66"), hex("01 81 03 0051"));
    assert_exchange(hex("01 02 0000 0000 780A"), hex("01 82 03 00A1"));
    assert_exchange(hex("01 02 0000 07D1 BA66"), hex("01 82 03 00A1"));
    assert_exchange(hex("01 03 0000 0000 45CA"), hex("01 83 03 0131"));
    assert_exchange(hex("01 03 0000 007E C5EA"), hex("01 83 03 0131"));
    assert_exchange(hex("01 04 0000 0000 F00A"), hex("01 84 03 0301"));
    assert_exchange(hex("01 04 0000 007E 702A"), hex("01 84 03 0301"));
    assert_exchange(hex("01 0F 0000 0000 00 0B3F"), hex("01 8F 03 0431"));
    assert_exchange(hex("01 0F 0000 07B1 F7 247x00 BB4A"), hex("01 8F 03 0431"));
    assert_exchange(hex("01 10 0000 0000 00 0950"), hex("01 90 03 0C01"));
    assert_exchange(hex("01 10 0000 007C F6 246x00 06C8"), hex("01 90 03 0C01"));
    ck_assert_uint_eq(array_map.reads + array_map.writes, 0);
}
END_TEST

START_TEST(refuses_a_request_that_disagrees_with_itself)
{
    modbus_serve(_i, NULL);
    assert_exchange(hex("01 0F 0000 0009 01 FF EF15"), hex("01 8F 03 0431"));
    assert_exchange(hex("01 0F 0000 0008 02 FF 00 A570"), hex("01 8F 03 0431"));
    assert_exchange(hex("01 10 0000 0002 02 0001 67D4"), hex("01 90 03 0C01"));
    assert_exchange(hex("01 10 0000 8001 02 0001 664E"), hex("01 90 03 0C01"));
    assert_exchange(hex("01 10 0000 0002 04 0001 87D5"), hex("01 90 03 0C01"));
    assert_exchange(hex("01 05 0000 00FF 8D8A"), hex("01 85 03 0291"));
    assert_exchange(hex("01 06 0000 E1D9"), hex("01 86 03 0261"));
    assert_silence(hex("01 06 0000 00 1948")); /* sound with a 00 behind it, which may come */
    assert_exchange(hex("01 03 4021"), hex("01 83 03 0131"));
    assert_exchange(hex("01 03 0000 0001 55 CA5C"), hex("01 83 03 0131"));
    ck_assert_uint_eq(array_map.reads + array_map.writes, 0);
}
END_TEST

START_TEST(checks_function_then_value_then_address_then_execution)
{
    modbus_serve(_i, NULL);
    array_map.answer = IPROTO_FAILED;
    assert_exchange(hex("01 17 FFFF 0000 FFFF 0000 00 9CA7"), hex("01 97 01 8FF0"));
    assert_exchange(hex("01 03 FFFF 007E C5CE"), hex("01 83 03 0131"));
    assert_exchange(hex("01 03 FFFF 0002 C42F"), hex("01 83 02 C0F1"));
    assert_exchange(hex("01 03 FFFF 0001 842E"), hex("01 83 04 40F3"));
}
END_TEST

START_TEST(reaches_the_last_address_and_never_wraps)
{
    modbus_serve(_i, NULL);
    assert_exchange(hex("01 06 FFFF 0007 C82C"), hex("01 06 FFFF 0007 C82C"));
    assert_exchange(hex("01 0F FFFE 0002 01 02 628D"), hex("01 0F FFFE 0002 85EE"));
    assert_exchange(hex("01 10 FFFF 0002 04 0001 0002 295E"), hex("01 90 02 CDC1"));
    assert_exchange(hex("01 0F FFFF 0002 01 02 5F4D"), hex("01 8F 02 C5F1"));
    assert_exchange(hex("01 01 FFFF 0002 BDEF"), hex("01 81 02 C191"));
    assert_exchange(hex("01 01 FFFF 0001 FDEE"), hex("01 01 01 01 9048"));
    assert_exchange(hex("01 03 FFFE 0002 95EF"), hex("01 03 04 0000 0007 BBF1"));
    ck_assert_uint_eq(HOLDING[0] + COILS[0], 0);
}
END_TEST

static iproto_status_t read_whole_words(void *context, const iproto_range_t *range, uint16_t *words)
{
    (void)context;
    (void)range;
    words[0] = 0xFFFF;
    return IPROTO_OK;
}

START_TEST(sends_padding_bits_as_zero_and_ignores_those_received)
{
    modbus_serve(_i, NULL);
    assert_exchange(hex("01 0F 0000 0003 01 FD 4ED6"), hex("01 0F 0000 0003 15CA"));
    ck_assert(COILS[0] && !COILS[1] && COILS[2] && !COILS[3]);
    array_map.map.read = read_whole_words;
    assert_exchange(hex("01 01 0000 0003 7C0B"), hex("01 01 01 07 104A"));
    assert_exchange(hex("01 02 0000 000B 39CD"), hex("01 02 02 FF 07 B98A"));
}
END_TEST

START_TEST(words_each_reason_of_the_map)
{
    modbus_serve(_i, NULL);
    const struct {
        iproto_status_t reason;
        bytes_t reply;
    } cases[] = {
        {IPROTO_UNSUPPORTED, hex("01 86 01 83A0")}, {IPROTO_NO_SUCH_ADDRESS, hex("01 86 02 C3A1")},
        {IPROTO_READ_ONLY, hex("01 86 02 C3A1")},   {IPROTO_WRITE_ONLY, hex("01 86 02 C3A1")},
        {IPROTO_BAD_VALUE, hex("01 86 03 0261")},   {IPROTO_CONFLICT, hex("01 86 03 0261")},
        {IPROTO_FAILED, hex("01 86 04 43A3")},      {IPROTO_STORAGE_FAILED, hex("01 86 04 43A3")},
        {IPROTO_BUSY, hex("01 86 06 C262")},
    };
    for (size_t i = 0; i < IPROTO_COUNT(cases); i++) {
        array_map.answer = cases[i].reason;
        assert_exchange(hex("01 06 0000 0001 480A"), cases[i].reply);
    }
}
END_TEST

START_TEST(carries_out_a_broadcast_write_and_answers_no_broadcast)
{
    modbus_serve(_i, NULL);
    assert_silence(hex("00 05 0001 FF00 DC2B"));
    assert_silence(hex("00 06 0001 0002 581A"));
    assert_silence(hex("00 0F 0002 0002 01 02 E75A"));
    assert_silence(hex("00 10 0002 0001 02 0304 AB11"));
    ck_assert(COILS[1] && COILS[3] && HOLDING[1] == 2 && HOLDING[2] == 0x0304);
    assert_silence(hex("00 03 0000 0001 85DB"));
    assert_silence(hex("00 05 0001 1234 90AC"));
    assert_silence(hex("00 10 FFFF 0002 04 0000 0000 FDA3"));
    assert_silence(hex("00 64 00 5B00"));
    ck_assert_uint_eq(array_map.reads, 0);
    ck_assert_uint_eq(array_map.writes, 4);
}
END_TEST

START_TEST(is_silent_for_another_unit_or_a_bad_checksum_whatever_else_is_wrong)
{
    modbus_serve(_i, NULL);
    assert_silence(hex("02 64 00 FAC0"));
    assert_silence(hex("F7 03 0000 0000 515C"));
    assert_silence(hex("01 64 00 0000"));
    assert_silence(hex("01 7E80"));
    assert_exchange(hex("01 64 00 0AC0"), hex("01 E4 01 AAC0"));
}
END_TEST

START_TEST(never_answers_a_reply)
{
    modbus_serve(_i, NULL);
    assert_silence(hex("01 03 02 0000 B844"));
    assert_silence(hex("01 01 01 00 5188"));
    assert_silence(hex("01 10 0000 0001 01C9"));
    assert_silence(hex("01 83 02 C0F1"));
    assert_silence(hex("01 E4 01 AAC0"));
}
END_TEST

START_TEST(waits_for_the_last_byte_of_a_crc_that_ends_in_zero)
{
    modbus_serve(_i, NULL);
    /* Less that byte, the first is a sound reply. */
    assert_exchange(hex("01 01 025C 0080 FC00"), hex("01 01 10 16x00 45E1"));
    assert_exchange(hex("01 06 0000 0019 4800"), hex("01 06 0000 0019 4800"));
    ck_assert_uint_eq(rig.counters.noise_bytes, 0);
}
END_TEST

START_TEST(hears_a_broadcast_right_behind_a_neighbours_reply)
{
    modbus_serve(_i, NULL);
    const bytes_t replies[] = {hex("02 03 02 0005 3C47"), hex("02 10 0000 0001 01FA"),
                               hex("02 83 02 30F1"), hex("02 01 01 00 51CC"),
                               hex("02 03 04 0001 0002 1932")};
    for (size_t i = 0; i < IPROTO_COUNT(replies); i++) {
        HOLDING[9] = 0;
        rig_send(replies[i]);
        rig_wait_us(listeners[_i] == &iproto_listen_buffered ? 0 : 3700);
        assert_silence(hex("00 06 0009 0001 99D9"));
        ck_assert_msg(HOLDING[9] == 1, "lost behind %s", shown(replies[i]));
    }
}
END_TEST

static iproto_modbus_exception_t serve_sum(iproto_call_t *call, const void *context)
{
    unsigned sum = *(const uint8_t *)context;
    for (size_t i = 2; i < call->length; i++) {
        sum += call->payload[i];
    }
    call->payload[2] = (uint8_t)sum;
    call->length = 3;
    return sum > UINT8_MAX ? IPROTO_MODBUS_ILLEGAL_VALUE : IPROTO_MODBUS_NO_EXCEPTION;
}

static iproto_modbus_exception_t serve_low_addresses(iproto_call_t *call, const void *context)
{
    return call->payload[2] ? IPROTO_MODBUS_NO_REPLY : iproto_modbus_serve_basic(call, context);
}

START_TEST(adds_overrides_and_takes_away_functions)
{
    static const uint8_t base = 0x10;
    static const iproto_modbus_function_t functions[] = {
        {0x64, false, serve_sum, &base},
        {IPROTO_MODBUS_READ_HOLDING_REGISTERS, false, serve_low_addresses, NULL},
        {IPROTO_MODBUS_WRITE_COIL, false, NULL, NULL},
    };
    static const iproto_modbus_options_t options = {.functions = functions, .function_count = 3};
    modbus_serve(_i, &options);
    assert_exchange(hex("01 64 01 02 03 1651"), hex("01 64 16 8B0E"));
    assert_exchange(hex("01 64 01CB"), hex("01 64 10 0B0C"));
    assert_exchange(hex("01 64 252x01 02AE"), hex("01 E4 03 2B01"));
    assert_exchange(hex("01 03 0001 0001 D5CA"), hex("01 03 02 0000 B844"));
    assert_silence(hex("01 03 0100 0001 85F6"));
    assert_exchange(hex("01 05 0000 FF00 8C3A"), hex("01 85 01 8350"));
    assert_exchange(hex("01 04 0100 0001 3036"), hex("01 04 02 0000 B930"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, reads_each_table, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, writes_one_cell_or_many, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, takes_each_quantity_up_to_its_limit, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, refuses_a_quantity_past_either_limit, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, refuses_a_request_that_disagrees_with_itself, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, checks_function_then_value_then_address_then_execution, 0,
                        LISTENER_COUNT);
    tcase_add_loop_test(tests, reaches_the_last_address_and_never_wraps, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, sends_padding_bits_as_zero_and_ignores_those_received, 0,
                        LISTENER_COUNT);
    tcase_add_loop_test(tests, words_each_reason_of_the_map, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, carries_out_a_broadcast_write_and_answers_no_broadcast, 0,
                        LISTENER_COUNT);
    tcase_add_loop_test(tests, is_silent_for_another_unit_or_a_bad_checksum_whatever_else_is_wrong,
                        0, LISTENER_COUNT);
    tcase_add_loop_test(tests, never_answers_a_reply, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, waits_for_the_last_byte_of_a_crc_that_ends_in_zero, 0,
                        LISTENER_COUNT);
    tcase_add_loop_test(tests, hears_a_broadcast_right_behind_a_neighbours_reply, 0,
                        LISTENER_COUNT);
    tcase_add_loop_test(tests, adds_overrides_and_takes_away_functions, 0, LISTENER_COUNT);
}
