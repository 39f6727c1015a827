/* The words for errors and exceptional measurements. */
#include <industrialproto/owen.h>

const char *iproto_owen_error_text(uint16_t code)
{
    static const struct {
        uint8_t code;
        const char *text;
    } errors[] = {
        {0x02, "more than 3 decimal places"},
        {0x03, "the parameter is in ROM"},
        {0x04, "not an integer"},
        {0x05, "wrong position of the decimal point"},
        {0x06, "value out of range"},
        {0x07, "the attribute may not be changed"},
        {0x08, "the parameter has no attributes"},
        {0x21, "framing error"},
        {0x22, "error in the 8th bit"},
        {0x23, "error in the 9th bit"},
        {0x24, "error in the stop bit"},
        {0x25, "receive buffer overflow"},
        {0x26, "illegal character"},
        {0x27, "wrong CRC"},
        {0x28, "unknown parameter"},
        {0x29, "the parameter has no handler"},
        {0x30, "bad BCD digit"},
        {0x31, "wrong data length"},
        {0x32, "wrong request flag: the parameter cannot be read"},
        {0x33, "writing is forbidden"},
        {0x34, "index too large"},
        {0x35, "index above its limit"},
        {0x47, "invalid combination of values"},
        {0x48, "EEPROM error"},
        {0x50, "the gateway's buffer overflowed"},
        {0x51, "the gateway timed out"},
        {0x52, "the gateway has no such subnet"},
        {0x53, "the gateway cannot relay the frame"},
    };
    for (size_t i = 0; i < IPROTO_COUNT(errors); i++) {
        if (errors[i].code == code) {
            return errors[i].text;
        }
    }
    return code >= 0x38U && code <= 0x3FU ? "writing is forbidden by a group attribute" : NULL;
}

const char *iproto_owen_exception_text(uint16_t code)
{
    static const char *const texts[16] = {
        [0x0] = "the value is known to be wrong",
        [0x6] = "the measurement is not ready",
        [0x7] = "the sensor is switched off",
        [0x8] = "the cold junction is too hot",
        [0x9] = "the cold junction is too cold",
        [0xA] = "the value is too high",
        [0xB] = "the value is too low",
        [0xC] = "short circuit in the sensor",
        [0xD] = "sensor break",
        [0xE] = "no link to the ADC",
        [0xF] = "bad calibration",
    };
    return texts[code % 16U] ? texts[code % 16U] : "an exceptional measurement of unknown cause";
}
