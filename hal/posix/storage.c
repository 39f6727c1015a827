/* Storage in memory that is committed whole. The copy to fall back on lies behind the image. */
#include "posix.h"

#include <errno.h>
#include <string.h>

static size_t image_size(const iproto_posix_storage_t *storage)
{
    return 2U * (size_t)storage->storage.sector_size;
}

static bool holds(const iproto_posix_storage_t *storage, uint32_t offset, size_t length)
{
    return offset <= image_size(storage) && length <= image_size(storage) - offset;
}

static iproto_status_t storage_read(void *context, uint32_t offset, uint8_t *data, size_t length)
{
    const iproto_posix_storage_t *storage = context;
    if (!holds(storage, offset, length)) {
        return IPROTO_STORAGE_FAILED;
    }
    memcpy(data, storage->memory + offset, length);
    return IPROTO_OK;
}

static iproto_status_t storage_erase(void *context, unsigned sector)
{
    const iproto_posix_storage_t *storage = context;
    const size_t size = storage->storage.sector_size;
    if (sector > 1) {
        return IPROTO_STORAGE_FAILED;
    }
    memset(storage->memory + sector * size, 0xFF, size);
    return IPROTO_OK;
}

static iproto_status_t storage_program(void *context, uint32_t offset, const uint8_t *data,
                                       size_t length)
{
    const iproto_posix_storage_t *storage = context;
    if (!holds(storage, offset, length)) {
        return IPROTO_STORAGE_FAILED;
    }
    memcpy(storage->memory + offset, data, length);
    return IPROTO_OK;
}

static iproto_status_t storage_sync(void *context)
{
    const iproto_posix_storage_t *storage = context;
    const size_t size = image_size(storage);
    if (!storage->commit(storage->commit_context, storage->memory, size)) {
        memcpy(storage->memory, storage->memory + size, size);
        return IPROTO_STORAGE_FAILED;
    }
    memcpy(storage->memory + size, storage->memory, size);
    return IPROTO_OK;
}

void iproto_posix_storage_init(iproto_posix_storage_t *storage, uint8_t *memory,
                               uint32_t sector_size, iproto_posix_commit_fn *commit, void *context)
{
    *storage = (iproto_posix_storage_t){
        .storage = {storage, sector_size, storage_read, storage_erase, storage_program,
                    storage_sync},
        .memory = memory,
        .commit = commit,
        .commit_context = context,
    };
    memcpy(memory + image_size(storage), memory, image_size(storage));
}

static bool commit_to_file(void *context, const uint8_t *image, size_t length)
{
    iproto_posix_storage_t *storage = context;
    return iproto_posix_replace_file(storage->path, image, length, &storage->cause) == IPROTO_OK;
}

iproto_status_t iproto_posix_storage_open(iproto_posix_storage_t *storage, const char *path,
                                          uint8_t *memory, uint32_t sector_size)
{
    const size_t size = 2U * (size_t)sector_size;
    size_t length = 0;
    memset(memory, 0xFF, size);
    const iproto_status_t status =
        iproto_posix_read_file(path, memory, size, &length, &storage->cause);
    if (status != IPROTO_OK) {
        return status;
    }
    if (length != 0 && length != size) {
        iproto_posix_fail(&storage->cause, EINVAL, "too short");
        return IPROTO_STORE_FOREIGN;
    }
    iproto_posix_storage_init(storage, memory, sector_size, commit_to_file, storage);
    storage->path = path;
    return IPROTO_OK;
}
