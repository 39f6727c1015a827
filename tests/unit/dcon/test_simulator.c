/* The generic module's simulator, through the generic device's points. */
#include "simulated.h"

#include <industrialproto/devices/generic_dcon.h>
#include <industrialproto/hal_sim_flash.h>
#include <string.h>

static iproto_target_t *const target = &simulated.simulation.target;

START_TEST(serves_every_command_and_data_format)
{
    simulated_prepare(&iproto_device_dcon, _i % 2 ? "dcon-plain" : "dcon", listeners[_i / 2]);
    assert_status(simulated_start("ch2.signal=-2.5 ch8.signal=20000 io.signal=0x1234"), IPROTO_OK);
    assert_status(simulated_read("ch2 ch8 io baud format name"), IPROTO_OK);
    ck_assert(simulated_number(0) == -2.5 && simulated_number(2) == 0x1234);
    assert_status(simulated.items[1].status, IPROTO_INVALID);
    ck_assert(simulated_number(3) == 6 && simulated_number(4) == (_i % 2 ? 0 : 64));
    ck_assert_str_eq(simulated.items[5].value.as.text, "SIM-8AI");
    assert_status(simulated_read("ch9"), IPROTO_REFUSED);

    assert_status(simulated_write("address=200 format=1"), IPROTO_OK);
    assert_status(simulated_read("ch2 address"), IPROTO_OK);
    ck_assert(simulated_number(0) == -25 && simulated_number(1) == 200);
    assert_status(simulated_set("format=2"), IPROTO_OK);
    assert_status(simulated_set("ch2.signal=5"), IPROTO_OK);
    assert_status(simulated_set("format=3"), IPROTO_BAD_VALUE);
    assert_status(simulated_write("format=3"), IPROTO_REFUSED);
    assert_status(simulated_read("ch2"), IPROTO_OK);
    ck_assert(simulated_number(0) == 0x4000);
}
END_TEST

START_TEST(takes_up_a_stored_baud_rate_and_checksum_setting_at_the_next_start)
{
    static uint8_t memory[2 * IPROTO_SIMULATOR_SECTOR_SIZE];
    iproto_sim_flash_t flash;
    simulated_prepare(&iproto_device_dcon, "dcon", listeners[0]);
    iproto_sim_flash_init(&flash, memory, IPROTO_SIMULATOR_SECTOR_SIZE);
    simulated.simulation.storage = &flash.storage;
    assert_status(simulated_start(""), IPROTO_STORE_FOREIGN);
    memset(memory, 0xFF, sizeof memory);
    assert_status(simulated_start(""), IPROTO_OK);
    assert_status(simulated_write("baud=10 format=0 type=9"), IPROTO_OK);
    iproto_sim_flash_cut_after(&flash, 0, 1);
    assert_status(simulated_write("address=5"), IPROTO_REFUSED);
    iproto_sim_flash_restore(&flash);
    assert_status(simulated_start("type=3"), IPROTO_OK);
    iproto_target_init(target, &iproto_device_dcon, "dcon-plain");
    target->line.baud = 115200;
    assert_status(simulated_read("type"), IPROTO_OK);
    ck_assert(simulated_number(0) == 9);
}
END_TEST

START_TEST(refuses_what_a_module_cannot_be)
{
    simulated_prepare(&iproto_device_dcon, "dcon", listeners[0]);
    assert_status(simulated_start("ch1=1"), IPROTO_READ_ONLY);
    assert_status(simulated_start("baud=2"), IPROTO_BAD_VALUE);
    target->line.baud = 14400;
    assert_status(simulated_start(""), IPROTO_BAD_LINE_FORMAT);
    target->address = 256;
    assert_status(simulated_start(""), IPROTO_BAD_ARGUMENT);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, serves_every_command_and_data_format, 0, 2 * LISTENER_COUNT);
    tcase_add_test(tests, takes_up_a_stored_baud_rate_and_checksum_setting_at_the_next_start);
    tcase_add_test(tests, refuses_what_a_module_cannot_be);
}
