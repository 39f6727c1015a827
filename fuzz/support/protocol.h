/* What is done to every protocol. Its target adds what only that protocol has. */
#ifndef FUZZ_PROTOCOL_H
#define FUZZ_PROTOCOL_H

#include "decoding.h"
#include "dialects.h"
#include "master.h"

typedef struct family family_t;

typedef struct {
    const family_t *family;
    const dialect_t *dialect;
    input_t *input;
    master_t master;
    iproto_request_t request; /* the last one asked */
    iproto_target_t target;   /* a device that speaks the dialect */
    iproto_decoder_t decoder; /* is shown the frames, and names that device's points */
    uint32_t frames_decoded;
} session_t;

struct family {
    size_t first_dialect;
    size_t last_dialect;

    /* Calls every reader of replies, whether or not it suits this one. */
    void (*read_reply)(session_t *session, const iproto_reply_t *reply);

    /* Takes values through the codecs and the server, and requires them to come back. */
    void (*round_trip)(session_t *session);

    /* Optional. Whether a part of this request acts even if the rest is refused. */
    bool (*acts_in_part)(const iproto_request_t *request);
};

/* Sends session->request, checks what it did to the map, and returns as master_ask does. */
iproto_status_t session_ask(session_t *session);

void fuzz_protocol(const family_t *family, const uint8_t *data, size_t size);

#endif
