#include <industrialproto/devices/svc35d_model.h>

/* A power of two, so that the pattern runs on across the clock's wrap. */
#define STEP_SHIFT 20U

uint16_t iproto_svc35d_synthetic_inputs(uint32_t now_us)
{
    return (uint16_t) ~(1U << (unsigned)((now_us >> STEP_SHIFT) % IPROTO_SVC35D_INPUTS));
}
