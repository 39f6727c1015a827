/* What these programs share: a virtual bus with a master on it, and a way to check themselves. */
#ifndef EXAMPLE_BENCH_H
#define EXAMPLE_BENCH_H

#include <industrialproto/client.h>
#include <industrialproto/hal_sim.h>
#include <industrialproto/server.h>
#include <stdio.h>
#include <stdlib.h>

#define EXPECT(condition) expect(condition, #condition)
#define EXPECT_OK(call) expect((call) == IPROTO_OK, #call)

static inline void expect(bool holds, const char *what)
{
    if (!holds) {
        fprintf(stderr, "failed: %s\n", what);
        exit(1);
    }
}

typedef struct bench {
    iproto_sim_bus_t bus;
    iproto_sim_node_t master;
    iproto_client_config_t config;
    iproto_client_t client;
    uint16_t buffer[IPROTO_BUFFER_WORDS(IPROTO_MAX_FRAME)];
} bench_t;

static inline void bench_init(bench_t *bench, const iproto_listener_t *listener)
{
    iproto_sim_bus_init(&bench->bus, 0);
    iproto_sim_attach(&bench->bus, &bench->master);
    bench->config = (iproto_client_config_t){.link = {.port = &bench->master.port,
                                                      .listener = listener,
                                                      .buffer = bench->buffer,
                                                      .buffer_size = sizeof bench->buffer}};
    EXPECT_OK(iproto_client_init(&bench->client, &bench->config));
}

/* One turn of a firmware's main loop. The bus calls it while the master waits. */
static inline uint32_t bench_poll_server(void *server)
{
    uint32_t sleep_us = 0;
    EXPECT_OK(iproto_server_poll(server, &sleep_us));
    return sleep_us;
}

/* Connects a device's node, whose port the server is to be given. */
static inline void bench_attach(bench_t *bench, iproto_sim_node_t *node, iproto_server_t *server)
{
    iproto_sim_attach(&bench->bus, node);
    node->task = bench_poll_server;
    node->task_context = server;
}

#endif
