/* The values in an answer, as a host's numbers. */
#include "../core/bytes.h"
#include "wire.h"

static double real_of(const uint8_t *text, size_t length)
{
    double digits = 0;
    double scale = 1;
    bool fraction = false;
    for (size_t i = 1; i < length; i++) {
        if (text[i] == '.') {
            fraction = true;
        } else {
            digits = digits * 10 + (text[i] - '0');
            scale *= fraction ? 10 : 1;
        }
    }
    /* Subtracting, so that no zero comes out negative. */
    return text[0] == '-' ? 0 - digits / scale : digits / scale;
}

static bool is_spelt(const uint8_t *text, size_t length, const char *five)
{
    return length == 5 && iproto_bytes_equal(text, five, length);
}

/* A margin far below a digit's worth absorbs how a narrow double rounds. */
static bool is_near(double real, double wanted)
{
    return real >= wanted - 0.0001 && real <= wanted + 0.0001;
}

bool iproto_dcon_is_minus_999_9(double real)
{
    return is_near(real, -999.9);
}

static bool stands_for_no_value(const uint8_t *text, size_t length, double real)
{
    return iproto_dcon_is_minus_999_9(real) || is_near(real, 9999.9) || is_near(real, -9999.9) ||
           is_spelt(text, length, "+9999") || is_spelt(text, length, "-0000");
}

iproto_status_t iproto_dcon_reply_value(const iproto_reply_t *reply, size_t index,
                                        iproto_value_t *value)
{
    const size_t count = iproto_dcon_count_values(reply);
    if (index >= count) {
        return count ? IPROTO_NOT_FOUND : IPROTO_BAD_ARGUMENT;
    }
    const bool hex = !iproto_dcon_is_sign(reply->body[1]);
    const uint8_t *text = reply->body + 1;
    size_t length = 0;
    for (size_t i = 0; i <= index; i++) {
        text += length;
        length = iproto_dcon_value_length(text, reply->length - (size_t)(text - reply->body), hex);
    }
    if (hex) {
        uint8_t bytes[IPROTO_DCON_HEX_DIGITS / 2U];
        iproto_hex_decode(bytes, text, sizeof bytes);
        const uint16_t word = iproto_get_be16(bytes);
        return iproto_value_from_words(value, &word, IPROTO_I16, IPROTO_ABCD, 0);
    }
    iproto_value_set_real(value, real_of(text, length));
    return stands_for_no_value(text, length, value->as.real) ? IPROTO_INVALID : IPROTO_OK;
}
