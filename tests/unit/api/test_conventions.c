/* What holds for every protocol and device alike. */
#include "rig.h"

#include <industrialproto/industrialproto.h>

static iproto_request_t request;

static const struct {
    const iproto_client_protocol_t *protocol;
    char family;
    size_t max_frame;
} protocols[] = {
    {&iproto_rtu_client, 'm', IPROTO_RTU_MAX_FRAME},
    {&iproto_ascii_client, 'm', IPROTO_ASCII_MAX_FRAME},
    {&iproto_tcp_client, 'm', IPROTO_TCP_MAX_FRAME},
    {&iproto_owen_client, 'o', IPROTO_OWEN_MAX_FRAME},
    {&iproto_owen11_client, 'o', IPROTO_OWEN_MAX_FRAME},
    {&iproto_dcon_client, 'd', IPROTO_DCON_MAX_FRAME},
    {&iproto_dcon_plain_client, 'd', IPROTO_DCON_MAX_FRAME},
    {&iproto_vfd_client, 'v', IPROTO_VFD_MAX_FRAME},
    {&iproto_vfd_ascii_client, 'v', IPROTO_VFD_ASCII_MAX_FRAME},
    {&iproto_ft12_client, 'f', IPROTO_FT12_MAX_FRAME},
    {&iproto_im_client, 'i', IPROTO_IM_MAX_FRAME},
};

static iproto_status_t only_for(char family, int index)
{
    return protocols[index].family == family ? IPROTO_OK : IPROTO_BAD_ARGUMENT;
}

START_TEST(a_request_is_made_only_for_a_protocol_of_its_own)
{
    const iproto_client_protocol_t *protocol = protocols[_i].protocol;
    const iproto_dcon_setup_t setup = {.address = 2, .baud = 6};
    assert_status(iproto_modbus_request_read(&request, protocol, 1, IPROTO_COILS, 0, 1),
                  only_for('m', _i));
    assert_status(iproto_modbus_request_server_id(&request, protocol, 1), only_for('m', _i));
    assert_status(iproto_modbus_request_event_log(&request, protocol, 1), only_for('m', _i));
    assert_status(iproto_modbus_request_fifo(&request, protocol, 1, 0), only_for('m', _i));
    assert_status(iproto_owen_request_read(&request, protocol, 1, 0xD681, IPROTO_OWEN_NO_INDEX),
                  only_for('o', _i));
    assert_status(iproto_dcon_request_read(&request, protocol, 1, IPROTO_DCON_NAME, 0),
                  only_for('d', _i));
    assert_status(iproto_dcon_request_setup(&request, protocol, 1, &setup), only_for('d', _i));
    assert_status(iproto_vfd_request_read(&request, protocol, 1, 6), only_for('v', _i));
}
END_TEST

START_TEST(the_macro_is_the_room_that_the_framing_needs)
{
    ck_assert_uint_eq(protocols[_i].protocol->framing->max_frame, protocols[_i].max_frame);
    ck_assert_uint_le(protocols[_i].max_frame, IPROTO_MAX_FRAME);
}
END_TEST

START_TEST(nothing_is_read_from_a_missing_answer)
{
    const iproto_reply_t none = {0};
    iproto_im_entry_t entry = {.code = 0x40, .size = 2};
    iproto_owen_reading_t reading;
    iproto_vfd_message_t message;
    iproto_value_t value;
    uint16_t word = 0;
    double real = 0;
    iproto_owen_request_read(&request, &iproto_owen_client, 1, 0xD681, IPROTO_OWEN_NO_INDEX);
    assert_status(iproto_owen_reply_value(&request, &none, IPROTO_OWEN_U16, &reading),
                  IPROTO_BAD_ARGUMENT);
    assert_status(iproto_modbus_reply_words(&none, 0, 1, &word), IPROTO_BAD_ARGUMENT);
    assert_status(iproto_dcon_reply_value(&none, 0, &value), IPROTO_BAD_ARGUMENT);
    assert_status(iproto_ft12_reply_number(&none, &real), IPROTO_BAD_ARGUMENT);
    assert_status(iproto_im_reply_entries(&none, &entry, 1), IPROTO_BAD_ARGUMENT);
    assert_status(iproto_vfd_reply_message(&none, &message), IPROTO_BAD_ARGUMENT);
}
END_TEST

START_TEST(a_drives_answer_is_read)
{
    const bytes_t body = hex("0A10 3412 0100 8813");
    const iproto_reply_t reply = {.body = body.data, .length = body.length};
    iproto_vfd_message_t message;
    assert_status(iproto_vfd_reply_message(&reply, &message), IPROTO_OK);
    ck_assert_uint_eq(message.parameter, 10);
    ck_assert_uint_eq(message.value, 0x1234);
    ck_assert_uint_eq(message.frequency, 5000);
}
END_TEST

START_TEST(an_item_does_not_go_to_another_device_or_protocol)
{
    iproto_target_t own;
    iproto_target_t other;
    iproto_item_t item;
    iproto_target_init(&own, &iproto_device_mv110_8ac, "rtu");
    assert_status(iproto_item_init(&item, &own, "ch1.dP"), IPROTO_OK);
    iproto_value_set_integer(&item.value, 1);
    iproto_target_init(&other, &iproto_device_mv110_8ac, "owen");
    assert_status(iproto_check_write(&other, &item, 1), IPROTO_BAD_ARGUMENT);
    iproto_target_init(&other, &iproto_device_svc_35d, "rtu");
    assert_status(iproto_check_read(&other, &item, 1), IPROTO_BAD_ARGUMENT);
    other = own;
    other.address++;
    assert_status(iproto_check_write(&other, &item, 1), IPROTO_OK);
    assert_status(iproto_target_init(&other, iproto_device_find("typo"), NULL), IPROTO_NOT_FOUND);
}
END_TEST

START_TEST(a_judge_without_its_finder_is_refused)
{
    iproto_framing_t framing = iproto_owen_framing;
    iproto_server_protocol_t protocol = iproto_owen_server;
    const iproto_service_t service = {.protocol = &protocol};
    framing.finder = NULL;
    protocol.framing = &framing;
    rig_init(listeners[_i]);
    const iproto_server_config_t config = {
        .link = rig.link, .services = &service, .service_count = 1};
    assert_status(iproto_server_init(&rig.server, &config), IPROTO_BAD_ARGUMENT);
}
END_TEST

START_TEST(every_point_has_its_words)
{
    const iproto_device_t *device = NULL;
    for (size_t i = 0; (device = iproto_device_at(i)) != NULL; i++) {
        for (size_t k = 0; k < device->point_count; k++) {
            ck_assert_ptr_nonnull(device->points[k].about);
            ck_assert(!device->points[k].unit || device->points[k].unit[0] != '\0');
        }
    }
}
END_TEST

static int marked(char character, bool dotted)
{
    return dotted ? IPROTO_OWEN_DOTTED(character) : character;
}

START_TEST(an_owen_hash_can_be_a_constant)
{
    static const uint16_t version = IPROTO_OWEN_HASH('V', 'E', 'R', ' ');
    static const uint16_t length = IPROTO_OWEN_HASH(IPROTO_OWEN_DOTTED('A'), 'L', 'E', 'N');
    ck_assert_uint_eq(version, 0x2D5B);
    ck_assert_uint_eq(length, 0x1ED2);
    for (const char *c = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ-_/ "; *c; c++) {
        for (unsigned dots = 0; dots < 16; dots++) {
            char name[9] = "";
            int marks[4];
            uint16_t hash = 0;
            for (unsigned i = 0, at = 0; i < 4; i++) {
                const bool dotted = (dots >> i & 1U) != 0;
                name[at] = (char)(i == dots % 4U ? *c : 'Z');
                marks[i] = marked(name[at++], dotted);
                if (dotted) {
                    name[at++] = '.';
                }
            }
            assert_status(iproto_owen_hash(name, &hash), IPROTO_OK);
            const uint16_t constant = IPROTO_OWEN_HASH(marks[0], marks[1], marks[2], marks[3]);
            ck_assert_uint_eq(constant, hash);
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_request_is_made_only_for_a_protocol_of_its_own, 0,
                        IPROTO_COUNT(protocols));
    tcase_add_loop_test(tests, the_macro_is_the_room_that_the_framing_needs, 0,
                        IPROTO_COUNT(protocols));
    tcase_add_test(tests, nothing_is_read_from_a_missing_answer);
    tcase_add_test(tests, a_drives_answer_is_read);
    tcase_add_test(tests, an_item_does_not_go_to_another_device_or_protocol);
    tcase_add_loop_test(tests, a_judge_without_its_finder_is_refused, 0, LISTENER_COUNT);
    tcase_add_test(tests, every_point_has_its_words);
    tcase_add_test(tests, an_owen_hash_can_be_a_constant);
}
