/* The input timers. */
#include "model.h"

#define SECOND_US 1000000UL

uint32_t iproto_svc35d_time_inputs(iproto_svc35d_t *model, uint32_t elapsed_us)
{
    const uint32_t delay_us = (uint32_t)(model->settings.timer * SECOND_US);

    /* A type bit of 0 delays a change to 1, and the other way round. */
    const uint16_t delayed =
        (uint16_t)((model->present ^ model->shown) & (model->present ^ model->settings.timer_type));
    uint32_t due_us = IPROTO_FOREVER;
    for (size_t i = 0; i < IPROTO_SVC35D_INPUTS; i++) {
        uint32_t *lasted_us = &model->lasted_us[i];
        if (iproto_get_bit(&delayed, i) && *lasted_us < delay_us &&
            elapsed_us < delay_us - *lasted_us) {
            *lasted_us += elapsed_us;
            due_us = delay_us - *lasted_us < due_us ? delay_us - *lasted_us : due_us;
        } else {
            *lasted_us = 0;
            iproto_put_bit(&model->shown, i, iproto_get_bit(&model->present, i));
        }
    }
    return due_us;
}
