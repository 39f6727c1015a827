/* The frequency drive. */
#include "../support/instrument.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_instrument("vfd", 500, data, size);
    return 0;
}
