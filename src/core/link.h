/* Internal: the link as its listeners and its roles (server, client, monitor) see it. */
#ifndef IPROTO_CORE_LINK_H
#define IPROTO_CORE_LINK_H

#include <industrialproto/link.h>

/* The most reads or judgements in one poll. */
#define IPROTO_LINK_STEPS 64U

enum { IPROTO_LINK_LISTENING, IPROTO_LINK_WAITING, IPROTO_LINK_SENDING };

/* Each role's struct starts with its link, and its config with the link's. */
enum { IPROTO_ROLE_SERVER, IPROTO_ROLE_CLIENT, IPROTO_ROLE_MONITOR };

/* Gives the framings to listen for, and NULL past the last. */
typedef const iproto_framing_t *iproto_framing_at_fn(const iproto_link_t *link, size_t index);

struct iproto_listener {
    /* Returns true with a sound frame at the start of the buffer, and `framing` and `frame_length`
     * set. Otherwise sets `sleep_us`. */
    bool (*listen)(iproto_link_t *link);

    /* Returns the silence so far before a reply. The reply must not start while a byte is held,
     * and is withheld for good by setting `state`. */
    uint32_t (*await_turn)(iproto_link_t *link);

    /* Timed, and optional: the length of a frame that fills the burst but for stray bytes, which
     * it has moved to the start of the buffer; or 0. */
    size_t (*rescue)(iproto_link_t *link, size_t first);

    const iproto_finder_t *finder;
    bool timed;
};

typedef enum { IPROTO_SEARCH_WAITS, IPROTO_SEARCH_GOES_ON, IPROTO_SEARCH_FOUND } iproto_search_t;

struct iproto_finder {
    /* Judges one candidate, after `quiet_us` of silence. If it waits, it sets `sleep_us` and
     * leaves room for another byte. */
    iproto_search_t (*search)(iproto_link_t *link, uint32_t quiet_us);

    /* Timed: drops the held byte if it merely trails the request being answered. */
    bool (*drop_trailer)(iproto_link_t *link);
};

struct iproto_echo {
    void (*expect)(iproto_link_t *link); /* the frame in the buffer is about to be sent */
    bool (*absorb)(iproto_link_t *link); /* reads the echo; true while the buffer is needed */
    bool (*claims)(iproto_link_t *link); /* the frame just found is the echo after all */
};

static inline uint8_t *iproto_link_frame(const iproto_link_t *link)
{
    return (uint8_t *)link->config->buffer + 1;
}

static inline size_t iproto_link_capacity(const iproto_link_t *link)
{
    return link->config->buffer_size - 1U;
}

static inline uint32_t iproto_link_now(const iproto_link_t *link)
{
    const iproto_port_t *port = link->config->port;
    return port->now_us(port->context);
}

/* A time from a config, in which 0 means the default. */
static inline uint32_t iproto_link_option_us(uint32_t option_us, uint32_t default_us)
{
    if (option_us == 0) {
        return default_us;
    }
    return option_us == IPROTO_NO_DELAY ? 0 : option_us;
}

/* The least time between the ends of two bytes that puts them in different frames. */
static inline uint32_t iproto_link_end_us(const iproto_link_t *link,
                                          const iproto_framing_t *framing)
{
    return framing->gap_us ? framing->gap_us + link->character_us + 1U : link->t35_us;
}

/* The silence that ends every frame whose framing does not allow a longer. */
static inline uint32_t iproto_link_gap_us(const iproto_link_t *link)
{
    const uint32_t buffered_us = 50000UL;
    const iproto_link_config_t *config = link->config;
    return config->listener->timed || config->gap_us || link->end_us > buffered_us ? link->end_us
                                                                                   : buffered_us;
}

/* link.c */

/* Clears the link, and sets it to the config's line format and to the framings. */
iproto_status_t iproto_link_init(iproto_link_t *link, const iproto_link_config_t *config,
                                 iproto_framing_at_fn *framing_at);

/* Takes up a change in the framings or the line format. The port is told only if `apply`. */
iproto_status_t iproto_link_tune(iproto_link_t *link, const iproto_line_t *line, bool apply);

void iproto_link_trace(const iproto_link_t *link, iproto_trace_event_t event, const uint8_t *bytes,
                       size_t length);

/* judge.c */

/* A verdict, from a framing of either kind. */
int iproto_link_judge(const iproto_link_t *link, const iproto_framing_t *framing,
                      const iproto_candidate_t *candidate);

/* link_receive.c */

/* Reads a byte ahead if there is one. Returns the silence from the last byte until that one, or
 * until now. A damaged byte counts as an endless silence, since no frame can span it. */
uint32_t iproto_link_peek(iproto_link_t *link);

/* Drops the byte that was read ahead. */
void iproto_link_drop_held(iproto_link_t *link);

/* Appends the byte that was read ahead. There must be room. */
static inline void iproto_link_take_held(iproto_link_t *link)
{
    iproto_link_frame(link)[link->length++] = link->held;
    link->holding = false;
    link->last_us = link->arrival.time_us;
}

/* Forgets what the buffer holds. */
void iproto_link_empty(iproto_link_t *link);

/* Drops what waits in the port, within the bounds of one poll, and returns the silence since.
 * A byte is left held if there is more. */
uint32_t iproto_link_drain(iproto_link_t *link);

/* Drops all received bytes. */
void iproto_link_flush(iproto_link_t *link);

/* Asks the port for bytes, and sets `arrival`. No byte may be held. A damaged one is held rather
 * than returned. */
size_t iproto_link_read(iproto_link_t *link, uint8_t *data, size_t capacity);

/* As a listener's `listen`, with the echo removed and the frame traced. */
static inline bool iproto_link_listen(iproto_link_t *link)
{
    const iproto_link_config_t *config = link->config;
    if ((link->echo_length && config->echo->absorb(link)) || !config->listener->listen(link)) {
        return false;
    }
    link->sleep_us = 0;
    if (link->echo_length && config->echo->claims(link)) {
        return false;
    }
    iproto_link_trace(link, IPROTO_TRACE_RECEIVED, iproto_link_frame(link), link->frame_length);
    return true;
}

/* link_send.c */

/* Seals the payload in the buffer with `framing`, to be sent when its turn comes. */
void iproto_link_send(iproto_link_t *link, size_t payload_length);

/* The silence to keep before the frame, which is `marked_us` if it marks its own start. */
static inline uint32_t iproto_link_silence_us(const iproto_link_t *link, uint32_t marked_us)
{
    return iproto_link_option_us(link->config->silence_us,
                                 link->framing->finder ? marked_us
                                                       : iproto_link_end_us(link, link->framing));
}

/* Starts the frame or moves it on its way, and sets `sleep_us`. It has gone when the link is
 * listening. */
void iproto_link_transmit(iproto_link_t *link);

/* Frees the line, and goes back to listening. */
static inline void iproto_link_release(iproto_link_t *link)
{
    const iproto_port_t *port = link->config->port;
    if (port->set_driver) {
        port->set_driver(port->context, false);
    }
    link->state = IPROTO_LINK_LISTENING;
    link->last_us = port->now_us(port->context);
}

#endif
