/* Moving bytes to and from the port under test. A wait that never ends fails by Check's timeout. */
#ifndef TESTS_POSIX_WIRE_H
#define TESTS_POSIX_WIRE_H

#include "testing.h"

#include <industrialproto/hal_posix.h>

extern iproto_posix_port_t port;

int port_read(uint8_t *byte, iproto_arrival_t *arrival);
int port_write(bytes_t bytes);
void port_wait(uint32_t timeout_us);

/* Waits for `count` bytes, or fewer if the port is lost. */
bytes_t port_receive(size_t count);

/* Whether a poll loop would be woken at once. */
bool port_is_ready(void);

void fd_send(int fd, bytes_t bytes);
bytes_t fd_receive(int fd, size_t count);

#endif
