/* TCP: connecting, listening and accepting. */
#include "posix.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#define SCHEME "tcp://"
#define DEFAULT_CONNECT_TIMEOUT_US 3000000U
#define BACKLOG 128

typedef struct {
    char host[256]; /* empty if none was given */
    const char *service;
} address_t;

static bool split(const char *text, address_t *address)
{
    const char *colon = strrchr(text, ':');
    size_t length = colon ? (size_t)(colon - text) : 0;
    address->service = colon ? colon + 1 : text;
    if (length > 2 && text[0] == '[' && text[length - 1] == ']') {
        text++;
        length -= 2;
    } else if (strcspn(text, ":[]/ ") < length) {
        return false;
    }
    const size_t digits = strspn(address->service, "0123456789");
    if (length >= sizeof address->host || digits == 0 || digits > 5 ||
        address->service[digits] != '\0' || strtol(address->service, NULL, 10) > UINT16_MAX) {
        return false;
    }
    memcpy(address->host, text, length);
    address->host[length] = '\0';
    return true;
}

static bool split_name(const char *name, address_t *address)
{
    return strncmp(name, SCHEME, strlen(SCHEME)) == 0 && split(name + strlen(SCHEME), address) &&
           address->host[0] != '\0' && strtol(address->service, NULL, 10) != 0;
}

bool iproto_posix_is_tcp_name(const char *name)
{
    address_t address;
    return split_name(name, &address);
}

bool iproto_posix_is_listen_address(const char *address)
{
    address_t parts;
    return split(address, &parts);
}

/* Makes a socket ready for use at one address. On failure, errno says why. */
typedef bool attempt_fn(int fd, const struct addrinfo *address, uint32_t timeout_us);

/* Returns a socket at the first of the host's addresses that works, or -1. */
static int try_each(const address_t *address, attempt_fn *attempt, uint32_t timeout_us,
                    iproto_posix_cause_t *cause)
{
    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    struct addrinfo *found = NULL;
    int fd = -1;
    const int result = getaddrinfo(address->host[0] ? address->host : "127.0.0.1", address->service,
                                   &hints, &found);
    if (result != 0) {
        iproto_posix_fail(cause, EHOSTUNREACH, gai_strerror(result));
        return -1;
    }
    for (const struct addrinfo *next = found; next && fd < 0; next = next->ai_next) {
        fd = socket(next->ai_family, next->ai_socktype, next->ai_protocol);
        if (fd < 0) {
            iproto_posix_fail(cause, errno, NULL);
        } else if (!iproto_posix_tame(fd) || !attempt(fd, next, timeout_us)) {
            iproto_posix_fail(cause, errno, NULL);
            close(fd);
            fd = -1;
        }
    }
    freeaddrinfo(found);
    return fd;
}

static bool turn_on(int fd, int level, int option)
{
    const int on = 1;
    return setsockopt(fd, level, option, &on, sizeof on) == 0;
}

static bool tune(int fd)
{
    return turn_on(fd, IPPROTO_TCP, TCP_NODELAY) && turn_on(fd, SOL_SOCKET, SO_KEEPALIVE);
}

static bool connect_within(int fd, const struct addrinfo *address, uint32_t timeout_us)
{
    const uint32_t start_us = iproto_posix_now_us();
    struct pollfd entry = {fd, POLLOUT, 0};
    if (connect(fd, address->ai_addr, address->ai_addrlen) != 0 && errno != EINPROGRESS &&
        errno != EINTR) {
        return false;
    }
    for (uint32_t passed_us = 0; !iproto_posix_poll(&entry, 1, timeout_us - passed_us);) {
        passed_us = iproto_posix_now_us() - start_us;
        if (passed_us >= timeout_us) {
            errno = ETIMEDOUT;
            return false;
        }
    }
    int error = 0;
    socklen_t size = sizeof error;
    if (getsockopt(fd, SOL_SOCKET, SO_ERROR, &error, &size) != 0) {
        return false;
    }
    errno = error;
    return error == 0 && tune(fd);
}

iproto_status_t iproto_posix_connect(iproto_posix_port_t *port)
{
    const uint32_t timeout_us = port->options.connect_timeout_us;
    address_t address;
    if (!split_name(port->name, &address)) {
        iproto_posix_fail(&port->cause, EINVAL, "not of the form tcp://HOST:PORT");
        return IPROTO_BAD_ARGUMENT;
    }
    port->fd = try_each(&address, connect_within,
                        timeout_us ? timeout_us : DEFAULT_CONNECT_TIMEOUT_US, &port->cause);
    return port->fd < 0 ? IPROTO_CANNOT_OPEN : IPROTO_OK;
}

static void name_address(char *name, size_t size, const struct sockaddr_storage *address,
                         socklen_t length)
{
    char host[64] = "?";
    char service[6] = "?";
    (void)getnameinfo((const struct sockaddr *)address, length, host, sizeof host, service,
                      sizeof service, NI_NUMERICHOST | NI_NUMERICSERV);
    (void)snprintf(name, size, strchr(host, ':') ? SCHEME "[%s]:%s" : SCHEME "%s:%s", host,
                   service);
}

static bool bind_and_listen(int fd, const struct addrinfo *address, uint32_t timeout_us)
{
    (void)timeout_us;
    return turn_on(fd, SOL_SOCKET, SO_REUSEADDR) &&
           bind(fd, address->ai_addr, address->ai_addrlen) == 0 && listen(fd, BACKLOG) == 0;
}

iproto_status_t iproto_posix_listen(iproto_posix_listener_t *listener, const char *address)
{
    address_t parts;
    struct sockaddr_storage bound = {0};
    socklen_t length = sizeof bound;
    *listener = (iproto_posix_listener_t){.fd = -1};
    if (!split(address, &parts)) {
        iproto_posix_fail(&listener->cause, EINVAL, "not of the form [HOST:]PORT");
        return IPROTO_BAD_ARGUMENT;
    }
    listener->fd = try_each(&parts, bind_and_listen, 0, &listener->cause);
    if (listener->fd < 0) {
        return IPROTO_CANNOT_OPEN;
    }
    (void)getsockname(listener->fd, (struct sockaddr *)&bound, &length);
    name_address(listener->name, sizeof listener->name, &bound, length);
    return IPROTO_OK;
}

iproto_status_t iproto_posix_accept(iproto_posix_listener_t *listener, iproto_posix_port_t *port)
{
    struct sockaddr_storage peer = {0};
    socklen_t length = sizeof peer;
    iproto_posix_prepare(port, IPROTO_POSIX_ACCEPTED);
    port->fd = accept(listener->fd, (struct sockaddr *)&peer, &length);
    if (port->fd >= 0 && iproto_posix_tame(port->fd) && tune(port->fd)) {
        name_address(port->name, sizeof port->name, &peer, length);
        return IPROTO_OK;
    }
    const int error = errno;
    iproto_posix_close(port);
    if (error == EAGAIN || error == EINTR || error == ECONNABORTED) {
        return IPROTO_PENDING;
    }
    return iproto_posix_fail(&listener->cause, error, NULL);
}

void iproto_posix_stop_listening(iproto_posix_listener_t *listener)
{
    if (listener->fd >= 0) {
        close(listener->fd);
        listener->fd = -1;
    }
}
