/* Functions 07, 08, 11 and 12, and the counts and the event log behind them. */
#include "../core/bytes.h"
#include "layout.h"
#include "pdu.h"

#include <industrialproto/modbus_diagnostics.h>

#define CLEAR_LOG 0xFF00U
#define STATUS_BUSY 0xFFFFU

#define EVENT_RESTART 0x00U
#define EVENT_LISTEN_ONLY 0x04U
#define EVENT_SENT 0x40U
#define EVENT_RECEIVED 0x80U

/* Flags of both of the last two events, of a send event, and of a receive event. */
#define WHILE_LISTENING 0x20U
#define SENT_READ_EXCEPTION 0x01U
#define SENT_ABORT 0x02U
#define SENT_BUSY 0x04U
#define SENT_NAK 0x08U
#define AFTER_ERROR 0x02U
#define AFTER_OVERRUN 0x10U
#define AS_BROADCAST 0x40U

typedef iproto_modbus_diagnostic_state_t state_t;

static uint16_t *count_of(state_t *state, unsigned sub_function)
{
    return &state->counts[sub_function - IPROTO_MODBUS_BUS_MESSAGES];
}

static void log_event(state_t *state, unsigned event)
{
    if (state->event_count < IPROTO_MODBUS_MAX_EVENTS) {
        state->event_count++;
    }
    iproto_bytes_move(state->events + 1, state->events, state->event_count - 1U);
    state->events[0] = (uint8_t)event;
}

/* Adds what one of the link's counts has gained since it was last seen, and says if it has. */
static bool catch_up(uint16_t *count, uint16_t *seen, uint32_t total)
{
    const uint16_t gain = (uint16_t)(total - *seen);
    *seen = (uint16_t)total;
    *count = (uint16_t)(*count + gain);
    return gain != 0;
}

static void note_request(const iproto_modbus_diagnostics_t *diagnostics, bool broadcast)
{
    const iproto_counters_t *link = diagnostics->counters;
    state_t *state = diagnostics->state;
    unsigned event = EVENT_RECEIVED | (broadcast ? AS_BROADCAST : 0U) |
                     (state->listen_only ? WHILE_LISTENING : 0U);
    ++*count_of(state, IPROTO_MODBUS_SERVER_MESSAGES);
    catch_up(count_of(state, IPROTO_MODBUS_BUS_MESSAGES), &state->link_seen[0],
             link ? link->frames_received : state->link_seen[0] + 1UL);
    if (link && catch_up(count_of(state, IPROTO_MODBUS_BUS_ERRORS), &state->link_seen[1],
                         link->bad_checksums + link->broken_frames + link->damaged_bytes +
                             link->overruns)) {
        event |= AFTER_ERROR;
    }
    if (link &&
        catch_up(count_of(state, IPROTO_MODBUS_OVERRUNS), &state->link_seen[2], link->overruns)) {
        event |= AFTER_OVERRUN;
    }
    log_event(state, event);
}

static unsigned send_flag_for(iproto_modbus_exception_t exception)
{
    static const uint8_t flags[] = {
        [IPROTO_MODBUS_ILLEGAL_FUNCTION] = SENT_READ_EXCEPTION,
        [IPROTO_MODBUS_ILLEGAL_ADDRESS] = SENT_READ_EXCEPTION,
        [IPROTO_MODBUS_ILLEGAL_VALUE] = SENT_READ_EXCEPTION,
        [IPROTO_MODBUS_DEVICE_FAILURE] = SENT_ABORT,
        [IPROTO_MODBUS_ACKNOWLEDGE] = SENT_BUSY,
        [IPROTO_MODBUS_DEVICE_BUSY] = SENT_BUSY,
        [IPROTO_MODBUS_NEGATIVE_ACKNOWLEDGE] = SENT_NAK,
    };
    return (unsigned)exception < IPROTO_COUNT(flags) ? flags[exception] : 0U;
}

static void count_outcome(state_t *state, const iproto_call_t *call,
                          iproto_modbus_exception_t exception)
{
    if (call->range.broadcast || exception == IPROTO_MODBUS_NO_REPLY) {
        ++*count_of(state, IPROTO_MODBUS_UNANSWERED);
    }
    if (exception == IPROTO_MODBUS_NO_EXCEPTION) {
        if (call->payload[1] != IPROTO_MODBUS_GET_EVENT_COUNTER) {
            state->completed++;
        }
    } else if (exception != IPROTO_MODBUS_NO_REPLY) {
        ++*count_of(state, IPROTO_MODBUS_EXCEPTIONS);
    }
    if (exception == IPROTO_MODBUS_NEGATIVE_ACKNOWLEDGE) {
        ++*count_of(state, IPROTO_MODBUS_NAKS);
    } else if (exception == IPROTO_MODBUS_DEVICE_BUSY) {
        ++*count_of(state, IPROTO_MODBUS_BUSY_REPLIES);
    }
}

static bool is_restart(const iproto_call_t *call)
{
    return call->payload[1] == IPROTO_MODBUS_DIAGNOSTICS && call->length >= 4 &&
           iproto_get_be16(call->payload + 2) == IPROTO_MODBUS_RESTART;
}

iproto_modbus_exception_t iproto_modbus_keep_diagnostics(iproto_call_t *call, const void *context)
{
    const iproto_modbus_diagnostics_t *diagnostics = context;
    state_t *state = diagnostics->state;
    const bool silent = state->listen_only;
    iproto_modbus_exception_t exception = IPROTO_MODBUS_NO_REPLY;
    note_request(diagnostics, call->range.broadcast);
    state->cleared = false;
    if (!silent) {
        exception = iproto_modbus_dispatch(call);
    } else if (is_restart(call)) {
        iproto_modbus_dispatch(call);
    }
    if (!state->cleared) {
        count_outcome(state, call, exception);
    }
    log_event(state,
              EVENT_SENT | send_flag_for(exception) | (state->listen_only ? WHILE_LISTENING : 0U));
    return exception;
}

static void clear_counts(state_t *state)
{
    iproto_bytes_clear(state->counts, sizeof state->counts);
    state->completed = 0;
    state->cleared = true;
}

static iproto_modbus_exception_t restart(const iproto_modbus_diagnostics_t *diagnostics,
                                         uint16_t data)
{
    state_t *state = diagnostics->state;
    if (data == CLEAR_LOG) {
        state->event_count = 0;
    } else if (data != 0) {
        return IPROTO_MODBUS_ILLEGAL_VALUE;
    }
    clear_counts(state);
    state->listen_only = false;
    log_event(state, EVENT_RESTART);
    if (diagnostics->restart) {
        diagnostics->restart(diagnostics->context);
    }
    return IPROTO_MODBUS_NO_EXCEPTION;
}

static iproto_modbus_exception_t set_delimiter(const iproto_modbus_diagnostics_t *diagnostics,
                                               const uint8_t *data)
{
    if (data[1] != 0 || data[0] == ':') {
        return IPROTO_MODBUS_ILLEGAL_VALUE;
    }
    if (!diagnostics->set_delimiter) {
        return data[0] == '\n' ? IPROTO_MODBUS_NO_EXCEPTION : IPROTO_MODBUS_ILLEGAL_VALUE;
    }
    return iproto_modbus_exception_for(diagnostics->set_delimiter(diagnostics->context, data[0]));
}

static bool takes_no_data(unsigned sub_function)
{
    return sub_function == IPROTO_MODBUS_DIAGNOSTIC_REGISTER ||
           sub_function == IPROTO_MODBUS_LISTEN_ONLY ||
           sub_function == IPROTO_MODBUS_CLEAR_OVERRUNS ||
           (sub_function >= IPROTO_MODBUS_CLEAR_COUNTERS && sub_function <= IPROTO_MODBUS_OVERRUNS);
}

iproto_modbus_exception_t iproto_modbus_serve_diagnostics(iproto_call_t *call, const void *context)
{
    const iproto_modbus_diagnostics_t *diagnostics = context;
    state_t *state = diagnostics->state;
    const unsigned sub_function = iproto_get_be16(call->payload + 2);
    uint8_t *data = call->payload + 4;
    if (takes_no_data(sub_function) && iproto_get_be16(data) != 0) {
        return IPROTO_MODBUS_ILLEGAL_VALUE;
    }
    switch (sub_function) {
    case IPROTO_MODBUS_RETURN_QUERY:
        break;
    case IPROTO_MODBUS_RESTART:
        return restart(diagnostics, iproto_get_be16(data));
    case IPROTO_MODBUS_DIAGNOSTIC_REGISTER:
        iproto_put_be16(data, state->diagnostic_register);
        break;
    case IPROTO_MODBUS_SET_DELIMITER:
        return set_delimiter(diagnostics, data);
    case IPROTO_MODBUS_LISTEN_ONLY:
        state->listen_only = true;
        log_event(state, EVENT_LISTEN_ONLY);
        return IPROTO_MODBUS_NO_REPLY;
    case IPROTO_MODBUS_CLEAR_COUNTERS:
        clear_counts(state);
        state->diagnostic_register = 0;
        break;
    case IPROTO_MODBUS_CLEAR_OVERRUNS:
        *count_of(state, IPROTO_MODBUS_OVERRUNS) = 0;
        break;
    default:
        if (!takes_no_data(sub_function)) {
            return IPROTO_MODBUS_ILLEGAL_FUNCTION;
        }
        iproto_put_be16(data, *count_of(state, sub_function));
    }
    return IPROTO_MODBUS_NO_EXCEPTION;
}

iproto_modbus_exception_t iproto_modbus_serve_exception_status(iproto_call_t *call,
                                                               const void *context)
{
    call->payload[2] = *(const uint8_t *)context;
    call->length = 3;
    return IPROTO_MODBUS_NO_EXCEPTION;
}

static void put_progress(uint8_t *to, const state_t *state)
{
    iproto_put_be16(to, state->busy ? STATUS_BUSY : 0U);
    iproto_put_be16(to + 2, state->completed);
}

iproto_modbus_exception_t iproto_modbus_serve_event_counter(iproto_call_t *call,
                                                            const void *context)
{
    const iproto_modbus_diagnostics_t *diagnostics = context;
    put_progress(call->payload + 2, diagnostics->state);
    call->length = 6;
    return IPROTO_MODBUS_NO_EXCEPTION;
}

iproto_modbus_exception_t iproto_modbus_serve_event_log(iproto_call_t *call, const void *context)
{
    const iproto_modbus_diagnostics_t *diagnostics = context;
    state_t *state = diagnostics->state;
    uint8_t *pdu = call->payload + 1;
    const size_t length = IPROTO_MODBUS_EVENT_LOG_HEAD + state->event_count;
    pdu[1] = (uint8_t)(length - 2U);
    put_progress(pdu + 2, state);
    iproto_put_be16(pdu + 6, *count_of(state, IPROTO_MODBUS_BUS_MESSAGES));
    iproto_bytes_move(pdu + IPROTO_MODBUS_EVENT_LOG_HEAD, state->events, state->event_count);
    call->length = 1U + length;
    return IPROTO_MODBUS_NO_EXCEPTION;
}

const iproto_server_protocol_t iproto_ascii_any_end_server = {
    &iproto_ascii_any_end_framing, iproto_modbus_addressee, iproto_modbus_serve};
