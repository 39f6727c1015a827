/* The server's functions 07, 08, 11 and 12. */
#include "modbus_rig.h"

#include <industrialproto/modbus_diagnostics.h>

#define READ hex("01 03 0000 0001 840A")
#define ANSWER hex("01 03 02 0000 B844")
#define assert_echo(frame) assert_exchange(frame, frame)

static const uint8_t outputs = 0x6D;
static unsigned restarts;
static uint8_t delimiter;
static iproto_modbus_diagnostic_state_t state;
static iproto_modbus_diagnostics_t diagnostics = {.state = &state, .counters = &rig.counters};

static iproto_modbus_exception_t refuse_as_asked(iproto_call_t *call, const void *context)
{
    (void)context;
    return (iproto_modbus_exception_t)call->payload[2];
}

static const iproto_modbus_function_t functions[] = {
    {IPROTO_MODBUS_READ_EXCEPTION_STATUS, false, iproto_modbus_serve_exception_status, &outputs},
    {IPROTO_MODBUS_DIAGNOSTICS, false, iproto_modbus_serve_diagnostics, &diagnostics},
    {IPROTO_MODBUS_GET_EVENT_COUNTER, false, iproto_modbus_serve_event_counter, &diagnostics},
    {IPROTO_MODBUS_GET_EVENT_LOG, false, iproto_modbus_serve_event_log, &diagnostics},
    {0x64, false, refuse_as_asked, NULL},
};
static const iproto_modbus_options_t options = {functions, IPROTO_COUNT(functions),
                                                iproto_modbus_keep_diagnostics, &diagnostics};

static void count_restart(void *context)
{
    (void)context;
    restarts++;
}

static iproto_status_t note_delimiter(void *context, uint8_t character)
{
    (void)context;
    delimiter = character;
    return IPROTO_OK;
}

START_TEST(gives_the_exception_status)
{
    modbus_serve(_i, &options);
    assert_exchange(hex("01 07 41E2"), hex("01 07 6D E3DD"));
}
END_TEST

START_TEST(returns_query_data_of_any_length)
{
    modbus_serve(_i, &options);
    assert_echo(hex("01 08 0000 A537 DA8D"));
    assert_echo(hex("01 08 0000 125xA537 95C1"));
    assert_echo(hex("01 08 0000 801A"));
}
END_TEST

START_TEST(refuses_unknown_sub_functions_and_wrong_data)
{
    modbus_serve(_i, &options);
    assert_exchange(hex("01 08 0005 0001 31CA"), hex("01 88 01 87C0"));
    assert_exchange(hex("01 08 0009 0000 3009"), hex("01 88 01 87C0"));
    assert_exchange(hex("01 08 0013 0000 11CE"), hex("01 88 01 87C0"));
    assert_exchange(hex("01 08 0015 0000 F1CF"), hex("01 88 01 87C0"));
    assert_exchange(hex("01 08 0001 00FF F18B"), hex("01 88 03 0601"));
    assert_exchange(hex("01 08 0004 0001 600A"), hex("01 88 03 0601"));
    assert_exchange(hex("01 08 000B 0100 9059"), hex("01 88 03 0601"));
    assert_exchange(hex("01 08 000B C1DD"), hex("01 88 03 0601"));
    assert_exchange(hex("01 08 00 27C0"), hex("01 88 03 0601"));
}
END_TEST

START_TEST(counts_what_happens_on_the_bus)
{
    modbus_serve(_i, &options);
    assert_exchange(READ, ANSWER);
    assert_silence(hex("02 03 0000 0001 8439"));
    assert_silence(hex("01 03 0000 0001 840B"));
    assert_silence(hex("00 06 0000 0000 881B"));
    assert_silence(hex("00 05 0000 0001 0DDB"));
    assert_exchange(hex("01 64 06 8AC2"), hex("01 E4 06 EB02"));
    assert_exchange(hex("01 64 07 4B02"), hex("01 E4 07 2AC2"));
    assert_exchange(hex("01 64 07 4B02"), hex("01 E4 07 2AC2"));
    assert_exchange(hex("01 08 000B 0000 91C9"), hex("01 08 000B 0008 900F"));
    assert_exchange(hex("01 08 000C 0000 2008"), hex("01 08 000C 0001 E1C8"));
    assert_exchange(hex("01 08 000D 0000 71C8"), hex("01 08 000D 0004 700B"));
    assert_exchange(hex("01 08 000E 0000 81C8"), hex("01 08 000E 000A 01CF"));
    assert_exchange(hex("01 08 000F 0000 D008"), hex("01 08 000F 0002 51C9"));
    assert_exchange(hex("01 08 0010 0000 E1CE"), hex("01 08 0010 0002 600F"));
    assert_exchange(hex("01 08 0011 0000 B00E"), hex("01 08 0011 0001 71CE"));
}
END_TEST

START_TEST(clears_its_own_counts_and_not_the_links)
{
    modbus_serve(_i, &options);
    state.diagnostic_register = 0x1234;
    rig.counters.overruns = 0x10003;
    assert_exchange(hex("01 08 0002 0000 41CB"), hex("01 08 0002 1234 4CBC"));
    assert_exchange(hex("01 08 0012 0000 400E"), hex("01 08 0012 0003 000F"));
    assert_echo(hex("01 08 0014 0000 A00F"));
    assert_echo(hex("01 08 0012 0000 400E"));
    assert_exchange(hex("01 08 000C 0000 2008"), hex("01 08 000C 0003 6009"));
    assert_echo(hex("01 08 000A 0000 C009"));
    assert_exchange(hex("01 0B 41E7"), hex("01 0B 0000 0000 A40B"));
    assert_exchange(hex("01 08 000B 0000 91C9"), hex("01 08 000B 0002 1008"));
    assert_echo(hex("01 08 000C 0000 2008"));
    assert_echo(hex("01 08 0002 0000 41CB"));
    ck_assert_uint_eq(rig.counters.frames_received, 10);
}
END_TEST

START_TEST(counts_only_its_own_messages_without_the_links_counters)
{
    diagnostics.counters = NULL;
    modbus_serve(_i, &options);
    assert_exchange(READ, ANSWER);
    assert_silence(hex("02 03 0000 0001 8439"));
    assert_exchange(hex("01 08 000B 0000 91C9"), hex("01 08 000B 0002 1008"));
}
END_TEST

START_TEST(listens_only_until_a_restart)
{
    diagnostics.restart = count_restart;
    modbus_serve(_i, &options);
    assert_silence(hex("01 08 0004 0000 A1CA"));
    assert_silence(hex("01 06 0000 0001 480A"));
    assert_silence(hex("00 06 0000 0001 49DB"));
    assert_silence(hex("01 08 000A 0000 C009"));
    assert_silence(hex("01 08 0001 1234 BCBC"));
    assert_silence(hex("01 08 01E6"));
    ck_assert(state.listen_only);
    assert_silence(hex("01 08 0001 0000 B1CB"));
    assert_echo(hex("01 08 000F 0000 D008"));
    assert_exchange(READ, ANSWER);
    assert_echo(hex("01 08 0001 0000 B1CB"));
    ck_assert_uint_eq(restarts, 2);
}
END_TEST

START_TEST(counts_completed_requests)
{
    modbus_serve(_i, &options);
    assert_exchange(READ, ANSWER);
    assert_silence(hex("00 06 0000 0000 881B"));
    assert_exchange(hex("01 64 02 8B01"), hex("01 E4 02 EAC1"));
    assert_exchange(hex("01 0B 41E7"), hex("01 0B 0000 0002 25CA"));
    state.busy = true;
    assert_exchange(hex("01 0B 41E7"), hex("01 0B FFFF 0002 25EE"));
}
END_TEST

START_TEST(logs_events_with_the_latest_first)
{
    modbus_serve(_i, &options);
    assert_silence(hex("00 06 0000 0000 881B"));
    assert_exchange(hex("01 64 02 8B01"), hex("01 E4 02 EAC1"));
    rig.counters.bad_checksums++;
    assert_exchange(hex("01 64 04 0B03"), hex("01 E4 04 6AC3"));
    rig.counters.overruns++;
    assert_exchange(hex("01 64 06 8AC2"), hex("01 E4 06 EB02"));
    assert_exchange(hex("01 64 07 4B02"), hex("01 E4 07 2AC2"));
    assert_exchange(hex("01 0C 0025"),
                    hex("01 0C 11 0000 0001 0006 80 4880 4492 4282 4180 40C0 F923"));
    assert_echo(hex("01 08 0001 FF00 F03B"));
    assert_silence(hex("01 08 0004 0000 A1CA"));
    assert_silence(hex("01 08 0001 0000 B1CB"));
    assert_exchange(hex("01 0C 0025"), hex("01 0C 0F 0000 0000 0001 80 4000A0 600480 4000 3D6C"));
}
END_TEST

START_TEST(keeps_the_last_64_events)
{
    modbus_serve(_i, &options);
    for (int i = 0; i < 40; i++) {
        assert_exchange(READ, ANSWER);
    }
    assert_exchange(hex("01 0C 0025"), hex("01 0C 46 0000 0028 0029 32x8040 33BA"));
}
END_TEST

START_TEST(changes_the_delimiter_only_through_its_hook)
{
    modbus_serve(_i, &options);
    assert_echo(text(":010800030A00EA\r\n"));
    assert_exchange(text(":010800032100D3\r\n"), text(":01880374\r\n"));
    diagnostics.set_delimiter = note_delimiter;
    assert_echo(text(":010800032100D3\r\n"));
    assert_exchange(text(":010800033A00BA\r\n"), text(":01880374\r\n"));
    assert_exchange(text(":010800032201D1\r\n"), text(":01880374\r\n"));
    ck_assert_uint_eq(delimiter, '!');
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, gives_the_exception_status, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, returns_query_data_of_any_length, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, refuses_unknown_sub_functions_and_wrong_data, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, counts_what_happens_on_the_bus, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, clears_its_own_counts_and_not_the_links, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, counts_only_its_own_messages_without_the_links_counters, 0,
                        LISTENER_COUNT);
    tcase_add_loop_test(tests, listens_only_until_a_restart, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, counts_completed_requests, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, logs_events_with_the_latest_first, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, keeps_the_last_64_events, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, changes_the_delimiter_only_through_its_hook, 0, LISTENER_COUNT);
}
