/* Storage that is committed whole, to a file or to the caller. */
#include "posix.h"

#include <errno.h>

typedef iproto_posix_storage_t host_storage_t;
#define host_read_file iproto_posix_read_file
#define host_replace_file iproto_posix_replace_file
#include "../host/image.h"

static iproto_status_t refuse_short_file(host_storage_t *storage)
{
    iproto_posix_fail(&storage->cause, EINVAL, "too short");
    return IPROTO_STORE_FOREIGN;
}

void iproto_posix_storage_init(iproto_posix_storage_t *storage, uint8_t *memory,
                               uint32_t sector_size, iproto_posix_commit_fn *commit, void *context)
{
    image_init(storage, memory, sector_size, commit, context);
}

iproto_status_t iproto_posix_storage_open(iproto_posix_storage_t *storage, const char *path,
                                          uint8_t *memory, uint32_t sector_size)
{
    return image_open(storage, path, memory, sector_size);
}
