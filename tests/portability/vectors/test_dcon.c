#include "harness.h"

#include <industrialproto/dcon.h>

enum { FORMAT = 12, FULL_SCALE = 14 };

static const iproto_binding_t floats[] = {
    {.key = IPROTO_DCON_VALUES, .type = IPROTO_F32, .count = 4},
    {.key = IPROTO_DCON_ADDRESS, .address = 9},
    {.key = IPROTO_DCON_TYPE, .address = 10},
    {.key = IPROTO_DCON_BAUD, .address = 11},
    {.key = IPROTO_DCON_FORMAT, .address = FORMAT},
    {.key = IPROTO_DCON_FULL_SCALE, .address = FULL_SCALE, .type = IPROTO_F32},
};
static const iproto_binding_t integers[] = {
    {.key = IPROTO_DCON_VALUES, .address = 16, .type = IPROTO_I32, .length = 4, .count = 1}};
static const iproto_dcon_options_t options[] = {
    {.bindings = floats, .binding_count = IPROTO_COUNT(floats)},
    {.bindings = integers, .binding_count = 1}};
static const iproto_service_t dcon = {&iproto_dcon_server, &cell_map, &options[0], 200, 1};
static const iproto_service_t plain = {&iproto_dcon_plain_server, &cell_map, &options[1], 200, 1};

static void ask(const iproto_client_protocol_t *protocol, uint16_t channel)
{
    CHECK_OK(iproto_dcon_request_read(&request, protocol, 200, IPROTO_DCON_VALUES, channel));
}

void run_vectors(void)
{
    static const float signals[] = {7.331F, -101.45F, 9999.5F, 1e6F};
    const iproto_dcon_setup_t setup = {200, 0x88, 10, IPROTO_DCON_CHECKSUM | IPROTO_DCON_HEX};
    iproto_value_t value;
    for (size_t i = 0; i < IPROTO_COUNT(signals); i++) {
        iproto_put_f32(cells + 2 * i, IPROTO_ABCD, signals[i]);
    }
    ask(&iproto_dcon_client, IPROTO_DCON_ALL_CHANNELS);
    EXCHANGE(&dcon, TEXT("#C89E\r"), TEXT(">+07.331-101.45+9999.5-999.90CC\r"), IPROTO_OK);
    CHECK(iproto_dcon_reply_value(&reply, 1, &value) == IPROTO_OK && near(value.as.real, -101.45));
    CHECK(iproto_dcon_reply_value(&reply, 2, &value) == IPROTO_OK && near(value.as.real, 9999.5));
    CHECK(iproto_dcon_reply_value(&reply, 3, &value) == IPROTO_INVALID);

    iproto_put_u32(cells + 16, IPROTO_ABCD, 0xFF439EB2UL); /* -12345678 */
    ask(&iproto_dcon_plain_client, 0);
    EXCHANGE(&plain, TEXT("#C80\r"), TEXT(">-1234.6\r"), IPROTO_OK);

    iproto_put_f32(cells + FULL_SCALE, IPROTO_ABCD, 405.8F);
    cells[FORMAT] = IPROTO_DCON_PERCENT;
    SERVES(&dcon, TEXT("#C81CF\r"), TEXT(">-25.00090\r"));
    CHECK_OK(iproto_dcon_request_setup(&request, &iproto_dcon_client, 200, &setup));
    EXCHANGE(&dcon, TEXT("%C8C8880A4262\r"), TEXT("!C89C\r"), IPROTO_OK);
    ask(&iproto_dcon_client, 1);
    EXCHANGE(&dcon, TEXT("#C81CF\r"), TEXT(">E00013\r"), IPROTO_OK);
    CHECK(iproto_dcon_reply_value(&reply, 0, &value) == IPROTO_OK && value.as.integer == -8192);
    CHECK(iproto_dcon_baud(10) == 115200);
}
