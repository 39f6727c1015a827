#include "vfd_rig.h"

#include <stdio.h>

vfd_form_t vfd_form;

void vfd_rig_init(int way)
{
    static const vfd_form_t forms[VFD_FORMS] = {
        {false, &iproto_vfd_server, &iproto_vfd_client},
        {true, &iproto_vfd_ascii_server, &iproto_vfd_ascii_client},
    };
    vfd_form = forms[way % VFD_FORMS];
    rig_init(listeners[way / VFD_FORMS]);
}

bytes_t vfd_in_form(bytes_t frame)
{
    bytes_t digits = {.length = 2 * frame.length};
    for (size_t i = 0; i < frame.length; i++) {
        snprintf((char *)digits.data + 2 * i, 3, "%02X", frame.data[i]);
    }
    return vfd_form.ascii ? digits : frame;
}
