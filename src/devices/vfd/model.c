/* Power-up and the main loop. */
#include "model.h"

#include "../../core/bytes.h"

#define DEFAULT_RAMP 1000U
#define RAMP_TICK_US 10000U
#define MIN_BAUD 1200U
#define MAX_BAUD 38400UL

static bool can_use(const iproto_line_t *line)
{
    for (uint32_t baud = MIN_BAUD; baud <= MAX_BAUD; baud *= 2U) {
        const iproto_line_t allowed = {.baud = baud, .parity = line->parity};
        if (iproto_line_equal(line, &allowed)) {
            return line->parity <= IPROTO_PARITY_ODD;
        }
    }
    return false;
}

static void add_service(iproto_drive_t *model, const iproto_server_protocol_t *protocol,
                        uint8_t address)
{
    model->services[model->server_config.service_count++] =
        (iproto_service_t){protocol, &model->map, &iproto_drive_options, address ? address : 1U, 0};
}

static void drive_output(iproto_drive_t *model)
{
    model->output = model->motor.frequency;
    if (model->set_output) {
        model->set_output(model->context, model->output);
    }
}

iproto_status_t iproto_drive_init(iproto_drive_t *model, const iproto_drive_config_t *config)
{
    if (config->address > IPROTO_VFD_MAX_ADDRESS || config->forms > IPROTO_DRIVE_BINARY) {
        return IPROTO_BAD_ARGUMENT;
    }
    if (!can_use(&config->link.line)) {
        return IPROTO_BAD_LINE_FORMAT;
    }
    iproto_bytes_clear(model, sizeof *model);
    model->storage = config->storage;
    model->set_output = config->set_output;
    model->context = config->context;
    model->motor.ramp = config->ramp ? config->ramp : DEFAULT_RAMP;
    model->map = iproto_drive_map(model);
    if (config->forms != IPROTO_DRIVE_BINARY) {
        add_service(model, &iproto_vfd_ascii_server, config->address);
    }
    if (config->forms != IPROTO_DRIVE_ASCII) {
        add_service(model, &iproto_vfd_server, config->address);
    }
    model->server_config.services = model->services;
    model->server_config.link = config->link;
    model->server_config.link.buffer = model->buffer;
    model->server_config.link.buffer_size = sizeof model->buffer;
    const iproto_status_t status = iproto_server_init(&model->server, &model->server_config);
    if (status != IPROTO_OK) {
        return status;
    }
    model->then_us = iproto_model_now_us(&model->server_config);
    drive_output(model);
    model->storage_status = iproto_drive_load(model, config->defaults);
    return IPROTO_OK;
}

void iproto_drive_catch_up(iproto_drive_t *model)
{
    const uint32_t elapsed_us = iproto_model_now_us(&model->server_config) - model->then_us;
    model->then_us += elapsed_us;
    iproto_drive_ramp(&model->motor, elapsed_us);
    if (model->output != model->motor.frequency) {
        drive_output(model);
    }
}

iproto_status_t iproto_drive_poll(iproto_drive_t *model, uint32_t *sleep_us)
{
    iproto_drive_catch_up(model);
    const iproto_status_t status = iproto_server_poll(&model->server, sleep_us);
    if (sleep_us && *sleep_us > RAMP_TICK_US &&
        model->motor.frequency != iproto_drive_goal(&model->motor)) {
        *sleep_us = RAMP_TICK_US;
    }
    return status;
}

void iproto_drive_trip(iproto_drive_t *model, uint16_t fault)
{
    if (fault != 0) {
        model->motor.fault = fault;
        iproto_drive_cut(&model->motor);
        iproto_drive_catch_up(model);
    }
}
