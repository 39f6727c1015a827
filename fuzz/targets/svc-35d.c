/* The SVC-35D, across its change of protocol and the wrap of its clock. */
#include "../support/instrument.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_instrument("svc-35d", 500, data, size);
    return 0;
}
