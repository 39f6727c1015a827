/* From a command to its bindings. Each `serve` below returns false to refuse. */
#include "wire.h"

static const iproto_binding_t *find(const iproto_call_t *call, unsigned key)
{
    const iproto_dcon_options_t *options = call->service->options;
    return options ? iproto_binding_find(options->bindings, options->binding_count, (uint16_t)key)
                   : NULL;
}

/* `words` has room for the binding's type. */
static bool fetch(iproto_call_t *call, const iproto_binding_t *binding, unsigned index,
                  uint16_t *words)
{
    return iproto_binding_locate(binding, (uint16_t)index, false, &call->range) == IPROTO_OK &&
           iproto_map_read(call->service->map, &call->range, words) == IPROTO_OK;
}

static bool fetch_word(iproto_call_t *call, unsigned key, uint16_t *word)
{
    const iproto_binding_t *binding = find(call, key);
    return binding && binding->type == IPROTO_U16 && fetch(call, binding, 0, word);
}

static bool fetch_number(iproto_call_t *call, const iproto_binding_t *binding, unsigned index,
                         int32_t *number)
{
    uint16_t words[2] = {0};
    const bool usable =
        binding->type == IPROTO_F32 || (binding->type <= IPROTO_I32 && binding->length <= 4);
    if (!usable || !fetch(call, binding, index, words)) {
        return false;
    }
    *number = iproto_dcon_number_of(binding, words);
    return true;
}

static void append(iproto_call_t *call, unsigned character)
{
    call->payload[call->length++] = (uint8_t)character;
}

static void append_hex(iproto_call_t *call, unsigned value)
{
    const uint8_t byte = (uint8_t)value;
    iproto_hex_encode(call->payload + call->length, &byte, 1);
    call->length += 2U;
}

static void begin_reply(iproto_call_t *call, unsigned lead)
{
    call->length = 0;
    append(call, lead);
}

static bool append_value(iproto_call_t *call, const iproto_binding_t *values, unsigned channel,
                         unsigned format)
{
    const iproto_dcon_options_t *options = call->service->options;
    int32_t value = 0;
    int32_t full_scale = 0;
    if (format != IPROTO_DCON_ENGINEERING) {
        const iproto_binding_t *scale = find(call, IPROTO_DCON_FULL_SCALE);
        if (!scale || !fetch_number(call, scale, scale->count ? channel : 0U, &full_scale) ||
            full_scale <= 0) {
            return false;
        }
    }
    if (!fetch_number(call, values, channel, &value)) {
        return false;
    }
    const size_t length =
        iproto_dcon_put_value(call->payload + call->length, value, format, full_scale);
    const char *invalid = options->invalid ? options->invalid : "-999.90";
    call->length += length;
    for (size_t i = 0; length == 0 && i < IPROTO_DCON_VALUE_LENGTH && invalid[i] != '\0'; i++) {
        append(call, (uint8_t)invalid[i]);
    }
    return true;
}

static bool serve_values(iproto_call_t *call, bool all)
{
    const iproto_binding_t *values = find(call, IPROTO_DCON_VALUES);
    const unsigned first = all ? 0U : (unsigned)iproto_hex_value(call->payload[IPROTO_DCON_HEAD]);
    uint16_t format = IPROTO_DCON_ENGINEERING;
    if (!values || values->count > IPROTO_DCON_MAX_CHANNELS ||
        (find(call, IPROTO_DCON_FORMAT) && !fetch_word(call, IPROTO_DCON_FORMAT, &format))) {
        return false;
    }
    format &= IPROTO_DCON_DATA_FORMAT;
    const unsigned end = all && values->count ? values->count : first + 1U;
    begin_reply(call, '>');
    for (unsigned channel = first; channel < end; channel++) {
        if (format > IPROTO_DCON_HEX || !append_value(call, values, channel, format)) {
            return false;
        }
    }
    return true;
}

static bool serve_text(iproto_call_t *call, unsigned key)
{
    const iproto_binding_t *binding = find(call, key);
    uint16_t words[IPROTO_DCON_MAX_TEXT / 2U];
    if (!binding || binding->type != IPROTO_TEXT || binding->length > IPROTO_DCON_MAX_TEXT ||
        !fetch(call, binding, 0, words)) {
        return false;
    }
    begin_reply(call, '!');
    append_hex(call, call->range.unit);
    for (size_t i = 0; i < binding->length; i++) {
        const uint8_t byte = iproto_byte_in_words(words, i, binding->order);
        if (byte == 0) {
            break;
        }
        append(call, byte >= ' ' && byte <= '~' ? byte : '_');
    }
    return true;
}

static bool serve_setup(iproto_call_t *call)
{
    begin_reply(call, '!');
    append_hex(call, call->range.unit);
    for (unsigned key = IPROTO_DCON_TYPE; key <= IPROTO_DCON_FORMAT; key++) {
        uint16_t word = 0;
        if (!fetch_word(call, key, &word)) {
            return false;
        }
        append_hex(call, word);
    }
    return true;
}

static bool serve_digital(iproto_call_t *call)
{
    uint16_t bits = 0;
    if (!fetch_word(call, IPROTO_DCON_DIGITAL, &bits)) {
        return false;
    }
    begin_reply(call, '!');
    append_hex(call, (unsigned)bits >> 8);
    append_hex(call, bits);
    append_hex(call, 0);
    return true;
}

static iproto_status_t pass_setup(iproto_call_t *call, const uint8_t *fields,
                                  iproto_stage_fn *stage)
{
    iproto_status_t status = IPROTO_OK;
    for (unsigned i = 0; i < IPROTO_DCON_SETUP_BYTES && status == IPROTO_OK; i++) {
        const iproto_binding_t *binding = find(call, IPROTO_DCON_ADDRESS + i);
        const uint16_t word = fields[i];
        status = binding && binding->type == IPROTO_U16
                     ? iproto_binding_locate(binding, 0, true, &call->range)
                     : IPROTO_UNSUPPORTED;
        if (status == IPROTO_OK) {
            status = stage(call->service->map, &call->range, &word);
        }
    }
    return status;
}

static bool serve_new_setup(iproto_call_t *call)
{
    uint8_t fields[IPROTO_DCON_SETUP_BYTES];
    iproto_hex_decode(fields, call->payload + IPROTO_DCON_HEAD, sizeof fields);
    if (iproto_dcon_baud(fields[2]) == 0 ||
        (fields[3] & IPROTO_DCON_DATA_FORMAT) > IPROTO_DCON_HEX ||
        pass_setup(call, fields, iproto_map_check) != IPROTO_OK ||
        iproto_map_commit(call->service->map, pass_setup(call, fields, iproto_map_apply)) !=
            IPROTO_OK) {
        return false;
    }
    if (!call->range.broadcast) {
        begin_reply(call, '!');
        append_hex(call, fields[0]);
    }
    return true;
}

bool iproto_dcon_dispatch(iproto_call_t *call)
{
    const iproto_dcon_command_t command = iproto_dcon_command_of(call->payload, call->length);
    bool served = false;
    if (call->range.broadcast) {
        if (command == IPROTO_DCON_WRITE_SETUP) {
            serve_new_setup(call);
        }
        return false;
    }
    switch (command) {
    case IPROTO_DCON_OTHER_COMMAND:
        return false;
    case IPROTO_DCON_READ_ALL:
    case IPROTO_DCON_READ_ONE:
        served = serve_values(call, command == IPROTO_DCON_READ_ALL);
        break;
    case IPROTO_DCON_READ_NAME:
        served = serve_text(call, IPROTO_DCON_NAME);
        break;
    case IPROTO_DCON_READ_VERSION:
        served = serve_text(call, IPROTO_DCON_VERSION);
        break;
    case IPROTO_DCON_READ_SETUP:
        served = serve_setup(call);
        break;
    case IPROTO_DCON_READ_DIGITAL:
        served = serve_digital(call);
        break;
    case IPROTO_DCON_WRITE_SETUP:
        served = serve_new_setup(call);
        break;
    }
    if (!served) {
        begin_reply(call, '?');
        append_hex(call, call->range.unit);
    }
    return true;
}

static bool serve(iproto_call_t *call)
{
    const iproto_dcon_options_t *options = call->service->options;
    return options && options->intercept ? options->intercept(call, options->intercept_context)
                                         : iproto_dcon_dispatch(call);
}

static uint16_t addressee(const uint8_t *payload, size_t length)
{
    (void)length;
    if (!iproto_dcon_leads_request(payload[0])) {
        return IPROTO_NOBODY;
    }
    return payload[1] == '*' ? IPROTO_EVERYBODY : (uint16_t)iproto_upper_hex_byte(payload + 1);
}

const iproto_server_protocol_t iproto_dcon_server = {&iproto_dcon_framing, addressee, serve};
const iproto_server_protocol_t iproto_dcon_plain_server = {&iproto_dcon_plain_framing, addressee,
                                                           serve};
