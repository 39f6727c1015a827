/* A master's side of a conversation with whatever runs on a wire. */
#ifndef FUZZ_MASTER_H
#define FUZZ_MASTER_H

#include "frames.h"
#include "wire.h"

/* Beyond the longest reply delay that an instrument can be set to. */
#define MASTER_PATIENCE_US 55000U

typedef struct {
    wire_t *wire;
    uint32_t patience_us; /* the wait for a reply, beyond a few characters */
    bool interrupted;     /* the device sends frames unasked, so what comes may be no answer */
    frame_t answer;       /* to the last frame sent; of length 0 if none came */
    iproto_reply_t reply; /* from master_ask: free it with free_reply */
} master_t;

/* Sends any bytes and waits. Returns whether anything came back. */
bool master_send(master_t *master, const frame_t *frame);

/* Sends a request. Whatever comes must be one sound frame that answers it, and nothing may come if
 * the request has no reply. Returns IPROTO_OK, IPROTO_REFUSED or IPROTO_TIMEOUT; or
 * IPROTO_BAD_REPLY for an answer that cannot be told from the request's echo, and for any frame
 * once the master is `interrupted`. */
iproto_status_t master_ask(master_t *master, const iproto_request_t *request);

/* Carries the frame that a client has just sent on a wire of its own over to the device, and the
 * answer back. A `forger`, if there is one, may change the answer or make one up. */
void master_relay(master_t *master, wire_t *from, const iproto_framing_t *framing, input_t *forger);

/* Reads or writes a few items of the input's choice, with the library's client and a job. If
 * `forging`, the input may change each answer on its way. Returns the job's outcome, or
 * IPROTO_SKIPPED if it could not start. */
iproto_status_t master_run_job(master_t *master, input_t *input, iproto_target_t *target,
                               bool writing, bool forging);

#endif
