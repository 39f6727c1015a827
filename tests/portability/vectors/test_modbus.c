#include "harness.h"

#include <industrialproto/modbus_diagnostics.h>
#include <industrialproto/modbus_files.h>
#include <industrialproto/modbus_identity.h>
#include <industrialproto/modbus_registers.h>

static iproto_status_t read_file(void *context, const iproto_modbus_records_t *records,
                                 uint8_t *data)
{
    (void)context;
    iproto_put_be16(data, records->file);
    iproto_put_be16(data + 2, records->first);
    return IPROTO_OK;
}

static iproto_modbus_diagnostic_state_t state = {.diagnostic_register = 0x8421};
static const iproto_modbus_diagnostics_t diagnostics = {.state = &state};
static const iproto_modbus_files_t files = {.read = read_file};
static const iproto_modbus_object_t objects[] = {IPROTO_MODBUS_TEXT_OBJECT(0, "ab")};
static const iproto_modbus_identity_t identity = {objects, 1};
static const iproto_modbus_function_t functions[] = {
    {IPROTO_MODBUS_DIAGNOSTICS, false, iproto_modbus_serve_diagnostics, &diagnostics},
    {IPROTO_MODBUS_READ_FILE, false, iproto_modbus_serve_read_file, &files},
    {IPROTO_MODBUS_MASK_WRITE, true, iproto_modbus_serve_mask_write, NULL},
    {IPROTO_MODBUS_READ_WRITE_REGISTERS, true, iproto_modbus_serve_read_write, NULL},
    {IPROTO_MODBUS_READ_FIFO, false, iproto_modbus_serve_fifo, NULL},
    {IPROTO_MODBUS_ENCAPSULATED, false, iproto_modbus_serve_identity, &identity},
};
static const iproto_modbus_options_t options = {functions, IPROTO_COUNT(functions),
                                                iproto_modbus_keep_diagnostics, &diagnostics};
static const iproto_service_t rtu = {&iproto_rtu_server, &cell_map, &options, 200, 1};
static const iproto_client_protocol_t *const client = &iproto_rtu_client;
static const uint16_t pair[] = {0x8001, 0xFEDC};
static uint16_t words[IPROTO_MODBUS_MAX_READ_REGISTERS];

static void basic_functions(void)
{
    CHECK_OK(iproto_modbus_request_write(&request, client, 200, IPROTO_HOLDING_REGISTERS, 0x8000, 2,
                                         pair));
    EXCHANGE(&rtu, "C8 10 80 00 00 02 04 80 01 FE DC 79 0F", "C8 10 80 00 00 02 79 91", IPROTO_OK);
    CHECK(cells[0] == 0x8001 && cells[1] == 0xFEDC);
    CHECK_OK(iproto_modbus_request_read(&request, client, 200, IPROTO_INPUT_REGISTERS, 0x8000, 2));
    EXCHANGE(&rtu, "C8 04 80 00 00 02 49 92", "C8 04 04 80 01 FE DC 9B 71", IPROTO_OK);
    CHECK_OK(iproto_modbus_reply_words(&reply, 0, 2, words));
    CHECK(words[0] == 0x8001 && words[1] == 0xFEDC);
    CHECK_OK(iproto_modbus_request_write(&request, client, 200, IPROTO_COILS, 32, 19, pair));
    EXCHANGE(&rtu, "C8 0F 00 20 00 13 03 01 80 04 20 A7", "C8 0F 00 20 00 13 04 55", IPROTO_OK);
    CHECK(cells[2] == 0x8001 && cells[3] == 4);
    CHECK_OK(iproto_modbus_request_read(&request, client, 200, IPROTO_DISCRETE_INPUTS, 0, 21));
    EXCHANGE(&rtu, "C8 02 00 00 00 15 A8 5C", "C8 02 03 01 80 1C 58 1E", IPROTO_OK);
    CHECK_OK(iproto_modbus_reply_words(&reply, 0, 21, words));
    CHECK(words[0] == 0x8001 && (words[1] & 0x1F) == 0x1C);
    CHECK_OK(iproto_modbus_request_write_one(&request, client, 200, IPROTO_COILS, 79, 1));
    EXCHANGE(&rtu, "C8 05 00 4F FF 00 AC 74", "C8 05 00 4F FF 00 AC 74", IPROTO_OK);
    SERVES(&rtu, "00 06 00 05 AB CD 26 BF", "");
    CHECK(cells[4] == 0x8000 && cells[5] == 0xABCD);
}

/* Sums and products that pass 65535. */
static void limits(void)
{
    CHECK_OK(iproto_modbus_request_read(&request, client, 200, IPROTO_COILS, 0xFFFF, 1));
    EXCHANGE(&rtu, "C8 01 FF FF 00 01 EC 77", "C8 81 02 11 AF", IPROTO_REFUSED);
    CHECK(reply.code == 2);
    CHECK(iproto_modbus_request_read(&request, client, 200, IPROTO_COILS, 0xFFFF, 2) ==
          IPROTO_BAD_ARGUMENT);
    SERVES(&rtu, "C8 03 00 00 80 01 F4 53", "C8 83 03 D1 0F");
    SERVES(&rtu, "C8 01 00 00 FF FF 2C 23", "C8 81 03 D0 6F");
    SERVES(&rtu, "C8 10 00 00 80 01 02 00 00 9D DB", "C8 90 03 DC 3F");
    SERVES(&rtu, "C8 0F 00 00 FF FF 00 23 F3", "C8 8F 03 D4 0F");
    SERVES(&rtu, "C8 17 00 00 00 01 00 00 80 01 02 00 00 49 B8", "C8 97 03 DE 0F");
    SERVES(&rtu, "C8 14 07 06 00 01 00 00 80 02 F1 F6", "C8 94 03 DE FF");
    SERVES(&rtu, "C8 14 07 06 00 01 FF FF 00 02 90 12", "C8 94 02 1F 3F");
    SERVES(&rtu, "C8 18 00 00 BE 43", "C8 98 03 DB FF");
}

static void rarer_functions(void)
{
    const iproto_modbus_records_t records = {6, 0x9000, 9998, 2};
    iproto_modbus_object_t object;
    uint16_t count = 0;
    CHECK_OK(iproto_modbus_request_mask_write(&request, client, 200, 1, 0xF000, 0x8123));
    EXCHANGE(&rtu, "C8 16 00 01 F0 00 81 23 15 75", "C8 16 00 01 F0 00 81 23 15 75", IPROTO_OK);
    CHECK_OK(iproto_modbus_request_read_write(&request, client, 200, 1, 2, 2, 1, pair + 1));
    EXCHANGE(&rtu, "C8 17 00 01 00 02 00 02 00 01 02 FE DC 19 AD", "C8 17 04 F1 23 FE DC 22 E4",
             IPROTO_OK);
    CHECK_OK(iproto_modbus_request_fifo(&request, client, 200, 3));
    EXCHANGE(&rtu, "C8 18 00 03 FE 42", "C8 18 00 0A 00 04 80 00 AB CD 00 00 00 00 6C A2",
             IPROTO_OK);
    CHECK_OK(iproto_modbus_reply_fifo(&reply, words, &count));
    CHECK(count == 4 && words[1] == 0xABCD);
    CHECK_OK(iproto_modbus_request_diagnostic(&request, client, 200, 2, 0));
    EXCHANGE(&rtu, "C8 08 00 02 00 00 50 52", "C8 08 00 02 84 21 F3 4A", IPROTO_OK);
    CHECK_OK(iproto_modbus_request_read_file(&request, client, 200, &records, 1));
    EXCHANGE(&rtu, "C8 14 07 06 90 00 27 0E 00 02 DB D1", "C8 14 06 05 06 90 00 27 0E 64 AB",
             IPROTO_OK);
    CHECK_OK(iproto_modbus_request_identity(&request, client, 200, IPROTO_MODBUS_BASIC_STREAM, 0));
    EXCHANGE(&rtu, "C8 2B 0E 01 00 AC 67", "C8 2B 0E 01 81 00 00 01 00 02 61 62 99 C8", IPROTO_OK);
    CHECK_OK(iproto_modbus_reply_object(&reply, 0, &object));
}

static void other_framings(void)
{
    static const iproto_service_t ascii = {&iproto_ascii_server, &cell_map, NULL, 200, 1};
    static const iproto_service_t tcp = {&iproto_tcp_server, &cell_map, NULL, 200, 1};
    CHECK_OK(iproto_modbus_request_read(&request, &iproto_ascii_client, 200,
                                        IPROTO_HOLDING_REGISTERS, 0x8000, 2));
    EXCHANGE(&ascii, TEXT(":C80380000002B3\r\n"), TEXT(":C803048001F1239C\r\n"), IPROTO_OK);
    if (listener == &iproto_listen_buffered) {
        SERVES(&tcp, "FE DC 00 00 00 06 C8 03 80 00 00 01", "FE DC 00 00 00 05 C8 03 02 80 01");
        SERVES(&tcp, "FE DC 00 00 FF FE C8 03 80 00 00 01", "");
    }
}

void run_vectors(void)
{
    basic_functions();
    limits();
    rarer_functions();
    other_framings();
}
