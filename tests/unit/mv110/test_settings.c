/* Staging, Aply and INIT, the network settings, the jumper, and storage. */
#include "mv110_rig.h"

#include <math.h>
#include <string.h>

#define VERSION_1_IMAGE                                                                            \
    "495053540100F6004138564D01000000626D3A390102100001000200030004000000000000000400"             \
    "02021000C800C800C800C800C800C800C80009000302100000000000000000000000000000001000"             \
    "040210000A000A000A000A000A000A000A0010270502100002000000000000000000000000000300"             \
    "06042000000000000000000000000000000000000000000000000000000000000000C0BF07042000"             \
    "0000C8410000C8420000C8420000C8420000C8420000C8420000C842000020400802020003000902"             \
    "020004000A02020002000B02020000000C0202002D000D020200D2040E02020001000F040C009CFF"             \
    "FFFFC80000002C01000010040C00010000100200001003000010FC7E42C7"

/* Sound, but with values out of range beside two that are not. */
#define WILD_IMAGE                                                                                 \
    "49505354010038004138564D0100000070534C5F0102040005000200020202000000070408003412"             \
    "C07F000000400802020005000902020009000A02020001000B02020001000D020200F8079135EBAA"

#define MINUTE_US 60000000U
#define APLY hex("10 06 0078 0000 0A92")
#define INIT hex("10 06 0080 0000 8B63")

static void boot(int listener)
{
    mv110_prepare(listeners[listener]);
    mv110_boot();
}

static void boot_from(const char *image)
{
    const bytes_t bytes = hex(image);
    mv110_prepare(listeners[0]);
    memcpy(mv110.memory, bytes.data, bytes.length);
    mv110_boot();
    assert_status(mv110.model.storage_status, IPROTO_OK);
}

START_TEST(a_setting_reads_back_at_once_but_acts_and_lasts_only_after_init)
{
    boot(0);
    assert_acknowledged(hex("10 06 0001 0004 DA88"));
    mv110_feed(5, 200);
    ck_assert_uint_eq(mv110_register(1), 4);
    ck_assert_uint_eq(mv110_status(1), 0xF007);
    assert_acknowledged(INIT);
    mv110_feed(5, 200);
    ck_assert(mv110_value(1) == 50);
    assert_acknowledged(hex("10 06 0001 0003 9B4A"));
    mv110_boot();
    ck_assert_uint_eq(mv110_register(1), 4);
    const uint32_t steps = mv110.flash.steps;
    assert_acknowledged(APLY);
    ck_assert_uint_eq(mv110.flash.steps, steps);
}
END_TEST

START_TEST(aply_is_answered_in_the_old_format_and_init_keeps_it)
{
    boot(_i);
    assert_acknowledged(hex("10 06 0030 0008 8B42"));
    assert_acknowledged(hex("10 06 0038 0002 8A87"));
    assert_acknowledged(hex("10 06 0050 0021 4A82"));
    assert_acknowledged(INIT);
    ck_assert_uint_eq(mv110_register(0x50), 0x21);
    assert_acknowledged(letters("1000 8403 864A"));
    assert_silence(hex("21 03 0050 0001 837B"));
    rig_set_line((iproto_line_t){.baud = 115200, .parity = IPROTO_PARITY_ODD});
    assert_silence(hex("10 03 0050 0001 875A"));
    assert_exchange(hex("21 03 0050 0001 837B"), hex("21 03 02 0021 F99B"));
    ck_assert_uint_eq(rig.bus.cut_bytes + rig.bus.collisions, 0);
}
END_TEST

START_TEST(a_broadcast_aply_acts_too)
{
    boot(_i);
    assert_silence(hex("00 06 0050 0021 4812"));
    assert_silence(hex("00 06 0078 0000 0802"));
    assert_silence(letters("FF02 9F62 0022 158A"));
    assert_exchange(hex("21 03 0050 0001 837B"), hex("21 03 02 0022 B99A"));
    assert_silence(letters("FF00 8403 6A9F"));
    assert_exchange(hex("22 03 0050 0001 8348"), hex("22 03 02 0022 FD9A"));
}
END_TEST

static void assert_delay_ms(bytes_t request, uint32_t delay_ms)
{
    rig_send(request);
    ck_assert_uint_gt(rig_receive().length, 0);
    const uint32_t delay_us = rig.subject_start_us - rig.peer_end_us;
    ck_assert_uint_ge(delay_us, delay_ms * 1000);
    ck_assert_uint_le(delay_us, delay_ms * 1000 + 10);
}

START_TEST(waits_the_reply_delay_in_every_protocol)
{
    mv110_prepare(listeners[_i]);
    mv110.defaults.network.baud = 8;
    rig_set_line((iproto_line_t){.baud = 115200});
    mv110_boot();
    assert_delay_ms(hex("10 06 0048 002D CA80"), 2);
    assert_delay_ms(APLY, 2);
    assert_delay_ms(hex("10 11 CC7C"), 45);
    assert_delay_ms(text(":1011DF\r\n"), 45);
    assert_delay_ms(letters("1010 D681 9068"), 45);
    assert_delay_ms(text("#1084\r"), 45);
}
END_TEST

START_TEST(staged_values_expire_ten_minutes_after_the_last_write)
{
    boot(0);
    assert_acknowledged(hex("10 06 0020 0001 4A81"));
    rig_wait_us(9 * MINUTE_US);
    assert_acknowledged(hex("10 06 0021 0002 5B40"));
    rig_wait_us(10 * MINUTE_US - 500000);
    ck_assert_uint_eq(mv110_register(0x20), 1);
    rig_wait_us(500000);
    ck_assert_uint_eq(mv110_register(0x20), 0);
    assert_exchange(INIT, hex("10 86 04 13A6"));
    assert_acknowledged(INIT);

    /* Just past a whole turn of the clock. */
    assert_acknowledged(letters("1003 B3EB 03 0000 5AFD"));
    rig_wait_us(36 * MINUTE_US);
    rig_wait_us(36 * MINUTE_US);
    assert_exchange(letters("1000 8403 864A"), letters("1003 0233 47 8403 9C35"));
    ck_assert_uint_eq(mv110_register(0x20), 0);

    assert_acknowledged(letters("1003 B3EB 03 0000 5AFD"));
    rig_wait_us(11 * MINUTE_US);
    assert_acknowledged(letters("1003 B3EB 04 0001 A777"));
    assert_acknowledged(letters("1000 00E9 B755"));
    rig_wait_us(11 * MINUTE_US);
    assert_acknowledged(APLY);
    assert_exchange(hex("10 03 0020 0002 C680"), hex("10 03 04 0000 0004 FAF1"));
}
END_TEST

START_TEST(refuses_parity_with_two_stop_bits)
{
    boot(0);
    assert_acknowledged(letters("1001 E8C4 01 1764"));
    assert_acknowledged(letters("1001 B72E 01 0011"));
    assert_exchange(APLY, hex("10 86 03 5264"));
    assert_exchange(INIT, hex("10 86 03 5264"));
    assert_exchange(letters("1000 8403 864A"), letters("1003 0233 47 8403 9C35"));
    ck_assert_uint_eq(mv110.flash.steps, 0);
    assert_acknowledged(letters("1001 E8C4 00 9833"));
    assert_acknowledged(letters("1000 8403 864A"));
    ck_assert_uint_eq(rig.subject.line.stop_bits, 2);
}
END_TEST

static iproto_status_t (*set_any_line)(void *context, const iproto_line_t *line);

static iproto_status_t set_line_without_parity(void *context, const iproto_line_t *line)
{
    return line->parity ? IPROTO_BAD_LINE_FORMAT : set_any_line(context, line);
}

START_TEST(refuses_a_line_format_that_the_port_lacks)
{
    boot(0);
    set_any_line = rig.subject.port.set_line;
    rig.subject.port.set_line = set_line_without_parity;
    assert_acknowledged(letters("1001 E8C4 02 09CA"));
    assert_exchange(APLY, hex("10 86 03 5264"));
    ck_assert_uint_eq(mv110.flash.steps, 0);
    rig.subject.port.set_line = NULL;
    assert_acknowledged(APLY);
}
END_TEST

START_TEST(a_failed_store_is_reported_and_changes_nothing)
{
    boot(0);
    assert_acknowledged(letters("1002 9F62 0021 9E18"));
    assert_acknowledged(letters("1003 932D 01 0000 CBD8"));
    iproto_sim_flash_cut_after(&mv110.flash, 100, 1);
    assert_exchange(APLY, hex("10 86 04 13A6"));
    assert_exchange(letters("1000 8403 864A"), letters("1003 0233 48 8403 3061"));
    ck_assert_uint_eq(mv110_status(0), 0xF007);
    mv110_boot();
    assert_status(mv110.model.storage_status, IPROTO_STORAGE_FAILED);
    ck_assert_uint_eq(mv110_register(0x50), 16);
}
END_TEST

START_TEST(each_protocol_has_its_own_range_of_addresses)
{
    boot(0);
    assert_acknowledged(letters("1002 9F62 00FA 6C4D"));
    assert_acknowledged(letters("1000 8403 864A"));
    assert_silence(hex("FA 11 831C"));
    assert_silence(text(":FA11F5\r\n"));
    assert_exchange(text("#FA0DA\r"), text(">-999.90AD\r"));
    assert_exchange(letters("FE10 69BE 4D42"), letters("FE01 69BE F7 7FDC"));
    assert_silence(letters("FF10 69BE 77BC"));
    assert_acknowledged(letters("FA01 1ED2 01 1487"));
    assert_acknowledged(letters("FA02 9F62 07D0 CD18"));
    assert_acknowledged(letters("FA00 8403 BB99"));
    assert_silence(text("#D00C7\r"));
    assert_exchange(letters("FAF0 69BE 165B"), letters("FAE1 69BE F7 00B6"));
    assert_acknowledged(letters("FA01 1ED2 00 9BD0"));
    assert_acknowledged(letters("FA00 8403 BB99"));
    assert_silence(letters("FA10 69BE A6BA"));
    assert_silence(letters("D010 69BE 662A"));

    iproto_mv110_set_jumper(&mv110.model, true);
    rig_wait_us(1000);
    assert_exchange(letters("1010 9F62 B9D4"), letters("1002 9F62 07D0 0602"));
}
END_TEST

START_TEST(the_jumper_forces_the_factory_network_and_leaves_the_stored_one)
{
    boot_from(VERSION_1_IMAGE);
    mv110.config.factory_jumper = true;
    mv110_boot();
    ck_assert_uint_eq(mv110_register(0x50), 1234);
    assert_acknowledged(letters("1002 9F62 04D3 7E80"));
    assert_acknowledged(letters("1000 8403 864A"));
    assert_exchange(letters("1010 B760 587F"), letters("1001 B760 04 20D1"));
    iproto_mv110_set_jumper(&mv110.model, false);
    rig_set_line((iproto_line_t){.baud = 19200, .parity = IPROTO_PARITY_ODD});
    rig_wait_us(1000);
    assert_exchange(letters("9A70 1ED2 E2C5"), letters("9A61 1ED2 01 0F4F"));
}
END_TEST

START_TEST(loads_a_version_1_image)
{
    const iproto_mv110_settings_t *settings = &mv110.model.settings;
    const iproto_mv110_network_t network = {4, 2, 0, 45, 1234, 1};
    const iproto_mv110_calibration_t calibration = {{-100, 200, 300},
                                                    {0x10000001, 0x10000002, 0x10000003}};
    boot_from(VERSION_1_IMAGE);
    ck_assert(settings->input[0] == 1 && settings->input[7] == 4 && settings->peak[7] == 9);
    ck_assert(settings->output_filter[7] == 16 && settings->time_constant_ms[7] == 10000);
    ck_assert(settings->places[7] == 3 && settings->low[7] == -1.5F && settings->high[7] == 2.5F);
    ck_assert_uint_eq(settings->input_filter, 3);
    ck_assert_mem_eq(&settings->network, &network, sizeof network);
    ck_assert_mem_eq(&settings->calibration, &calibration, sizeof calibration);
}
END_TEST

START_TEST(a_stored_value_out_of_range_gives_way_to_its_default)
{
    boot_from(WILD_IMAGE);
    assert_exchange(hex("10 03 0000 0002 C74A"), hex("10 03 04 0000 0002 7AF3"));
    assert_exchange(hex("10 03 0068 0004 C694"), hex("10 03 08 42C80000 40000000 1C0E"));
    ck_assert_uint_eq(mv110_register(0x08), 200);
    ck_assert_uint_eq(mv110_register(0x28), 1);
}
END_TEST

START_TEST(runs_without_storage_and_refuses_bad_defaults)
{
    mv110_prepare(listeners[0]);
    mv110.defaults.low[7] = INFINITY;
    assert_status(iproto_mv110_init(&mv110.model, &mv110.config), IPROTO_BAD_ARGUMENT);
    mv110.config.defaults = NULL;
    mv110.config.storage = NULL;
    mv110_boot();
    assert_acknowledged(APLY);
    rig.subject.unplugged = true;
    assert_status(iproto_mv110_poll(&mv110.model, NULL), IPROTO_PORT_LOST);
}
END_TEST

START_TEST(configure_leaves_what_a_master_has_staged)
{
    boot(0);
    assert_acknowledged(letters("1003 B3EB 01 0000 C921"));
    assert_acknowledged(letters("1006 E2FD 3F801234 0000 14C5"));
    mv110.defaults.high[0] = 50;
    mv110.defaults.network.address = 17;
    assert_status(iproto_mv110_configure(&mv110.model, &mv110.defaults), IPROTO_OK);
    rig_wait_us(1000);
    assert_exchange(letters("1112 E2FD 0000 769F"), letters("1106 E2FD 42480000 0000 249A"));
    assert_exchange(letters("1112 B3EB 0000 A098"), letters("1103 B3EB 01 0000 AAE2"));
    ck_assert_uint_eq(mv110.model.settings.places[0], 0);

    mv110.defaults.network.baud = 0;
    rig_send(letters("1110 D681 AA96"));
    rig_wait_us(10000);
    assert_status(iproto_mv110_configure(&mv110.model, &mv110.defaults), IPROTO_BUSY);
    assert_bytes(rig_receive(), letters("1108 D681 43382D303131424D F774"));
    mv110.defaults.network.baud = 9;
    assert_status(iproto_mv110_configure(&mv110.model, &mv110.defaults), IPROTO_BAD_VALUE);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_setting_reads_back_at_once_but_acts_and_lasts_only_after_init);
    tcase_add_loop_test(tests, aply_is_answered_in_the_old_format_and_init_keeps_it, 0,
                        LISTENER_COUNT);
    tcase_add_loop_test(tests, a_broadcast_aply_acts_too, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, waits_the_reply_delay_in_every_protocol, 0, LISTENER_COUNT);
    tcase_add_test(tests, staged_values_expire_ten_minutes_after_the_last_write);
    tcase_add_test(tests, refuses_parity_with_two_stop_bits);
    tcase_add_test(tests, refuses_a_line_format_that_the_port_lacks);
    tcase_add_test(tests, a_failed_store_is_reported_and_changes_nothing);
    tcase_add_test(tests, each_protocol_has_its_own_range_of_addresses);
    tcase_add_test(tests, the_jumper_forces_the_factory_network_and_leaves_the_stored_one);
    tcase_add_test(tests, loads_a_version_1_image);
    tcase_add_test(tests, a_stored_value_out_of_range_gives_way_to_its_default);
    tcase_add_test(tests, runs_without_storage_and_refuses_bad_defaults);
    tcase_add_test(tests, configure_leaves_what_a_master_has_staged);
}
