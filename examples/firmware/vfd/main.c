/* The frequency drive, in both forms of its protocol, at address 1 plus the DIP number. The relay
 * is closed while the motor turns, and input 0 is an external fault. */
#include "board.h"

#include <industrialproto/devices/drive_model.h>

#define SCAN_US 10000U
#define EXTERNAL_FAULT 14U

static iproto_drive_t model;

static void set_output(void *context, int32_t frequency)
{
    (void)context;
    board_set_relay(frequency != 0);
}

int main(void)
{
    const iproto_drive_config_t config = {
        .link = {.port = board_port(0), .listener = &iproto_listen_buffered},
        .storage = board_storage(),
        .set_output = set_output,
        .address = (uint8_t)(1U + board_read_dip()),
    };
    if (iproto_drive_init(&model, &config) != IPROTO_OK) {
        return 1;
    }
    for (;;) {
        uint32_t sleep_us = 0;
        if (board_read_inputs() & 1U) {
            iproto_drive_trip(&model, EXTERNAL_FAULT);
        }
        iproto_drive_poll(&model, &sleep_us);
        board_sleep(sleep_us < SCAN_US ? sleep_us : SCAN_US);
    }
}
