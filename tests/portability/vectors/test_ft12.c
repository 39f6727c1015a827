#include "harness.h"

#include <industrialproto/ft12.h>

static void numbers(void)
{
    static const struct {
        float value;
        const char *bytes;
        float nearest;
    } cases[] = {{220.0F, "00 6E F9", 220.0F},     {-0.1F, "9A 99 EE", -26214.0F / 262144.0F},
                 {65535.5F, "00 40 02", 65536.0F}, {0.0F, "00 00 00", 0.0F},
                 {0x1p127F, "00 40 71", 0x1p127F}, {0x1p-120F, "00 01 80", 0x1p-120F}};
    uint8_t number[3];
    float single = 1;
    double real = 1;
    for (size_t i = 0; i < IPROTO_COUNT(cases); i++) {
        CHECK_OK(iproto_ft12_put_f32(number, cases[i].value));
        CHECK_BYTES(number, 3, cases[i].bytes);
        CHECK_OK(iproto_ft12_put_real(number, cases[i].value));
        CHECK_BYTES(number, 3, cases[i].bytes);
        CHECK(iproto_ft12_get_f32(number, &single) == IPROTO_OK && single == cases[i].nearest);
        CHECK(iproto_ft12_get_real(number, &real) == IPROTO_OK && real == cases[i].nearest);
    }
    parse_bytes(number, "00 80 00");
    CHECK(iproto_ft12_get_f32(number, &single) == IPROTO_OK && single == -32768.0F);
    CHECK(iproto_ft12_get_real(number, &real) == IPROTO_OK && real == -32768.0);
    parse_bytes(number, "FF 7F 7F");
    CHECK(iproto_ft12_get_f32(number, &single) == IPROTO_BAD_VALUE);
    CHECK((iproto_ft12_get_real(number, &real) == IPROTO_OK) == (sizeof real == 8));
    CHECK(iproto_ft12_baud(11) == 115200);
}

void run_vectors(void)
{
    static const iproto_binding_t bindings[] = {
        {.key = IPROTO_FT12_KEY(0x81, 0), .type = IPROTO_F32},
        {.key = IPROTO_FT12_KEY(0x91, 0), .type = IPROTO_F32},
        {.key = IPROTO_FT12_KEY(0x82, 0), .address = 2, .type = IPROTO_I32},
        {.key = IPROTO_FT12_KEY(0x50, 0x61), .address = 2, .type = IPROTO_I32},
    };
    static const iproto_binding_t flags = {.address = 4};
    static const iproto_ft12_options_t options = {
        .bindings = bindings, .binding_count = IPROTO_COUNT(bindings), .flags = &flags};
    static const iproto_service_t ft12 = {&iproto_ft12_server, &cell_map, &options, 200, 1};
    uint16_t bits = 0;
    double real = 0;
    numbers();
    cells[4] = 0x9001;
    CHECK_OK(iproto_ft12_request_number(&request, 200, 0x81, -220.0));
    EXCHANGE(&ft12, "10 C8 81 00 92 F9 D4 16", "", IPROTO_OK);
    CHECK(cells[0] == 0xC35C && cells[1] == 0);
    CHECK_OK(iproto_ft12_request_key(&request, 200, IPROTO_FT12_KEY(0x91, 0)));
    EXCHANGE(&ft12, "10 C8 91 00 00 00 59 16", "10 C8 91 01 90 00 92 F9 75 16", IPROTO_OK);
    CHECK(iproto_ft12_reply_flags(&reply, &bits) == IPROTO_OK && bits == 0x9001);
    CHECK(iproto_ft12_reply_number(&reply, &real) == IPROTO_OK && real == -220.0);
    SERVES(&ft12, "10 C8 82 EE 85 05 C2 16", "");
    CHECK(cells[2] == 0xFFF0 && cells[3] == 0xBDC0);
    SERVES(&ft12, "10 C8 50 61 00 00 79 16", "10 C8 50 01 90 EE 85 05 21 16");
}
