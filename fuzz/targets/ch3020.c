/* Every variant of the CH3020. */
#include "../support/instrument.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_instrument("ch3020-1-4", 4, data, size);
    return 0;
}
