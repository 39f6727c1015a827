#include <industrialproto/status.h>

const char *iproto_status_text(iproto_status_t status)
{
    switch (status) {
    case IPROTO_OK:
        return "ok";
    case IPROTO_PENDING:
        return "not finished yet";
    case IPROTO_NO_SUCH_ADDRESS:
        return "no such address";
    case IPROTO_READ_ONLY:
        return "read-only";
    case IPROTO_WRITE_ONLY:
        return "write-only";
    case IPROTO_BAD_VALUE:
        return "value out of range";
    case IPROTO_CONFLICT:
        return "the values do not go together";
    case IPROTO_BUSY:
        return "busy";
    case IPROTO_FAILED:
        return "the device failed";
    case IPROTO_UNSUPPORTED:
        return "not supported";
    case IPROTO_INVALID:
        return "the measurement is not valid";
    case IPROTO_REFUSED:
        return "refused by the device";
    case IPROTO_TIMEOUT:
        return "no reply";
    case IPROTO_BAD_REPLY:
        return "bytes came, but no sound answer";
    case IPROTO_LINE_BUSY:
        return "the line never fell quiet";
    case IPROTO_NOT_CONFIRMED:
        return "the value read back is not the one written";
    case IPROTO_SKIPPED:
        return "not sent";
    case IPROTO_BAD_FRAME:
        return "not a frame";
    case IPROTO_BAD_CHECKSUM:
        return "wrong checksum";
    case IPROTO_PORT_LOST:
        return "the port was lost";
    case IPROTO_CANNOT_OPEN:
        return "cannot be opened";
    case IPROTO_BAD_LINE_FORMAT:
        return "line format not supported";
    case IPROTO_BAD_ARGUMENT:
        return "bad argument";
    case IPROTO_NO_ROOM:
        return "does not fit";
    case IPROTO_NOT_FOUND:
        return "not found";
    case IPROTO_STORE_EMPTY:
        return "no settings are stored";
    case IPROTO_STORE_FOREIGN:
        return "the storage holds something else";
    case IPROTO_STORE_OTHER_DEVICE:
        return "the settings are another device's";
    case IPROTO_STORE_NEWER:
        return "the settings are in a newer format";
    case IPROTO_STORAGE_FAILED:
        return "the storage failed";
    }
    return "unknown status";
}
