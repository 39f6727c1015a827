#include "testing.h"

#include <errno.h>
#include <industrialproto/hal_posix.h>
#include <industrialproto/store.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#define SECTOR 256U

typedef struct {
    uint16_t address;
} settings_t;

static char folder[] = "/tmp/iproto-test-XXXXXX";
static uint8_t memory[IPROTO_POSIX_STORAGE_MEMORY(SECTOR)];
static iproto_posix_storage_t file;
static const iproto_field_t fields[] = {IPROTO_FIELD(1, settings_t, address)};
static const iproto_store_t store = {&file.storage, fields, 1, 7};

static iproto_status_t open_file(const char *path)
{
    return iproto_posix_storage_open(&file, path, memory, SECTOR);
}

static void enter(void)
{
    ck_assert(mkdtemp(folder) && chdir(folder) == 0);
    assert_status(open_file("state"), IPROTO_OK);
}

/* Fails if a draft was left behind. */
static void leave(void)
{
    unlink("state");
    ck_assert_int_eq(rmdir(folder), 0);
}

static iproto_status_t save(uint16_t address)
{
    const settings_t settings = {address};
    return iproto_store_save(&store, &settings);
}

static unsigned load(void)
{
    settings_t settings = {0};
    assert_status(iproto_store_load(&store, &settings), IPROTO_OK);
    return settings.address;
}

START_TEST(settings_last)
{
    enter();
    ck_assert_int_ne(access("state", F_OK), 0);
    for (uint16_t address = 1; address <= 3; address++) {
        assert_status(save(address), IPROTO_OK);
        assert_status(open_file("state"), IPROTO_OK);
        ck_assert_uint_eq(load(), address);
    }
    leave();
}
END_TEST

START_TEST(a_write_that_fails_halfway_changes_neither_the_file_nor_the_memory)
{
    struct rlimit limit;
    enter();
    assert_status(save(1), IPROTO_OK);
    ck_assert(signal(SIGXFSZ, SIG_IGN) != SIG_ERR && getrlimit(RLIMIT_FSIZE, &limit) == 0);

    /* Check writes to a file too, so nothing is asserted while the limit stands. */
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){SECTOR, limit.rlim_max});
    const iproto_status_t status = save(2);
    setrlimit(RLIMIT_FSIZE, &limit);
    assert_status(status, IPROTO_STORAGE_FAILED);
    ck_assert_int_eq(file.cause.error, EFBIG);
    ck_assert_uint_eq(load(), 1);
    assert_status(open_file("state"), IPROTO_OK);
    ck_assert_uint_eq(load(), 1);
    leave();
}
END_TEST

START_TEST(a_link_and_the_permissions_are_kept)
{
    struct stat facts;
    enter();
    assert_status(save(1), IPROTO_OK);
    ck_assert(chmod("state", 0640) == 0 && symlink("state", "link") == 0);
    assert_status(open_file("link"), IPROTO_OK);
    assert_status(save(2), IPROTO_OK);
    ck_assert(lstat("link", &facts) == 0 && S_ISLNK(facts.st_mode) && unlink("link") == 0);
    ck_assert(stat("state", &facts) == 0 && (facts.st_mode & 0777) == 0640);
    assert_status(open_file("state"), IPROTO_OK);
    ck_assert_uint_eq(load(), 2);
    leave();
}
END_TEST

START_TEST(what_is_no_image_is_refused)
{
    iproto_posix_cause_t cause;
    enter();
    for (size_t size = 2 * SECTOR - 1; size <= 2 * SECTOR + 1; size += 2) {
        assert_status(iproto_posix_replace_file("state", memory, size, &cause), IPROTO_OK);
        assert_status(open_file("state"), IPROTO_STORE_FOREIGN);
    }
    assert_status(open_file("state/inner"), IPROTO_CANNOT_OPEN);
    ck_assert(unlink("state") == 0 && mkfifo("state", 0600) == 0);
    assert_status(open_file("state"), IPROTO_STORE_FOREIGN);
    assert_status(iproto_posix_replace_file("state", memory, 1, &cause), IPROTO_STORAGE_FAILED);
    leave();
}
END_TEST

START_TEST(nothing_beyond_the_two_sectors_is_reached)
{
    uint8_t bytes[8] = {0};
    enter();
    assert_status(file.storage.read(&file, 2 * SECTOR - 7, bytes, 8), IPROTO_STORAGE_FAILED);
    assert_status(file.storage.program(&file, UINT32_MAX - 7, bytes, 8), IPROTO_STORAGE_FAILED);
    assert_status(file.storage.erase(&file, 2), IPROTO_STORAGE_FAILED);
    leave();
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, settings_last);
    tcase_add_test(tests, a_write_that_fails_halfway_changes_neither_the_file_nor_the_memory);
    tcase_add_test(tests, a_link_and_the_permissions_are_kept);
    tcase_add_test(tests, what_is_no_image_is_refused);
    tcase_add_test(tests, nothing_beyond_the_two_sectors_is_reached);
}
