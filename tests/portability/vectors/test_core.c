#include "../../../src/core/crc16.h"
#include "harness.h"

#include <industrialproto/checksum.h>
#include <industrialproto/hal_sim_flash.h>
#include <industrialproto/store.h>
#include <industrialproto/value.h>
#include <string.h>

static void checksums_and_times(void)
{
    const uint8_t *digits = (const uint8_t *)"123456789";
    const iproto_line_t slow = {110, 8, IPROTO_PARITY_EVEN, 2};
    const iproto_line_t fast = {115200, 8, IPROTO_PARITY_NONE, 1};
    CHECK(iproto_crc16_small(digits, 9) == 0x4B37U);
    CHECK(iproto_crc16_fast(digits, 9) == 0x4B37U);
    CHECK(iproto_crc32(0, digits, 9) == 0xCBF43926UL);
    CHECK(iproto_sum8(digits, 9) == 0xDD);
    CHECK(iproto_xor8(digits, 9) == 0x31);
    CHECK(iproto_line_time_us(&slow, 350) == 38181819UL);
    CHECK(iproto_line_time_us(&fast, 256) == 22223);
}

static void byte_orders(void)
{
    static const uint16_t longs[4][4] = {{0x8192, 0xA3B4, 0xC5D6, 0xE7F8},
                                         {0xE7F8, 0xC5D6, 0xA3B4, 0x8192},
                                         {0x9281, 0xB4A3, 0xD6C5, 0xF8E7},
                                         {0xF8E7, 0xD6C5, 0xB4A3, 0x9281}};
    static const uint16_t floats[4][2] = {
        {0xC2F6, 0xE979}, {0xE979, 0xC2F6}, {0xF6C2, 0x79E9}, {0x79E9, 0xF6C2}};
    uint16_t words[4];
    for (iproto_order_t order = IPROTO_ABCD; order <= IPROTO_DCBA; order++) {
        CHECK(iproto_get_u64(longs[order], order) == 0x8192A3B4C5D6E7F8ULL);
        iproto_put_u64(words, order, 0x8192A3B4C5D6E7F8ULL);
        CHECK(memcmp(words, longs[order], 8) == 0);
        CHECK(iproto_get_u32(floats[order], order) == 0xC2F6E979UL);
        CHECK(iproto_get_f32(floats[order], order) == -123.456F);
        iproto_put_f32(words, order, -123.456F);
        CHECK(memcmp(words, floats[order], 4) == 0);
    }
}

static void values(void)
{
    static const struct {
        iproto_type_t type;
        uint16_t words[4];
        int64_t integer;
    } integers[] = {{IPROTO_U16, {0xFFFF}, 65535},
                    {IPROTO_I16, {0x8000}, -32768},
                    {IPROTO_U32, {0xFFFF, 0xFFFE}, 4294967294LL},
                    {IPROTO_I32, {0x8000, 0x0000}, -2147483648LL},
                    {IPROTO_I64, {0xFFFF, 0xFFFE, 0, 1}, -8589934591LL}};
    static const uint16_t wide[4] = {0xC032, 0xC000, 0, 0};
    static const uint16_t letters[2] = {0x41C2, 0x4300};
    iproto_value_t value;
    uint16_t words[4];
    for (size_t i = 0; i < IPROTO_COUNT(integers); i++) {
        const iproto_type_t type = integers[i].type;
        CHECK_OK(iproto_value_from_words(&value, integers[i].words, type, IPROTO_ABCD, 0));
        CHECK(value.kind == IPROTO_KIND_INTEGER && value.as.integer == integers[i].integer);
        CHECK_OK(iproto_value_to_words(&value, words, type, IPROTO_ABCD, 0));
        CHECK(memcmp(words, integers[i].words, 2U * iproto_type_words(type, 0)) == 0);
    }
    iproto_value_set_real(&value, 65536.0);
    CHECK(iproto_value_to_words(&value, words, IPROTO_U16, IPROTO_ABCD, 0) == IPROTO_BAD_VALUE);
    CHECK_OK(iproto_value_to_words(&value, words, IPROTO_U32, IPROTO_ABCD, 0));
    CHECK(words[0] == 1 && words[1] == 0);
    const iproto_status_t status =
        iproto_value_from_words(&value, wide, IPROTO_F64, IPROTO_ABCD, 0);
    CHECK(sizeof(double) == 8 ? status == IPROTO_OK && value.as.real == -18.75
                              : status == IPROTO_UNSUPPORTED);
    CHECK_OK(iproto_value_from_words(&value, letters, IPROTO_TEXT, IPROTO_ABCD, 4));
    CHECK_BYTES((const uint8_t *)value.as.text, value.length, "41 C2 43");
}

typedef struct {
    uint8_t byte;
    uint16_t pair[2];
    uint32_t count;
    float real;
} settings_t;

static void settings_record(void)
{
    static const iproto_field_t fields[] = {
        IPROTO_FIELD(1, settings_t, byte), IPROTO_ARRAY_FIELD(2, settings_t, pair),
        IPROTO_FIELD(3, settings_t, count), IPROTO_FIELD(4, settings_t, real)};
    static uint8_t memory[256];
    iproto_sim_flash_t flash;
    const iproto_store_t store = {&flash.storage, fields, IPROTO_COUNT(fields), 0xA1B2C3D4UL};
    settings_t saved = {0x81, {0x8001, 0x1234}, 0xFEDCBA98UL, -18.75F};
    settings_t loaded = {0, {0, 0}, 0, 0};
    memset(memory, 0xFF, sizeof memory);
    iproto_sim_flash_init(&flash, memory, 128);
    CHECK_OK(iproto_store_save(&store, &saved));
    CHECK_BYTES(
        memory, 56,
        "49 50 53 54 01 00 1D 00 D4 C3 B2 A1 01 00 00 00 18 3C D0 97 01 01 01 00 81 02 02 04 00 01 "
        "80 34 12 03 04 04 00 98 BA DC FE 04 04 04 00 00 00 96 C1 62 42 8B 75 FF FF FF");
    for (unsigned i = 0; i < 5; i++) {
        CHECK_OK(iproto_store_load(&store, &loaded));
        CHECK(loaded.byte == 0x81 && loaded.pair[0] == 0x8001 && loaded.pair[1] == 0x1234);
        CHECK(loaded.count == 0xFEDCBA98UL + i && loaded.real == -18.75F);
        saved.count++;
        CHECK_OK(iproto_store_save(&store, &saved));
    }
}

void run_vectors(void)
{
    checksums_and_times();
    byte_orders();
    values();
    settings_record();
}
