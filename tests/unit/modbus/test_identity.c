/* The server's functions 17 and 43/14. */
#include "modbus_rig.h"

#include <industrialproto/modbus_identity.h>

static const uint8_t zeros[255];
static iproto_modbus_server_id_t server_id = {"\x2A\xFFok", 4};
static iproto_modbus_object_t objects[] = {
    IPROTO_MODBUS_TEXT_OBJECT(0, "V"),       IPROTO_MODBUS_TEXT_OBJECT(1, "P"),
    IPROTO_MODBUS_TEXT_OBJECT(2, "1.0"),     IPROTO_MODBUS_TEXT_OBJECT(5, "M"),
    {0x80, IPROTO_MODBUS_MAX_OBJECT, zeros}, IPROTO_MODBUS_TEXT_OBJECT(0xFF, "Z"),
};
static iproto_modbus_identity_t identity = {objects, IPROTO_COUNT(objects)};
static const iproto_modbus_function_t functions[] = {
    {IPROTO_MODBUS_REPORT_SERVER_ID, false, iproto_modbus_serve_server_id, &server_id},
    {IPROTO_MODBUS_ENCAPSULATED, false, iproto_modbus_serve_identity, &identity},
};
static const iproto_modbus_options_t options = {.functions = functions, .function_count = 2};

START_TEST(reports_its_identifier)
{
    modbus_serve(_i, &options);
    assert_exchange(hex("01 11 C02C"), hex("01 11 04 2A FF 6F6B AD76"));
    server_id = (iproto_modbus_server_id_t){zeros, IPROTO_MODBUS_MAX_SERVER_ID};
    assert_exchange(hex("01 11 C02C"), hex("01 11 FB 251x00 AF88"));
    server_id.length++;
    assert_exchange(hex("01 11 C02C"), hex("01 91 04 4C53"));
}
END_TEST

START_TEST(streams_a_category_and_those_below)
{
    modbus_serve(_i, &options);
    assert_exchange(hex("01 2B 0E 01 00 7077"),
                    hex("01 2B 0E 01 83 00 00 03 000156 010150 0203312E30 6C67"));
    assert_exchange(hex("01 2B 0E 02 02 F146"),
                    hex("01 2B 0E 02 83 00 00 02 0203312E30 05014D 83B3"));
}
END_TEST

START_TEST(starts_a_stream_over_at_an_object_that_it_lacks)
{
    modbus_serve(_i, &options);
    const bytes_t basic = hex("01 2B 0E 01 83 00 00 03 000156 010150 0203312E30 6C67");
    assert_exchange(hex("01 2B 0E 01 04 71B4"), basic);
    assert_exchange(hex("01 2B 0E 01 05 B074"), basic);
}
END_TEST

START_TEST(says_that_more_follows)
{
    modbus_serve(_i, &options);
    assert_exchange(hex("01 2B 0E 03 05 B114"), hex("01 2B 0E 03 83 FF 80 01 05014D 09A3"));
    assert_exchange(hex("01 2B 0E 03 80 70B7"), hex("01 2B 0E 03 83 FF FF 01 80F4 244x00 FE46"));
    assert_exchange(hex("01 2B 0E 03 FF 3157"), hex("01 2B 0E 03 83 00 00 01 FF015A 7C4D"));
    objects[4].length++;
    assert_exchange(hex("01 2B 0E 03 80 70B7"), hex("01 AB 04 5EF3"));
}
END_TEST

START_TEST(gives_one_object_and_its_own_conformity)
{
    modbus_serve(_i, &options);
    identity.object_count = 4;
    assert_exchange(hex("01 2B 0E 04 01 B2E7"), hex("01 2B 0E 04 82 00 00 01 010150 CC9C"));
    identity.object_count = 3;
    assert_exchange(hex("01 2B 0E 03 02 F0D6"), hex("01 2B 0E 03 81 00 00 01 0203312E30 F991"));
    assert_exchange(hex("01 2B 0E 04 05 B324"), hex("01 AB 02 DEF1"));
    identity.object_count = 0;
    assert_exchange(hex("01 2B 0E 01 00 7077"), hex("01 AB 04 5EF3"));
}
END_TEST

START_TEST(refuses_other_interfaces_and_accesses)
{
    modbus_serve(_i, &options);
    assert_exchange(hex("01 2B 0D 01 00 8077"), hex("01 AB 01 9EF0"));
    assert_exchange(hex("01 2B 0E 00 00 71E7"), hex("01 AB 03 1F31"));
    assert_exchange(hex("01 2B 0E 05 00 72B7"), hex("01 AB 03 1F31"));
    assert_silence(hex("01 2B 0E 01 B470")); /* sound with a 00 behind it, which may come */
    assert_exchange(hex("01 2B 403F"), hex("01 AB 03 1F31"));
}
END_TEST

START_TEST(never_answers_its_own_reply)
{
    modbus_serve(_i, &options);
    assert_silence(hex("01 2B 0E 04 82 00 00 01 010150 CC9C"));
    assert_silence(hex("01 11 02 2A FF E21C"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, reports_its_identifier, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, streams_a_category_and_those_below, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, starts_a_stream_over_at_an_object_that_it_lacks, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, says_that_more_follows, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, gives_one_object_and_its_own_conformity, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, refuses_other_interfaces_and_accesses, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, never_answers_its_own_reply, 0, LISTENER_COUNT);
}
