/* A virtual bus with two nodes: the code under test, and a peer that the test plays by hand. */
#ifndef TESTS_RIG_H
#define TESTS_RIG_H

#include "testing.h"

#include <industrialproto/client.h>
#include <industrialproto/hal_sim.h>
#include <industrialproto/server.h>

/* For tcase_add_loop_test(tests, test, 0, LISTENER_COUNT), with listeners[_i]. */
#define LISTENER_COUNT 3
extern const iproto_listener_t *const listeners[LISTENER_COUNT];

typedef struct {
    iproto_sim_bus_t bus;
    iproto_sim_node_t subject;
    iproto_sim_node_t peer;
    iproto_counters_t counters;
    uint16_t buffer[IPROTO_BUFFER_WORDS(2 * IPROTO_MAX_FRAME)];

    /* Filled in by rig_init for the subject's port. Change it before starting a role. */
    iproto_link_config_t link;

    iproto_server_config_t server_config;
    iproto_server_t server;
    iproto_client_config_t client_config;
    iproto_client_t client;

    /* When the subject's latest frame began and ended, and when the peer's last byte ended. */
    uint32_t subject_start_us;
    uint32_t subject_end_us;
    uint32_t peer_end_us;

    /* See rig_script. */
    struct {
        bytes_t request;
        bytes_t reply;
    } script[80];
    size_t script_length;
    size_t script_position;
    bytes_t heard;
} rig_t;

/* Each test runs in a process of its own, so one rig serves. */
extern rig_t rig;

/* The clock starts shortly before it wraps. */
void rig_init(const iproto_listener_t *listener);

/* Sets the line format of rig.link and of the peer. */
void rig_set_line(iproto_line_t line);

/* Runs rig.server on the subject. Other fields of rig.server_config may be set beforehand. */
void rig_serve(const iproto_service_t *services, size_t count);

/* Initialises rig.client on the subject. Likewise with rig.client_config. */
void rig_start_client(void);

void rig_wait_us(uint32_t duration_us);

/* The peer sends, and time passes until the last byte has gone. */
void rig_send(bytes_t bytes);

/* What the peer has received by the time that the line has been quiet for 80 ms. */
bytes_t rig_receive(void);

#define assert_exchange(request, reply)                                                            \
    do {                                                                                           \
        rig_send(request);                                                                         \
        assert_bytes(rig_receive(), reply);                                                        \
    } while (0)

#define assert_silence(request) assert_exchange(request, hex(""))

/* Has the peer play a device for blocking calls: it fails the test unless this is the next
 * request, and answers 4 characters later with `reply`, which may be empty. */
void rig_script(bytes_t request, bytes_t reply);

#define assert_script_done() ck_assert_uint_eq(rig.script_position, rig.script_length)

#endif
