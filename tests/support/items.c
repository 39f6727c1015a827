#include "items.h"

#include <stdlib.h>
#include <string.h>

size_t items_from(const char *words, const iproto_target_t *target, iproto_item_t *items,
                  size_t room)
{
    char copy[512];
    char *rest = NULL;
    size_t count = 0;
    ck_assert_uint_lt(strlen(words), sizeof copy);
    memcpy(copy, words, strlen(words) + 1);
    for (char *value = strtok_r(copy, " ", &rest); value; value = strtok_r(NULL, " ", &rest)) {
        ck_assert_uint_lt(count, room);
        iproto_item_t *item = &items[count++];
        const char *name = strsep(&value, "=");
        ck_assert_msg(iproto_item_init(item, target, name) != IPROTO_NOT_FOUND, "no %s", name);
        if (value && *value == '\'') {
            iproto_value_set_text(&item->value, value + 1, strlen(value + 1));
        } else if (value) {
            iproto_value_set_real(&item->value, strtod(value, NULL));
        }
    }
    return count;
}
