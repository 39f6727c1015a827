/* DCON, with checksums and without. */
#include "../support/protocol.h"

#include <industrialproto/dcon.h>
#include <math.h>
#include <string.h>

static void read_reply(session_t *session, const iproto_reply_t *reply)
{
    iproto_value_t value;
    iproto_dcon_setup_t setup;
    uint16_t bits = 0;
    iproto_status_t status = IPROTO_OK;
    (void)session;
    for (size_t i = 0; status == IPROTO_OK || status == IPROTO_INVALID; i++) {
        REQUIRE(i <= reply->length);
        status = iproto_dcon_reply_value(reply, i, &value);
        if (status == IPROTO_OK) {
            check_value(&value);
        }
    }
    if (iproto_dcon_reply_text(reply, &value) == IPROTO_OK) {
        check_value(&value);
    }
    iproto_dcon_reply_setup(reply, &setup);
    iproto_dcon_reply_digital(reply, &bits);
}

static const iproto_reply_t *answer_for(session_t *session, iproto_dcon_key_t key)
{
    REQUIRE(iproto_dcon_request_read(&session->request, session->dialect->client, SERVED_ADDRESS,
                                     key, 0) == IPROTO_OK);
    REQUIRE(session_ask(session) == IPROTO_OK);
    return &session->master.reply;
}

/* A value has five digits on the wire, or is marked as not valid. */
static void value_comes_back(session_t *session)
{
    const float number = iproto_f32_from_bits(take_long(session->input));
    const double magnitude = fabs((double)number);
    iproto_value_t value;
    *session->dialect->spare =
        (iproto_binding_t){.key = IPROTO_DCON_VALUES, .address = 32, .type = IPROTO_F32};
    iproto_put_f32(memory.cells + 32, IPROTO_ABCD, number);
    const iproto_status_t status =
        iproto_dcon_reply_value(answer_for(session, IPROTO_DCON_VALUES), 0, &value);
    if (status == IPROTO_OK) {
        REQUIRE(fabs(value.as.real - (double)number) <= 0.00056 + magnitude * 0.000051);
    } else {
        REQUIRE(status == IPROTO_INVALID);
        REQUIRE(!(magnitude < 9999.8) || fabs((double)number + 999.9) < 0.01);
    }
}

static void setup_comes_back(session_t *session)
{
    iproto_dcon_setup_t setup;
    iproto_dcon_setup_t back;
    take_exactly(session->input, &setup, sizeof setup);
    if (iproto_dcon_request_setup(&session->request, session->dialect->client, SERVED_ADDRESS,
                                  &setup) == IPROTO_OK &&
        session_ask(session) == IPROTO_OK) {
        REQUIRE(memory.cells[0] == setup.address);
        REQUIRE(iproto_dcon_reply_setup(answer_for(session, IPROTO_DCON_TYPE), &back) == IPROTO_OK);
        back.address = setup.address;
        REQUIRE(memcmp(&setup, &back, sizeof setup) == 0);
    }
}

static void round_trip(session_t *session)
{
    (take_flag(session->input) ? setup_comes_back : value_comes_back)(session);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const family_t family = {DIALECT_DCON, DIALECT_DCON_PLAIN, read_reply, round_trip, NULL};
    fuzz_protocol(&family, data, size);
    return 0;
}
