/* The models whose work is to keep time: the SVC-35D and the drive. */
#include "harness.h"

#include <industrialproto/devices/drive.h>
#include <industrialproto/devices/drive_model.h>
#include <industrialproto/devices/svc35d.h>
#include <industrialproto/devices/svc35d_model.h>

static iproto_svc35d_t module;
static iproto_drive_t drive;

static iproto_status_t poll_module(uint32_t *sleep_us)
{
    return iproto_svc35d_poll(&module, sleep_us);
}

static iproto_status_t poll_drive(uint32_t *sleep_us)
{
    return iproto_drive_poll(&drive, sleep_us);
}

static void svc35d(void)
{
    const iproto_svc35d_config_t config = {.link = model_link()};
    CHECK_OK(iproto_svc35d_init(&module, &config));
    ANSWERS(poll_module, "20 20 06 81 00 63 A2 00 F0 43", "20 20 06 81 00 63 A2 00 F0 43");
    iproto_svc35d_set_inputs(&module, 0x8001);
    pass_time(poll_module, 98000000UL);
    ANSWERS(poll_module, "01 04 00 00 00 01 31 CA", "01 04 02 00 00 B9 30");
    pass_time(poll_module, 1000000UL);
    ANSWERS(poll_module, "01 02 00 00 00 10 79 C6", "01 02 02 01 80 B9 88");
}

static void note_output(void *context, int32_t frequency)
{
    *(int32_t *)context = frequency;
}

static void ramp(void)
{
    int32_t output = 1;
    const iproto_drive_config_t config = {
        .link = model_link(), .set_output = note_output, .context = &output, .ramp = 40000UL};
    CHECK_OK(iproto_drive_init(&drive, &config));
    ANSWERS(poll_drive, "2D 01 FF 0F 00 00 07 12 40 9C 15", "2D 01 FF 0F 00 00 03 00 00 00 DF");
    ANSWERS(poll_drive, "2D 01 FF 0F 00 00 27 10 00 00 EB", "2D 01 FF 0F 00 00 09 82 00 00 57");
    pass_time(poll_drive, 300000UL);
    CHECK(output < -19000 && output > -21000);
    pass_time(poll_drive, 600000UL);
    ANSWERS(poll_drive, "2D 01 FF 0F 00 00 07 00 00 00 DB", "2D 01 FF 0F 00 00 09 00 40 9C 09");
}

void run_vectors(void)
{
    svc35d();
    ramp();
}
