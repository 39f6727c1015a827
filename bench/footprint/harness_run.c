#include "harness.h"

static iproto_client_t client;

const iproto_reply_t *run(iproto_request_t *request)
{
    return iproto_client_run(&client, request, NULL) == IPROTO_OK ? iproto_client_reply(&client)
                                                                  : NULL;
}

void run_client(const iproto_client_config_t *config)
{
    static iproto_request_t request;
    iproto_client_init(&client, config);
    for (;;) {
        exchange(&request);
    }
}
