/* The rig, in either form of the drive's protocol. */
#ifndef TESTS_VFD_RIG_H
#define TESTS_VFD_RIG_H

#include "rig.h"

#include <industrialproto/vfd.h>

/* For loop tests: each form in each way to listen. The first two are one of each form. */
#define VFD_FORMS 2
#define VFD_WAYS (VFD_FORMS * LISTENER_COUNT)

typedef struct {
    bool ascii;
    const iproto_server_protocol_t *server;
    const iproto_client_protocol_t *client;
} vfd_form_t;

extern vfd_form_t vfd_form;

void vfd_rig_init(int way);

/* A frame in the chosen form, from its bytes or from hex digits. */
bytes_t vfd_in_form(bytes_t frame);
#define wire(digits) vfd_in_form(hex(digits))

#endif
