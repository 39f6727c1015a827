/* The MV110-8AC, with its measuring chain. */
#include "../support/instrument.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_instrument("mv110-8ac", 0.05, data, size);
    return 0;
}
