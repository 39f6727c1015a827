/* Internal: the layout of a frame. */
#ifndef IPROTO_VFD_FRAME_H
#define IPROTO_VFD_FRAME_H

#include <industrialproto/vfd.h>

/* Offsets in an opened frame, of either form. */
enum { VFD_START, VFD_ADDRESS, VFD_BODY };

#define VFD_PAYLOAD_LENGTH (1U + IPROTO_VFD_BODY_LENGTH)
#define VFD_UNUSED_ADDRESS_BITS 0x60U
#define VFD_STEPS_PER_HERTZ 100.0

/* A read's PWE means nothing to a drive. With this in it, a copy of the read is its echo. */
#define VFD_ECHO_PROBE 0xFFFFU

static inline bool iproto_vfd_names_parameter(unsigned command)
{
    return command == IPROTO_VFD_READ || command == IPROTO_VFD_WRITE || command == IPROTO_VFD_SAVE;
}

static inline bool iproto_vfd_is_request(unsigned command)
{
    return iproto_vfd_names_parameter(command) || command == IPROTO_VFD_NOTHING ||
           command == IPROTO_VFD_READ_FAULT;
}

#endif
