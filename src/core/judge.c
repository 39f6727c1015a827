/* Finding a frame that silence delimits when the silences cannot be seen: by its expected length,
 * and then its checksum.
 *
 * Requests and replies are not marked, so a candidate has two lengths to try. The one that is
 * awaited goes first, since a frame whose CRC ends in 00 also matches a byte early. For somebody
 * else's frame the shorter goes first, since a frame also matches with a 00 behind it, and that
 * may be the address of a broadcast. */
#include "server.h"

#include <industrialproto/client.h>

static bool is_for_us(const iproto_link_t *link, uint8_t address)
{
    if (link->role == IPROTO_ROLE_CLIENT) {
        return address == ((const iproto_client_t *)(const void *)link)->request->address;
    }
    if (link->role == IPROTO_ROLE_SERVER) {
        const iproto_server_config_t *config = iproto_server_config_of(link);
        for (size_t i = 0; i < config->service_count; i++) {
            if (iproto_service_covers(&config->services[i], address)) {
                return true;
            }
        }
    }
    return address == 0;
}

static int judge_by_length(const iproto_link_t *link, const iproto_framing_t *framing,
                           const iproto_candidate_t *candidate)
{
    const uint8_t *bytes = candidate->bytes;
    if (candidate->length < 2) {
        return IPROTO_NEED_MORE;
    }
    const size_t request = framing->measure(bytes, candidate->length, false);
    const size_t reply = framing->measure(bytes, candidate->length, true);
    const bool ours = is_for_us(link, bytes[0]);
    const bool reply_first = ours ? link->role == IPROTO_ROLE_CLIENT : reply < request;
    const size_t lengths[] = {reply_first ? reply : request, reply_first ? request : reply};
    int failure = IPROTO_NEED_MORE;
    for (size_t i = 0; i < IPROTO_COUNT(lengths); i++) {
        if (lengths[i] == 0 || lengths[i] > framing->max_frame) {
            continue;
        }
        if (lengths[i] > candidate->length) {
            if (!candidate->ended) {
                return IPROTO_NEED_MORE;
            }
        } else if (framing->is_sound(bytes, lengths[i])) {
            return (int)lengths[i];
        } else if (i == 0 || !ours || lengths[0] == 0) {
            failure = IPROTO_DAMAGED;
        }
    }
    /* Only a frame that starts cleanly may yet be sound at a length that it should not have. */
    const bool unknown = request == 0 || (reply == 0 && ours && link->role == IPROTO_ROLE_CLIENT);
    if (!unknown && (candidate->searching || (!ours && !candidate->ended && reply != 0))) {
        return failure == IPROTO_DAMAGED ? IPROTO_DAMAGED : IPROTO_NOT_MINE;
    }
    if (!candidate->ended) {
        return IPROTO_NEED_MORE;
    }
    return framing->is_sound(bytes, candidate->length) ? (int)candidate->length : failure;
}

int iproto_link_judge(const iproto_link_t *link, const iproto_framing_t *framing,
                      const iproto_candidate_t *candidate)
{
    return framing->finder ? framing->judge(candidate) : judge_by_length(link, framing, candidate);
}
