/* The virtual bus itself: its times, its collisions and its faults. */
#include "rig.h"

#define ALWAYS 1000000U
#define FRAME hex("11 22 33 44")

static iproto_sim_faults_t faults;

static bytes_t heard(void)
{
    bytes_t bytes;
    bytes.length = iproto_sim_receive(&rig.subject, bytes.data, sizeof bytes.data);
    return bytes;
}

static bytes_t sent_with(iproto_sim_faults_t chosen)
{
    rig_init(NULL);
    faults = chosen;
    rig.peer.faults = &faults;
    rig_send(FRAME);
    return heard();
}

START_TEST(a_long_frame_gathers_no_rounding_error)
{
    rig_init(NULL);
    rig_send(hex("960x55"));
    ck_assert_uint_eq(iproto_sim_elapsed_us(&rig.bus), 1000000);
    ck_assert_uint_eq(iproto_sim_now_us(&rig.bus), 979999);
    assert_bytes(heard(), hex("960x55"));
}
END_TEST

START_TEST(two_senders_collide)
{
    rig_init(NULL);
    iproto_sim_send(&rig.subject, FRAME.data, 4);
    rig_wait_us(2500);
    rig_send(hex("AA"));
    rig_wait_us(5000);
    ck_assert_uint_eq(rig.bus.collisions, 3);
    assert_bytes(rig_receive(), hex("11 22 CC BB"));
}
END_TEST

START_TEST(a_driver_dropped_early_cuts_the_frame)
{
    const iproto_port_t *port = &rig.subject.port;
    rig_init(NULL);
    port->set_driver(port->context, true);
    ck_assert_int_eq(port->write(port->context, FRAME.data, 4), 4);
    rig_wait_us(4000);
    ck_assert(!port->is_sent(port->context));
    port->set_driver(port->context, false);
    assert_bytes(rig_receive(), hex("11 22 33 BB"));
    ck_assert_uint_eq(rig.bus.cut_bytes, 1);
}
END_TEST

START_TEST(bytes_are_lost_doubled_and_added)
{
    assert_bytes(sent_with((iproto_sim_faults_t){.lose_ppm = ALWAYS, .most_per_frame = 1}),
                 hex("22 33 44"));
    assert_bytes(sent_with((iproto_sim_faults_t){.double_ppm = ALWAYS, .most_per_frame = 2}),
                 hex("11 11 22 22 33 44"));
    ck_assert_uint_eq(faults.injected, 2);
    ck_assert_uint_eq(sent_with((iproto_sim_faults_t){.stray_ppm = ALWAYS}).length, 8);
    ck_assert_uint_eq(sent_with((iproto_sim_faults_t){.turnaround_ppm = ALWAYS}).length, 5);
    ck_assert_uint_eq(sent_with((iproto_sim_faults_t){.miss_ppm = ALWAYS}).length, 0);
    faults.miss_ppm = 0;
    rig_send(FRAME);
    assert_bytes(heard(), FRAME);
}
END_TEST

START_TEST(a_flip_changes_one_bit_and_the_seed_decides_which)
{
    const bytes_t first = sent_with((iproto_sim_faults_t){.flip_ppm = ALWAYS, .seed = 1});
    for (size_t i = 0; i < 4; i++) {
        ck_assert_int_eq(__builtin_popcount(first.data[i] ^ FRAME.data[i]), 1);
    }
    assert_bytes(sent_with((iproto_sim_faults_t){.flip_ppm = ALWAYS, .seed = 1}), first);
    ck_assert_str_ne(shown(sent_with((iproto_sim_faults_t){.flip_ppm = ALWAYS, .seed = 2})),
                     shown(first));
}
END_TEST

START_TEST(gaps_and_lateness_take_their_time)
{
    assert_bytes(sent_with((iproto_sim_faults_t){.gap_ppm = ALWAYS, .gap_us = 1000}), FRAME);
    ck_assert_uint_eq(iproto_sim_elapsed_us(&rig.bus), 8167);
    assert_bytes(sent_with((iproto_sim_faults_t){.late_ppm = ALWAYS, .late_us = 50000}), hex(""));
    rig_wait_us(49999);
    assert_bytes(heard(), hex("11 22 33"));
    rig_wait_us(1);
    assert_bytes(heard(), hex("44"));
}
END_TEST

START_TEST(batches_arrive_on_the_tick)
{
    rig_init(NULL);
    rig.subject.batch_us = 3000;
    rig_send(FRAME);
    assert_bytes(heard(), hex("11 22"));
    rig_wait_us(1833);
    assert_bytes(heard(), hex("33 44"));
}
END_TEST

static void count_boot(void *boots)
{
    ++*(unsigned *)boots;
}

START_TEST(a_rebooting_node_is_deaf_and_then_boots)
{
    unsigned boots = 0;
    rig_init(NULL);
    faults = (iproto_sim_faults_t){.reboot_ppm = ALWAYS, .reboot_us = 20000};
    rig.subject.faults = &faults;
    rig.subject.boot = count_boot;
    rig.subject.task_context = &boots;
    iproto_sim_send(&rig.subject, FRAME.data, 4);
    rig_wait_us(2000);
    rig_send(FRAME);
    ck_assert_uint_eq(boots, 0);
    assert_bytes(rig_receive(), hex(""));
    ck_assert_uint_eq(boots, 1);
    rig_send(hex("55"));
    assert_bytes(heard(), hex("55"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_long_frame_gathers_no_rounding_error);
    tcase_add_test(tests, two_senders_collide);
    tcase_add_test(tests, a_driver_dropped_early_cuts_the_frame);
    tcase_add_test(tests, bytes_are_lost_doubled_and_added);
    tcase_add_test(tests, a_flip_changes_one_bit_and_the_seed_decides_which);
    tcase_add_test(tests, gaps_and_lateness_take_their_time);
    tcase_add_test(tests, batches_arrive_on_the_tick);
    tcase_add_test(tests, a_rebooting_node_is_deaf_and_then_boots);
}
