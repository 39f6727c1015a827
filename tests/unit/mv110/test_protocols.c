/* The MV110-8AC on the wire: its registers and parameters, and four protocols on one port. */
#include "mv110_rig.h"

#include <stdio.h>

/* Channel 1 reads 18.75, channel 2 is too high, channel 3 does not fit iRD; the stamp is 0x0A. */
static void boot(int listener)
{
    mv110_prepare(listeners[listener]);
    mv110.config.last_reset = IPROTO_MV110_WATCHDOG;
    mv110.defaults.input[0] = mv110.defaults.input[2] = IPROTO_MV110_4_20_MA;
    mv110.defaults.input[1] = IPROTO_MV110_0_5_MA;
    mv110.defaults.high[0] = 25;
    mv110.defaults.places[0] = 2;
    mv110.defaults.places[2] = 4;
    mv110_boot();
    mv110_feed(16, 160);
}

static const struct {
    uint16_t first, count, min, max, factory;
} rows[] = {
    {0x00, 8, 0, 4, 0}, {0x08, 8, 1, 200, 200}, {0x10, 8, 0, 16, 0},   {0x18, 8, 10, 10000, 10},
    {0x20, 8, 0, 4, 0}, {0x28, 1, 0, 4, 1},     {0x30, 1, 0, 8, 2},    {0x38, 1, 0, 2, 0},
    {0x40, 1, 0, 1, 0}, {0x48, 1, 0, 45, 2},    {0x50, 1, 1, 247, 16},
};

/* The exception that function 03 or 06 gets, or 0. */
static unsigned exception_to(uint8_t function, unsigned address, unsigned value)
{
    const uint8_t request[] = {16,
                               function,
                               (uint8_t)(address >> 8),
                               (uint8_t)address,
                               (uint8_t)(value >> 8),
                               (uint8_t)value};
    rig_send(with_rtu_crc(bytes_of(request, sizeof request)));
    const bytes_t reply = rig_receive();
    ck_assert_uint_ge(reply.length, 5);
    return reply.data[1] == function ? 0 : reply.data[2];
}

START_TEST(every_integer_setting_has_its_default_and_its_limits)
{
    mv110_prepare(listeners[0]);
    mv110_boot();
    for (size_t i = 0; i < IPROTO_COUNT(rows); i++) {
        for (uint16_t at = rows[i].first; at < rows[i].first + rows[i].count; at++) {
            ck_assert_uint_eq(mv110_register(at), rows[i].factory);
            ck_assert_uint_eq(exception_to(6, at, rows[i].min), 0);
            ck_assert_uint_eq(exception_to(6, at, rows[i].max), 0);
            ck_assert_uint_eq(exception_to(6, at, rows[i].min - 1U), 3);
            ck_assert_uint_eq(exception_to(6, at, rows[i].max + 1U), 3);
            ck_assert_uint_eq(mv110_register(at), rows[i].max);
        }
    }
}
END_TEST

START_TEST(has_these_registers_and_no_others)
{
    boot(0);
    for (unsigned at = 0; at < 0x240; at++) {
        const bool setting = at <= 0x28 || (at < 0x58 && at % 8 == 0) || (at >= 0x58 && at < 0x78);
        const bool readable = setting || at == 0x88 || at == 0x90 || (at >= 0x100 && at < 0x138);
        ck_assert_uint_eq(exception_to(3, at, 1), readable ? 0 : 2);
        if (!setting) {
            ck_assert_uint_eq(exception_to(6, at, 1), at == 0x78 || at == 0x80 ? 3 : 1);
        }
    }
}
END_TEST

START_TEST(a_modbus_request_stays_within_a_row)
{
    boot(0);
    assert_exchange(hex("10 04 0007 0002 C34B"), hex("10 84 04 12C6"));
    assert_exchange(hex("10 03 0028 0009 0685"), hex("10 83 04 10F6"));
    assert_exchange(hex("10 03 0067 0002 7695"), hex("10 83 04 10F6"));
    assert_exchange(hex("10 03 0090 0071 8682"), hex("10 83 04 10F6"));
    assert_exchange(hex("10 03 0028 0002 4742"), hex("10 83 02 90F4"));
    assert_exchange(hex("10 03 0137 0002 7778"), hex("10 83 02 90F4"));
    assert_exchange(hex("10 10 0007 0002 04 0001 0001 7275"), hex("10 90 04 1DC6"));
    assert_exchange(hex("10 10 0028 0002 04 0001 0001 302D"), hex("10 90 01 DDC5"));
    assert_exchange(hex("10 10 0006 0002 04 0001 0005 B27A"), hex("10 90 03 5C04"));
    assert_exchange(hex("10 03 0006 0002 274B"), hex("10 03 04 0000 0000 FB32"));
    assert_exchange(hex("10 10 0076 0002 04 7F80 0000 3CA1"), hex("10 90 03 5C04"));
    assert_exchange(hex("10 10 0075 0003 06 7F80 C120 0001 3F4D"), hex("10 10 0075 0003 9293"));
    assert_exchange(hex("10 04 0074 0004 B292"), hex("10 04 08 42C8 7F80 C120 0001 4FF3"));
}
END_TEST

START_TEST(serves_only_its_own_modbus_functions)
{
    boot(0);
    assert_exchange(hex("10 01 0000 0001 FE8B"), hex("10 81 01 D195"));
    assert_exchange(hex("10 02 0000 0001 BA8B"), hex("10 82 01 D165"));
    assert_exchange(hex("10 05 0000 FF00 8F7B"), hex("10 85 01 D355"));
    assert_exchange(hex("10 0F 0000 0001 01 01 2F97"), hex("10 8F 01 D5F5"));
    assert_exchange(hex("10 07 4DB2"), hex("10 87 01 D235"));
    assert_exchange(hex("10 11 CC7C"), hex("10 11 0F 4D423131302D384143 20 56312E3030 83E1"));
}
END_TEST

START_TEST(lays_out_the_measurements)
{
    boot(0);
    assert_exchange(hex("10 04 0100 0029 3369"),
                    hex("10 04 52 0753 7x8000 0753000A 7x8000000A 0000 F00A 0000 5xF007 41960000 "
                        "000A 7FC00000 000A 42960000 000A F1DD"));
    assert_exchange(hex("10 03 0121 0002 96BC"), hex("10 03 04 0000 000A 7B35"));
    assert_exchange(hex("10 03 0088 0001 0761"), hex("10 03 02 0008 4581"));
}
END_TEST

START_TEST(owen_has_each_channel_at_its_own_address)
{
    boot(0);
    assert_exchange(letters("1010 3BC3 A724"), letters("1002 3BC3 0753 1339"));
    assert_exchange(letters("1010 7F65 9010"), letters("1004 7F65 0753 000A E9C3"));
    assert_exchange(letters("1010 8784 F417"), letters("1006 8784 41960000 000A 395A"));
    assert_exchange(letters("1010 69BE 9B69"), letters("1001 69BE 00 9D51"));
    assert_exchange(letters("1110 3BC3 9DDA"), letters("1101 3BC3 FA 28D5"));
    assert_exchange(letters("1110 7F65 AAEE"), letters("1101 7F65 FA CB69"));
    assert_exchange(letters("1110 8784 CEE9"), letters("1101 8784 FA ABA2"));
    assert_exchange(letters("1110 69BE A197"), letters("1101 69BE FA 7ADA"));
    assert_exchange(letters("1210 3BC3 D2D8"), letters("1202 3BC3 8000 CA74"));
    assert_exchange(letters("1710 8784 50ED"), letters("1701 8784 F7 065E"));
    assert_silence(letters("1810 8784 ACB0"));
    assert_exchange(letters("1110 D681 AA96"), letters("1103 0233 28 D681 DA5B"));
    assert_exchange(letters("1103 B3EB 01 0000 AAE2"), letters("1103 0233 28 B3EB 439D"));
    assert_exchange(letters("1112 8784 0001 9978"), letters("1103 0233 31 8784 1B06"));
    assert_exchange(letters("1104 8784 00000000 1D51"), letters("1103 0233 33 8784 88DA"));
}
END_TEST

START_TEST(owen_reaches_the_registers_that_modbus_does)
{
    boot(0);
    assert_acknowledged(letters("1003 932D 03 0007 EA0F"));
    assert_acknowledged(letters("1003 6EB5 64 0007 82E0"));
    assert_acknowledged(letters("1003 7FC6 10 0007 1E1E"));
    assert_acknowledged(letters("1004 1659 2710 0007 0B34"));
    assert_acknowledged(letters("1003 B3EB 04 0007 9A2B"));
    assert_acknowledged(letters("1006 34E0 C1200000 0007 044C"));
    assert_acknowledged(letters("1006 E2FD 41200000 0007 3ED2"));
    assert_acknowledged(letters("1001 0864 03 7863"));
    assert_acknowledged(letters("1001 B760 05 AF86"));
    assert_acknowledged(letters("1001 E8C4 02 09CA"));
    assert_acknowledged(letters("1001 B72E 01 0011"));
    assert_acknowledged(letters("1001 CBF5 2C E25C"));
    assert_acknowledged(letters("1002 9F62 07F7 F2D3"));
    static const uint16_t written[][2] = {
        {0x07, 3},      {0x0F, 100},    {0x17, 16},  {0x1F, 10000}, {0x27, 4},
        {0x66, 0xC120}, {0x76, 0x4120}, {0x28, 3},   {0x30, 5},     {0x38, 2},
        {0x40, 1},      {0x48, 44},     {0x50, 2039}};
    for (size_t i = 0; i < IPROTO_COUNT(written); i++) {
        ck_assert_uint_eq(mv110_register(written[i][0]), written[i][1]);
    }
    assert_exchange(letters("1010 1ED2 CB82"), letters("1001 1ED2 00 D888"));
    assert_exchange(letters("1010 92ED F933"), letters("1001 92ED 08 4BDB"));
    assert_exchange(letters("1010 2D5B 3F47"), letters("1005 2D5B 30302E3156 B3AD"));
    assert_exchange(letters("1010 0233 3917"), letters("1001 0233 00 A04D"));
    assert_exchange(letters("1002 9F62 07F8 96C5"), letters("1003 0233 06 9F62 1114"));
    assert_exchange(letters("1006 34E0 7FC00000 0000 5ADA"), letters("1003 0233 06 34E0 265B"));
    assert_exchange(letters("1003 B3EB 01 0008 1F3C"), letters("1003 0233 34 B3EB 647D"));
    assert_exchange(letters("1010 00E9 8510"), letters("1003 0233 32 00E9 D3F0"));
    assert_exchange(letters("1001 2D5B 31 27F1"), letters("1003 0233 33 2D5B 2049"));
    assert_exchange(letters("1010 0233 3917"), letters("1001 0233 33 DB54"));
    ck_assert_uint_eq(mv110_register(0x90), 0x33);
}
END_TEST

START_TEST(dcon_only_reads)
{
    boot(0);
    assert_exchange(text("#1084\r"),
                    text(">+18.750-999.90+75.000-999.90-999.90-999.90-999.90-999.908B\r"));
    assert_exchange(text("#102B6\r"), text(">+75.00093\r"));
    assert_exchange(text("#108BC\r"), text("?10A0\r"));
    assert_exchange(text("$10MD2\r"), text("!10MB110-8AC8C\r"));
    assert_exchange(text("$10FCB\r"), text("!10V1.0097\r"));
    assert_exchange(text("$102B7\r"), text("?10A0\r"));
    assert_exchange(text("$106BB\r"), text("?10A0\r"));
    assert_exchange(text("%10110806401A\r"), text("?10A0\r"));
    assert_silence(text("#1185\r"));
}
END_TEST

/* Frames for any address, with checksums that the library has no part in. */

static unsigned sum_of(bytes_t bytes)
{
    unsigned sum = 0;
    for (size_t i = 0; i < bytes.length; i++) {
        sum += bytes.data[i];
    }
    return sum % 256;
}

static bytes_t formatted(const char *format, unsigned number)
{
    char characters[40];
    (void)snprintf(characters, sizeof characters, format, number);
    return text(characters);
}

static bytes_t payload_of(unsigned address, const char *digits)
{
    const uint8_t first = (uint8_t)address;
    return joined(bytes_of(&first, 1), hex(digits));
}

static bytes_t ascii_frame(unsigned address, const char *digits)
{
    const bytes_t tail = formatted("%02X\r\n", (256 - sum_of(payload_of(address, digits))) % 256);
    return joined(joined(formatted(":%02X", address), text(digits)), tail);
}

static bytes_t owen_frame(unsigned address, const char *digits)
{
    const bytes_t payload = payload_of(address, digits);
    unsigned crc = 0;
    for (size_t bit = 0; bit < 8 * payload.length; bit++) {
        crc = crc << 1 ^ ((crc >> 15 ^ payload.data[bit / 8] >> (7 - bit % 8)) & 1 ? 0x8F57 : 0);
    }
    const uint8_t tail[] = {(uint8_t)(crc >> 8), (uint8_t)crc};
    return letters(shown(joined(payload, bytes_of(tail, sizeof tail))));
}

static bytes_t dcon_frame(const char *format, unsigned address)
{
    const bytes_t payload = formatted(format, address);
    return joined(payload, formatted("%02X\r", sum_of(payload)));
}

static void make_exchange(unsigned kind, unsigned address, bytes_t *request, bytes_t *reply)
{
    if (kind == 0) {
        *request = with_rtu_crc(payload_of(address, "0401000001"));
        *reply = with_rtu_crc(payload_of(address, "04020753"));
    } else if (kind == 1) {
        *request = ascii_frame(address, "0301000001");
        *reply = ascii_frame(address, "03020753");
    } else if (kind == 2) {
        *request = owen_frame(address, "103BC3");
        *reply = owen_frame(address, "023BC30753");
    } else if (kind == 3) {
        *request = dcon_frame("#%02X0", address);
        *reply = text(">+18.7509C\r");
    } else {
        *request = dcon_frame("$%02XF", address);
        *reply = dcon_frame("!%02XV1.00", address);
    }
}

/* Each of the five kinds of request follows each, itself included. */
static const char all_pairs[] = "00102030411213142232433440";
static const char each_once[] = "01234";

/* Only the least silence that RTU asks for stands between frames. A neighbour, if there is
 * one, has an exchange of its own before each turn. */
static void run_turns(const char *turns, unsigned address, unsigned neighbour)
{
    const uint32_t silence_us = 4000;
    for (const char *turn = turns; *turn != '\0'; turn++) {
        bytes_t request;
        bytes_t reply;
        bytes_t heard;
        if (neighbour) {
            make_exchange(((unsigned)(turn - turns) + address) % 5, neighbour, &request, &reply);
            rig_send(request);
            rig_wait_us(silence_us);
            rig_send(reply);
            rig_wait_us(silence_us);
        }
        make_exchange((unsigned)(*turn - '0'), address, &request, &reply);
        rig_send(request);
        rig_wait_us(2 * silence_us + iproto_line_time_us(&rig.peer.line, (uint16_t)reply.length));
        heard.length = iproto_sim_receive(&rig.peer, heard.data, sizeof heard.data);
        ck_assert_msg(heard.length == reply.length, "address %u, turn %d", address,
                      (int)(turn - turns));
        ck_assert_mem_eq(heard.data, reply.data, reply.length);
    }
}

START_TEST(tells_four_protocols_apart_at_every_address)
{
    const unsigned first = 1 + 19 * ((unsigned)_i / LISTENER_COUNT);
    boot(_i % LISTENER_COUNT);
    for (unsigned address = first; address < first + 19; address++) {
        mv110.defaults.network.address = (uint16_t)address;
        assert_status(iproto_mv110_configure(&mv110.model, &mv110.defaults), IPROTO_OK);
        rig_wait_us(1000);
        run_turns(all_pairs, address, 0);
        run_turns(each_once, address, (address + 99) % 247 + 1);
    }
    ck_assert_uint_eq(rig.counters.frames_sent, 19 * (sizeof all_pairs + sizeof each_once - 2));
    ck_assert_uint_eq(rig.counters.noise_bytes + rig.bus.collisions, 0);
}
END_TEST

START_TEST(does_not_take_text_inside_an_rtu_frame_for_a_request)
{
    boot(_i);
    assert_silence(with_rtu_crc(joined(hex("05 10 0000 0003 06"), text("#1084\r"))));
    assert_silence(with_rtu_crc(joined(hex("05 03 0E"), letters("1010 D681 9068"))));
    ck_assert_uint_eq(rig.counters.frames_ignored, 2);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_integer_setting_has_its_default_and_its_limits);
    tcase_add_test(tests, has_these_registers_and_no_others);
    tcase_add_test(tests, a_modbus_request_stays_within_a_row);
    tcase_add_test(tests, serves_only_its_own_modbus_functions);
    tcase_add_test(tests, lays_out_the_measurements);
    tcase_add_test(tests, owen_has_each_channel_at_its_own_address);
    tcase_add_test(tests, owen_reaches_the_registers_that_modbus_does);
    tcase_add_test(tests, dcon_only_reads);
    tcase_add_loop_test(tests, tells_four_protocols_apart_at_every_address, 0, LISTENER_COUNT * 13);
    tcase_add_loop_test(tests, does_not_take_text_inside_an_rtu_frame_for_a_request, 0,
                        LISTENER_COUNT);
}
