/* Modbus RTU, ASCII and TCP, with every function. */
#include "../support/protocol.h"

#include <industrialproto/modbus_diagnostics.h>
#include <industrialproto/modbus_identity.h>
#include <industrialproto/modbus_registers.h>
#include <stdlib.h>
#include <string.h>

static void read_texts(const iproto_reply_t *reply)
{
    iproto_modbus_server_id_t id;
    iproto_modbus_identity_page_t page = {0};
    iproto_modbus_object_t object;
    const uint8_t *data = NULL;
    size_t length = 0;
    size_t objects = 0;
    if (iproto_modbus_reply_server_id(reply, &id) == IPROTO_OK) {
        touch(id.bytes, id.length);
    }
    for (; iproto_modbus_reply_object(reply, objects, &object) == IPROTO_OK; objects++) {
        touch(object.bytes, object.length);
    }
    iproto_modbus_reply_identity(reply, &page);
    REQUIRE(page.object_count == objects);
    for (size_t i = 0; iproto_modbus_reply_file(reply, i, &data, &length) == IPROTO_OK; i++) {
        touch(data, length);
    }
}

static void read_reply(session_t *session, const iproto_reply_t *reply)
{
    const uint16_t first = take_byte(session->input);
    const uint16_t wanted = take_byte(session->input);
    const bool bits = reply->body[0] <= IPROTO_MODBUS_READ_DISCRETE_INPUTS;
    uint16_t *words = allocate((bits ? (wanted + 15U) / 16U : wanted) * sizeof *words);
    uint16_t queue[IPROTO_MODBUS_MAX_FIFO];
    uint16_t word = 0;
    uint8_t byte = 0;
    iproto_modbus_events_t events;
    iproto_modbus_reply_words(reply, first, wanted, words);
    free(words);
    iproto_modbus_reply_fifo(reply, queue, &word);
    iproto_modbus_reply_diagnostic(reply, &word);
    iproto_modbus_reply_exception_status(reply, &byte);
    if (iproto_modbus_reply_events(reply, &events) == IPROTO_OK) {
        touch(events.log, events.log_length);
    }
    read_texts(reply);
}

/* Returns whether a request could be made, and was carried out. */
static bool done(session_t *session, iproto_status_t made)
{
    const iproto_status_t status = made == IPROTO_OK ? session_ask(session) : made;
    REQUIRE(status != IPROTO_TIMEOUT);
    return status == IPROTO_OK;
}

static void cells_come_back(session_t *session, uint16_t address, uint16_t count,
                            const uint16_t *words)
{
    const iproto_client_protocol_t *client = session->dialect->client;
    iproto_request_t *request = &session->request;
    const size_t way = take_below(session->input, 3);
    const iproto_table_t table = way == 0 ? IPROTO_COILS : IPROTO_HOLDING_REGISTERS;
    uint16_t back[MEMORY_CELLS];
    if (way == 2 ? !done(session,
                         iproto_modbus_request_read_write(request, client, SERVED_ADDRESS, address,
                                                          count, address, count, words))
                 : !done(session, iproto_modbus_request_write(request, client, SERVED_ADDRESS,
                                                              table, address, count, words)) ||
                       !done(session, iproto_modbus_request_read(request, client, SERVED_ADDRESS,
                                                                 table, address, count))) {
        return;
    }
    REQUIRE(iproto_modbus_reply_words(&session->master.reply, 0, count, back) == IPROTO_OK);
    for (size_t i = 0; i < count; i++) {
        REQUIRE(way == 0 ? iproto_get_bit(back, i) == iproto_get_bit(words, i)
                         : back[i] == words[i]);
    }
}

static void records_come_back(session_t *session, uint16_t first, uint16_t count,
                              const uint8_t *data)
{
    const iproto_client_protocol_t *client = session->dialect->client;
    const iproto_modbus_records_t records = {IPROTO_MODBUS_FILE_REFERENCE, 1, first, count};
    const uint8_t *back = NULL;
    size_t length = 0;
    if (done(session, iproto_modbus_request_write_file(&session->request, client, SERVED_ADDRESS,
                                                       &records, 1, data))) {
        REQUIRE(done(session, iproto_modbus_request_read_file(&session->request, client,
                                                              SERVED_ADDRESS, &records, 1)));
        REQUIRE(iproto_modbus_reply_file(&session->master.reply, 0, &back, &length) == IPROTO_OK);
        REQUIRE(length == 2U * count && memcmp(back, data, length) == 0);
    }
}

/* Registers read as a value of any type and order are the same when it is written again. */
static void value_comes_back(input_t *input, const uint16_t *words, size_t count)
{
    const iproto_type_t type = (iproto_type_t)take_below(input, IPROTO_TEXT + 1U);
    const iproto_order_t order = (iproto_order_t)take_below(input, IPROTO_DCBA + 1U);
    const size_t length = take_byte(input);
    const size_t size = iproto_type_words(type, length) * sizeof *words;
    iproto_value_t value;
    if (size > count * sizeof *words ||
        iproto_value_from_words(&value, words, type, order, length) != IPROTO_OK) {
        return;
    }
    uint16_t *back = allocate(size);
    check_value(&value);
    REQUIRE(iproto_value_to_words(&value, back, type, order, length) == IPROTO_OK);
    REQUIRE(type == IPROTO_TEXT || memcmp(back, words, size) == 0);
    free(back);
}

static void mask_acts(session_t *session, uint16_t address)
{
    const uint16_t before = take_word(session->input);
    const uint16_t and_mask = take_word(session->input);
    const uint16_t or_mask = take_word(session->input);
    uint16_t *cell = &memory.cells[address % MEMORY_CELLS];
    *cell = before;
    if (done(session,
             iproto_modbus_request_mask_write(&session->request, session->dialect->client,
                                              SERVED_ADDRESS, address, and_mask, or_mask))) {
        REQUIRE(*cell == ((before & and_mask) | (or_mask & ~and_mask)));
    }
}

static void round_trip(session_t *session)
{
    input_t *input = session->input;
    const size_t kind = take_below(input, 4);
    const uint16_t address = take_word(input);
    const uint16_t count = take_byte(input);
    uint16_t *words = allocate(count * sizeof *words);
    take_exactly(input, words, count * sizeof *words);
    if (kind == 0) {
        cells_come_back(session, address, count, words);
    } else if (kind == 1) {
        records_come_back(session, address, count, (const uint8_t *)words);
    } else if (kind == 2) {
        mask_acts(session, address);
    } else {
        value_comes_back(input, words, count);
    }
    free(words);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const family_t family = {DIALECT_RTU, DIALECT_TCP, read_reply, round_trip, NULL};
    fuzz_protocol(&family, data, size);
    return 0;
}
