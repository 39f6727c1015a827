/* The drive's points. */
#include "instrument_rig.h"
#include "vfd_rig.h"

#include <industrialproto/devices/drive.h>
#include <industrialproto/devices/drive_model.h>
#include <industrialproto/job.h>

static bytes_t sent;

static void note_requests(void *context, iproto_trace_event_t event, const uint8_t *bytes,
                          size_t length)
{
    (void)context;
    if (event == IPROTO_TRACE_RECEIVED) {
        sent = joined(sent, bytes_of(bytes, length));
    }
}

#define assert_sent(frames)                                                                        \
    do {                                                                                           \
        assert_bytes(sent, frames);                                                                \
        sent.length = 0;                                                                           \
    } while (0)

static void start(int way, const char *presets)
{
    vfd_rig_init(way);
    rig.link.trace = note_requests;
    instrument_aim(&iproto_device_vfd, vfd_form.client->name);
    assert_status(instrument_power_up(presets), IPROTO_OK);
}

START_TEST(each_write_is_the_frame_of_the_manual)
{
    start(_i, "");
    const struct {
        const char *assignment;
        bytes_t frame;
    } writes[] = {
        {"P10=17", wire("2D 01 0A20 1100 0700 0000 10")},
        {"P11.saved=32", wire("2D 01 0B40 2000 0700 0000 40")},
        {"setpoint=29.85", wire("2D 01 FF0F 0000 0712 A90B 6B")},
        {"setpoint=655.35", wire("2D 01 FF0F 0000 0712 FFFF C9")},
        {"run=0", wire("2D 01 FF0F 0000 0610 0000 CA")},
        {"run=1", wire("2D 01 FF0F 0000 1710 0000 DB")},
        {"run=2", wire("2D 01 FF0F 0000 2710 0000 EB")},
        {"run=3", wire("2D 01 FF0F 0000 4710 0000 8B")},
        {"run=4", wire("2D 01 FF0F 0000 8710 0000 4B")},
        {"run=5", wire("2D 01 FF0F 0000 0310 0000 CF")},
        {"reset", wire("2D 01 FF0F 0000 0711 0000 CA")},
    };
    for (size_t i = 0; i < IPROTO_COUNT(writes); i++) {
        assert_status(instrument_host_write(writes[i].assignment), IPROTO_OK);
        assert_sent(writes[i].frame);
    }
}
END_TEST

START_TEST(the_state_rides_on_any_other_read)
{
    start(_i, "setpoint=29.85 run=2 P10=17");
    assert_status(
        instrument_host_read("frequency status.reverse status.stopped P10 status fault P10"),
        IPROTO_OK);
    assert_sent(joined(wire("2D 01 0A10 0000 0700 0000 31"), wire("2D 01 FF8F 0000 0700 0000 5B")));
    ck_assert_double_eq(instrument.items[0].value.as.real, 29.85);
    ck_assert_int_eq(instrument_integer(1), 1);
    ck_assert_int_eq(instrument_integer(2), 0);
    ck_assert_int_eq(instrument_integer(3), 17);
    ck_assert_int_eq(instrument_integer(4), 9);
    ck_assert_int_eq(instrument_integer(5), 0);
    assert_status(instrument_host_read("frequency status"), IPROTO_OK);
    assert_sent(wire("2D 01 FF0F 0000 0700 0000 DB"));
}
END_TEST

static const char *const states[] = {"setpoint=20", "setpoint=20 run=1", "setpoint=20 run=2",
                                     "setpoint=20 run=4", "setpoint=20 signal.fault=3"};

START_TEST(no_read_changes_the_motion_or_the_setpoint)
{
    static const int64_t statuses[] = {0x03, 0x01, 0x09, 0x29, 0x07};
    static const double frequencies[] = {0, 20, 20, 5, 0};
    const int state = _i / VFD_FORMS;
    iproto_item_t item;
    size_t reads = 0;
    start(_i % VFD_FORMS, states[state]);
    for (size_t i = 0;
         iproto_item_init_at(&item, &instrument.simulation.target, i) != IPROTO_NOT_FOUND; i++) {
        reads += instrument_host_read(item.name) == IPROTO_OK;
        assert_status(instrument_host_read("status frequency"), IPROTO_OK);
        ck_assert_int_eq(instrument_integer(0), statuses[state]);
        ck_assert_double_eq(instrument.items[1].value.as.real, frequencies[state]);
        sent.length = 0;
    }
    ck_assert_uint_eq(reads, 3 + IPROTO_DRIVE_PARAMETERS + 15);
    assert_status(instrument_host_write("reset run=1"), IPROTO_OK);
    rig_wait_us(5000000);
    assert_status(instrument_host_read("frequency"), IPROTO_OK);
    ck_assert_double_eq(instrument.items[0].value.as.real, 20);
}
END_TEST

START_TEST(a_fault_comes_with_its_text)
{
    start(0, "signal.fault=11");
    assert_status(instrument_host_read("fault"), IPROTO_OK);
    ck_assert_int_eq(instrument_integer(0), 11);
    ck_assert_str_eq(instrument.items[0].detail, "heat sink too hot");
    assert_status(instrument_host_write("run=1"), IPROTO_OK);
    ck_assert_str_eq(instrument.items[0].detail, "the drive has tripped");
}
END_TEST

START_TEST(a_reply_that_equals_its_request_is_confirmed)
{
    start(_i, "signal.fault=11");
    assert_status(instrument_host_read("status P1"), IPROTO_OK);
    assert_sent(joined(wire("2D 01 0110 0000 0700 0000 3A"), wire("2D 01 0110 FFFF 0700 0000 3A")));
    ck_assert_int_eq(instrument_integer(0), 7);
    ck_assert_int_eq(instrument_integer(1), 0);
    assert_status(instrument_host_write("P1.saved=0xFFFF"), IPROTO_OK);
    assert_sent(joined(wire("2D 01 0140 FFFF 0700 0000 6A"), wire("2D 01 0110 0000 0700 0000 3A")));
    assert_status(instrument_host_write("P1=0"), IPROTO_OK);
    assert_sent(
        joined(wire("2D 01 0120 0000 0700 0000 0A"),
               joined(wire("2D 01 0110 0000 0700 0000 3A"), wire("2D 01 0110 FFFF 0700 0000 3A"))));
}
END_TEST

static const char *const reads[] = {"status", "frequency", "fault", "P10", "frequency P10 fault"};
static const char *const writes[] = {"run=0", "run=1", "reset", "setpoint=0", "P1=0", "P1.saved=1"};

START_TEST(an_echo_alone_is_never_an_answer)
{
    start(_i, "");
    rig.peer.echo = true;
    instrument.simulation.target.address = 2;
    for (size_t i = 0; i < IPROTO_COUNT(reads); i++) {
        instrument_host_read(reads[i]);
        for (size_t item = 0; item < instrument.item_count; item++) {
            assert_status(instrument.items[item].status, IPROTO_BAD_REPLY);
        }
    }
    for (size_t i = 0; i < IPROTO_COUNT(writes); i++) {
        assert_status(instrument_host_write(writes[i]), IPROTO_BAD_REPLY);
    }
}
END_TEST

START_TEST(an_echo_in_front_of_the_answer_gives_no_wrong_value)
{
    start(_i, "setpoint=20 run=1 P10=17");
    rig.peer.echo = true;
    assert_status(instrument_host_read("frequency"), IPROTO_OK);
    ck_assert_double_eq(instrument.items[0].value.as.real, 20);
    assert_status(instrument_host_read("P10 status"), IPROTO_OK);
    ck_assert_int_eq(instrument_integer(0), 17);
    ck_assert_int_eq(instrument_integer(1), 1);
}
END_TEST

START_TEST(address_128_writes_to_every_drive)
{
    start(_i, "setpoint=20 run=1");
    instrument.simulation.target.address = IPROTO_VFD_BROADCAST;
    assert_status(instrument_host_read("frequency"), IPROTO_BAD_ARGUMENT);
    assert_status(instrument_host_write("run=5"), IPROTO_OK);
    assert_sent(wire("2D 80 FF0F 0000 0310 0000 4E"));
    instrument.simulation.target.address = 32;
    assert_status(instrument_host_write("run=1"), IPROTO_BAD_ARGUMENT);
    assert_status(instrument_host_read("frequency"), IPROTO_BAD_ARGUMENT);
    instrument.simulation.target.address = 1;
    assert_status(instrument_host_read("status"), IPROTO_OK);
    ck_assert_int_eq(instrument_integer(0), 3);
}
END_TEST

START_TEST(the_driver_checks_values_without_the_help_of_a_table)
{
    static const char *const bad[] = {"setpoint=655.36", "setpoint=-1", "setpoint='x", "run=6",
                                      "P1=65536"};
    iproto_request_t request;
    start(0, "");
    for (size_t i = 0; i < IPROTO_COUNT(bad); i++) {
        assert_status(instrument_host_write(bad[i]), IPROTO_BAD_VALUE);
        assert_status(
            iproto_vfd_driver.write.ask(&instrument.simulation.target, instrument.items, &request),
            IPROTO_BAD_VALUE);
    }
    assert_sent(hex(""));
}
END_TEST

static iproto_status_t take(const iproto_steps_t *steps, const char *asked, const char *answered)
{
    const bytes_t request_body = hex(asked);
    const bytes_t reply_body = hex(answered);
    const iproto_reply_t reply = {.body = reply_body.data, .length = reply_body.length};
    iproto_request_t request;
    iproto_request_raw(&request, vfd_form.client, 1, request_body.data, request_body.length);
    return steps->take(&instrument.simulation.target, instrument.items, &request, &reply);
}

START_TEST(the_driver_names_points_in_the_traffic_of_other_masters)
{
    const iproto_steps_t *read = &iproto_vfd_driver.read;
    start(0, "");
    instrument_set("P10=1");
    assert_status(take(&iproto_vfd_driver.write, "0A10 0000 0700 0000", "0A10 0200 0700 0000"),
                  IPROTO_NOT_CONFIRMED);
    assert_status(take(read, "0A40 1100 1710 0000", "0A40 1100 0100 D007"), IPROTO_OK);
    ck_assert_int_eq(instrument_integer(0), 17);
    assert_status(take(read, "0B10 0000 0700 0000", "0B10 1100 0100 D007"), IPROTO_NOT_FOUND);
    assert_status(take(read, "0A10 0000 0700 0000", "0A70 0200 0100 D007"), IPROTO_NOT_FOUND);
    assert_status(take(read, "0A10 0000 0700 0000", "0A10"), IPROTO_NOT_FOUND);
    assert_status(take(read, "0A10", "0A10 1100 0100 D007"), IPROTO_NOT_FOUND);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_write_is_the_frame_of_the_manual, 0, VFD_FORMS);
    tcase_add_loop_test(tests, the_state_rides_on_any_other_read, 0, VFD_WAYS);
    tcase_add_loop_test(tests, no_read_changes_the_motion_or_the_setpoint, 0, VFD_FORMS * 5);
    tcase_add_test(tests, a_fault_comes_with_its_text);
    tcase_add_loop_test(tests, a_reply_that_equals_its_request_is_confirmed, 0, VFD_WAYS);
    tcase_add_loop_test(tests, an_echo_alone_is_never_an_answer, 0, VFD_WAYS);
    tcase_add_loop_test(tests, an_echo_in_front_of_the_answer_gives_no_wrong_value, 0, VFD_WAYS);
    tcase_add_loop_test(tests, address_128_writes_to_every_drive, 0, VFD_WAYS);
    tcase_add_test(tests, the_driver_checks_values_without_the_help_of_a_table);
    tcase_add_test(tests, the_driver_names_points_in_the_traffic_of_other_masters);
}
