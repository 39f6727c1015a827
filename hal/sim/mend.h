/* Internal: making a fuzzer's bytes into a request that gets past a protocol's first checks. */
#ifndef IPROTO_HAL_SIM_MEND_H
#define IPROTO_HAL_SIM_MEND_H

#include <industrialproto/server.h>

/* The room that both calls need in `payload`, with zeros behind its length. */
#define IPROTO_SIM_PAYLOAD_ROOM 256U

/* Room to seal any such payload in any framing, even if the frame is then too long. */
#define IPROTO_SIM_FRAME_ROOM (2U * IPROTO_SIM_PAYLOAD_ROOM + 16U)

/* Makes the counts in a payload agree with each other and with its length, which it returns. */
size_t iproto_sim_mend_length(const iproto_framing_t *framing, uint8_t *payload, size_t length);

/* Addresses a payload. */
void iproto_sim_mend_address(const iproto_server_protocol_t *protocol, uint8_t *payload,
                             size_t length, uint16_t address);

#endif
