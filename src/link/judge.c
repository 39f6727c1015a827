/* Finding a frame that silence delimits when the silences cannot be seen. A checksum alone would
 * not do: tried at every byte of a busy line, it matches by chance within minutes. So a candidate
 * is believed by these rules, which the code names where it applies them.
 *
 * 1. It must have the length of a request or of a reply, and be sound at that length. For our
 *    address, the kind that we await is tried first, since a frame whose CRC ends in 00 also
 *    matches a byte early. For any other the shorter is, since a frame also matches with a 00
 *    behind it, and that may be the address of a broadcast.
 * 2. Behind noise, a weak checksum needs more. For our address or for a monitor, silence must
 *    follow the frame, at once or after one stray byte. For a neighbour, its sound reply must
 *    follow. The two are then skipped whole, so that no false frame begins in their data. They
 *    must together be no longer than a frame may be, since the buffer may hold no more.
 * 3. Behind noise, a broadcast needs silence or a sound request behind it: data is full of zeros,
 *    and every unit would act on it.
 * 4. A frame that may be sound only by chance gives way to one of ours that overlaps its end. Such
 *    are all frames behind noise that are not addressed to us, unless a reply vouches for them,
 *    and a broadcast with a weak checksum, which a stray 00 leaves as it was.
 * 5. If no length fits, the silence may yet end a frame: see may_end_at_silence. */
#include "judge.h"

#define BROADCAST 0U

typedef struct {
    const iproto_link_t *link;
    const iproto_framing_t *framing;
    const iproto_candidate_t *candidate;
} case_t;

static bool awaits(const case_t *c, unsigned kind)
{
    return c->link->role->awaits == kind;
}

static bool is_ours(const case_t *c, unsigned address)
{
    return c->link->role->is_ours(c->link, address);
}

/* The verdict on the candidate's bytes from `at` on, if they must be `length` long. */
static int try_length(const case_t *c, size_t at, size_t length)
{
    if (length == 0 || length > c->framing->max_frame) {
        return IPROTO_NOT_MINE;
    }
    if (at + length > c->candidate->length) {
        return c->candidate->ended ? IPROTO_NOT_MINE : IPROTO_NEED_MORE;
    }
    return c->framing->is_sound(c->candidate->bytes + at, length) ? (int)length : IPROTO_DAMAGED;
}

/* Rule 1. */
static int try_both_lengths(const case_t *c, size_t first, size_t second, size_t *wanted)
{
    const int verdict = try_length(c, 0, first);
    const int other = verdict < 0 ? try_length(c, 0, second) : verdict;
    if (other == IPROTO_NEED_MORE) {
        *wanted = verdict < 0 ? second : first;
    }
    return other == IPROTO_NOT_MINE ? verdict : other;
}

/* Rule 2. */
static int need_silence(const case_t *c, size_t length)
{
    if (c->candidate->length > length + 1U) {
        return IPROTO_NOT_MINE;
    }
    return c->candidate->ended ? (int)length : IPROTO_NEED_MORE;
}

/* Rule 2, for a neighbour. */
static int need_reply(const case_t *c, size_t length)
{
    const uint8_t *reply = c->candidate->bytes + length;
    const size_t rest = c->candidate->length - length;
    if (rest > 0 && reply[0] != c->candidate->bytes[0]) {
        return IPROTO_NOT_MINE;
    }
    const int verdict =
        try_length(c, length, rest < 2 ? 2 : c->framing->measure(reply, rest, true));
    return verdict > 0 ? (int)length : verdict;
}

/* Rule 3. */
static int need_sequel(const case_t *c, size_t length)
{
    const size_t rest = c->candidate->length - length;
    if (rest < 2) {
        return c->candidate->ended ? (int)length : IPROTO_NEED_MORE;
    }
    const int sequel =
        try_length(c, length, c->framing->measure(c->candidate->bytes + length, rest, false));
    return sequel > 0 ? (int)length : sequel;
}

/* Rule 4. A frame of ours that is merely part of this one's data does not reach its end. */
static int give_way(const case_t *c, size_t length)
{
    for (size_t at = 1; at < length; at++) {
        const uint8_t *bytes = c->candidate->bytes + at;
        const size_t available = c->candidate->length - at;
        if (!is_ours(c, bytes[0])) {
            continue;
        }
        const size_t own =
            available < 2 ? 2
                          : c->framing->measure(bytes, available, awaits(c, IPROTO_AWAITS_REPLIES));
        const int rival = at + own < length ? IPROTO_NOT_MINE : try_length(c, at, own);
        if (rival >= 0) {
            return rival > 0 ? IPROTO_NOT_MINE : IPROTO_NEED_MORE;
        }
    }
    return (int)length;
}

/* Rules 3 and 4, for a frame that is sound. */
static int believe(const case_t *c, size_t length, bool ours)
{
    const bool behind_noise = c->candidate->searching;
    if (c->candidate->bytes[0] != BROADCAST) {
        return behind_noise && !ours ? give_way(c, length) : (int)length;
    }
    const int verdict = behind_noise ? need_sequel(c, length) : (int)length;
    return verdict > 0 && (behind_noise || c->framing->weak) ? give_way(c, length) : verdict;
}

/* Rule 5. A frame with a clean start may end there if it is ours, if its length is unknown, or if
 * the silence has come already. Behind noise it must be ours, of unknown length, and have a strong
 * checksum: a false frame would swallow the true one that it overlaps. */
static bool may_end_at_silence(const case_t *c, bool ours, bool length_unknown)
{
    if (c->candidate->searching) {
        return ours && length_unknown && !c->framing->weak;
    }
    return ours || length_unknown || c->candidate->ended;
}

static int try_until_silence(const case_t *c, bool ours, int verdict_by_length)
{
    const iproto_candidate_t *candidate = c->candidate;
    if (!candidate->ended) {
        return IPROTO_NEED_MORE;
    }
    if (!c->framing->is_sound(candidate->bytes, candidate->length)) {
        return verdict_by_length == IPROTO_DAMAGED ? IPROTO_DAMAGED : IPROTO_NEED_MORE;
    }
    return ours && candidate->bytes[0] != BROADCAST ? (int)candidate->length
                                                    : give_way(c, candidate->length);
}

int iproto_judge_by_length(const iproto_link_t *link, const iproto_framing_t *framing,
                           const iproto_candidate_t *candidate, size_t *wanted)
{
    const case_t c = {link, framing, candidate};
    const uint8_t *bytes = candidate->bytes;
    if (candidate->length < 2) {
        return IPROTO_NEED_MORE;
    }
    const bool ours = is_ours(&c, bytes[0]);
    const bool doubtful = framing->weak && candidate->searching;
    const size_t request = framing->measure(bytes, candidate->length, false);
    const size_t reply = framing->measure(bytes, candidate->length, true);
    const bool reply_first =
        ours ? awaits(&c, IPROTO_AWAITS_REPLIES) : bytes[0] != BROADCAST && reply < request;
    const size_t first = reply_first ? reply : request;
    const size_t second = reply_first ? request : reply;

    int verdict = try_both_lengths(&c, first, second, wanted);
    if (verdict > 0 && doubtful) {
        if (!ours && !awaits(&c, IPROTO_AWAITS_ANYTHING)) {
            return need_reply(&c, (size_t)verdict);
        }
        verdict = need_silence(&c, (size_t)verdict);
    }
    if (verdict > 0) {
        return believe(&c, (size_t)verdict, ours);
    }
    if (verdict < 0 && may_end_at_silence(&c, ours, first == 0 || (!ours && second == 0))) {
        return try_until_silence(&c, ours, verdict);
    }
    return verdict;
}
