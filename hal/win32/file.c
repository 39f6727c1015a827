/* Reading a whole file, replacing one, and storage on top of the two. */
#include "win32.h"

typedef iproto_win32_storage_t host_storage_t;
#define host_read_file iproto_win32_read_file
#define host_replace_file iproto_win32_replace_file
#include "../host/image.h"

#define PATH_SIZE 2048

/* A virus scanner or the indexer holds a file for a moment after it has changed. */
#define RENAME_TRIES 10
#define RENAME_PAUSE_MS 20U

static bool widen(wchar_t wide[PATH_SIZE], const char *path)
{
    return MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, path, -1, wide, PATH_SIZE) > 0;
}

static iproto_status_t foreign(iproto_win32_cause_t *cause, const char *text)
{
    iproto_win32_fail(cause, ERROR_INVALID_DATA, text);
    return IPROTO_STORE_FOREIGN;
}

static iproto_status_t read_all(HANDLE file, uint8_t *data, size_t capacity, size_t *length,
                                iproto_win32_cause_t *cause)
{
    BY_HANDLE_FILE_INFORMATION facts;
    DWORD count = 0;
    if (GetFileType(file) != FILE_TYPE_DISK || !GetFileInformationByHandle(file, &facts) ||
        (facts.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY)) {
        return foreign(cause, "no regular file");
    }
    if (facts.nFileSizeHigh > 0 || facts.nFileSizeLow > capacity) {
        return foreign(cause, "too long");
    }
    if (!ReadFile(file, data, facts.nFileSizeLow, &count, NULL)) {
        return iproto_win32_fail(cause, GetLastError(), NULL);
    }
    *length = count;
    return IPROTO_OK;
}

iproto_status_t iproto_win32_read_file(const char *path, uint8_t *data, size_t capacity,
                                       size_t *length, iproto_win32_cause_t *cause)
{
    const DWORD sharing = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
    wchar_t wide[PATH_SIZE];
    HANDLE file = widen(wide, path) ? CreateFileW(wide, GENERIC_READ, sharing, NULL, OPEN_EXISTING,
                                                  FILE_FLAG_BACKUP_SEMANTICS, NULL)
                                    : INVALID_HANDLE_VALUE;
    *length = 0;
    if (file == INVALID_HANDLE_VALUE) {
        const DWORD error = GetLastError();
        const bool missing = error == ERROR_FILE_NOT_FOUND || error == ERROR_PATH_NOT_FOUND;
        return missing ? IPROTO_OK : iproto_win32_fail(cause, error, NULL);
    }
    const iproto_status_t status = read_all(file, data, capacity, length, cause);
    CloseHandle(file);
    return status;
}

static bool rename_over(const wchar_t *draft, const wchar_t *path)
{
    for (int tries = 1;
         !MoveFileExW(draft, path, MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH); tries++) {
        if (tries == RENAME_TRIES ||
            (GetLastError() != ERROR_ACCESS_DENIED && GetLastError() != ERROR_SHARING_VIOLATION)) {
            return false;
        }
        Sleep(RENAME_PAUSE_MS);
    }
    return true;
}

/* Returns 0 or an error. */
static DWORD replace(const char *path, const uint8_t *data, size_t length)
{
    char draft[PATH_SIZE];
    wchar_t wide_draft[PATH_SIZE];
    wchar_t wide_path[PATH_SIZE];
    DWORD count = 0;
    if (snprintf(draft, sizeof draft, "%s.%lx-%lx", path, GetCurrentThreadId(),
                 (unsigned long)iproto_win32_now_us()) >= PATH_SIZE) {
        return ERROR_FILENAME_EXCED_RANGE;
    }
    if (!widen(wide_draft, draft) || !widen(wide_path, path)) {
        return GetLastError();
    }
    HANDLE file = CreateFileW(wide_draft, GENERIC_WRITE, 0, NULL, CREATE_NEW, 0, NULL);
    if (file == INVALID_HANDLE_VALUE) {
        return GetLastError();
    }

    /* Before Windows 11, "COM3.anything" is a port. */
    if (GetFileType(file) != FILE_TYPE_DISK) {
        CloseHandle(file);
        return ERROR_INVALID_NAME;
    }
    const bool written =
        WriteFile(file, data, (DWORD)length, &count, NULL) && FlushFileBuffers(file);
    DWORD error = !written ? GetLastError() : count < length ? ERROR_DISK_FULL : 0;
    CloseHandle(file);
    if (error == 0 && !rename_over(wide_draft, wide_path)) {
        error = GetLastError();
    }
    if (error != 0) {
        DeleteFileW(wide_draft);
    }
    return error;
}

iproto_status_t iproto_win32_replace_file(const char *path, const uint8_t *data, size_t length,
                                          iproto_win32_cause_t *cause)
{
    const DWORD error = replace(path, data, length);
    if (error != 0) {
        iproto_win32_explain(cause, error);
        return IPROTO_STORAGE_FAILED;
    }
    return IPROTO_OK;
}

static iproto_status_t refuse_short_file(host_storage_t *storage)
{
    return foreign(&storage->cause, "too short");
}

void iproto_win32_storage_init(iproto_win32_storage_t *storage, uint8_t *memory,
                               uint32_t sector_size, iproto_win32_commit_fn *commit, void *context)
{
    image_init(storage, memory, sector_size, commit, context);
}

iproto_status_t iproto_win32_storage_open(iproto_win32_storage_t *storage, const char *path,
                                          uint8_t *memory, uint32_t sector_size)
{
    return image_open(storage, path, memory, sector_size);
}
