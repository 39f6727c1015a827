#include "witness.h"
#include "history.h"

#include <string.h>

/* Whether these of the bytes that arrived are a sound frame with another payload. */
static bool is_another_frame(const witness_t *witness, size_t first, size_t length)
{
    const iproto_framing_t *framing = witness->framing;
    uint8_t ours[IPROTO_SIM_QUEUE];
    uint8_t theirs[IPROTO_SIM_QUEUE];
    if (iproto_frame_check(framing, witness->arrived + first, length) != IPROTO_OK) {
        return false;
    }
    if (iproto_frame_check(framing, witness->sent, witness->sent_length) != IPROTO_OK) {
        return true;
    }
    memcpy(ours, witness->sent, witness->sent_length);
    memcpy(theirs, witness->arrived + first, length);
    const size_t payload = framing->open(ours, witness->sent_length);
    return framing->open(theirs, length) != payload ||
           memcmp(ours + framing->header, theirs + framing->header, payload) != 0;
}

void witness_conclude(witness_t *witness)
{
    witness->arrived_length =
        iproto_sim_receive(&witness->node, witness->arrived, sizeof witness->arrived);
    if (witness->arrived_length != witness->sent_length ||
        memcmp(witness->sent, witness->arrived, witness->sent_length) != 0) {
        witness->damaged = true;
        history_add_damage(witness->arrived, witness->arrived_length);
        for (size_t length = 1; length <= witness->arrived_length; length++) {
            witness->slipped |= is_another_frame(witness, 0, length) ||
                                (length > 1 && is_another_frame(witness, 1, length - 1U));
        }
    }
    witness->sent_length = 0;
}

bool witness_see(witness_t *witness, const iproto_sim_node_t *sender, uint8_t byte)
{
    const bool first = sender != witness->sender || sender->frames != witness->frames;
    if (first) {
        witness_conclude(witness);
    }
    witness->sender = sender;
    witness->frames = sender->frames;
    if (witness->sent_length < sizeof witness->sent) {
        witness->sent[witness->sent_length++] = byte;
    }
    return first;
}
