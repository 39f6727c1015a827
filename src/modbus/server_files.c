/* Functions 20 and 21. */
#include "../core/bytes.h"
#include "layout.h"

#define FIRST_SUB (1U + IPROTO_MODBUS_FILE_HEAD)
#define MAX_PAYLOAD (1U + IPROTO_MAX_BODY)

/* A sub-reply's head, with the file and the record where its data will be. */
#define NOTE_LENGTH 6U

typedef iproto_status_t write_fn(void *context, const iproto_modbus_records_t *records,
                                 const uint8_t *data);

static bool is_standard_place(const iproto_modbus_records_t *records)
{
    return records->reference == IPROTO_MODBUS_FILE_REFERENCE && records->file != 0 &&
           (uint32_t)records->first + records->count <= IPROTO_MODBUS_FILE_RECORDS;
}

/* Checks every sub-request's quantity, and only then their places. */
static iproto_status_t check_request(const iproto_call_t *call, const iproto_modbus_files_t *files,
                                     bool writing, size_t *reply_length)
{
    iproto_status_t status = IPROTO_OK;
    size_t at = FIRST_SUB;
    *reply_length = FIRST_SUB;
    do {
        if (at + IPROTO_MODBUS_SUB_REQUEST_HEAD > call->length) {
            return IPROTO_BAD_VALUE;
        }
        const iproto_modbus_records_t records = iproto_modbus_get_records(call->payload + at);
        if (!iproto_modbus_count_fits(records.count, MAX_PAYLOAD / 2U)) {
            return IPROTO_BAD_VALUE;
        }
        if (!files->any_place && !is_standard_place(&records)) {
            status = IPROTO_NO_SUCH_ADDRESS;
        }
        at += IPROTO_MODBUS_SUB_REQUEST_HEAD + (writing ? 2U * records.count : 0U);
        *reply_length += IPROTO_MODBUS_SUB_REPLY_HEAD + 2U * records.count;
    } while (at != call->length);
    return *reply_length > MAX_PAYLOAD ? IPROTO_BAD_VALUE : status;
}

/* A sub-reply may be shorter or longer than its sub-request, so the reply takes two passes to grow
 * in the request's place. This one only shrinks: it reads the single records, which leave no room
 * for a note, and leaves a note for each of the others. */
static iproto_status_t shrink(iproto_call_t *call, const iproto_modbus_files_t *files)
{
    iproto_status_t status = IPROTO_OK;
    uint8_t *to = call->payload + FIRST_SUB;
    for (size_t at = FIRST_SUB; at < call->length && status == IPROTO_OK;
         at += IPROTO_MODBUS_SUB_REQUEST_HEAD) {
        const iproto_modbus_records_t records = iproto_modbus_get_records(call->payload + at);
        *to++ = (uint8_t)(1U + 2U * records.count);
        *to++ = records.reference;
        if (records.count == 1) {
            status = files->read(files->context, &records, to);
            to += 2;
        } else {
            iproto_put_be16(to, records.file);
            iproto_put_be16(to + 2, records.first);
            to += 4;
        }
    }
    call->length = (size_t)(to - call->payload);
    return status;
}

/* Moves all that to the reply's end, and turns each note into its sub-reply from the front. */
static iproto_status_t grow(iproto_call_t *call, const iproto_modbus_files_t *files,
                            size_t reply_length)
{
    iproto_status_t status = IPROTO_OK;
    uint8_t *to = call->payload + FIRST_SUB;
    uint8_t *from = to + (reply_length - call->length);
    iproto_bytes_move(from, to, call->length - FIRST_SUB);
    while (to != call->payload + reply_length && status == IPROTO_OK) {
        const uint16_t count = from[0] / 2U;
        const size_t length = count == 1 ? IPROTO_MODBUS_SUB_REPLY_HEAD + 2U : NOTE_LENGTH;
        iproto_bytes_move(to, from, length);
        if (count > 1) {
            const iproto_modbus_records_t records = {to[1], iproto_get_be16(to + 2),
                                                     iproto_get_be16(to + 4), count};
            status = files->read(files->context, &records, to + IPROTO_MODBUS_SUB_REPLY_HEAD);
        }
        from += length;
        to += IPROTO_MODBUS_SUB_REPLY_HEAD + 2U * count;
    }
    call->payload[2] = (uint8_t)(reply_length - FIRST_SUB);
    call->length = reply_length;
    return status;
}

iproto_modbus_exception_t iproto_modbus_serve_read_file(iproto_call_t *call, const void *context)
{
    const iproto_modbus_files_t *files = context;
    size_t reply_length = 0;
    /* The length alone does not tell this function's reply from its request. */
    if (iproto_modbus_is_file_reply(call->payload + 1, call->length - 1U)) {
        return IPROTO_MODBUS_NO_REPLY;
    }
    iproto_status_t status = check_request(call, files, false, &reply_length);
    if (status == IPROTO_OK) {
        status = files->read ? shrink(call, files) : IPROTO_WRITE_ONLY;
    }
    if (status == IPROTO_OK) {
        status = grow(call, files, reply_length);
    }
    return iproto_modbus_exception_for(status);
}

static iproto_status_t for_each_write(const iproto_call_t *call, write_fn *callback, void *context)
{
    iproto_status_t status = IPROTO_OK;
    for (size_t at = FIRST_SUB; at < call->length && status == IPROTO_OK;) {
        const iproto_modbus_records_t records = iproto_modbus_get_records(call->payload + at);
        at += IPROTO_MODBUS_SUB_REQUEST_HEAD;
        status = callback(context, &records, call->payload + at);
        at += 2U * records.count;
    }
    return status;
}

iproto_modbus_exception_t iproto_modbus_serve_write_file(iproto_call_t *call, const void *context)
{
    const iproto_modbus_files_t *files = context;
    size_t unused = 0;
    iproto_status_t status = check_request(call, files, true, &unused);
    if (status == IPROTO_OK && !files->write) {
        status = IPROTO_READ_ONLY;
    }
    if (status == IPROTO_OK && files->check) {
        status = for_each_write(call, files->check, files->context);
    }
    if (status == IPROTO_OK) {
        status = for_each_write(call, files->write, files->context);
        status = files->commit ? files->commit(files->context, status) : status;
    }
    return iproto_modbus_exception_for(status);
}
