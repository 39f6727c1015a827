#include "board.h"
#include "output/message.h"
#include "platform/thread.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    buffer_t value;      /* empty if there is no valid one */
    const char *warning; /* constant words, or NULL */
    bool value_untold;
    bool warning_untold;
} cell_t;

/* One device's part. */
typedef struct {
    cell_t *cells;
    size_t count;
    bool known;
    bool online;
    bool status_untold;
    bool touched;        /* since board_take last came to its first cell */
    bool status_too_new; /* it has changed since then, so values that go before it may be untold */
} panel_t;

struct board {
    const site_t *site;
    bell_t *bell;

    lock_t *lock; /* for the rest */
    panel_t *panels;
    size_t panel; /* where board_take goes on, */
    size_t cell;  /* and there with this cell; behind the last comes the status */
    bool taker_waits;
};

board_t *board_new(const site_t *site, bell_t *bell)
{
    board_t *board = must_allocate(1, sizeof *board);
    *board = (board_t){.site = site, .bell = bell, .lock = lock_new()};
    board->panels = must_allocate(site->device_count, sizeof *board->panels);
    for (size_t i = 0; i < site->device_count; i++) {
        board->panels[i].count = site->devices[i].polled.count;
        board->panels[i].cells = must_allocate(board->panels[i].count, sizeof(cell_t));
    }
    return board;
}

void board_free(board_t *board)
{
    for (panel_t *panel = board->panels; panel != board->panels + board->site->device_count;
         panel++) {
        for (size_t i = 0; i < panel->count; i++) {
            buffer_free(&panel->cells[i].value);
        }
        free(panel->cells);
    }
    lock_free(board->lock);
    free(board->panels);
    free(board);
}

static const char *text_in(const cell_t *cell)
{
    return cell->value.text ? cell->value.text : "";
}

static void write_value(char *text, const iproto_item_t *item)
{
    text[0] = '\0';
    if (item->status == IPROTO_OK && item->value.kind == IPROTO_KIND_TEXT) {
        text_escape(text, item->value.as.text, item->value.length, TEXT_PLAIN);
    } else if (item->status == IPROTO_OK) {
        (void)text_of_number(text, &item->value);
    }
}

/* Returns whether anything has changed. */
static bool fill_cell(cell_t *cell, const char *text, const char *warning)
{
    const bool new_value = strcmp(text, text_in(cell)) != 0;
    const bool new_warning = warning != cell->warning;
    if (new_value) {
        buffer_clear(&cell->value);
        buffer_put(&cell->value, text);
    }
    cell->warning = warning;
    cell->value_untold |= new_value;
    cell->warning_untold |= new_warning;
    return new_value || new_warning;
}

static void renew_panel(panel_t *panel)
{
    for (size_t i = 0; i < panel->count; i++) {
        panel->cells[i].value_untold = true;
        panel->cells[i].warning_untold = panel->cells[i].warning != NULL;
    }
    panel->known = true;
    panel->status_untold = true;
    panel->status_too_new = true;
    panel->touched = true;
}

void board_post(board_t *board, const site_device_t *device, const iproto_scheduled_t *read)
{
    panel_t *panel = &board->panels[device - board->site->devices];
    char text[TEXT_ESCAPED_SIZE(IPROTO_MAX_TEXT)];
    bool changed = false;

    /* The lock is held a cell at a time, so a device of many points delays no other bus. */
    for (size_t i = 0; i < read->count; i++) {
        const iproto_item_t *item = &read->items[i];
        write_value(text, item);
        lock_take(board->lock);
        changed |= fill_cell(&panel->cells[i], text, text[0] ? item->warning : NULL);
        lock_release(board->lock);
    }
    lock_take(board->lock);
    if (!panel->known) {
        renew_panel(panel);
    }
    if (panel->online != read->answering) {
        panel->online = read->answering;
        panel->status_untold = true;
        panel->status_too_new = true;
    }
    panel->touched |= changed || panel->status_untold;
    const bool rings = panel->touched && board->taker_waits;
    board->taker_waits &= !rings;
    lock_release(board->lock);
    if (rings) {
        bell_ring(board->bell);
    }
}

static void renew_those(board_t *board, bool known)
{
    lock_take(board->lock);
    for (size_t i = 0; i < board->site->device_count; i++) {
        if (board->panels[i].known == known && board->panels[i].count > 0) {
            renew_panel(&board->panels[i]);
        }
    }
    lock_release(board->lock);
}

void board_give_up_waiting(board_t *board)
{
    renew_those(board, false);
}

void board_renew(board_t *board)
{
    renew_those(board, true);
}

void board_retract_warning(board_t *board, const site_device_t *device, size_t point)
{
    panel_t *panel = &board->panels[device - board->site->devices];
    lock_take(board->lock);
    panel->cells[point].warning_untold |= !panel->cells[point].warning;
    panel->touched = true;
    lock_release(board->lock);
}

static bool tell(notice_t *notice, notice_kind_t kind, const char *text, bool *untold)
{
    notice->kind = kind;
    (void)snprintf(notice->text, sizeof notice->text, "%s", text);
    *untold = false;
    return true;
}

/* A warning comes before its value, and `online` after all values. */
static bool take_from_panel(board_t *board, notice_t *notice)
{
    panel_t *panel = &board->panels[board->panel];
    if (board->cell == 0 && !panel->touched) {
        return false;
    }
    panel->status_too_new &= board->cell > 0;
    notice->device = &board->site->devices[board->panel];
    for (; board->cell < panel->count; board->cell++) {
        cell_t *cell = &panel->cells[board->cell];
        notice->point = notice->device->polled.items[board->cell].name;
        if (cell->warning_untold) {
            return tell(notice, NOTICE_WARNING, cell->warning ? cell->warning : "",
                        &cell->warning_untold);
        }
        panel->touched &= board->cell > 0;
        if (cell->value_untold && panel->known) {
            board->cell++;
            return tell(notice, NOTICE_VALUE, text_in(cell), &cell->value_untold);
        }
    }
    notice->point = NULL;
    return panel->status_untold && !panel->status_too_new &&
           tell(notice, NOTICE_STATUS, panel->online ? "online" : "offline", &panel->status_untold);
}

bool board_take(board_t *board, notice_t *notice)
{
    const size_t count = board->site->device_count;
    bool found = false;
    lock_take(board->lock);
    for (size_t tried = 0; tried <= count && !found; tried++) {
        found = take_from_panel(board, notice);
        if (!found) {
            board->panel = board->panel + 1 < count ? board->panel + 1 : 0;
            board->cell = 0;
        }
    }
    board->taker_waits = !found;
    lock_release(board->lock);
    return found;
}
