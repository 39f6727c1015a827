/* All eight panel meters. */
#include "../support/instrument.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_instrument("ea3020", 4, data, size);
    return 0;
}
