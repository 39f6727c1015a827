/* IM, with several codes to a request. */
#include "../support/protocol.h"

#include <industrialproto/im.h>
#include <string.h>

#define MOST_ENTRIES 64U

static void read_reply(session_t *session, const iproto_reply_t *reply)
{
    iproto_im_entry_t entries[MOST_ENTRIES];
    const size_t count = take_below(session->input, MOST_ENTRIES + 1U);
    for (size_t i = 0; i < count; i++) {
        entries[i].code = take_byte(session->input);
        entries[i].size = take_byte(session->input);
    }
    iproto_im_reply_entries(reply, entries, count);
}

/* Of several values for one code, the last is read back. */
static void round_trip(session_t *session)
{
    static const uint8_t sizes[] = {2, 4, IPROTO_IM_SERIAL_LENGTH, 2};
    iproto_im_entry_t entries[MOST_ENTRIES] = {{0}};
    iproto_im_entry_t last[IPROTO_COUNT(sizes)];
    const size_t count = take_below(session->input, MOST_ENTRIES + 1U);
    for (size_t i = 0; i < count; i++) {
        const size_t which = take_below(session->input, IPROTO_COUNT(sizes));
        entries[i].code = (uint8_t)(which + 1U);
        entries[i].size = sizes[which];
        take_exactly(session->input, entries[i].bytes, sizes[which]);
        last[which] = entries[i];
    }
    if (iproto_im_request_write(&session->request, SERVED_ADDRESS, entries, count) != IPROTO_OK ||
        session_ask(session) != IPROTO_OK) {
        return;
    }
    REQUIRE(iproto_im_request_read(&session->request, SERVED_ADDRESS, entries, count) == IPROTO_OK);
    REQUIRE(session_ask(session) == IPROTO_OK);
    for (size_t i = 0; i < count; i++) {
        memset(entries[i].bytes, 0, sizeof entries[i].bytes);
    }
    REQUIRE(iproto_im_reply_entries(&session->master.reply, entries, count) == IPROTO_OK);
    for (size_t i = 0; i < count; i++) {
        REQUIRE(memcmp(&entries[i], &last[entries[i].code - 1U], sizeof entries[i]) == 0);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const family_t family = {DIALECT_IM, DIALECT_IM, read_reply, round_trip, NULL};
    fuzz_protocol(&family, data, size);
    return 0;
}
