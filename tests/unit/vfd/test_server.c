/* The server on a map of plain registers. */
#include "array_map.h"
#include "vfd_rig.h"

enum { CONTROL = 100, SETPOINT, STATUS, FREQUENCY, FAULT };

static const iproto_binding_t bindings[] = {
    {.key = 10, .address = 10, .count = 2},
    {.key = 12, .address = 12, .access = IPROTO_ACCESS_READ},
    {.key = 13, .address = 13, .access = IPROTO_ACCESS_WRITE},
    {.key = 14, .address = 14, .type = IPROTO_U32},
    {.key = IPROTO_VFD_KEY_SAVED + 10, .address = 50},
    {.key = IPROTO_VFD_KEY_CONTROL, .address = CONTROL, .count = 5},
};

static const iproto_vfd_options_t options = {bindings, IPROTO_COUNT(bindings), NULL, NULL};
static uint16_t *const cells = array_map.cells[IPROTO_HOLDING_REGISTERS];
static iproto_service_t services[2];

static void serve_on_rig(void)
{
    cells[STATUS] = 0x0003;
    cells[FREQUENCY] = 0x0102;
    services[0] = (iproto_service_t){vfd_form.server, &array_map.map, &options, 1, 0};
    services[1] = (iproto_service_t){vfd_form.server, &array_map.map, &options, 31, 0};
    rig_serve(services, IPROTO_COUNT(services));
}

static void serve(int way)
{
    vfd_rig_init(way);
    serve_on_rig();
}

START_TEST(serves_the_parameter_channel)
{
    serve(_i);
    cells[FAULT] = 14;
    assert_exchange(wire("2D 01 0B20 3412 0700 0000 26"), wire("2D 01 0B20 3412 0300 0201 21"));
    assert_exchange(wire("2D 1F 0B10 FFFF 0700 0000 2E"), wire("2D 1F 0B10 3412 0300 0201 0F"));
    assert_exchange(wire("2D 01 0A40 2000 0700 0000 41"), wire("2D 01 0A40 2000 0300 0201 46"));
    assert_exchange(wire("2D 01 FF8F 0000 0700 0000 5B"), wire("2D 01 FF8F 0E00 0300 0201 52"));
    assert_exchange(wire("2D 01 0500 3412 0700 0000 08"), wire("2D 01 0500 0000 0300 0201 29"));
    ck_assert_uint_eq(cells[11], 0x1234);
    ck_assert_uint_eq(cells[50], 32);
    ck_assert_uint_eq(array_map.writes, 2);
}
END_TEST

START_TEST(ignores_the_bits_that_mean_nothing)
{
    serve(_i);
    cells[10] = 7;
    assert_exchange(wire("2D 61 0A18 0000 0700 0000 59"), wire("2D 61 0A18 0700 0300 0201 59"));
}
END_TEST

START_TEST(names_the_reason_for_a_refusal)
{
    serve(_i);
    assert_exchange(wire("2D 01 0C20 0100 0700 0000 06"), wire("2D 01 0C70 0100 0300 0201 51"));
    assert_exchange(wire("2D 01 0D10 0000 0700 0000 36"), wire("2D 01 0D70 0200 0300 0201 53"));
    assert_exchange(wire("2D 01 0910 0000 0700 0000 32"), wire("2D 01 0970 0400 0300 0201 51"));
    assert_exchange(wire("2D 01 FF1F 0000 0700 0000 CB"), wire("2D 01 FF7F 0400 0300 0201 A8"));
    assert_exchange(wire("2D 01 0A30 0000 0700 0000 11"), wire("2D 01 0A70 0500 0300 0201 53"));
    assert_exchange(wire("2D 01 0E10 0000 0700 0000 35"), wire("2D 01 0E70 0800 0300 0201 5A"));
    ck_assert_uint_eq(array_map.writes, 0);
}
END_TEST

START_TEST(refuses_when_it_cannot_read_its_state)
{
    serve(0);
    array_map.answer = IPROTO_BUSY;
    assert_exchange(wire("2D 01 FF0F 0000 0700 8813 40"), wire("2D 01 FF7F 0800 0000 0000 A4"));
    services[0].options = NULL;
    assert_exchange(wire("2D 01 0A10 0000 0700 0000 31"), wire("2D 01 0A70 0800 0000 0000 5E"));
}
END_TEST

START_TEST(takes_control_and_setpoint_only_when_enabled)
{
    serve(_i);
    assert_exchange(wire("2D 01 FF0F 0000 1602 8813 53"), wire("2D 01 FF0F 0000 0300 0201 DC"));
    ck_assert_uint_eq(array_map.writes, 0);
    assert_exchange(wire("2D 01 FF0F 0000 1710 8813 40"), wire("2D 01 FF0F 0000 0300 0201 DC"));
    ck_assert_uint_eq(cells[CONTROL], 0x1017);
    ck_assert_uint_eq(cells[SETPOINT], 0);
    assert_exchange(wire("2D 01 0910 0000 2712 8813 9B"), wire("2D 01 0970 0400 0300 0201 51"));
    ck_assert_uint_eq(cells[CONTROL], 0x1227);
    ck_assert_uint_eq(cells[SETPOINT], 5000);
}
END_TEST

static iproto_status_t limit_setpoint(void *context, const iproto_range_t *range,
                                      const uint16_t *words)
{
    (void)context;
    return range->address == SETPOINT && words[0] > 5000 ? IPROTO_BAD_VALUE : IPROTO_OK;
}

START_TEST(a_refused_setpoint_starts_nothing_but_still_stops)
{
    serve(0);
    array_map.map.check = limit_setpoint;
    assert_exchange(wire("2D 01 FF0F 0000 1712 8913 43"), wire("2D 01 FF7F 0300 0300 0201 AF"));
    ck_assert_uint_eq(cells[CONTROL], 0x1007);
    assert_exchange(wire("2D 01 FF0F 0000 0612 8913 52"), wire("2D 01 FF7F 0300 0300 0201 AF"));
    ck_assert_uint_eq(cells[CONTROL], 0x1006);
    ck_assert_uint_eq(cells[SETPOINT], 0);
}
END_TEST

START_TEST(every_drive_obeys_a_broadcast_in_silence)
{
    serve(_i);
    assert_silence(wire("2D 80 FF0F 0000 0610 0000 4B"));
    ck_assert_uint_eq(array_map.writes, 2);
    assert_silence(wire("2D 85 FF0F 0000 0310 0000 4B"));
    ck_assert_uint_eq(array_map.writes, 4);
    ck_assert_uint_eq(cells[CONTROL], 0x1003);
}
END_TEST

START_TEST(keeps_silent_for_other_drives_and_for_refusals)
{
    serve(_i);
    assert_silence(wire("2D 02 FF0F 0000 1710 0000 D8"));
    assert_silence(wire("2D 00 FF0F 0000 1710 0000 DA"));
    assert_silence(wire("2D 01 0A70 0400 1110 0000 53"));
    ck_assert_uint_eq(array_map.writes, 0);
}
END_TEST

/* A drive that is limiting its current has a status word that reads as "coast". */
#define ASK wire("2D 01 FF0F 0000 0700 0000 DB")
#define LIMITING wire("2D 01 FF0F 0000 0110 0201 CE")

static void serve_with_echo_removal(int way)
{
    vfd_rig_init(way);
    rig.link.echo = &iproto_remove_echo;
    serve_on_rig();
    cells[STATUS] = IPROTO_VFD_ZSW_REMOTE | IPROTO_VFD_ZSW_CURRENT_LIMITING;
}

START_TEST(its_echo_would_be_a_command)
{
    serve(_i);
    assert_exchange(LIMITING, wire("2D 01 FF0F 0000 0300 0201 DC"));
    ck_assert_uint_eq(cells[CONTROL], 0x1001);
}
END_TEST

START_TEST(removes_an_echo_that_comes_at_once)
{
    serve_with_echo_removal(_i);
    rig.subject.echo = true;
    assert_exchange(ASK, LIMITING);
    assert_exchange(ASK, LIMITING);
    ck_assert_uint_eq(rig.counters.frames_sent, 2);
    ck_assert_uint_eq(array_map.writes, 0);
}
END_TEST

START_TEST(removes_an_echo_that_is_late_in_pieces_or_behind_a_stray_byte)
{
    static const char *const strays[] = {"", "00", "FF", "2D", "32"};
    static const uint32_t pauses_us[] = {0, 1000, 20000, 200000};
    const size_t pause_count = IPROTO_COUNT(pauses_us);
    serve_with_echo_removal(_i);
    const bytes_t echo = LIMITING;
    for (size_t i = 0; i < IPROTO_COUNT(strays) * pause_count * pause_count; i++) {
        for (size_t cut = 0; cut < echo.length; cut++) {
            assert_exchange(ASK, echo);
            rig_send(hex(strays[i / pause_count / pause_count]));
            rig_wait_us(pauses_us[i / pause_count % pause_count]);
            rig_send(bytes_of(echo.data, cut));
            rig_wait_us(pauses_us[i % pause_count]);
            assert_silence(bytes_of(echo.data + cut, echo.length - cut));
            ck_assert_uint_eq(array_map.writes, 0);
        }
    }
}
END_TEST

START_TEST(serves_a_command_right_behind_a_late_echo)
{
    serve_with_echo_removal(_i);
    assert_exchange(ASK, LIMITING);
    assert_exchange(joined(joined(hex("00"), LIMITING), wire("2D 01 FF0F 0000 0610 0000 CA")),
                    LIMITING);
    ck_assert_uint_eq(array_map.writes, 1);
    ck_assert_uint_eq(cells[CONTROL], 0x1006);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, serves_the_parameter_channel, 0, VFD_WAYS);
    tcase_add_loop_test(tests, ignores_the_bits_that_mean_nothing, 0, VFD_FORMS);
    tcase_add_loop_test(tests, names_the_reason_for_a_refusal, 0, VFD_FORMS);
    tcase_add_test(tests, refuses_when_it_cannot_read_its_state);
    tcase_add_loop_test(tests, takes_control_and_setpoint_only_when_enabled, 0, VFD_WAYS);
    tcase_add_test(tests, a_refused_setpoint_starts_nothing_but_still_stops);
    tcase_add_loop_test(tests, every_drive_obeys_a_broadcast_in_silence, 0, VFD_WAYS);
    tcase_add_loop_test(tests, keeps_silent_for_other_drives_and_for_refusals, 0, VFD_WAYS);
    tcase_add_loop_test(tests, its_echo_would_be_a_command, 0, VFD_WAYS);
    tcase_add_loop_test(tests, removes_an_echo_that_comes_at_once, 0, VFD_WAYS);
    tcase_add_loop_test(tests, removes_an_echo_that_is_late_in_pieces_or_behind_a_stray_byte, 0,
                        VFD_WAYS);
    tcase_add_loop_test(tests, serves_a_command_right_behind_a_late_echo, 0, VFD_WAYS);
}
