/* The calls that fill in requests and read answers. */
#include "modbus_rig.h"

#include <industrialproto/modbus_diagnostics.h>
#include <industrialproto/modbus_files.h>
#include <industrialproto/modbus_identity.h>
#include <industrialproto/modbus_registers.h>

#define TO &request, &iproto_rtu_client, 1
#define assert_made(call, pdu)                                                                     \
    do {                                                                                           \
        assert_status(call, IPROTO_OK);                                                            \
        assert_body(request, hex(pdu));                                                            \
    } while (0)
#define assert_refused(call) assert_status(call, IPROTO_BAD_ARGUMENT)

static iproto_request_t request;
static uint16_t words[128] = {0xFFC1, 0x1237};
static const iproto_reply_t no_reply;

static const iproto_reply_t *reply_of(const char *pdu)
{
    static bytes_t body;
    static iproto_reply_t reply;
    body = hex(pdu);
    reply = (iproto_reply_t){.body = body.data, .length = body.length};
    return &reply;
}

START_TEST(reads_within_the_limits)
{
    assert_made(iproto_modbus_request_read(TO, IPROTO_COILS, 1, 2000), "01 0001 07D0");
    assert_made(iproto_modbus_request_read(TO, IPROTO_DISCRETE_INPUTS, 65535, 1), "02 FFFF 0001");
    assert_made(iproto_modbus_request_read(TO, IPROTO_HOLDING_REGISTERS, 0, 125), "03 0000 007D");
    assert_made(iproto_modbus_request_read(TO, IPROTO_INPUT_REGISTERS, 0, 1), "04 0000 0001");
    assert_refused(iproto_modbus_request_read(TO, IPROTO_COILS, 0, 2001));
    assert_refused(iproto_modbus_request_read(TO, IPROTO_COILS, 0, 0));
    assert_refused(iproto_modbus_request_read(TO, IPROTO_COILS, 65535, 2));
    assert_refused(iproto_modbus_request_read(TO, IPROTO_INPUT_REGISTERS, 0, 126));
    assert_refused(iproto_modbus_request_read(TO, IPROTO_PRIVATE_TABLE, 0, 1));
}
END_TEST

START_TEST(writes_within_the_limits_with_zero_padding)
{
    assert_made(iproto_modbus_request_write_one(TO, IPROTO_COILS, 2, 9), "05 0002 FF00");
    assert_made(iproto_modbus_request_write_one(TO, IPROTO_COILS, 2, 0), "05 0002 0000");
    assert_made(iproto_modbus_request_write_one(TO, IPROTO_HOLDING_REGISTERS, 2, 9),
                "06 0002 0009");
    assert_made(iproto_modbus_request_write(TO, IPROTO_COILS, 0, 18, words),
                "0F 0000 0012 03 C1FF03");
    assert_made(iproto_modbus_request_write(TO, IPROTO_COILS, 0, 1968, words),
                "0F 0000 07B0 F6 C1FF3712 242x00");
    assert_made(iproto_modbus_request_write(TO, IPROTO_HOLDING_REGISTERS, 0, 123, words),
                "10 0000 007B F6 FFC1 1237 242x00");
    assert_refused(iproto_modbus_request_write_one(TO, IPROTO_INPUT_REGISTERS, 0, 0));
    assert_refused(iproto_modbus_request_write(TO, IPROTO_DISCRETE_INPUTS, 0, 1, words));
    assert_refused(iproto_modbus_request_write(TO, IPROTO_COILS, 0, 1969, words));
    assert_refused(iproto_modbus_request_write(TO, IPROTO_HOLDING_REGISTERS, 0, 124, words));
    assert_refused(iproto_modbus_request_write(TO, IPROTO_HOLDING_REGISTERS, 65535, 2, words));
}
END_TEST

START_TEST(copies_cells_out_of_an_answer)
{
    assert_status(iproto_modbus_reply_words(reply_of("01 03 F8 00 FF"), 3, 17, words), IPROTO_OK);
    ck_assert(words[0] == 0xE01F && words[1] == 1);
    assert_status(iproto_modbus_reply_words(reply_of("17 04 0102 0304"), 1, 1, words), IPROTO_OK);
    ck_assert_uint_eq(words[0], 0x0304);
    assert_refused(iproto_modbus_reply_words(reply_of("04 04 0102 0304"), 1, 2, words));
    assert_refused(iproto_modbus_reply_words(reply_of("02 01 00"), 8, 1, words));
    assert_refused(iproto_modbus_reply_words(reply_of("06 0000 0000"), 0, 1, words));
    assert_refused(iproto_modbus_reply_words(&no_reply, 0, 1, words));
}
END_TEST

START_TEST(makes_the_rarer_register_requests)
{
    uint16_t count = 0;
    assert_made(iproto_modbus_request_mask_write(TO, 1, 0x0203, 0x0405), "16 0001 0203 0405");
    assert_made(iproto_modbus_request_read_write(TO, 1, 125, 2, 121, words),
                "17 0001 007D 0002 0079 F2 FFC1 1237 238x00");
    assert_refused(iproto_modbus_request_read_write(TO, 0, 126, 0, 1, words));
    assert_refused(iproto_modbus_request_read_write(TO, 0, 1, 0, 122, words));
    assert_refused(iproto_modbus_request_read_write(TO, 65535, 2, 0, 1, words));
    assert_refused(iproto_modbus_request_read_write(TO, 0, 1, 65535, 2, words));
    assert_made(iproto_modbus_request_fifo(TO, 0x0102), "18 0102");
    assert_status(iproto_modbus_reply_fifo(reply_of("18 0006 0002 0007 0008"), words, &count),
                  IPROTO_OK);
    ck_assert(count == 2 && words[0] == 7 && words[1] == 8);
    assert_refused(iproto_modbus_reply_fifo(reply_of("17 0006 0002 0007 0008"), words, &count));
    assert_refused(iproto_modbus_reply_fifo(reply_of("18 0006 0002 0007"), words, &count));
    assert_refused(iproto_modbus_reply_fifo(&no_reply, words, &count));
}
END_TEST

START_TEST(makes_file_requests_that_fit_a_frame)
{
    iproto_modbus_records_t records[36] = {{6, 0x0102, 0x0304, 1}, {0, 0, 5, 2}};
    const bytes_t data = hex("1122 3344 5566 244x00");
    assert_made(iproto_modbus_request_read_file(TO, records, 2),
                "14 0E 06 0102 0304 0001 00 0000 0005 0002");
    assert_made(iproto_modbus_request_write_file(TO, records, 2, data.data),
                "15 14 06 0102 0304 0001 1122 00 0000 0005 0002 3344 5566");
    assert_refused(iproto_modbus_request_read_file(TO, records, 0));
    assert_refused(iproto_modbus_request_read_file(TO, records, 3));
    assert_refused(iproto_modbus_request_write_file(TO, records, 1, NULL));
    for (size_t i = 0; i < IPROTO_COUNT(records); i++) {
        records[i] = (iproto_modbus_records_t){6, 1, 0, 1};
    }
    assert_made(iproto_modbus_request_read_file(TO, records, 35), "14 F5 35x06000100000001");
    assert_refused(iproto_modbus_request_read_file(TO, records, 36));
    for (uint16_t count = 122; count <= 125; count++) {
        records[0].count = count;
        ck_assert((iproto_modbus_request_read_file(TO, records, 1) == IPROTO_OK) == (count <= 124));
        ck_assert((iproto_modbus_request_write_file(TO, records, 1, data.data) == IPROTO_OK) ==
                  (count <= 122));
    }
}
END_TEST

START_TEST(finds_each_group_of_records)
{
    const iproto_reply_t *reply = reply_of("14 0A 03 06 0001 05 06 0002 0003");
    const uint8_t *data = NULL;
    size_t length = 0;
    assert_status(iproto_modbus_reply_file(reply, 1, &data, &length), IPROTO_OK);
    assert_bytes(bytes_of(data, length), hex("0002 0003"));
    assert_refused(iproto_modbus_reply_file(reply, 2, &data, &length));
    assert_refused(iproto_modbus_reply_file(reply_of("15 04 03 06 0001"), 0, &data, &length));
    assert_refused(iproto_modbus_reply_file(&no_reply, 0, &data, &length));
}
END_TEST

START_TEST(asks_a_device_what_it_is)
{
    iproto_modbus_server_id_t id;
    iproto_modbus_identity_page_t page;
    iproto_modbus_object_t object;
    assert_made(iproto_modbus_request_server_id(TO), "11");
    assert_status(iproto_modbus_reply_server_id(reply_of("11 02 07FF"), &id), IPROTO_OK);
    assert_bytes(bytes_of(id.bytes, id.length), hex("07FF"));
    assert_refused(iproto_modbus_reply_server_id(reply_of("03 02 07FF"), &id));
    assert_refused(iproto_modbus_reply_server_id(&no_reply, &id));
    assert_made(iproto_modbus_request_identity(TO, IPROTO_MODBUS_ONE_OBJECT, 5), "2B 0E 04 05");
    assert_refused(iproto_modbus_request_identity(TO, (iproto_modbus_access_t)0, 0));
    assert_refused(iproto_modbus_request_identity(TO, (iproto_modbus_access_t)5, 0));
    const iproto_reply_t *reply = reply_of("2B 0E 02 82 FF 04 02 000141 03024243");
    assert_status(iproto_modbus_reply_identity(reply, &page), IPROTO_OK);
    ck_assert(page.conformity == 0x82 && page.more_follows && page.next_id == 4 &&
              page.object_count == 2);
    assert_status(iproto_modbus_reply_object(reply, 1, &object), IPROTO_OK);
    ck_assert_uint_eq(object.id, 3);
    assert_bytes(bytes_of(object.bytes, object.length), text("BC"));
    assert_status(iproto_modbus_reply_object(reply, 2, &object), IPROTO_NOT_FOUND);
    assert_refused(iproto_modbus_reply_identity(reply_of("2A 0E 02 82 00 00 00"), &page));
    assert_refused(iproto_modbus_reply_object(&no_reply, 0, &object));
}
END_TEST

START_TEST(asks_for_diagnostics)
{
    uint8_t outputs = 0;
    iproto_modbus_events_t events;
    assert_made(iproto_modbus_request_exception_status(TO), "07");
    assert_made(iproto_modbus_request_diagnostic(TO, IPROTO_MODBUS_RESTART, 0xFF00),
                "08 0001 FF00");
    assert_made(iproto_modbus_request_event_counter(TO), "0B");
    assert_made(iproto_modbus_request_event_log(TO), "0C");
    assert_status(iproto_modbus_reply_exception_status(reply_of("07 6D"), &outputs), IPROTO_OK);
    assert_status(iproto_modbus_reply_diagnostic(reply_of("08 000B 0102"), words), IPROTO_OK);
    ck_assert(outputs == 0x6D && words[0] == 0x0102);
    assert_status(iproto_modbus_reply_events(reply_of("0C 08 0000 0003 0004 80 40"), &events),
                  IPROTO_OK);
    ck_assert(!events.busy && events.completed == 3 && events.bus_messages == 4);
    assert_bytes(bytes_of(events.log, events.log_length), hex("80 40"));
    assert_status(iproto_modbus_reply_events(reply_of("0B FFFF 0005"), &events), IPROTO_OK);
    ck_assert(events.busy && events.completed == 5 && !events.bus_messages && !events.log_length);
    assert_refused(iproto_modbus_reply_exception_status(reply_of("87 01"), &outputs));
    assert_refused(iproto_modbus_reply_diagnostic(reply_of("08 0000"), words));
    assert_refused(iproto_modbus_reply_events(&no_reply, &events));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, reads_within_the_limits);
    tcase_add_test(tests, writes_within_the_limits_with_zero_padding);
    tcase_add_test(tests, copies_cells_out_of_an_answer);
    tcase_add_test(tests, makes_the_rarer_register_requests);
    tcase_add_test(tests, makes_file_requests_that_fit_a_frame);
    tcase_add_test(tests, finds_each_group_of_records);
    tcase_add_test(tests, asks_a_device_what_it_is);
    tcase_add_test(tests, asks_for_diagnostics);
}
