/* The drive's protocol, in its binary and ASCII forms. */
#include "../support/protocol.h"

#include <industrialproto/vfd.h>
#include <string.h>

static void read_reply(session_t *session, const iproto_reply_t *reply)
{
    iproto_vfd_message_t message;
    uint8_t body[IPROTO_VFD_BODY_LENGTH];
    (void)session;
    REQUIRE(reply->length == sizeof body);
    iproto_vfd_unpack(&message, reply->body);
    iproto_vfd_pack(body, &message);
    REQUIRE(memcmp(body, reply->body, sizeof body) == 0);
    (void)iproto_vfd_fault_text(message.value);
    (void)iproto_vfd_status_text(message.value);
    (void)iproto_vfd_control_text(message.value);
}

/* Writing and reading a parameter must leave the control word and the setpoint alone. */
static void round_trip(session_t *session)
{
    const iproto_client_protocol_t *client = session->dialect->client;
    const uint16_t parameter = take_word(session->input);
    const uint16_t value = take_word(session->input);
    iproto_vfd_message_t message;
    if (iproto_vfd_request_write(&session->request, client, SERVED_ADDRESS, parameter, value,
                                 take_flag(session->input)) != IPROTO_OK ||
        session_ask(session) != IPROTO_OK) {
        return;
    }
    iproto_vfd_request_read(&session->request, client, SERVED_ADDRESS, parameter);
    REQUIRE(session_ask(session) == IPROTO_OK);
    iproto_vfd_unpack(&message, session->master.reply.body);
    REQUIRE(message.value == value && memory.calls[MEMORY_WRITE] == 1);
}

/* A stop must act whatever becomes of the rest; and the drive's state is read after a write. */
static bool acts_in_part(const iproto_request_t *request)
{
    iproto_vfd_message_t message;
    iproto_vfd_unpack(&message, request->body);
    return (message.word & IPROTO_VFD_STW_ENABLE) || memory.faults[MEMORY_READ] != IPROTO_OK ||
           dialects[DIALECT_VFD].spare->key != UINT16_MAX;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const family_t family = {DIALECT_VFD, DIALECT_VFD_ASCII, read_reply, round_trip,
                                    acts_in_part};
    fuzz_protocol(&family, data, size);
    return 0;
}
