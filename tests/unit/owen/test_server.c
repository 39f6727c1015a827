/* The OWEN server, bound to a map that also serves Modbus. Frames are at address 16, and spell out
 * address and control, hash, data and CRC. */
#include "array_map.h"
#include "letters.h"
#include "rig.h"

#include <industrialproto/modbus.h>
#include <industrialproto/owen.h>
#include <string.h>

static const iproto_binding_t bindings[] = {
    {.key = 0x1269, .address = 0},                                    /* U */
    {.key = 0x0A7B, .format = IPROTO_OWEN_U8},                        /* B */
    {.key = 0x0660, .type = IPROTO_I16, .format = IPROTO_OWEN_I8},    /* SB */
    {.key = 0xB3FE, .type = IPROTO_I32, .order = IPROTO_CDAB},        /* L */
    {.key = 0xB74B, .type = IPROTO_U32},                              /* UL */
    {.key = 0xCB7B, .type = IPROTO_I32, .format = IPROTO_OWEN_I16},   /* NAR */
    {.key = 0x26DB, .order = IPROTO_BADC, .format = IPROTO_OWEN_I32}, /* WIDE */
    {.key = 0x3085, .type = IPROTO_F32},                              /* F */
    {.key = 0x9107,
     .address = 10,
     .type = IPROTO_F32,
     .format = IPROTO_OWEN_F24,
     .count = 3}, /* SP */
    {.key = 0xB8DF,
     .address = 20,
     .table = IPROTO_INPUT_REGISTERS,
     .type = IPROTO_F32,
     .format = IPROTO_OWEN_F32T | IPROTO_OWEN_BY_ADDRESS,
     .count = 2,
     .stride = 3},                                                               /* PV */
    {.key = 0x50A6, .type = IPROTO_I16, .format = IPROTO_OWEN_I16T},             /* IT */
    {.key = 0x133F, .type = IPROTO_I16, .length = 2, .format = IPROTO_OWEN_DOT}, /* DOT */
    {.key = 0x4C9F, .type = IPROTO_I32, .length = 2, .format = IPROTO_OWEN_BCD}, /* BCD */
    {.key = 0x3584, .format = IPROTO_OWEN_DOT},                                  /* INT */
    {.key = 0xD681, .address = 30, .type = IPROTO_TEXT, .length = 5},            /* dev */
    {.key = 0x8403, .format = IPROTO_OWEN_COMMAND},                              /* Aply */
    {.key = 0x5B65, .access = IPROTO_ACCESS_READ},                               /* RO */
    {.key = 0x49AD, .access = IPROTO_ACCESS_WRITE},                              /* WO */
    {.key = 0xD5BF, .address = 4, .table = IPROTO_COILS, .type = IPROTO_BIT},    /* BIT */
    {.key = 0x61A1, .type = IPROTO_F64},                                         /* BAD1 */
    {.key = 0x5CFD, .type = IPROTO_F32, .format = IPROTO_OWEN_U32},              /* BAD2 */
    {.key = 0xCD04, .type = IPROTO_TEXT, .length = 14, .count = 2},              /* BAD3 */
    {.key = 0x2645, .format = IPROTO_OWEN_DOT, .length = 4},                     /* BAD4 */
    {.key = 0xB7BC, .address = 65535, .format = IPROTO_OWEN_I16T},               /* BAD5 */
    {.key = 0x8AE0, .format = IPROTO_OWEN_F32},                                  /* BAD6 */
};

static iproto_owen_options_t options = {.bindings = bindings,
                                        .binding_count = IPROTO_COUNT(bindings)};

static const iproto_service_t services[] = {
    {&iproto_rtu_server, &array_map.map, NULL, 16, 0},
    {&iproto_owen_server, &array_map.map, &options, 16, 3},
    {&iproto_owen11_server, &array_map.map, &options, 1001, 0},
    {&iproto_owen_server, &array_map.map, NULL, 40, 0},
};

static uint16_t *const cells = array_map.cells[IPROTO_HOLDING_REGISTERS];

static void serve(int listener)
{
    rig_init(listeners[listener]);
    rig_serve(services, IPROTO_COUNT(services));
}

static void hold(uint16_t first, uint16_t second)
{
    cells[0] = first;
    cells[1] = second;
}

#define assert_held(first, second)                                                                 \
    ck_assert_uint_eq((uint32_t)cells[0] << 16 | cells[1], (uint32_t)(first) << 16 | (second))

START_TEST(shares_its_map_with_modbus)
{
    serve(_i);
    assert_acknowledged(letters("1002 1269 1234 4E6E"));
    assert_exchange(hex("10 03 0000 0001 874B"), hex("10 03 02 1234 4930"));
    assert_exchange(hex("10 06 0000 4321 7BA3"), hex("10 06 0000 4321 7BA3"));
    assert_exchange(letters("1010 1269 E55E"), letters("1002 1269 4321 097C"));
    ck_assert_uint_eq(rig.counters.noise_bytes + rig.bus.collisions, 0);
}
END_TEST

START_TEST(keeps_the_two_lengths_of_address_apart)
{
    serve(_i);
    assert_exchange(letters("7D30 1269 B17F"), letters("7D22 1269 0000 5779"));
    ck_assert_uint_eq(array_map.last.unit, 1001);
    assert_silence(letters("7D10 1269 D5F5"));
    assert_silence(letters("1030 1269 81D4"));
    assert_silence(letters("0F10 1269 A84D"));
    assert_silence(letters("1310 1269 AA5C"));
    assert_silence(text("#HGHGTMOHPGMP\r"));
    assert_exchange(letters("2810 1269 E17C"), letters("2803 0233 28 1269 CFAC"));
}
END_TEST

START_TEST(carries_out_a_broadcast_in_silence)
{
    serve(_i);
    assert_silence(letters("FF02 1269 0007 543A"));
    ck_assert_uint_eq(cells[0], 7);
    assert_silence(letters("FFA2 1269 0008 583D"));
    ck_assert_uint_eq(cells[0], 8);
    ck_assert(array_map.last.broadcast);
    assert_silence(letters("FF10 1269 098B"));
    assert_silence(letters("FF02 5B65 0001 2998"));
    ck_assert_uint_eq(array_map.reads, 0);
}
END_TEST

START_TEST(never_answers_an_error_reply)
{
    serve(_i);
    assert_silence(letters("1003 0233 28 D681 B998"));
}
END_TEST

START_TEST(allows_50_ms_between_characters)
{
    const bytes_t request = letters("1010 1269 E55E");
    serve(_i);
    for (size_t i = 0; i < request.length; i++) {
        rig_wait_us(47000);
        rig_send(bytes_of(request.data + i, 1));
    }
    assert_bytes(rig_receive(), letters("1002 1269 0000 730D"));
    rig_send(bytes_of(request.data, 5));
    rig_wait_us(60000);
    assert_silence(bytes_of(request.data + 5, request.length - 5));
}
END_TEST

START_TEST(converts_integers)
{
    serve(0);
    assert_acknowledged(letters("1001 0A7B FE 26D3"));
    assert_held(0x00FE, 0);
    assert_exchange(letters("1010 0A7B 7804"), letters("1001 0A7B FE 26D3"));
    assert_acknowledged(letters("1001 0660 FE 1957"));
    assert_held(0xFFFE, 0);
    assert_exchange(letters("1010 0660 843D"), letters("1001 0660 FE 1957"));
    assert_exchange(letters("1010 0A7B 7804"), letters("1003 0233 06 0A7B D0C4"));
    assert_acknowledged(letters("1004 B3FE FFFEFDFC 5E3B"));
    assert_held(0xFDFC, 0xFFFE);
    assert_exchange(letters("1010 B3FE 0931"), letters("1004 B3FE FFFEFDFC 5E3B"));
    assert_exchange(letters("1010 B74B D616"), letters("1004 B74B FDFCFFFE 4EE0"));
    assert_exchange(letters("1010 CB7B 2E0A"), letters("1001 CB7B FB 98A4"));
    hold(0, 0x8000);
    assert_exchange(letters("1010 CB7B 2E0A"), letters("1001 CB7B FA 17F3"));
    assert_acknowledged(letters("1002 CB7B 8000 D837"));
    assert_held(0xFFFF, 0x8000);
    assert_acknowledged(letters("1004 26DB 0000ABCD 6276"));
    assert_exchange(letters("1010 26DB D7EE"), letters("1004 26DB 0000ABCD 6276"));
    assert_exchange(letters("1004 26DB 00010000 F575"), letters("1003 0233 06 26DB 7F2E"));
    assert_exchange(letters("1004 26DB FFFFFFFF 08AA"), letters("1003 0233 06 26DB 7F2E"));
    assert_held(0xCDAB, 0x8000);
    assert_exchange(letters("1010 50A6 8C16"), letters("1004 50A6 CDAB 8000 3FC7"));
    assert_acknowledged(letters("1001 D5BF 01 88F9"));
    assert_exchange(letters("1010 D5BF 78B2"), letters("1001 D5BF 01 88F9"));
    assert_exchange(letters("1001 D5BF 02 9657"), letters("1003 0233 06 D5BF D072"));
}
END_TEST

START_TEST(converts_floats_with_indexes_and_time_stamps)
{
    static const uint16_t measured[] = {0x3F80, 0x0001, 0x1234, 0x7FC0, 0x0000, 0x1234};
    memcpy(array_map.cells[IPROTO_INPUT_REGISTERS] + 20, measured, sizeof measured);
    serve(0);
    assert_acknowledged(letters("1004 3085 41B1999A 295B"));
    assert_held(0x41B1, 0x999A);
    assert_exchange(letters("1010 3085 6B5A"), letters("1004 3085 41B1999A 295B"));
    assert_acknowledged(letters("1005 9107 C24812 0002 8B4E"));
    ck_assert_uint_eq(cells[14], 0xC248);
    ck_assert_uint_eq(cells[15], 0x1200);
    assert_exchange(letters("1012 9107 0002 7C8F"), letters("1005 9107 C24812 0002 8B4E"));
    assert_exchange(letters("1012 9107 0003 F3D8"), letters("1003 0233 34 9107 EA79"));
    assert_exchange(letters("1012 9107 0100 4A5F"), letters("1003 0233 34 9107 EA79"));
    cells[10] = 0xFF80;
    assert_exchange(letters("1012 9107 0000 ED76"), letters("1003 9107 F0 0000 F7F3"));
    assert_exchange(letters("1010 B8DF BC2A"), letters("1006 B8DF 3F800001 1234 74A1"));
    assert_exchange(letters("1110 B8DF 86D4"), letters("1101 B8DF F0 8AEF"));
    assert_exchange(letters("1210 B8DF C9D6"), letters("1203 0233 28 B8DF 525C"));
}
END_TEST

START_TEST(converts_stored_point_numbers)
{
    serve(0);
    assert_acknowledged(letters("1002 133F A40E 2192"));
    assert_held(0xFBF2, 0);
    assert_exchange(letters("1010 133F D1F2"), letters("1002 133F A40E 2192"));
    assert_acknowledged(letters("1001 133F 07 7E0A"));
    assert_exchange(letters("1010 133F D1F2"), letters("1002 133F 22BC A94C"));
    assert_acknowledged(letters("1002 133F 3064 B1C6"));
    assert_exchange(letters("1010 133F D1F2"), letters("1001 133F 2A CD3F"));
    assert_exchange(letters("1002 133F 3065 3E91"), letters("1003 0233 05 133F A300"));
    assert_exchange(letters("1001 3584 1F D33E"), letters("1003 0233 04 3584 7565"));
    assert_exchange(letters("1001 3584 81 8F2D"), letters("1003 0233 06 3584 E6B9"));
    assert_exchange(letters("1002 133F 4000 5C41"), letters("1003 0233 02 133F D1DD"));
    assert_exchange(letters("1002 133F 0FFF E070"), letters("1003 0233 06 133F 7932"));
    assert_exchange(letters("1005 133F 0100000000 80A1"), letters("1003 0233 06 133F 7932"));
    assert_held(10, 0);
    assert_acknowledged(letters("1003 4C9F A01038 5C6E"));
    assert_held(0xFFFF, 0xFBF2);
    assert_exchange(letters("1010 4C9F 9278"), letters("1003 4C9F A01038 5C6E"));
    assert_exchange(letters("1002 4C9F 201A E7D7"), letters("1003 0233 30 4C9F 5744"));
    hold(0x8000, 0);
    assert_exchange(letters("1010 4C9F 9278"), letters("1006 4C9F A02147483648 FA6D"));
}
END_TEST

START_TEST(sends_strings_backwards)
{
    serve(0);
    assert_exchange(letters("1010 D681 9068"), letters("1001 D681 20 1238"));
    assert_acknowledged(letters("1005 D681 4544434241 BCAE"));
    assert_exchange(hex("10 03 001E 0003 668C"), hex("10 03 06 4142 4344 4500 F13A"));
    assert_exchange(letters("1010 D681 9068"), letters("1005 D681 4544434241 BCAE"));
    assert_acknowledged(letters("1002 D681 D2D0 346E"));
    assert_exchange(letters("1010 D681 9068"), letters("1002 D681 D2D0 346E"));
    assert_exchange(letters("1006 D681 464544434241 A85E"), letters("1003 0233 31 D681 1CBA"));
    assert_exchange(letters("1000 D681 A22D"), letters("1003 0233 31 D681 1CBA"));
}
END_TEST

START_TEST(refuses_wrong_requests)
{
    serve(0);
    hold(9, 0);
    assert_exchange(letters("1010 74DB F64F"), letters("1003 0233 28 74DB DFBF"));
    assert_exchange(letters("1010 8403 B40F"), letters("1003 0233 32 8403 E2EF"));
    assert_exchange(letters("1010 49AD CC42"), letters("1003 0233 32 49AD 9AA2"));
    assert_exchange(letters("1002 5B65 0001 BCA4"), letters("1003 0233 33 5B65 E8AB"));
    assert_exchange(letters("1002 50A6 0001 A558"), letters("1003 0233 33 50A6 9318"));
    assert_exchange(letters("1012 1269 0000 43D2"), letters("1003 0233 31 1269 698C"));
    assert_exchange(letters("1010 9107 87AA"), letters("1003 0233 31 9107 0B78"));
    assert_exchange(letters("1003 9107 41C800 1E30"), letters("1003 0233 31 9107 0B78"));
    assert_exchange(letters("1001 1269 01 2644"), letters("1003 0233 31 1269 698C"));
    assert_exchange(letters("1001 8403 00 D99D"), letters("1003 0233 31 8403 38DD"));
    assert_exchange(letters("1010 61A1 C6A8"), letters("1003 0233 29 61A1 A6B6"));
    assert_exchange(letters("1010 5CFD FD9B"), letters("1003 0233 29 5CFD 9D85"));
    assert_exchange(letters("1012 CD04 0000 6194"), letters("1003 0233 29 CD04 0E59"));
    assert_exchange(letters("1010 2645 8BFD"), letters("1003 0233 29 2645 EBE3"));
    assert_exchange(letters("1010 B7BC 1821"), letters("1003 0233 29 B7BC 783F"));
    assert_exchange(letters("1010 8AE0 2312"), letters("1003 0233 29 8AE0 430C"));
    ck_assert_uint_eq(array_map.reads + array_map.writes, 0);
    assert_acknowledged(letters("1000 8403 864A"));
    assert_held(0, 0);
}
END_TEST

START_TEST(words_the_reasons_of_the_map)
{
    serve(0);
    array_map.answer = IPROTO_NO_SUCH_ADDRESS;
    assert_exchange(letters("1010 1269 E55E"), letters("1003 0233 28 1269 CCAE"));
    array_map.answer = IPROTO_BAD_VALUE;
    assert_exchange(letters("1002 1269 0001 FC5A"), letters("1003 0233 06 1269 4D9E"));
    array_map.answer = IPROTO_CONFLICT;
    assert_exchange(letters("1002 1269 0001 FC5A"), letters("1003 0233 47 1269 CD64"));
    array_map.answer = IPROTO_FAILED;
    assert_exchange(letters("1012 9107 0001 6221"), letters("1003 0233 48 9107 03C4"));
}
END_TEST

static iproto_owen_error_t count_reads(iproto_call_t *call, iproto_owen_message_t *message,
                                       const void *context)
{
    if (message->hash != IPROTO_OWEN_ERROR_HASH) {
        return iproto_owen_dispatch(call, message);
    }
    message->data[0] = (uint8_t) * (const unsigned *)context;
    message->length = 1;
    return IPROTO_OWEN_NO_ERROR;
}

START_TEST(lets_a_hook_serve_what_no_table_can)
{
    options.intercept = count_reads;
    options.intercept_context = &array_map.reads;
    serve(0);
    assert_exchange(letters("1010 1269 E55E"), letters("1002 1269 0000 730D"));
    assert_exchange(letters("1010 0233 3917"), letters("1001 0233 01 2F1A"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, shares_its_map_with_modbus, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, keeps_the_two_lengths_of_address_apart, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, carries_out_a_broadcast_in_silence, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, never_answers_an_error_reply, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, allows_50_ms_between_characters, 0, LISTENER_COUNT);
    tcase_add_test(tests, converts_integers);
    tcase_add_test(tests, converts_floats_with_indexes_and_time_stamps);
    tcase_add_test(tests, converts_stored_point_numbers);
    tcase_add_test(tests, sends_strings_backwards);
    tcase_add_test(tests, refuses_wrong_requests);
    tcase_add_test(tests, words_the_reasons_of_the_map);
    tcase_add_test(tests, lets_a_hook_serve_what_no_table_can);
}
