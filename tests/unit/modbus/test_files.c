/* The server's functions 20 and 21. */
#include "modbus_rig.h"

#include <industrialproto/modbus_files.h>

#define MISSING_FILE 9

static bytes_t written;
static unsigned reads;
static unsigned commits;
static iproto_status_t store_status;

/* A record holds the low bytes of its file's number and its own. */
static iproto_status_t read_records(void *context, const iproto_modbus_records_t *records,
                                    uint8_t *data)
{
    (void)context;
    reads++;
    for (size_t i = 0; i < records->count; i++) {
        data[2 * i] = (uint8_t)records->file;
        data[2 * i + 1] = (uint8_t)(records->first + i);
    }
    return records->file == MISSING_FILE ? IPROTO_NO_SUCH_ADDRESS : IPROTO_OK;
}

static iproto_status_t check_records(void *context, const iproto_modbus_records_t *records,
                                     const uint8_t *data)
{
    (void)context;
    (void)data;
    return records->file == MISSING_FILE ? IPROTO_NO_SUCH_ADDRESS : IPROTO_OK;
}

static iproto_status_t write_records(void *context, const iproto_modbus_records_t *records,
                                     const uint8_t *data)
{
    written = joined(written, bytes_of(data, 2U * records->count));
    return check_records(context, records, data);
}

static iproto_status_t commit(void *context, iproto_status_t outcome)
{
    (void)context;
    commits++;
    return outcome == IPROTO_OK ? store_status : outcome;
}

static iproto_modbus_files_t files = {NULL,          read_records, write_records,
                                      check_records, commit,       false};
static const iproto_modbus_function_t functions[] = {
    {IPROTO_MODBUS_READ_FILE, false, iproto_modbus_serve_read_file, &files},
    {IPROTO_MODBUS_WRITE_FILE, true, iproto_modbus_serve_write_file, &files},
};
static const iproto_modbus_options_t options = {.functions = functions, .function_count = 2};

START_TEST(reads_several_groups_of_records)
{
    modbus_serve(_i, &options);
    assert_exchange(hex("01 14 15 06 0004 0001 0004 06 FFFF 270F 0001 06 0002 0008 0002 C40C"),
                    hex("01 14 14 09 06 0401 0402 0403 0404 03 06 FF0F 05 06 0208 0209 06E5"));
    ck_assert_uint_eq(reads, 3);
}
END_TEST

/* The reply grows over the request, so every mix of short and long sub-replies must come right. */
START_TEST(builds_any_reply_in_the_place_of_its_request)
{
    uint32_t seed = 1;
    for (unsigned round = 0; round < 2000; round++) {
        uint8_t payload[254] = {1, IPROTO_MODBUS_READ_FILE};
        bytes_t wanted = hex("01 14 00");
        iproto_call_t call = {.payload = payload, .length = 3};
        for (uint8_t file = 10; call.length + 7 <= sizeof payload; file++) {
            seed = seed * 1664525U + 1013904223U;
            const uint8_t count = (uint8_t)(1 + (seed >> 16) % (seed >> 28 ? 3 : 90));
            if (wanted.length + 2 + 2U * count > sizeof payload) {
                break;
            }
            const uint8_t sub_request[] = {6, 0, file, 0, 0, 0, count};
            for (size_t i = 0; i < sizeof sub_request; i++) {
                payload[call.length++] = sub_request[i];
            }
            wanted.data[wanted.length++] = (uint8_t)(1 + 2 * count);
            wanted.data[wanted.length++] = 6;
            for (uint8_t record = 0; record < count; record++) {
                wanted.data[wanted.length++] = file;
                wanted.data[wanted.length++] = record;
            }
        }
        payload[2] = (uint8_t)(call.length - 3);
        wanted.data[2] = (uint8_t)(wanted.length - 3);
        ck_assert_int_eq(iproto_modbus_serve_read_file(&call, &files), IPROTO_MODBUS_NO_EXCEPTION);
        ck_assert_uint_eq(call.length, wanted.length);
        ck_assert_mem_eq(payload, wanted.data, wanted.length);
    }
}
END_TEST

START_TEST(reads_as_much_as_a_reply_holds_and_no_more)
{
    modbus_serve(_i, &options);
    assert_exchange(hex("01 14 F5 35x06000100020001 B513"), hex("01 14 8C 35x03060102 8E5A"));
    rig_send(hex("01 14 07 06 0001 0000 007C C505"));
    ck_assert_uint_eq(rig_receive().length, 255);
    assert_exchange(hex("01 14 07 06 0001 0000 007D 04C5"), hex("01 94 03 0EC1"));
    assert_exchange(hex("01 14 0E 2x0600010000003E 03A6"), hex("01 94 03 0EC1"));
    assert_exchange(hex("01 14 07 06 0001 0000 8001 64E4"), hex("01 94 03 0EC1"));
}
END_TEST

START_TEST(checks_every_quantity_and_then_every_place_before_reading)
{
    modbus_serve(_i, &options);
    assert_exchange(hex("01 14 00 2F00"), hex("01 94 03 0EC1"));
    assert_exchange(hex("01 14 08 06 0001 0000 0001 06 25F1"), hex("01 94 03 0EC1"));
    assert_exchange(hex("01 14 0E 00 0001 0000 0001 06 0001 0000 0000 C724"), hex("01 94 03 0EC1"));
    assert_exchange(hex("01 14 0E 06 0001 0000 0001 00 0001 0000 0001 66E2"), hex("01 94 02 CF01"));
    assert_exchange(hex("01 14 07 06 0000 0000 0001 38E4"), hex("01 94 02 CF01"));
    assert_exchange(hex("01 14 07 06 0001 270F 0002 7F92"), hex("01 94 02 CF01"));
    assert_exchange(hex("01 14 07 06 0001 FFFF 0002 4501"), hex("01 94 02 CF01"));
    ck_assert_uint_eq(reads, 0);
    assert_exchange(hex("01 14 0E 06 0009 0000 0001 06 0001 0000 0001 E13D"), hex("01 94 02 CF01"));
    assert_exchange(hex("01 14 0E 06 0009 0000 0002 06 0001 0000 0002 E129"), hex("01 94 02 CF01"));
    ck_assert_uint_eq(reads, 2);
}
END_TEST

START_TEST(can_leave_the_place_to_the_callbacks)
{
    files.any_place = true;
    modbus_serve(_i, &options);
    assert_exchange(hex("01 14 0E 00 0000 FFF0 0002 06 0000 0005 0001 A027"),
                    hex("01 14 0A 05 00 00F0 00F1 03 06 0005 AD0E"));
    assert_exchange(hex("01 15 09 00 0000 0003 0001 ABCD A787"),
                    hex("01 15 09 00 0000 0003 0001 ABCD A787"));
}
END_TEST

START_TEST(never_answers_its_own_reply)
{
    modbus_serve(_i, &options);
    assert_silence(hex("01 14 04 03 06 0102 9900"));
    assert_silence(hex("01 14 0E 0D 06 6x0001 118C"));
}
END_TEST

START_TEST(writes_several_groups_and_commits_once)
{
    modbus_serve(_i, &options);
    const bytes_t request = hex("01 15 14 06 0001 0000 0002 1122 3344 06 0002 270F 0001 5566 CD38");
    assert_exchange(request, request);
    assert_silence(hex("00 15 09 06 0001 0000 0001 7788 BC17"));
    assert_bytes(written, hex("1122 3344 5566 7788"));
    ck_assert_uint_eq(commits, 2);
    const bytes_t longest = hex("01 15 FB 06 0001 0000 007A 122x0102 5796");
    assert_exchange(longest, longest);
    store_status = IPROTO_STORAGE_FAILED;
    assert_exchange(request, hex("01 95 04 4E93"));
}
END_TEST

START_TEST(writes_nothing_unless_every_group_is_good)
{
    modbus_serve(_i, &options);
    assert_exchange(hex("01 15 12 06 0001 0000 0001 1122 06 0009 0000 0001 3344 6392"),
                    hex("01 95 02 CE91"));
    assert_exchange(hex("01 15 12 06 0001 0000 0001 1122 06 0001 2710 0001 3344 2D46"),
                    hex("01 95 02 CE91"));
    assert_exchange(hex("01 15 12 06 0001 0000 0001 1122 06 0001 0000 0002 3344 1A52"),
                    hex("01 95 03 0F51"));
    assert_exchange(hex("01 15 10 06 0001 0000 0001 1122 06 0001 0000 0000 CAE2"),
                    hex("01 95 03 0F51"));
    assert_exchange(hex("01 15 0A 06 0001 0000 0001 1122 33 C5DE"), hex("01 95 03 0F51"));
    ck_assert_uint_eq(written.length + commits, 0);
}
END_TEST

START_TEST(does_without_the_optional_callbacks)
{
    files = (iproto_modbus_files_t){.write = write_records};
    modbus_serve(_i, &options);
    assert_exchange(hex("01 14 07 06 0001 0000 0001 0524"), hex("01 94 02 CF01"));
    assert_exchange(hex("01 15 12 06 0009 0000 0001 1122 06 0001 0000 0001 3344 ED94"),
                    hex("01 95 02 CE91"));
    assert_bytes(written, hex("1122"));
    files.write = NULL;
    assert_exchange(hex("01 15 09 06 0001 0000 0001 7788 41D4"), hex("01 95 02 CE91"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, reads_several_groups_of_records, 0, LISTENER_COUNT);
    tcase_add_test(tests, builds_any_reply_in_the_place_of_its_request);
    tcase_add_loop_test(tests, reads_as_much_as_a_reply_holds_and_no_more, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, checks_every_quantity_and_then_every_place_before_reading, 0,
                        LISTENER_COUNT);
    tcase_add_loop_test(tests, can_leave_the_place_to_the_callbacks, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, never_answers_its_own_reply, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, writes_several_groups_and_commits_once, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, writes_nothing_unless_every_group_is_good, 0, LISTENER_COUNT);
    tcase_add_loop_test(tests, does_without_the_optional_callbacks, 0, LISTENER_COUNT);
}
