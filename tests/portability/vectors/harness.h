/* Checks, and exchanges of literal frames with a server and a client. */
#ifndef VECTORS_HARNESS_H
#define VECTORS_HARNESS_H

#include <industrialproto/client.h>
#include <industrialproto/server.h>

/* Each program defines this. It is run once for each way to listen. */
void run_vectors(void);
extern const iproto_listener_t *listener;

#define CHECK(condition) check(condition, __LINE__)
#define CHECK_OK(status) CHECK((status) == IPROTO_OK)
void check(bool passed, int line);

/* Bytes are written in hex with a space between them, or else as TEXT("..."). */
#define TEXT(characters) "=" characters
#define CHECK_BYTES(data, length, wanted) check_bytes(data, length, wanted, __LINE__)
void check_bytes(const uint8_t *data, size_t length, const char *wanted, int line);
size_t parse_bytes(uint8_t *data, const char *written);

/* Whether a real is within a float's precision of what is wanted. */
bool near(double value, double wanted);

/* A map over `cells`, the same for every table; each address is taken modulo their number. Bits are
 * packed in them. From REFUSED_ADDRESS on, there are no such addresses. */
#define CELLS 128U
#define REFUSED_ADDRESS 0xF000U
extern uint16_t cells[CELLS];
extern const iproto_map_t cell_map;

/* The service must give this answer, "" for none, to this frame. */
#define SERVES(service, asked, answer) serves(service, asked, answer, __LINE__)
void serves(const iproto_service_t *service, const char *asked, const char *answer, int line);

/* The same; and a client must send `request` as this frame, and end with `status` when it is given
 * this answer, which it leaves in `reply`. */
#define EXCHANGE(service, asked, answer, status) exchange(service, asked, answer, status, __LINE__)
void exchange(const iproto_service_t *service, const char *asked, const char *answer,
              iproto_status_t status, int line);
extern iproto_request_t request;
extern iproto_reply_t reply;

/* For an instrument's model: a link, whose clock then runs on from call to call. */
iproto_link_config_t model_link(void);
typedef iproto_status_t poll_fn(uint32_t *sleep_us);

/* Polls for this long. */
void pass_time(poll_fn *poll, uint32_t duration_us);

/* The model must give this answer to this frame within 200 ms, which then have passed. */
#define ANSWERS(poll, asked, answer) answers(poll, asked, answer, __LINE__)
void answers(poll_fn *poll, const char *asked, const char *answer, int line);

#endif
