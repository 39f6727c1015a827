/* The order in which the board has a slow broker told of a device. */
#include "service/board.h"
#include "testing.h"

static iproto_item_t items[] = {{.name = "U"}, {.name = "F"}};
static site_device_t device = {.name = "meter",
                               .polled = {.items = items, .count = IPROTO_COUNT(items)}};
static const site_t site = {.devices = &device, .device_count = 1};

static void post(board_t *board, iproto_status_t status)
{
    const iproto_scheduled_t read = {
        .items = items, .count = IPROTO_COUNT(items), .answering = status == IPROTO_OK};
    for (size_t i = 0; i < IPROTO_COUNT(items); i++) {
        items[i].status = status;
        iproto_value_set_integer(&items[i].value, i == 0 ? 220 : 50);
    }
    board_post(board, &device, &read);
}

static const char *take(board_t *board)
{
    static notice_t notice;
    return board_take(board, &notice) ? notice.text : "nothing";
}

START_TEST(a_status_that_changes_midway_still_comes_after_all_values)
{
    static const char *const rest[] = {"50", "220", "online", "nothing"};
    bell_t *bell = bell_new();
    board_t *board = board_new(&site, bell);
    post(board, IPROTO_TIMEOUT);
    ck_assert_str_eq(take(board), "");
    post(board, IPROTO_OK);
    for (size_t i = 0; i < IPROTO_COUNT(rest); i++) {
        ck_assert_str_eq(take(board), rest[i]);
    }
    board_free(board);
    bell_free(bell);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_status_that_changes_midway_still_comes_after_all_values);
}
