/* Internal: echo removal. It is linked only if a config names it, so it is called through here. */
#ifndef IPROTO_LINK_ECHO_H
#define IPROTO_LINK_ECHO_H

#include "base.h"

struct iproto_echo {
    /* The listener's, with the echo removed. */
    uint32_t (*listen)(iproto_link_t *link, iproto_frame_found_t *found);

    void (*sending)(iproto_link_t *link); /* before each write, and while the last bytes leave */
    void (*vacate)(iproto_link_t *link);  /* before the frame that was sent is written over */

    /* Whether these bytes, of which there must be as many as are owed, are the echo. */
    bool (*is_echo)(const iproto_link_t *link, const uint8_t *bytes);
};

/* The length of an echo that has yet to come, or 0. */
static inline unsigned iproto_echo_owed(const iproto_link_t *link)
{
    return link->either.echo.length;
}

static inline void iproto_echo_forget(iproto_link_t *link)
{
    link->either.echo.length = 0;
}

#endif
