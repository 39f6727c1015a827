#include "harness.h"

#include <industrialproto/vfd.h>

enum { CONTROL = 16, SETPOINT, STATUS, FREQUENCY, FAULT };

static const iproto_binding_t bindings[] = {
    {.key = 0, .count = 16},
    {.key = IPROTO_VFD_KEY_CONTROL, .address = CONTROL, .count = 5},
};
static const iproto_vfd_options_t options = {.bindings = bindings,
                                             .binding_count = IPROTO_COUNT(bindings)};
static const iproto_service_t binary = {&iproto_vfd_server, &cell_map, &options, 31, 1};
static const iproto_service_t ascii = {&iproto_vfd_ascii_server, &cell_map, &options, 31, 1};

void run_vectors(void)
{
    const uint16_t run = IPROTO_VFD_CONTROL | IPROTO_VFD_STW_FORWARD | IPROTO_VFD_STW_SETPOINT;
    iproto_vfd_message_t message;
    cells[STATUS] = 0x8201;
    cells[FREQUENCY] = 40000;
    cells[FAULT] = 11;
    CHECK_OK(iproto_vfd_request_write(&request, &iproto_vfd_client, 31, 10, 0xFEDC, false));
    EXCHANGE(&binary, "2D 1F 0A 20 DC FE 07 00 00 00 3D", "2D 1F 0A 20 DC FE 01 82 40 9C 65",
             IPROTO_OK);
    CHECK(cells[10] == 0xFEDC);
    CHECK_OK(iproto_vfd_request_fault(&request, &iproto_vfd_ascii_client, 31));
    EXCHANGE(&ascii, TEXT("2D1FFF8F00000700000045"), TEXT("2D1FFF8F0B000182409C16"), IPROTO_OK);
    if (reply.body) {
        iproto_vfd_unpack(&message, reply.body);
        CHECK(message.command == 8 && message.parameter == 0xFFF && message.value == 11);
        CHECK(message.word == 0x8201 && message.frequency == 40000);
    }
    CHECK_OK(iproto_vfd_request_control(&request, &iproto_vfd_client, 31, run, 50000));
    EXCHANGE(&binary, "2D 1F FF 0F 00 00 17 12 50 C3 54", "2D 1F FF 0F 00 00 01 82 40 9C 9D",
             IPROTO_OK);
    CHECK(cells[CONTROL] == 0x1217 && cells[SETPOINT] == 50000);
    CHECK_OK(iproto_vfd_request_read(&request, &iproto_vfd_client, 31, 0x7FF));
    EXCHANGE(&binary, "2D 1F FF 17 00 00 07 00 00 00 DD", "2D 1F FF 77 04 00 01 82 40 9C E1",
             IPROTO_REFUSED);
    CHECK(reply.code == IPROTO_VFD_NO_SUCH_PARAMETER);
}
