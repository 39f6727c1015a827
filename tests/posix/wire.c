#include "wire.h"

#include <unistd.h>

iproto_posix_port_t port;

int port_read(uint8_t *byte, iproto_arrival_t *arrival)
{
    *arrival = (iproto_arrival_t){.time_us = port.port.now_us(port.port.context)};
    return port.port.read(port.port.context, byte, 1, arrival);
}

int port_write(bytes_t bytes)
{
    return port.port.write(port.port.context, bytes.data, bytes.length);
}

void port_wait(uint32_t timeout_us)
{
    port.port.wait(port.port.context, timeout_us);
}

bytes_t port_receive(size_t count)
{
    bytes_t bytes = {.length = 0};
    iproto_arrival_t arrival;
    for (int taken = 0; taken >= 0 && bytes.length < count;) {
        taken = port_read(bytes.data + bytes.length, &arrival);
        if (taken == 0) {
            port_wait(IPROTO_FOREVER);
        }
        bytes.length += taken > 0;
    }
    return bytes;
}

bool port_is_ready(void)
{
    struct pollfd entry;
    iproto_posix_watch(&port, &entry);
    return iproto_posix_poll(&entry, 1, 0) > 0;
}

void fd_send(int fd, bytes_t bytes)
{
    ck_assert_int_eq(write(fd, bytes.data, bytes.length), (long)bytes.length);
}

bytes_t fd_receive(int fd, size_t count)
{
    bytes_t bytes = {.length = 0};
    while (bytes.length < count) {
        const ssize_t taken = read(fd, bytes.data + bytes.length, count - bytes.length);
        ck_assert_int_gt(taken, 0);
        bytes.length += (size_t)taken;
    }
    return bytes;
}
