/* Serial ports, and the client's end of a pseudo-terminal. */
#include "posix.h"

#include <errno.h>
#include <fcntl.h>
#include <industrialproto/link.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#define FORMAT_FLAGS ((tcflag_t)(CSIZE | PARENB | PARODD | CSTOPB))

bool iproto_posix_make_raw(int fd, bool mark_errors)
{
    struct termios settings;
    if (tcgetattr(fd, &settings) != 0) {
        return false;
    }
    settings.c_iflag = mark_errors ? INPCK | PARMRK : 0;
    settings.c_oflag = 0;
    settings.c_lflag = 0;
    settings.c_cflag = (settings.c_cflag | CLOCAL | CREAD) & ~(tcflag_t)CRTSCTS;
#ifdef CMSPAR
    settings.c_cflag &= ~(tcflag_t)CMSPAR;
#endif
    /* With a minimum of 0, "nothing yet" would read the same as a hang-up. */
    settings.c_cc[VMIN] = 1;
    settings.c_cc[VTIME] = 0;
    return tcsetattr(fd, TCSANOW, &settings) == 0;
}

static bool set_format(int fd, const iproto_line_t *line)
{
    const tcflag_t wanted =
        (line->data_bits == 7 ? CS7 : CS8) | (line->parity != IPROTO_PARITY_NONE ? PARENB : 0U) |
        (line->parity == IPROTO_PARITY_ODD ? PARODD : 0U) | (line->stop_bits == 2 ? CSTOPB : 0U);
    struct termios settings;
    if (tcgetattr(fd, &settings) != 0) {
        return false;
    }
    settings.c_cflag = (settings.c_cflag & ~FORMAT_FLAGS) | wanted;
    return tcsetattr(fd, TCSANOW, &settings) == 0 && tcgetattr(fd, &settings) == 0 &&
           (settings.c_cflag & FORMAT_FLAGS) == wanted;
}

static bool set_baud(int fd, uint32_t baud)
{
    const uint32_t actual = iproto_posix_set_baud(fd, baud);
    return (actual > baud ? actual - baud : baud - actual) <= baud / 50U;
}

static iproto_status_t set_line(void *context, const iproto_line_t *line)
{
    iproto_posix_port_t *port = context;
    const char *complaint = NULL;
    errno = 0;
    if (port->kind == IPROTO_POSIX_SERIAL && !set_format(port->fd, line)) {
        complaint = "its driver does not take these data bits, parity and stop bits";
    } else if (!set_baud(port->fd, line->baud)) {
        complaint = "its driver does not take this baud rate";
    } else {
        port->character_us = iproto_line_time_us(line, 1);
        return IPROTO_OK;
    }
    if (errno == 0 || errno == EINVAL) {
        iproto_posix_fail(&port->cause, EINVAL, complaint);
        return IPROTO_BAD_LINE_FORMAT;
    }
    iproto_posix_fail(&port->cause, errno, NULL);
    return IPROTO_PORT_LOST;
}

/* tcdrain would block, and a USB adapter reports an empty queue while it still holds bytes. So the
 * bytes get their time on the wire first. A port that fails is left for the next read to report. */
static bool is_sent(void *context)
{
    const iproto_posix_port_t *port = context;
    int queued = 0;
    return iproto_posix_now_us() - port->written_us >= port->sending_us &&
           (ioctl(port->fd, TIOCOUTQ, &queued) != 0 || queued == 0);
}

static bool is_pseudo_terminal(int fd)
{
    char name[64];
    return ttyname_r(fd, name, sizeof name) == 0 &&
           (strncmp(name, "/dev/pts/", 9) == 0 || strncmp(name, "/dev/ttys", 9) == 0);
}

static iproto_status_t refuse(iproto_posix_port_t *port, int error)
{
    if (error == EBUSY || error == EWOULDBLOCK) {
        return iproto_posix_fail(&port->cause, EBUSY, "another program is using it");
    }
    return iproto_posix_fail(&port->cause, error, error == ENOTTY ? "not a serial port" : NULL);
}

iproto_status_t iproto_posix_open_serial(iproto_posix_port_t *port)
{
    port->fd = open(port->name, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (port->fd < 0 || !isatty(port->fd) || flock(port->fd, LOCK_EX | LOCK_NB) != 0) {
        return refuse(port, errno);
    }
    port->port.set_line = set_line;
    if (is_pseudo_terminal(port->fd)) {
        /* TIOCEXCL would outlast us there, and lock later clients out. */
        port->kind = IPROTO_POSIX_PTY_CLIENT;
    } else {
        (void)ioctl(port->fd, TIOCEXCL);
        port->port.is_sent = is_sent;
        port->marked = true;
    }
    if (!iproto_posix_make_raw(port->fd, port->marked) || tcflush(port->fd, TCIFLUSH) != 0) {
        return refuse(port, errno);
    }
    if (port->options.rs485 && !iproto_posix_set_rs485(port->fd)) {
        return iproto_posix_fail(&port->cause, ENOTSUP, "its driver has no RS-485 mode");
    }
    return IPROTO_OK;
}
