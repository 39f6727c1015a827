#include "mv110_rig.h"

#include <math.h>
#include <string.h>

mv110_rig_t mv110;

void mv110_prepare(const iproto_listener_t *listener)
{
    rig_init(listener);
    memset(mv110.memory, 0xFF, sizeof mv110.memory);
    iproto_sim_flash_init(&mv110.flash, mv110.memory, sizeof mv110.memory / 2);
    mv110.defaults = iproto_mv110_factory_settings;
    mv110.config = (iproto_mv110_config_t){
        .link = rig.link, .storage = &mv110.flash.storage, .defaults = &mv110.defaults};
}

static uint32_t poll_model(void *model)
{
    uint32_t sleep_us = 0;
    return iproto_mv110_poll(model, &sleep_us) == IPROTO_OK ? sleep_us : IPROTO_FOREVER;
}

void mv110_boot(void)
{
    assert_status(iproto_mv110_init(&mv110.model, &mv110.config), IPROTO_OK);
    rig.subject.task = poll_model;
    rig.subject.task_context = &mv110.model;
}

void mv110_feed(double level, unsigned count)
{
    int32_t samples[IPROTO_MV110_CHANNELS];
    for (size_t i = 0; i < IPROTO_COUNT(samples); i++) {
        samples[i] = isnan(level) ? IPROTO_MV110_NO_SAMPLE : (int32_t)lround(level * 1e6);
    }
    while (count-- > 0) {
        iproto_mv110_feed(&mv110.model, samples);
    }
}

bytes_t with_rtu_crc(bytes_t payload)
{
    unsigned crc = 0xFFFF;
    for (size_t bit = 0; bit < 8 * payload.length; bit++) {
        crc = crc >> 1 ^ ((crc ^ payload.data[bit / 8] >> bit % 8) & 1 ? 0xA001 : 0);
    }
    const uint8_t tail[] = {(uint8_t)crc, (uint8_t)(crc >> 8)};
    return joined(payload, bytes_of(tail, sizeof tail));
}

void mv110_read(uint16_t address, uint16_t count, uint16_t *words)
{
    const uint8_t request[] = {16, 3, (uint8_t)(address >> 8), (uint8_t)address, 0, (uint8_t)count};
    rig_send(with_rtu_crc(bytes_of(request, sizeof request)));
    const bytes_t reply = rig_receive();
    ck_assert_uint_eq(reply.length, 5 + 2 * (size_t)count);
    for (size_t i = 0; i < count; i++) {
        words[i] = (uint16_t)(reply.data[3 + 2 * i] << 8 | reply.data[4 + 2 * i]);
    }
}

uint16_t mv110_register(uint16_t address)
{
    uint16_t word = 0;
    mv110_read(address, 1, &word);
    return word;
}

uint16_t mv110_status(unsigned channel)
{
    return mv110_register((uint16_t)(0x118 + channel));
}

double mv110_value(unsigned channel)
{
    uint16_t words[2];
    mv110_read((uint16_t)(0x120 + 3 * channel), 2, words);
    return iproto_get_f32(words, IPROTO_ABCD);
}
