/* The client, and the frames that the drive's manual prints. */
#include "vfd_rig.h"

static iproto_request_t request;
static iproto_reply_t reply;

static void start(int way)
{
    vfd_rig_init(way);
    rig.client_config.timeout_us = 200000;
    rig_start_client();
}

static iproto_status_t run(bytes_t sent, bytes_t answer)
{
    rig_script(sent, answer);
    const iproto_status_t status = iproto_client_run(&rig.client, &request, &reply);
    assert_script_done();
    return status;
}

static iproto_status_t make(const iproto_vfd_message_t *message)
{
    switch (message->command) {
    case IPROTO_VFD_NOTHING:
        return iproto_vfd_request_control(&request, vfd_form.client, 1, message->word,
                                          message->frequency);
    case IPROTO_VFD_READ:
        return iproto_vfd_request_read(&request, vfd_form.client, 1, message->parameter);
    case IPROTO_VFD_READ_FAULT:
        return iproto_vfd_request_fault(&request, vfd_form.client, 1);
    default:
        return iproto_vfd_request_write(&request, vfd_form.client, 1, message->parameter,
                                        message->value, message->command == IPROTO_VFD_SAVE);
    }
}

#define WITH(bits) (IPROTO_VFD_CONTROL | IPROTO_VFD_STW_##bits)

static const struct {
    const char *frame;
    iproto_vfd_message_t message;
} manual[] = {
    {"2D 01 0A 10 00 00 07 00 00 00 31", {IPROTO_VFD_READ, 10, 0, 7, 0}},
    {"2D 01 0B 10 00 00 07 00 00 00 30", {IPROTO_VFD_READ, 11, 0, 7, 0}},
    {"2D 01 0A 20 0A 00 07 00 00 00 0B", {IPROTO_VFD_WRITE, 10, 10, 7, 0}},
    {"2D 01 0A 20 11 00 07 00 00 00 10", {IPROTO_VFD_WRITE, 10, 17, 7, 0}},
    {"2D 01 0A 20 20 00 07 00 00 00 21", {IPROTO_VFD_WRITE, 10, 32, 7, 0}},
    {"2D 01 0A 40 0A 00 07 00 00 00 6B", {IPROTO_VFD_SAVE, 10, 10, 7, 0}},
    {"2D 01 0B 40 11 00 07 00 00 00 71", {IPROTO_VFD_SAVE, 11, 17, 7, 0}},
    {"2D 01 0B 40 20 00 07 00 00 00 40", {IPROTO_VFD_SAVE, 11, 32, 7, 0}},
    {"2D 01 FF 8F 00 00 07 00 00 00 5B", {IPROTO_VFD_READ_FAULT, 0xFFF, 0, 7, 0}},
    {"2D 01 FF 0F 00 00 17 10 00 00 DB", {0, 0xFFF, 0, WITH(FORWARD), 0}},
    {"2D 01 FF 0F 00 00 27 10 00 00 EB", {0, 0xFFF, 0, WITH(REVERSE), 0}},
    {"2D 01 FF 0F 00 00 47 10 00 00 8B", {0, 0xFFF, 0, WITH(JOG), 0}},
    {"2D 01 FF 0F 00 00 87 10 00 00 4B", {0, 0xFFF, 0, WITH(JOG_REVERSE), 0}},
    {"2D 01 FF 0F 00 00 06 10 00 00 CA", {0, 0xFFF, 0, IPROTO_VFD_CONTROL_STOP, 0}},
    {"2D 01 FF 0F 00 00 03 10 00 00 CF", {0, 0xFFF, 0, IPROTO_VFD_CONTROL_COAST, 0}},
    {"2D 01 FF 0F 00 00 07 11 00 00 CA", {0, 0xFFF, 0, WITH(RESET), 0}},
    {"2D 01 FF 0F 00 00 07 12 D0 07 1E", {0, 0xFFF, 0, WITH(SETPOINT), 2000}},
    {"2D 01 FF 0F 00 00 07 12 88 13 52", {0, 0xFFF, 0, WITH(SETPOINT), 5000}},
    {"2D 01 FF 0F 00 00 17 10 88 13 40", {0, 0xFFF, 0, WITH(FORWARD), 5000}},
};

static iproto_status_t check(bytes_t frame)
{
    return iproto_frame_check(vfd_form.client->framing, frame.data, frame.length);
}

START_TEST(sends_and_understands_each_frame_of_the_manual)
{
    start(_i);
    for (size_t i = 0; i < IPROTO_COUNT(manual); i++) {
        const iproto_vfd_message_t *wanted = &manual[i].message;
        bytes_t frame = wire(manual[i].frame);
        iproto_vfd_message_t got;
        assert_status(make(wanted), IPROTO_OK);
        assert_status(run(frame, hex("")), IPROTO_TIMEOUT);
        assert_status(check(frame), IPROTO_OK);
        ck_assert_uint_eq(vfd_form.client->framing->open(frame.data, frame.length), 9);
        iproto_vfd_unpack(&got, frame.data + 2);
        ck_assert(got.command == wanted->command && got.parameter == wanted->parameter);
        ck_assert(got.value == wanted->value && got.word == wanted->word);
        ck_assert_uint_eq(got.frequency, wanted->frequency);
    }
}
END_TEST

START_TEST(the_ascii_examples_of_the_manual_are_its_frames)
{
    start(1);
    assert_bytes(wire(manual[0].frame), hex("32443031304131303030303030373030303030303331"));
    assert_bytes(wire(manual[2].frame), hex("32443031304132303041303030373030303030303042"));
    assert_bytes(wire(manual[9].frame), hex("32443031464630463030303031373130303030304442"));
    assert_bytes(wire(manual[16].frame), hex("32443031464630463030303030373132443030373145"));
}
END_TEST

START_TEST(the_misprints_of_the_manual_are_not_frames)
{
    start(_i);
    assert_status(check(wire("2D 01 0B 10 00 00 07 00 00 00 20")), IPROTO_BAD_CHECKSUM);
    assert_status(check(wire("2D 01 0A 20 DA 00 07 00 00 00 0B")), IPROTO_BAD_CHECKSUM);
    assert_status(check(wire("2D 01 0A 20 04 00 07 00 00 00 0B")), IPROTO_BAD_CHECKSUM);
    assert_status(check(wire("2D 01 FF 0F 00 00 47 10 00 00 BB")), IPROTO_BAD_CHECKSUM);
    assert_status(check(wire("20 01 0A 10 00 00 07 00 00 00 31")), IPROTO_BAD_FRAME);
    assert_status(check(hex("32443031464630463030303030373132")), IPROTO_BAD_FRAME);
    assert_status(check(text("~00090000000049\r")), IPROTO_BAD_FRAME);
}
END_TEST

#define READ_P10 wire("2D 01 0A10 0000 0700 0000 31")

START_TEST(takes_only_the_answer_to_its_request)
{
    start(_i);
    const bytes_t others[] = {
        wire("2D 02 0A10 1100 0300 0000 27"), wire("2D 81 0A10 1100 0300 0000 A4"),
        wire("2D 01 0B10 1100 0300 0000 25"), wire("2D 01 0A20 1100 0300 0000 14"),
        wire("2D 01 0B70 0400 0300 0000 50")};
    iproto_vfd_request_read(&request, vfd_form.client, 1, 10);
    for (size_t i = 0; i < IPROTO_COUNT(others); i++) {
        assert_status(run(READ_P10, others[i]), IPROTO_BAD_REPLY);
        assert_status(run(READ_P10, joined(others[i], wire("2D 01 0A10 2200 0300 0000 17"))),
                      IPROTO_OK);
        assert_bytes(bytes_of(reply.body, reply.length), hex("0A10 2200 0300 0000"));
    }
    iproto_vfd_request_write(&request, vfd_form.client, 1, 10, 17, true);
    assert_status(run(wire("2D 01 0A40 1100 0700 0000 70"), wire("2D 01 0A40 1200 0300 0000 77")),
                  IPROTO_BAD_REPLY);
    iproto_vfd_request_status(&request, vfd_form.client, 1);
    assert_status(run(wire("2D 01 FF0F 0000 0700 0000 DB"), wire("2D 01 0000 0000 0300 0000 2F")),
                  IPROTO_OK);
}
END_TEST

START_TEST(keeps_the_code_of_a_refusal)
{
    start(0);
    iproto_vfd_request_read(&request, vfd_form.client, 1, 10);
    assert_status(run(READ_P10, wire("2D 01 0A70 0200 0300 0000 57")), IPROTO_REFUSED);
    ck_assert(reply.has_code);
    ck_assert_str_eq(iproto_vfd_client.code_text(reply.code), "access denied");
    ck_assert_ptr_null(iproto_vfd_client.code_text(6));
    ck_assert_ptr_null(iproto_vfd_client.code_text(9));
}
END_TEST

START_TEST(repeats_a_write_only_when_asked_to)
{
    start(_i);
    rig.client_config.retries = 1;
    for (size_t i = 0; i < 2 * IPROTO_COUNT(manual); i++) {
        const iproto_vfd_message_t *message = &manual[i / 2].message;
        const bytes_t frame = wire(manual[i / 2].frame);
        const bool reads =
            message->command == IPROTO_VFD_READ || message->command == IPROTO_VFD_READ_FAULT;
        rig.client_config.retry_writes = i % 2;
        if (reads || rig.client_config.retry_writes) {
            rig_script(frame, hex("55"));
        }
        make(message);
        assert_status(run(frame, hex("55")), IPROTO_BAD_REPLY);
    }
}
END_TEST

static iproto_status_t raw(uint16_t address, const char *digits)
{
    const bytes_t body = hex(digits);
    return iproto_request_raw(&request, vfd_form.client, address, body.data, body.length);
}

START_TEST(a_raw_request_writes_unless_it_is_known_to_be_harmless)
{
    start(0);
    raw(1, "FF0F 0000 0700 8813");
    ck_assert(!request.writes);
    raw(1, "0A10 0000 1710 0000");
    ck_assert(request.writes);
    raw(1, "0A10 0000 0000 0000");
    ck_assert(request.writes);
    raw(1, "0A30 0000 0700 0000");
    ck_assert(request.writes);
    assert_status(raw(1, "0A10 0000 0700 00"), IPROTO_BAD_ARGUMENT);
    assert_status(raw(32, "0A10 0000 0700 0000"), IPROTO_BAD_ARGUMENT);
    assert_status(raw(0x180, "0A10 0000 0700 0000"), IPROTO_BAD_ARGUMENT);
    assert_status(iproto_vfd_request_read(&request, vfd_form.client, 1, 0x800),
                  IPROTO_BAD_ARGUMENT);
}
END_TEST

START_TEST(a_broadcast_awaits_nothing)
{
    start(_i);
    iproto_vfd_request_control(&request, vfd_form.client, IPROTO_VFD_BROADCAST,
                               IPROTO_VFD_CONTROL_STOP, 0);
    assert_status(run(wire("2D 80 FF0F 0000 0610 0000 4B"), hex("")), IPROTO_OK);
    ck_assert_ptr_null(reply.body);
}
END_TEST

START_TEST(passes_over_an_echo_that_no_drive_could_send)
{
    start(_i);
    rig.subject.echo = true;
    for (size_t i = 0; i < IPROTO_COUNT(manual); i++) {
        const iproto_vfd_message_t *message = &manual[i].message;
        make(message);
        const bool ambiguous = message->parameter != IPROTO_VFD_NO_PARAMETER;
        rig_script(wire(manual[i].frame), hex(""));
        assert_status(iproto_client_run(&rig.client, &request, &reply),
                      ambiguous ? IPROTO_OK : IPROTO_BAD_REPLY);
        rig_wait_us(100000);
    }
    raw(1, "FF0F 0000 0700 8813");
    assert_status(run(wire("2D 01 FF0F 0000 0700 8813 40"), wire("2D 01 FF0F 0000 0300 0000 DF")),
                  IPROTO_OK);
    assert_bytes(bytes_of(reply.body, reply.length), hex("FF0F 0000 0300 0000"));
    raw(1, "0A70 0000 0700 0000");
    assert_status(run(wire("2D 01 0A70 0000 0700 0000 51"), hex("")), IPROTO_BAD_REPLY);
    raw(1, "FF8F FFFF 0700 0000");
    assert_status(run(wire("2D 01 FF8F FFFF 0700 0000 5B"), hex("")), IPROTO_BAD_REPLY);
}
END_TEST

START_TEST(takes_a_copy_that_a_drive_could_send)
{
    start(_i);
    iproto_vfd_request_status(&request, vfd_form.client, 1);
    assert_status(run(wire("2D 01 FF0F 0000 0700 0000 DB"), wire("2D 01 FF0F 0000 0700 0000 DB")),
                  IPROTO_OK);
    raw(1, "FF8F 0300 0700 0000");
    assert_status(run(wire("2D 01 FF8F 0300 0700 0000 58"), wire("2D 01 FF8F 0300 0700 0000 58")),
                  IPROTO_OK);
    raw(1, "FF8F 0000 0100 8813");
    assert_status(run(wire("2D 01 FF8F 0000 0100 8813 C6"), wire("2D 01 FF8F 0000 0100 8813 C6")),
                  IPROTO_OK);
}
END_TEST

START_TEST(names_bits_and_faults)
{
    ck_assert_str_eq(iproto_vfd_control_text(5), "reverse");
    ck_assert_str_eq(iproto_vfd_control_text(12), "enabled");
    ck_assert_str_eq(iproto_vfd_status_text(12), "current limiting");
    ck_assert_str_eq(iproto_vfd_status_text(15), "not at the setpoint");
    ck_assert_str_eq(iproto_vfd_fault_text(7), "overvoltage while stopped");
    ck_assert_str_eq(iproto_vfd_fault_text(19), "system error");
    ck_assert_ptr_null(iproto_vfd_control_text(3));
    ck_assert_ptr_null(iproto_vfd_control_text(13));
    ck_assert_ptr_null(iproto_vfd_status_text(13));
    ck_assert_ptr_null(iproto_vfd_status_text(16));
    ck_assert_ptr_null(iproto_vfd_fault_text(20));
    ck_assert_uint_eq(iproto_vfd_control_for((iproto_vfd_run_t)6), IPROTO_VFD_NO_CONTROL);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, sends_and_understands_each_frame_of_the_manual, 0, VFD_WAYS);
    tcase_add_test(tests, the_ascii_examples_of_the_manual_are_its_frames);
    tcase_add_loop_test(tests, the_misprints_of_the_manual_are_not_frames, 0, VFD_FORMS);
    tcase_add_loop_test(tests, takes_only_the_answer_to_its_request, 0, VFD_WAYS);
    tcase_add_test(tests, keeps_the_code_of_a_refusal);
    tcase_add_loop_test(tests, repeats_a_write_only_when_asked_to, 0, VFD_WAYS);
    tcase_add_test(tests, a_raw_request_writes_unless_it_is_known_to_be_harmless);
    tcase_add_loop_test(tests, a_broadcast_awaits_nothing, 0, VFD_WAYS);
    tcase_add_loop_test(tests, passes_over_an_echo_that_no_drive_could_send, 0, VFD_WAYS);
    tcase_add_loop_test(tests, takes_a_copy_that_a_drive_could_send, 0, VFD_WAYS);
    tcase_add_test(tests, names_bits_and_faults);
}
