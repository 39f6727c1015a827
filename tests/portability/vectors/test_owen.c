#include "harness.h"

#include <industrialproto/owen.h>
#include <string.h>

/* The hashes of Addr, L, F, T, D, B and dev. */
#define WORD 0x9F62U
#define LONG 0xB3FEU
#define SHORT_FLOAT 0x3085U
#define STAMPED 0xC602U
#define DOT 0x2DFAU
#define BCD 0x0A7BU
#define NAME 0xD681U

static const iproto_binding_t bindings[] = {
    {.key = WORD, .type = IPROTO_I16, .count = 2},
    {.key = LONG, .address = 2, .type = IPROTO_U32},
    {.key = SHORT_FLOAT, .address = 4, .type = IPROTO_F32, .format = IPROTO_OWEN_F24},
    {.key = STAMPED, .address = 4, .type = IPROTO_F32, .format = IPROTO_OWEN_F32T},
    {.key = DOT, .address = 7, .type = IPROTO_I16, .length = 2, .format = IPROTO_OWEN_DOT},
    {.key = BCD, .address = 7, .type = IPROTO_I16, .length = 2, .format = IPROTO_OWEN_BCD},
    {.key = NAME, .address = 8, .type = IPROTO_TEXT, .length = 4},
};
static const iproto_owen_options_t options = {bindings, IPROTO_COUNT(bindings), NULL, NULL};
static const iproto_service_t owen = {&iproto_owen_server, &cell_map, &options, 200, 1};
static const iproto_service_t owen11 = {&iproto_owen11_server, &cell_map, &options, 2039, 1};
static iproto_owen_reading_t reading;
static iproto_value_t value;

static void ask_write(uint16_t hash, int32_t index, iproto_owen_format_t format)
{
    CHECK_OK(
        iproto_owen_request_write(&request, &iproto_owen_client, 200, hash, index, format, &value));
}

static void ask_read(uint16_t hash)
{
    CHECK_OK(
        iproto_owen_request_read(&request, &iproto_owen_client, 200, hash, IPROTO_OWEN_NO_INDEX));
}

static bool reads_as(iproto_owen_format_t format)
{
    return iproto_owen_reply_value(&request, &reply, format, &reading) == IPROTO_OK;
}

static void integers(void)
{
    uint16_t hash = 0;
    CHECK(iproto_owen_hash("Addr", &hash) == IPROTO_OK && hash == 0x9F62);
    CHECK(iproto_owen_hash("n.Err", &hash) == IPROTO_OK && hash == 0x0233);
    iproto_value_set_integer(&value, -32768);
    ask_write(WORD, 1, IPROTO_OWEN_I16);
    EXCHANGE(&owen, TEXT("#SOGKPVMIOGGGGGGHPGMR\r"), TEXT("#SOGKPVMIOGGGGGGHPGMR\r"), IPROTO_OK);
    CHECK_OK(iproto_owen_request_read(&request, &iproto_owen11_client, 2039, WORD, 1));
    EXCHANGE(&owen11, TEXT("#VUVIPVMIGGGHSLHI\r"), TEXT("#VUUKPVMIOGGGGGGHKGKT\r"), IPROTO_OK);
    CHECK(reads_as(IPROTO_OWEN_I16) && reading.value.as.integer == -32768);
    CHECK_OK(iproto_owen_request_read(&request, &iproto_owen_client, 200, WORD, 65535));
    EXCHANGE(&owen, TEXT("#SOHIPVMIVVVVGTJO\r"), TEXT("#SOGJGIJJJKPVMITRGT\r"), IPROTO_REFUSED);
    iproto_value_set_integer(&value, 0x89ABCDEFLL);
    ask_write(LONG, IPROTO_OWEN_NO_INDEX, IPROTO_OWEN_U32);
    EXCHANGE(&owen, TEXT("#SOGKRJVUOPQRSTUVTUMI\r"), TEXT("#SOGKRJVUOPQRSTUVTUMI\r"), IPROTO_OK);
    CHECK(cells[2] == 0x89AB && cells[3] == 0xCDEF);
}

static void reals(void)
{
    iproto_value_set_real(&value, -18.75);
    ask_write(SHORT_FLOAT, IPROTO_OWEN_NO_INDEX, IPROTO_OWEN_F24);
    EXCHANGE(&owen, TEXT("#SOGJJGOLSHPMGGLIJV\r"), TEXT("#SOGJJGOLSHPMGGLIJV\r"), IPROTO_OK);
    cells[6] = 0xFEDC;
    ask_read(STAMPED);
    EXCHANGE(&owen, TEXT("#SOHGSMGIJRIN\r"), TEXT("#SOGMSMGISHPMGGGGVUTSOUPN\r"), IPROTO_OK);
    CHECK(reads_as(IPROTO_OWEN_F32T) && reading.value.as.real == -18.75 && reading.time == 0xFEDC);
    iproto_value_set_real(&value, -10.38);
    ask_write(DOT, IPROTO_OWEN_NO_INDEX, IPROTO_OWEN_DOT);
    EXCHANGE(&owen, TEXT("#SOGIITVQQKGUIJVM\r"), TEXT("#SOGIITVQQKGUIJVM\r"), IPROTO_OK);
    CHECK(cells[7] == 0xFBF2);
    ask_read(BCD);
    EXCHANGE(&owen, TEXT("#SOHGGQNRMSQU\r"), TEXT("#SOGJGQNRQGHGJOJJNR\r"), IPROTO_OK);
    CHECK(reads_as(IPROTO_OWEN_BCD) && near(reading.value.as.real, -10.38));
}

static void text(void)
{
    static const char name[] = "\xD0\x9C\xE2\x84\x96\x38"; /* in Windows-1251, CC B9 38 */
    CHECK_OK(iproto_value_set_text(&value, name, 6));
    ask_write(NAME, IPROTO_OWEN_NO_INDEX, IPROTO_OWEN_STRING);
    EXCHANGE(&owen, TEXT("#SOGJTMOHJORPSSINMQ\r"), TEXT("#SOGJTMOHJORPSSINMQ\r"), IPROTO_OK);
    CHECK(cells[8] == 0xCCB9 && cells[9] == 0x3800);
    ask_read(NAME);
    EXCHANGE(&owen, TEXT("#SOHGTMOHOKSI\r"), TEXT("#SOGJTMOHJORPSSINMQ\r"), IPROTO_OK);
    CHECK(reads_as(IPROTO_OWEN_STRING) && strcmp(reading.value.as.text, name) == 0);
}

void run_vectors(void)
{
    integers();
    reals();
    text();
}
