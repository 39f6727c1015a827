/* Internal: what the files of FT1.2 share. */
#ifndef IPROTO_FT12_FRAME_H
#define IPROTO_FT12_FRAME_H

#include <industrialproto/ft12.h>

/* Offsets in a body. In a payload, each lies one further on. */
#define IPROTO_FT12_REQUEST_DATA 1U
#define IPROTO_FT12_REPLY_FLAGS 1U
#define IPROTO_FT12_REPLY_DATA 3U

#define IPROTO_FT12_DATA_LENGTH 3U
#define IPROTO_FT12_REQUEST_BODY (IPROTO_FT12_REQUEST_PAYLOAD - 1U)
#define IPROTO_FT12_REPLY_BODY (IPROTO_FT12_REPLY_PAYLOAD - 1U)

/* Whether a function is known to be harmless, so that clients repeat it and scan with it. */
bool iproto_ft12_only_reads(uint8_t function);

/* Like iproto_ft12_framing, but it takes an ordinary request without waiting for what follows. */
extern const iproto_framing_t iproto_ft12_server_framing;

/* A value of any size: magnitude x 2^exponent. */
typedef struct iproto_ft12_parts {
    uint32_t magnitude;
    int exponent;
    bool negative;
} iproto_ft12_parts_t;

/* Rounds and fails as iproto_ft12_put_real does. */
iproto_status_t iproto_ft12_pack(uint8_t *number, iproto_ft12_parts_t parts);
iproto_ft12_parts_t iproto_ft12_unpack(const uint8_t *number);

#endif
