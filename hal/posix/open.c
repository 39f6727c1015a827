/* Opening a port by its name, and opening it again. */
#include "posix.h"

#include <errno.h>
#include <string.h>

iproto_status_t iproto_posix_open(iproto_posix_port_t *port, const char *name,
                                  const iproto_posix_options_t *options)
{
    const bool tcp = strncmp(name, "tcp://", 6) == 0;
    const size_t size = strlen(name) + 1;
    iproto_status_t status = IPROTO_BAD_ARGUMENT;
    iproto_posix_prepare(port, tcp ? IPROTO_POSIX_TCP : IPROTO_POSIX_SERIAL);
    if (options) {
        port->options = *options;
    }
    if (size > sizeof port->name) {
        iproto_posix_fail(&port->cause, ENAMETOOLONG, NULL);
    } else {
        memcpy(port->name, name, size);
        status = tcp ? iproto_posix_connect(port) : iproto_posix_open_serial(port);
    }
    if (status != IPROTO_OK) {
        iproto_posix_close(port);
    }
    return status;
}

iproto_status_t iproto_posix_reopen(iproto_posix_port_t *port)
{
    const iproto_posix_options_t options = port->options;
    char name[sizeof port->name];
    if (port->kind == IPROTO_POSIX_ACCEPTED) {
        return IPROTO_UNSUPPORTED;
    }
    memcpy(name, port->name, sizeof name);
    iproto_posix_close(port);
    return port->kind == IPROTO_POSIX_PTY ? iproto_posix_open_pty(port)
                                          : iproto_posix_open(port, name, &options);
}
