/* Fuzzing a user's map: requests reach it in every protocol, and each broken rule is named. */
#include "testing.h"

#include <industrialproto/dcon.h>
#include <industrialproto/ft12.h>
#include <industrialproto/hal_sim_fuzz.h>
#include <industrialproto/im.h>
#include <industrialproto/modbus.h>
#include <industrialproto/owen.h>
#include <industrialproto/vfd.h>
#include <string.h>

#define REFUSED_VALUE 0xFFU

static uint16_t cells[4];
static iproto_range_t last;
static unsigned reads;

static iproto_status_t read_cells(void *context, const iproto_range_t *range, uint16_t *words)
{
    ck_assert_ptr_eq(context, cells);
    last = *range;
    reads++;
    words[0] = cells[0];
    return IPROTO_OK;
}

static iproto_status_t write_hastily(void *context, const iproto_range_t *range,
                                     const uint16_t *words)
{
    (void)context;
    last = *range;
    for (size_t i = 0; i < range->count; i++) {
        if (words[i] == REFUSED_VALUE) {
            return IPROTO_BAD_VALUE;
        }
        cells[(range->address + i) % IPROTO_COUNT(cells)] = words[i];
    }
    return IPROTO_OK;
}

static iproto_status_t undo(void *context, iproto_status_t outcome)
{
    if (outcome != IPROTO_OK) {
        memset(context, 0, sizeof cells);
    }
    return outcome;
}

static iproto_map_t map = {.context = cells, .read = read_cells, .write = write_hastily};

static const iproto_binding_t bindings[] = {
    {.key = 1}, {.key = 2, .address = 1}, {.key = IPROTO_DCON_DIGITAL}, {.key = 0x5500}};
static const iproto_owen_options_t owen = {.bindings = bindings, .binding_count = 4};
static const iproto_dcon_options_t dcon = {.bindings = bindings, .binding_count = 4};
static const iproto_ft12_options_t ft12 = {.bindings = bindings, .binding_count = 4};
static const iproto_im_options_t im = {.bindings = bindings, .binding_count = 4};
static const iproto_vfd_options_t vfd = {.bindings = bindings, .binding_count = 4};

static iproto_service_t services[] = {
    {&iproto_rtu_server, &map, NULL, 9, 0},   {&iproto_tcp_server, &map, NULL, 9, 0},
    {&iproto_owen_server, &map, &owen, 9, 0}, {&iproto_owen11_server, &map, &owen, 9, 0},
    {&iproto_dcon_server, &map, &dcon, 9, 0}, {&iproto_ft12_server, &map, &ft12, 9, 0},
    {&iproto_im_server, &map, &im, 9, 0},     {&iproto_vfd_server, &map, &vfd, 9, 0},
};

static const char *fuzz(const char *input)
{
    const iproto_sim_fuzz_t config = {services, IPROTO_COUNT(services), cells, sizeof cells};
    const bytes_t bytes = hex(input);
    const char *broken = iproto_sim_fuzz(&config, bytes.data, bytes.length);
    return broken ? broken : "";
}

static iproto_modbus_exception_t say_too_much(iproto_call_t *call, const void *context)
{
    (void)context;
    call->length = 255;
    return IPROTO_MODBUS_NO_EXCEPTION;
}

START_TEST(a_read_with_any_address_and_length_reaches_the_map)
{
    static const char *const inputs[] = {
        "00 09 77 03 0000 0001", "01 FF 77 03 0000 0001", "02 00 02 04 77 FF 0001",
        "03 04 77 FF 0001",      "04 04 24 7777 36",      "05 02 77 55",
        "06 04 77 10 77 01",     "07 03 77 0110",
    };
    ck_assert_str_eq(fuzz(inputs[_i]), "");
    ck_assert_uint_eq(reads, 1);
    ck_assert_uint_eq(last.unit, 9);
}
END_TEST

START_TEST(a_byte_count_is_mended_unless_the_input_keeps_it)
{
    fuzz("40 0B 09 10 0001 0002 77 1111 2222");
    ck_assert_uint_eq(cells[2], 0);
    fuzz("00 0B 09 10 0001 0002 77 1111 2222");
    ck_assert_uint_eq(cells[2], 0x2222);
}
END_TEST

START_TEST(an_address_that_is_kept_may_be_another_or_a_broadcast)
{
    fuzz("80 06 0A 06 0000 0005");
    ck_assert_uint_eq(cells[0], 0);
    fuzz("80 06 00 06 0000 0005");
    ck_assert(cells[0] == 5 && last.broadcast && last.unit == 9);
}
END_TEST

START_TEST(each_address_of_a_service_is_used)
{
    services[0].address_count = 4;
    fuzz("00 06 07 03 0000 0001");
    ck_assert_uint_eq(last.unit, 12);
}
END_TEST

START_TEST(a_write_that_fails_halfway_is_named)
{
    ck_assert_str_eq(fuzz("00 0B 09 10 0000 0002 04 00FF 0001"), "");
    ck_assert_str_eq(fuzz("00 0B 09 10 0000 0002 04 0001 00FF"),
                     "The map's write failed, but changed the state.");
}
END_TEST

START_TEST(a_check_that_writes_is_named)
{
    map.check = write_hastily;
    ck_assert_str_eq(fuzz("00 06 09 06 0000 0005"), "The map's check changed the state.");
}
END_TEST

START_TEST(scattered_writes_must_be_all_or_nothing)
{
    const char *input = "06 09 09 20 06 01 0001 02 00FF";
    ck_assert_ptr_nonnull(strstr(fuzz(input), "some of its writes left in place"));
    cells[0] = 0;
    map.commit = undo;
    ck_assert_str_eq(fuzz(input), "");
}
END_TEST

START_TEST(a_reply_that_no_frame_holds_is_named)
{
    const iproto_modbus_options_t options = {.intercept = say_too_much};
    services[0].options = &options;
    ck_assert_str_eq(fuzz("00 02 09 41"), "A reply is not a sound frame.");
}
END_TEST

START_TEST(no_service_is_an_error)
{
    const iproto_sim_fuzz_t none = {NULL, 0, NULL, 0};
    ck_assert_str_eq(iproto_sim_fuzz(&none, (const uint8_t *)"ab", 2),
                     "There is no service to fuzz.");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_read_with_any_address_and_length_reaches_the_map, 0, 8);
    tcase_add_test(tests, a_byte_count_is_mended_unless_the_input_keeps_it);
    tcase_add_test(tests, an_address_that_is_kept_may_be_another_or_a_broadcast);
    tcase_add_test(tests, each_address_of_a_service_is_used);
    tcase_add_test(tests, a_write_that_fails_halfway_is_named);
    tcase_add_test(tests, a_check_that_writes_is_named);
    tcase_add_test(tests, scattered_writes_must_be_all_or_nothing);
    tcase_add_test(tests, a_reply_that_no_frame_holds_is_named);
    tcase_add_test(tests, no_service_is_an_error);
}
