/* How the gateway shares the bus, and when it drops a client. */
#include "gateway_rig.h"

START_TEST(clients_take_turns_however_much_they_send_ahead)
{
    char wanted[sizeof gateway_rig.order] = "";
    gateway_start_passing();
    for (size_t i = 0; i < GATEWAY_PEERS; i++) {
        gateway_connect(i);
        for (int n = 0; n < (i == 0 ? 30 : 3); n++) {
            bytes_t request = gateway_frame("09 03 0000 0001");
            request.data[0] = (uint8_t)i;
            request.data[1] = (uint8_t)n;
            gateway_say(i, request);
        }
    }
    gateway_run_ms(5000);
    for (size_t n = 0; n < 3 * GATEWAY_PEERS + 27; n++) {
        wanted[n] = (char)('0' + (n < 3 * GATEWAY_PEERS ? n % GATEWAY_PEERS : 0));
    }
    ck_assert_str_eq(gateway_rig.order, wanted);
    assert_bytes(gateway_rig.peers[63].received,
                 hex("3F00 0000 0005 09 03 02 0007 3F01 0000 0005 09 03 02 0007"
                     "3F02 0000 0005 09 03 02 0007"));
}
END_TEST

START_TEST(a_request_and_its_reply_may_go_a_byte_at_a_time)
{
    const bytes_t request = gateway_frame("09 03 0000 0001");
    gateway_start_passing();
    gateway_rig.peers[0].window = 0;
    for (size_t i = 0; i < request.length; i++) {
        gateway_say(0, bytes_of(request.data + i, 1));
        gateway_run_ms(500);
    }
    for (size_t i = 0; i < 11; i++) {
        ck_assert(gateway_rig.connections[0].blocked);
        gateway_rig.peers[0].window++;
        gateway_run_ms(500);
    }
    ck_assert(!gateway_rig.connections[0].blocked);
    assert_bytes(gateway_rig.peers[0].received, gateway_frame("09 03 02 0007"));
}
END_TEST

START_TEST(slow_silent_and_deaf_clients_hold_nobody_up_and_are_dropped)
{
    const uint32_t stall_ms = _i ? 5000 : 10000;
    const uint32_t idle_ms = _i ? 20000 : 120000;
    gateway_rig.config.stall_us = _i ? stall_ms * 1000 : 0;
    gateway_rig.config.idle_us = _i ? idle_ms * 1000 : 0;
    gateway_start_passing();
    for (size_t i = 1; i <= 3; i++) {
        gateway_connect(i);
    }
    gateway_say(1, hex("1234 00"));
    gateway_say(2, gateway_frame("09 03 0000 0001"));
    gateway_rig.peers[2].window = 3;
    assert_answer("09 03 0000 0001", "09 03 02 0007");
    gateway_run_ms(stall_ms - 1100);
    gateway_say(1, hex("00"));
    assert_answer("09 03 0000 0001", "09 03 02 0007");
    ck_assert_ptr_null(gateway_rig.connections[1].port);
    ck_assert_ptr_null(gateway_rig.connections[2].port);
    gateway_run_ms(idle_ms - stall_ms - 1000);
    ck_assert_ptr_nonnull(gateway_rig.connections[3].port);
    gateway_run_ms(200);
    ck_assert_ptr_null(gateway_rig.connections[3].port);
    assert_answer("09 03 0000 0001", "09 03 02 0007");
    gateway_run_ms(idle_ms);
    uint32_t sleep_us = 0;
    assert_status(iproto_gateway_poll(&gateway_rig.gateway, &sleep_us), IPROTO_OK);
    ck_assert_uint_eq(sleep_us, IPROTO_FOREVER);
    assert_status(iproto_gateway_poll(&gateway_rig.gateway, NULL), IPROTO_OK);
}
END_TEST

static const char *const garbage[] = {"47 45 54",       "0001 0001",         "0001 0000 0100",
                                      "0001 0000 0000", "0001 0000 0001 09", "0001 0000 00FF"};

START_TEST(garbage_closes_only_its_own_connection)
{
    gateway_start_passing();
    gateway_connect(1);
    gateway_say(1, joined(gateway_frame("09 03 0000 0001"), hex(garbage[_i])));
    assert_answer("09 03 0000 0001", "09 03 02 0007");
    ck_assert_ptr_null(gateway_rig.connections[1].port);
    assert_bytes(gateway_rig.peers[1].received, gateway_frame("09 03 02 0007"));
}
END_TEST

START_TEST(a_client_that_leaves_takes_its_reply_with_it)
{
    gateway_start_passing();
    for (size_t i = 1; i <= 3; i++) {
        gateway_connect(i);
        gateway_say(i, i == 3 ? hex("1234 0000 0006 09") : gateway_frame("09 03 0001 0001"));
    }
    gateway_run_ms(3);
    gateway_rig.peers[1].gone = gateway_rig.peers[3].gone = gateway_rig.peers[2].finished = true;
    assert_answer("09 03 0000 0001", "09 03 02 0007");
    assert_bytes(gateway_rig.peers[2].received, gateway_frame("09 03 02 0000"));
    for (size_t i = 1; i <= 3; i++) {
        ck_assert_ptr_null(gateway_rig.connections[i].port);
        gateway_connect(i);
        gateway_run_ms(100);
        assert_bytes(gateway_rig.peers[i].received, hex(""));
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, clients_take_turns_however_much_they_send_ahead);
    tcase_add_test(tests, a_request_and_its_reply_may_go_a_byte_at_a_time);
    tcase_add_loop_test(tests, slow_silent_and_deaf_clients_hold_nobody_up_and_are_dropped, 0, 2);
    tcase_add_loop_test(tests, garbage_closes_only_its_own_connection, 0, IPROTO_COUNT(garbage));
    tcase_add_test(tests, a_client_that_leaves_takes_its_reply_with_it);
}
