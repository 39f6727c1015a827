/* A libFuzzer target for a map of your own. */
#include <industrialproto/hal_sim_fuzz.h>
#include <industrialproto/modbus.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

extern const iproto_map_t device_map;
extern uint16_t device_setpoints[8];

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const iproto_service_t rtu = {.protocol = &iproto_rtu_server, .map = &device_map, .address = 1};
    const iproto_sim_fuzz_t fuzz = {&rtu, 1, device_setpoints, sizeof device_setpoints};
    memset(device_setpoints, 0, sizeof device_setpoints); /* so that each input repeats alone */
    const char *broken = iproto_sim_fuzz(&fuzz, data, size);
    if (broken) {
        (void)fprintf(stderr, "broken property: %s\n", broken);
        abort();
    }
    return 0;
}
