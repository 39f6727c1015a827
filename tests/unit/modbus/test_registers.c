/* The server's functions 22, 23 and 24. */
#include "modbus_rig.h"

#include <industrialproto/modbus_registers.h>

static const iproto_modbus_function_t functions[] = {
    {IPROTO_MODBUS_MASK_WRITE, true, iproto_modbus_serve_mask_write, NULL},
    {IPROTO_MODBUS_READ_WRITE_REGISTERS, true, iproto_modbus_serve_read_write, NULL},
    {IPROTO_MODBUS_READ_FIFO, false, iproto_modbus_serve_fifo, NULL},
};
static const iproto_modbus_options_t options = {.functions = functions, .function_count = 3};

static iproto_status_t refuse_value(void *context, const iproto_range_t *range,
                                    const uint16_t *words)
{
    (void)context;
    (void)range;
    (void)words;
    return IPROTO_BAD_VALUE;
}

static iproto_status_t fail_to_store(void *context, iproto_status_t outcome)
{
    (void)context;
    (void)outcome;
    return IPROTO_STORAGE_FAILED;
}

static iproto_status_t read_below_16(void *context, const iproto_range_t *range, uint16_t *words)
{
    (void)context;
    words[0] = 2;
    return range->address + range->count <= 16 ? IPROTO_OK : IPROTO_NO_SUCH_ADDRESS;
}

START_TEST(masks_a_register)
{
    modbus_serve(_i, &options);
    HOLDING[0xFFFF] = 0xF0F0;
    assert_exchange(hex("01 16 FFFF FF00 0A0A 40AE"), hex("01 16 FFFF FF00 0A0A 40AE"));
    ck_assert_uint_eq(HOLDING[0xFFFF], 0xF00A);
    assert_silence(hex("00 16 FFFF 0FFF 5000 38F5"));
    ck_assert_uint_eq(HOLDING[0xFFFF], 0x500A);
    array_map.map.read = read_below_16;
    assert_exchange(hex("01 16 0010 0000 FFFF 3675"), hex("01 96 02 CE61"));
    ck_assert_uint_eq(array_map.writes, 2);
}
END_TEST

START_TEST(writes_before_it_reads_up_to_the_limits)
{
    modbus_serve(_i, &options);
    assert_exchange(hex("01 17 FF83 007D FF87 0079 F2 121x1234 6242"),
                    hex("01 17 FA 4x0000 121x1234 CC05"));
    assert_exchange(hex("01 17 0000 0001 0000 0001 02 0506 D7FC"), hex("01 17 02 0506 3EE6"));
}
END_TEST

START_TEST(checks_both_ranges_before_it_writes)
{
    modbus_serve(_i, &options);
    assert_exchange(hex("01 17 0000 0000 0000 0001 02 0001 54A2"), hex("01 97 03 0E31"));
    assert_exchange(hex("01 17 FFFF 007E 0000 0001 02 0001 D4EE"), hex("01 97 03 0E31"));
    assert_exchange(hex("01 17 FFFF 0002 0000 0000 00 B945"), hex("01 97 03 0E31"));
    assert_exchange(hex("01 17 0000 0001 0000 007A F2 121x0001 4AA5"), hex("01 97 03 0E31"));
    assert_exchange(hex("01 17 0000 0001 0000 0002 02 0001 952A"), hex("01 97 03 0E31"));
    assert_exchange(hex("01 17 FFFF 0002 0000 0001 02 0001 D39F"), hex("01 97 02 CFF1"));
    assert_exchange(hex("01 17 0000 0001 FFFF 0002 04 0001 0002 EDBE"), hex("01 97 02 CFF1"));
    array_map.map.read = read_below_16;
    assert_exchange(hex("01 17 000F 0002 0000 0001 02 0001 E54B"), hex("01 97 02 CFF1"));
    array_map.map.check = refuse_value;
    assert_exchange(hex("01 17 000F 0002 0000 0001 02 0001 E54B"), hex("01 97 03 0E31"));
    ck_assert_uint_eq(array_map.writes, 0);
}
END_TEST

START_TEST(reports_a_write_that_could_not_be_stored)
{
    modbus_serve(_i, &options);
    array_map.map.commit = fail_to_store;
    assert_exchange(hex("01 17 0000 0001 0000 0001 02 0001 956E"), hex("01 97 04 4FF3"));
    assert_exchange(hex("01 16 0000 0000 0001 37C6"), hex("01 96 04 4E63"));
}
END_TEST

START_TEST(leaves_a_broadcast_as_it_came_for_the_next_service)
{
    const iproto_service_t services[] = {{&iproto_rtu_server, &array_map.map, &options, 1, 0},
                                         {&iproto_rtu_server, &array_map.map, &options, 2, 0}};
    rig_init(listeners[_i]);
    rig_serve(services, 2);
    assert_silence(hex("00 17 0000 0001 0005 0001 02 1234 5B0D"));
    ck_assert_uint_eq(HOLDING[5], 0x1234);
    ck_assert_uint_eq(array_map.writes, 2);
    ck_assert_uint_eq(array_map.reads, 0);
}
END_TEST

START_TEST(reads_a_queue_of_up_to_31)
{
    modbus_serve(_i, &options);
    assert_exchange(hex("01 18 0020 8007"), hex("01 18 0002 0000 8008"));
    HOLDING[0x20] = 2;
    HOLDING[0x21] = 0x0A0B;
    HOLDING[0x22] = 0x0C0D;
    assert_exchange(hex("01 18 0020 8007"), hex("01 18 0006 0002 0A0B 0C0D 22DD"));
    HOLDING[0x20] = 31;
    assert_exchange(hex("01 18 0020 8007"), hex("01 18 0040 001F 0A0B 0C0D 29x0000 6CFE"));
    HOLDING[0x20] = 32;
    assert_exchange(hex("01 18 0020 8007"), hex("01 98 03 0BC1"));
}
END_TEST

START_TEST(refuses_a_queue_that_lies_outside_the_map)
{
    modbus_serve(_i, &options);
    HOLDING[0xFFFE] = HOLDING[0xFFFF] = 1;
    assert_exchange(hex("01 18 FFFE 41AF"), hex("01 18 0004 0001 0001 7806"));
    assert_exchange(hex("01 18 FFFF 806F"), hex("01 98 02 CA01"));
    array_map.map.read = read_below_16;
    assert_exchange(hex("01 18 0010 8013"), hex("01 98 02 CA01"));
    assert_exchange(hex("01 18 000E 001B"), hex("01 98 02 CA01"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, masks_a_register, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, writes_before_it_reads_up_to_the_limits, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, checks_both_ranges_before_it_writes, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, reports_a_write_that_could_not_be_stored, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, leaves_a_broadcast_as_it_came_for_the_next_service, 0,
                        LISTENER_COUNT);
    tcase_add_loop_test(tests, reads_a_queue_of_up_to_31, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, refuses_a_queue_that_lies_outside_the_map, 0, LISTENER_COUNT);
}
