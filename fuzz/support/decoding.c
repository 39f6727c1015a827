#include "decoding.h"

#include <industrialproto/checksum.h>
#include <math.h>
#include <string.h>

#define MOST_NAMES 32U

typedef struct {
    uint32_t crc;
    const char *names[MOST_NAMES];
    size_t name_count;
    size_t list_left; /* the fields that a list still owes */
} walk_t;

static void add(walk_t *walk, const void *bytes, size_t length)
{
    walk->crc = iproto_crc32(walk->crc, bytes, length);
}

/* The fields become a JSON object, so no name may come twice, and a list must be whole. */
static void put_field(void *context, const iproto_frame_field_t *field)
{
    walk_t *walk = context;
    if (walk->list_left > 0) {
        REQUIRE(strcmp(field->name, walk->names[walk->name_count - 1U]) == 0);
        REQUIRE(field->index + walk->list_left-- == field->count);
    } else {
        for (size_t i = 0; i < walk->name_count; i++) {
            REQUIRE(strcmp(field->name, walk->names[i]) != 0);
        }
        REQUIRE(field->index == 0 && walk->name_count < MOST_NAMES);
        walk->names[walk->name_count++] = field->name;
        walk->list_left = field->count ? field->count - 1U : 0;
    }
    REQUIRE(field->kind != IPROTO_FIELD_REAL || isfinite(field->real));
    REQUIRE(!field->meaning || field->meaning[0] != '\0');
    add(walk, &field->number, sizeof field->number);
    add(walk, field->bytes, field->length);
}

uint32_t check_decoded(const iproto_decoder_t *decoder, const iproto_decoded_t *decoded)
{
    walk_t walk = {0};
    const iproto_field_sink_t sink = {&walk, put_field};
    iproto_item_t item;
    REQUIRE(decoded->status != IPROTO_OK || decoded->explainer != NULL);
    for (const char *at = decoded->remark; *at; at++) {
        REQUIRE(*at >= ' ' && *at <= '~' && at < decoded->remark + IPROTO_MAX_REMARK);
    }
    add(&walk, &decoded->status, sizeof decoded->status);
    add(&walk, &decoded->number, sizeof decoded->number);
    add(&walk, decoded->remark, strlen(decoded->remark));
    add(&walk, decoded->bytes, decoded->length);
    if (decoded->explainer) {
        const size_t length = decoded->explainer->checksum_length;
        const bool right =
            length == 0 || memcmp(decoded->checksum, decoded->right_checksum, length) == 0;
        REQUIRE(!right || decoded->status == IPROTO_OK);
        REQUIRE(decoded->reply_to < decoded->number);
        iproto_decoded_fields(decoded, &sink);
        REQUIRE(walk.list_left == 0);
    }
    for (size_t cursor = 0; iproto_decoder_next_point(decoder, &cursor, &item);) {
        REQUIRE(decoded->status == IPROTO_OK);
        if (item.status == IPROTO_OK && item.point->kind != IPROTO_KIND_NONE) {
            check_value(&item.value);
        }
        add(&walk, item.name, strlen(item.name));
    }
    return walk.crc;
}
