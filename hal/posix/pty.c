/* A pseudo-terminal of our own.
 *
 * Its master polls as hung up whenever nobody has the other end open. That is how we learn that a
 * client has gone, but it also makes sleeping impossible. So we hold the other end open ourselves
 * while there is no client, and let go as soon as there is a sign of one. */
#include "posix.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <termios.h>
#include <unistd.h>

/* Holds the other end, and drops what is waiting to be read there. */
static bool hold(iproto_posix_port_t *port)
{
    if (port->keeper < 0) {
        port->keeper = open(port->name, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    }
    return port->keeper >= 0 && tcflush(port->keeper, TCIFLUSH) == 0;
}

void iproto_posix_pty_let_go(iproto_posix_port_t *port)
{
    if (port->keeper >= 0) {
        close(port->keeper);
        port->keeper = -1;
    }
}

static bool has_client(const iproto_posix_port_t *port)
{
    struct pollfd entry = {port->fd, POLLIN, 0};
    iproto_posix_poll(&entry, 1, 0);
    return !(entry.revents & POLLHUP);
}

bool iproto_posix_pty_vacate(iproto_posix_port_t *port)
{
    if (hold(port)) {
        return true;
    }
    iproto_posix_fail(&port->cause, errno, errno == EBUSY ? "a client left it locked" : NULL);
    return has_client(port);
}

void iproto_posix_pty_write(iproto_posix_port_t *port, const uint8_t *data, size_t length)
{
    if (port->keeper >= 0) {
        /* There may be a client that only listens. */
        iproto_posix_pty_let_go(port);
        if (!has_client(port)) {
            port->ended = !iproto_posix_pty_vacate(port);
            return;
        }
    }
    if (write(port->fd, data, length) != (ssize_t)length && hold(port)) {
        /* The client has not read for thousands of bytes: the newest are worth most. */
        iproto_posix_pty_let_go(port);
        const ssize_t ignored = write(port->fd, data, length);
        (void)ignored;
    }
}

static bool find_name(iproto_posix_port_t *port)
{
    const char *name = ptsname(port->fd);
    return name && snprintf(port->name, sizeof port->name, "%s", name) > 0;
}

iproto_status_t iproto_posix_open_pty(iproto_posix_port_t *port)
{
    iproto_posix_prepare(port, IPROTO_POSIX_PTY);
    port->fd = posix_openpt(O_RDWR | O_NOCTTY);
    if (port->fd >= 0 && iproto_posix_tame(port->fd) && grantpt(port->fd) == 0 &&
        unlockpt(port->fd) == 0 && find_name(port) && hold(port) &&
        iproto_posix_make_raw(port->keeper, false)) {
        return IPROTO_OK;
    }
    iproto_posix_fail(&port->cause, errno, NULL);
    iproto_posix_close(port);
    return IPROTO_CANNOT_OPEN;
}
