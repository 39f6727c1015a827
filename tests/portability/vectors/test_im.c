#include "harness.h"

#include <industrialproto/im.h>

void run_vectors(void)
{
    static const iproto_binding_t bindings[] = {
        {.key = 0x80, .type = IPROTO_U32},
        {.key = 0x88, .address = 2, .format = IPROTO_IM_SWITCH},
        {.key = 0xA8, .address = 3, .type = IPROTO_TEXT, .length = IPROTO_IM_SERIAL_LENGTH},
    };
    static const iproto_im_options_t options = {.bindings = bindings,
                                                .binding_count = IPROTO_COUNT(bindings)};
    static const iproto_service_t im = {&iproto_im_server, &cell_map, &options, 200, 1};
    const iproto_im_entry_t written[] = {
        {0x80, 4, {0x89, 0xAB, 0xCD, 0xEF}}, {0x88, 2, {0, IPROTO_IM_ON}}, {0xA8, 9, "20260001"}};
    iproto_im_entry_t read[] = {{0xA8, 9, {0}}, {0x80, 4, {0}}, {0xFF, 2, {0}}};

    CHECK(iproto_im_crc((const uint8_t *)"123456789", 9) == 0xA1);
    CHECK_OK(iproto_im_request_write(&request, 200, written, 3));
    EXCHANGE(&im, "C8 20 12 80 89 AB CD EF 88 00 F0 A8 32 30 32 36 30 30 30 31 00 86",
             "C8 20 12 80 89 AB CD EF 88 00 F0 A8 32 30 32 36 30 30 30 31 00 86", IPROTO_OK);
    CHECK(cells[0] == 0x89AB && cells[1] == 0xCDEF && cells[2] == 1 && cells[3] == 0x3230);
    CHECK_OK(iproto_im_request_read(&request, 200, read, 2));
    EXCHANGE(&im, "C8 10 02 A8 80 7F", "C8 10 0F A8 32 30 32 36 30 30 30 31 00 80 89 AB CD EF BF",
             IPROTO_OK);
    CHECK_OK(iproto_im_reply_entries(&reply, read, 2));
    CHECK_BYTES(read[0].bytes, 8, TEXT("20260001"));
    CHECK_BYTES(read[1].bytes, 4, "89 AB CD EF");
    CHECK_OK(iproto_im_request_read(&request, 200, read + 2, 1));
    EXCHANGE(&im, "C8 10 01 FF 9E", "C8 90 00 B5", IPROTO_REFUSED);
}
