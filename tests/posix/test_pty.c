#include "wire.h"

#include <fcntl.h>
#include <unistd.h>

static int open_client(void)
{
    const int fd = open(port.name, O_RDWR | O_NOCTTY);
    ck_assert_int_ge(fd, 0);
    return fd;
}

START_TEST(it_outlives_its_clients_and_drops_what_they_left_unread)
{
    assert_status(iproto_posix_open_pty(&port), IPROTO_OK);
    for (int i = 0; i < 3; i++) {
        ck_assert(!port_is_ready());
        const int client = open_client();
        fd_send(client, hex("0D 0A 03"));
        assert_bytes(port_receive(3), hex("0D 0A 03"));
        ck_assert_int_eq(port_write(hex("0A 0D FF")), 3);
        assert_bytes(fd_receive(client, 2), hex("0A 0D"));
        close(client);
        port_wait(IPROTO_FOREVER);
    }
}
END_TEST

START_TEST(a_client_may_leave_before_it_is_heard)
{
    assert_status(iproto_posix_open_pty(&port), IPROTO_OK);
    const int client = open_client();
    fd_send(client, hex("01"));
    close(client);
    assert_bytes(port_receive(1), hex("01"));
}
END_TEST

START_TEST(what_is_sent_to_nobody_is_dropped_but_a_silent_client_hears)
{
    assert_status(iproto_posix_open_pty(&port), IPROTO_OK);
    ck_assert_int_eq(port_write(hex("01")), 1);
    ck_assert(!port_is_ready());
    const int client = open_client();
    ck_assert_int_eq(port_write(hex("02")), 1);
    assert_bytes(fd_receive(client, 1), hex("02"));
}
END_TEST

START_TEST(a_client_that_never_reads_does_not_block_writing)
{
    assert_status(iproto_posix_open_pty(&port), IPROTO_OK);
    const int client = open_client();
    for (int i = 0; i < 200; i++) {
        ck_assert_int_eq(port_write(hex("1000x55")), 1000);
    }
    port_write(hex("AA"));
    while (fd_receive(client, 1).data[0] != 0xAA) {
    }
}
END_TEST

START_TEST(it_can_be_made_anew)
{
    assert_status(iproto_posix_open_pty(&port), IPROTO_OK);
    assert_status(iproto_posix_reopen(&port), IPROTO_OK);
    fd_send(open_client(), hex("01"));
    assert_bytes(port_receive(1), hex("01"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, it_outlives_its_clients_and_drops_what_they_left_unread);
    tcase_add_test(tests, a_client_may_leave_before_it_is_heard);
    tcase_add_test(tests, what_is_sent_to_nobody_is_dropped_but_a_silent_client_hears);
    tcase_add_test(tests, a_client_that_never_reads_does_not_block_writing);
    tcase_add_test(tests, it_can_be_made_anew);
}
