/* A binding's byte order counts for a value of one register too. */
#include "array_map.h"
#include "rig.h"

#include <industrialproto/ft12.h>
#include <industrialproto/im.h>
#include <industrialproto/vfd.h>

static uint16_t *const cells = array_map.cells[IPROTO_HOLDING_REGISTERS];

static void serve(const iproto_server_protocol_t *protocol, const void *options)
{
    static iproto_service_t service;
    service = (iproto_service_t){protocol, &array_map.map, options, 5, 0};
    rig_init(listeners[0]);
    rig_serve(&service, 1);
}

START_TEST(ft12_keeps_to_it)
{
    static const iproto_binding_t bindings[] = {
        {.key = IPROTO_FT12_KEY(0x81, 0), .type = IPROTO_I16, .order = IPROTO_BADC},
        {.key = IPROTO_FT12_KEY(0x91, 0), .type = IPROTO_I16, .order = IPROTO_BADC},
        {.key = IPROTO_FT12_KEY(0x82, 0), .format = IPROTO_FT12_WORD, .order = IPROTO_DCBA},
        {.key = IPROTO_FT12_KEY(0x92, 0), .format = IPROTO_FT12_WORD, .order = IPROTO_DCBA},
    };
    static const iproto_binding_t flags = {.address = 1, .order = IPROTO_BADC};
    static const iproto_ft12_options_t options = {
        .bindings = bindings, .binding_count = IPROTO_COUNT(bindings), .flags = &flags};
    cells[1] = 0x0120;
    serve(&iproto_ft12_server, &options);
    assert_silence(hex("10 05 81 006E F9 ED 16"));
    ck_assert_uint_eq(cells[0], 0xDC00);
    assert_exchange(hex("10 05 91 0000 00 96 16"), hex("10 05 91 0120 006E F9 1E 16"));
    assert_silence(hex("10 05 82 3412 00 CD 16"));
    ck_assert_uint_eq(cells[0], 0x3412);
    assert_exchange(hex("10 05 92 0000 00 97 16"), hex("10 05 92 0120 3412 00 FE 16"));
}
END_TEST

START_TEST(the_drives_protocol_keeps_to_it)
{
    static const iproto_binding_t bindings[] = {
        {.key = 11, .order = IPROTO_BADC},
        {.key = IPROTO_VFD_KEY_STATUS, .address = 1, .count = 2, .order = IPROTO_DCBA},
    };
    static const iproto_vfd_options_t options = {.bindings = bindings,
                                                 .binding_count = IPROTO_COUNT(bindings)};
    cells[1] = 0x0100;
    cells[2] = 0xD007;
    serve(&iproto_vfd_server, &options);
    assert_exchange(hex("2D 05 0B20 3412 0700 0000 22"), hex("2D 05 0B20 3412 0100 D007 F3"));
    ck_assert_uint_eq(cells[0], 0x3412);
    assert_exchange(hex("2D 05 0B10 0000 0700 0000 34"), hex("2D 05 0B10 3412 0100 D007 C3"));
}
END_TEST

START_TEST(an_im_switch_keeps_to_it)
{
    static const iproto_binding_t binding = {
        .key = 0x88, .format = IPROTO_IM_SWITCH, .order = IPROTO_BADC};
    static const iproto_im_options_t options = {.bindings = &binding, .binding_count = 1};
    serve(&iproto_im_server, &options);
    assert_exchange(hex("05 20 03 88 00F0 A8"), hex("05 20 03 88 00F0 A8"));
    ck_assert_uint_eq(cells[0], 0x0100);
    assert_exchange(hex("05 10 01 88 41"), hex("05 10 03 88 00F0 2C"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, ft12_keeps_to_it);
    tcase_add_test(tests, the_drives_protocol_keeps_to_it);
    tcase_add_test(tests, an_im_switch_keeps_to_it);
}
