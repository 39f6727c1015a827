/* Reading a whole file, and replacing one atomically. */
#include "posix.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static iproto_status_t read_all(int fd, uint8_t *data, size_t capacity, size_t *length,
                                iproto_posix_cause_t *cause)
{
    struct stat facts;
    if (fstat(fd, &facts) != 0) {
        return iproto_posix_fail(cause, errno, NULL);
    }
    if (!S_ISREG(facts.st_mode) || (uint64_t)facts.st_size > capacity) {
        iproto_posix_fail(cause, EINVAL, S_ISREG(facts.st_mode) ? "too long" : "no regular file");
        return IPROTO_STORE_FOREIGN;
    }
    for (ssize_t count = 1; count != 0 && *length < capacity;) {
        count = read(fd, data + *length, capacity - *length);
        if (count < 0 && errno != EINTR) {
            return iproto_posix_fail(cause, errno, NULL);
        }
        *length += count > 0 ? (size_t)count : 0;
    }
    return IPROTO_OK;
}

iproto_status_t iproto_posix_read_file(const char *path, uint8_t *data, size_t capacity,
                                       size_t *length, iproto_posix_cause_t *cause)
{
    const int fd = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    *length = 0;
    if (fd < 0) {
        return errno == ENOENT ? IPROTO_OK : iproto_posix_fail(cause, errno, NULL);
    }
    const iproto_status_t status = read_all(fd, data, capacity, length, cause);
    close(fd);
    return status;
}

static bool write_all(int fd, const uint8_t *data, size_t length)
{
    for (size_t done = 0; done < length;) {
        const ssize_t count = write(fd, data + done, length - done);
        if (count < 0 && errno != EINTR) {
            return false;
        }
        done += count > 0 ? (size_t)count : 0;
    }
    return true;
}

/* Some file systems cannot sync a directory, and by now the new contents are in place. */
static void sync_directory_of(char *path)
{
    const int fd = open(dirname(path), O_RDONLY | O_CLOEXEC);
    if (fd >= 0) {
        (void)fsync(fd);
        close(fd);
    }
}

/* Returns 0 or an errno value. */
static int replace(const char *path, const uint8_t *data, size_t length)
{
    char draft[PATH_MAX];
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    if (exists && !S_ISREG(old.st_mode)) {
        return S_ISDIR(old.st_mode) ? EISDIR : EINVAL;
    }
    if (exists && access(path, W_OK) != 0) {
        return errno;
    }
    if (snprintf(draft, sizeof draft, "%s.XXXXXX", path) >= (int)sizeof draft) {
        return ENAMETOOLONG;
    }
    const int fd = mkostemp(draft, O_CLOEXEC);
    if (fd < 0) {
        return errno;
    }
    if (exists) {
        (void)fchmod(fd, old.st_mode & 0777U);
    }
    const bool done = write_all(fd, data, length) && fsync(fd) == 0 && rename(draft, path) == 0;
    const int error = done ? 0 : errno;
    close(fd);
    if (done) {
        sync_directory_of(draft);
    } else {
        unlink(draft);
    }
    return error;
}

iproto_status_t iproto_posix_replace_file(const char *path, const uint8_t *data, size_t length,
                                          iproto_posix_cause_t *cause)
{
    char resolved[PATH_MAX];
    const int error = replace(realpath(path, resolved) ? resolved : path, data, length);
    if (error != 0) {
        iproto_posix_fail(cause, error, NULL);
        return IPROTO_STORAGE_FAILED;
    }
    return IPROTO_OK;
}
