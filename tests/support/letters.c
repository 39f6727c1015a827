#include "letters.h"

bytes_t letters(const char *digits)
{
    const bytes_t body = hex(digits);
    bytes_t frame = text("#");
    for (size_t i = 0; i < body.length; i++) {
        frame.data[frame.length++] = (uint8_t)('G' + body.data[i] / 16);
        frame.data[frame.length++] = (uint8_t)('G' + body.data[i] % 16);
    }
    return joined(frame, text("\r"));
}
