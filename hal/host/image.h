/* Internal: storage in memory that is committed whole. The copy to fall back on lies behind the
 * image. The includer has defined host_storage_t, host_read_file and host_replace_file as those of
 * its public header. */
#ifndef IPROTO_HAL_HOST_IMAGE_H
#define IPROTO_HAL_HOST_IMAGE_H

#include <string.h>

/* The includer's too. Notes in `cause` that the file is too short, and returns the status. */
static iproto_status_t refuse_short_file(host_storage_t *storage);

static size_t image_size(const host_storage_t *storage)
{
    return 2U * (size_t)storage->storage.sector_size;
}

static bool holds(const host_storage_t *storage, uint32_t offset, size_t length)
{
    return offset <= image_size(storage) && length <= image_size(storage) - offset;
}

static iproto_status_t storage_read(void *context, uint32_t offset, uint8_t *data, size_t length)
{
    const host_storage_t *storage = context;
    if (!holds(storage, offset, length)) {
        return IPROTO_STORAGE_FAILED;
    }
    memcpy(data, storage->memory + offset, length);
    return IPROTO_OK;
}

static iproto_status_t storage_erase(void *context, unsigned sector)
{
    const host_storage_t *storage = context;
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
    const host_storage_t *storage = context;
    if (!holds(storage, offset, length)) {
        return IPROTO_STORAGE_FAILED;
    }
    memcpy(storage->memory + offset, data, length);
    return IPROTO_OK;
}

static iproto_status_t storage_sync(void *context)
{
    const host_storage_t *storage = context;
    const size_t size = image_size(storage);
    if (!storage->commit(storage->commit_context, storage->memory, size)) {
        memcpy(storage->memory, storage->memory + size, size);
        return IPROTO_STORAGE_FAILED;
    }
    memcpy(storage->memory + size, storage->memory, size);
    return IPROTO_OK;
}

/* Starts as the first two sectors of `memory` are. */
static void image_init(host_storage_t *storage, uint8_t *memory, uint32_t sector_size,
                       bool (*commit)(void *, const uint8_t *, size_t), void *context)
{
    *storage = (host_storage_t){.storage = {storage, sector_size, storage_read, storage_erase,
                                            storage_program, storage_sync},
                                .memory = memory,
                                .commit = commit,
                                .commit_context = context};
    memcpy(memory + image_size(storage), memory, image_size(storage));
}

static bool commit_to_file(void *context, const uint8_t *image, size_t length)
{
    host_storage_t *storage = context;
    return host_replace_file(storage->path, image, length, &storage->cause) == IPROTO_OK;
}

static iproto_status_t image_open(host_storage_t *storage, const char *path, uint8_t *memory,
                                  uint32_t sector_size)
{
    const size_t size = 2U * (size_t)sector_size;
    size_t length = 0;
    memset(memory, 0xFF, size);
    const iproto_status_t status = host_read_file(path, memory, size, &length, &storage->cause);
    if (status != IPROTO_OK) {
        return status;
    }
    if (length != 0 && length != size) {
        return refuse_short_file(storage);
    }
    image_init(storage, memory, sector_size, commit_to_file, storage);
    storage->path = path;
    return IPROTO_OK;
}

#endif
