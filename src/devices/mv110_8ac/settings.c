/* The settings: their limits, their registers, and their place in storage. */
#include "../../core/bytes.h"
#include "model.h"

#define STORED_DEVICE 0x4D563841UL /* "MV8A" */
#define FLOAT_EXPONENT 0x7F80U     /* in the high word */

typedef iproto_mv110_settings_t settings_t;

#define FIELD(id, name, at, words, values, held, hash, sent, about, min, max, factory, member,     \
              key)                                                                                 \
    {offsetof(settings_t, member), 2 * (words) * (values), key, 2 * (words)},

static const iproto_field_t fields[] = {
    IPROTO_MV110_SETTINGS(FIELD) /* in the order of the rows */
    IPROTO_ARRAY_FIELD(15, settings_t, calibration.offset),
    IPROTO_ARRAY_FIELD(16, settings_t, calibration.gain),
};

#define LIMITS(id, name, at, words, values, held, hash, sent, about, min, max, ...) {min, max},

static const struct {
    uint16_t min;
    uint16_t max;
} limits[] = {IPROTO_MV110_SETTINGS(LIMITS)};

static bool is_float(unsigned row)
{
    return iproto_mv110_rows[row].type == IPROTO_F32;
}

/* Where in the struct the number lies that a register is, or is half of. */
static size_t offset_of(unsigned row, unsigned word)
{
    return fields[row].offset + 2U * (size_t)(is_float(row) ? word & ~1U : word);
}

uint16_t iproto_mv110_get_word(const settings_t *settings, unsigned row, unsigned word)
{
    const uint8_t *number = (const uint8_t *)settings + offset_of(row, word);
    uint32_t bits = 0;
    uint16_t value = 0;
    if (!is_float(row)) {
        iproto_bytes_move(&value, number, sizeof value);
        return value;
    }
    iproto_bytes_move(&bits, number, sizeof bits);
    return (uint16_t)(word % 2U ? bits : bits >> 16);
}

void iproto_mv110_put_word(settings_t *settings, unsigned row, unsigned word, uint16_t value)
{
    uint8_t *number = (uint8_t *)settings + offset_of(row, word);
    if (!is_float(row)) {
        iproto_bytes_move(number, &value, sizeof value);
        return;
    }
    const uint32_t other = iproto_mv110_get_word(settings, row, word ^ 1U);
    const uint32_t bits = word % 2U ? other << 16 | value : (uint32_t)value << 16 | other;
    iproto_bytes_move(number, &bits, sizeof bits);
}

bool iproto_mv110_word_is_valid(unsigned row, unsigned word, uint16_t value)
{
    if (is_float(row)) {
        return word % 2U != 0 || (value & FLOAT_EXPONENT) != FLOAT_EXPONENT;
    }
    return value >= limits[row].min && value <= limits[row].max;
}

#define FACTORY_1(value) value
#define FACTORY_8(value)                                                                           \
    {                                                                                              \
        value, value, value, value, value, value, value, value                                     \
    }
#define FACTORY(id, name, at, words, values, held, hash, sent, about, min, max, factory, member,   \
                key)                                                                               \
    .member = FACTORY_##values(factory),

const settings_t iproto_mv110_factory_settings = {
    .calibration.gain = {IPROTO_MV110_UNIT_GAIN, IPROTO_MV110_UNIT_GAIN, IPROTO_MV110_UNIT_GAIN},
    IPROTO_MV110_SETTINGS(FACTORY)};

static bool is_possible(const iproto_mv110_network_t *network)
{
    return network->parity == 0 || network->stop_bits == 0;
}

static bool is_valid_in(const settings_t *settings, unsigned row, unsigned word)
{
    return iproto_mv110_word_is_valid(row, word, iproto_mv110_get_word(settings, row, word));
}

iproto_status_t iproto_mv110_check(const settings_t *settings)
{
    for (unsigned row = 0; row < MV110_SETTING_COUNT; row++) {
        for (unsigned word = 0; word < iproto_mv110_row_words(&iproto_mv110_rows[row]); word++) {
            if (!is_valid_in(settings, row, word)) {
                return IPROTO_BAD_VALUE;
            }
        }
    }
    return is_possible(&settings->network) ? IPROTO_OK : IPROTO_CONFLICT;
}

static void mend(settings_t *settings, const settings_t *defaults)
{
    for (unsigned row = 0; row < MV110_SETTING_COUNT; row++) {
        for (unsigned word = 0; word < iproto_mv110_row_words(&iproto_mv110_rows[row]); word++) {
            if (!is_valid_in(settings, row, word)) {
                const size_t offset = offset_of(row, word);
                iproto_bytes_move((uint8_t *)settings + offset, (const uint8_t *)defaults + offset,
                                  fields[row].width);
            }
        }
    }
    if (!is_possible(&settings->network)) {
        settings->network.parity = defaults->network.parity;
        settings->network.stop_bits = defaults->network.stop_bits;
    }
}

static iproto_store_t store_of(const iproto_mv110_t *model)
{
    return (iproto_store_t){model->storage, fields, IPROTO_COUNT(fields), STORED_DEVICE};
}

void iproto_mv110_load(iproto_mv110_t *model, const settings_t *defaults)
{
    const iproto_store_t store = store_of(model);
    model->settings = *defaults;
    model->storage_status = iproto_model_load(&store, &model->settings);
    if (model->storage_status == IPROTO_OK) {
        mend(&model->settings, defaults);
    } else {
        model->settings = *defaults;
    }
}

iproto_status_t iproto_mv110_save(const iproto_mv110_t *model, const settings_t *settings)
{
    const iproto_store_t store = store_of(model);
    return iproto_model_save(&store, settings);
}
