/* Internal: what the blocking calls, the dialer and the host parts need of the client. */
#ifndef IPROTO_CORE_CLIENT_H
#define IPROTO_CORE_CLIENT_H

#include <industrialproto/client.h>

/* Sleeps in the port's `wait`, if it has one. */
void iproto_client_sleep(const iproto_client_t *client, uint32_t sleep_us);

/* Returns true once the pause before the request has passed; until then, sets the sleep. */
bool iproto_client_has_rested(iproto_client_t *client);

/* Queues the request afresh, without using up a retry. */
void iproto_client_restart_attempt(iproto_client_t *client);

/* Moves a pending request on, and returns its status as if no port could be lost. */
iproto_status_t iproto_client_step(iproto_client_t *client);

/* Turns a step's status into IPROTO_PORT_LOST, if the port was lost before an answer counted. */
iproto_status_t iproto_client_mind_loss(iproto_client_t *client, iproto_status_t status);

/* Whether the port has gone away since the last request. Ask before a write, which is never
 * repeated and so must not be what finds that out. Drops what waits in the port. False with a
 * dialer, which sees to it itself. */
bool iproto_client_was_lost_while_idle(iproto_client_t *client);

#endif
