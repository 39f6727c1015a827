#include "plant.h"

#include <industrialproto/gateway.h>
#include <string.h>

#define CLIENTS 64

/* A client's socket, as the gateway sees it. */
typedef struct {
    iproto_port_t port;
    bytes_t sent;
    bytes_t received;
    size_t taken;
    size_t window; /* the most that may lie unread */
    bool finished; /* it sends no more */
    bool gone;
} peer_t;

static peer_t peers[CLIENTS];
static points_t points[4];
static iproto_gateway_unit_t units[4];
static iproto_gateway_connection_t connections[CLIENTS];
static iproto_gateway_config_t config;
static iproto_gateway_t gateway;
static char order[400];

static int read_peer(void *context, uint8_t *data, size_t capacity, iproto_arrival_t *arrival)
{
    peer_t *peer = context;
    const size_t left = peer->sent.length - peer->taken;
    const size_t count = left < capacity ? left : capacity;
    (void)arrival;
    memcpy(data, peer->sent.data + peer->taken, count);
    peer->taken += count;
    return count == 0 && (peer->finished || peer->gone) ? -1 : (int)count;
}

static int write_peer(void *context, const uint8_t *data, size_t length)
{
    peer_t *peer = context;
    const size_t room = peer->window - peer->received.length;
    const size_t count = length < room ? length : room;
    if (peer->gone) {
        return -1;
    }
    peer->received = joined(peer->received, bytes_of(data, count));
    if (count > 0 && strlen(order) + 1 < sizeof order) {
        order[strlen(order)] = (char)('0' + (peer - peers));
    }
    return (int)count;
}

static void connect_peer(size_t i)
{
    peers[i] = (peer_t){.port = {.context = &peers[i], .read = read_peer, .write = write_peer},
                        .window = 1000};
    connections[i].port = &peers[i].port;
}

static void add(uint8_t number, const char *target, const char *names)
{
    points_t *own = &points[config.unit_count];
    plant_points(own, target, names);
    units[config.unit_count++] =
        (iproto_gateway_unit_t){number, &own->target, own->items, own->count};
}

static iproto_status_t init(void)
{
    config.client = &rig.client;
    config.units = units;
    config.connections = connections;
    config.connection_count = CLIENTS;
    config.reopen = plant_reopen;
    return iproto_gateway_init(&gateway, &config);
}

static void start(void)
{
    assert_status(init(), IPROTO_OK);
    connect_peer(0);
}

static void run_for(uint32_t duration_ms)
{
    const uint64_t end_us = iproto_sim_elapsed_us(&rig.bus) + duration_ms * 1000ULL;
    for (unsigned polls = 0; iproto_sim_elapsed_us(&rig.bus) < end_us; polls++) {
        const uint64_t left_us = end_us - iproto_sim_elapsed_us(&rig.bus);
        uint32_t sleep_us = 0;
        ck_assert(iproto_gateway_poll(&gateway, &sleep_us) == IPROTO_OK && polls < 100000);
        plant_sleep(sleep_us < left_us ? sleep_us : (uint32_t)left_us);
    }
}

/* The unit and the PDU, behind a header with the transaction identifier 1234. */
static bytes_t framed(const char *digits)
{
    bytes_t frame = joined(hex("1234 0000 0000"), hex(digits));
    frame.data[5] = (uint8_t)(frame.length - 6);
    return frame;
}

static void say(size_t i, bytes_t bytes)
{
    peers[i].sent = joined(peers[i].sent, bytes);
}

static bytes_t ask(const char *request)
{
    peers[0].received.length = peers[0].sent.length = peers[0].taken = 0;
    say(0, framed(request));
    run_for(1000);
    return peers[0].received;
}

#define assert_answer(request, reply) assert_bytes(ask(request), framed(reply))

/* The gateway answers, and the bus stays silent. */
#define assert_refusal(request, reply)                                                             \
    do {                                                                                           \
        const size_t before = plant_sent.count;                                                    \
        assert_answer(request, reply);                                                             \
        ck_assert_uint_eq(plant_sent.count, before);                                               \
    } while (0)

static instrument_t *start_with_a_modbus_device(void)
{
    plant_init(&iproto_listen_buffered);
    instrument_t *device = plant_add("modbus 1 rtu", "hr:0=7");
    add(9, "modbus 1 rtu", "");
    start();
    return device;
}

START_TEST(points_are_floats_in_order_read_afresh_and_only_as_asked)
{
    plant_init(listeners[_i]);
    instrument_t *meter = plant_add("eb3020 3 ft12", "signal=220 ratio=1");
    plant_add("mv110-8ac 16 rtu", "ch2.In-t=1 ch2.signal=20 ch2.dP=2");
    add(3, "eb3020 3 ft12", "ratio U");
    add(0, "mv110-8ac 16 owen", "ch2 ch1 ch2.dP");
    start();
    assert_answer("03 03 0000 0004", "03 03 08 3F800000 435C0000");
    assert_answer("00 04 0000 0006", "00 04 0C 42C80000 7FC00000 40000000");
    plant_set(meter, "signal=110");
    run_for(1500);
    plant_sent.count = 0;
    assert_answer("03 04 0002 0002", "03 04 04 42DC0000");
    ck_assert_uint_eq(plant_sent.count, 1);
    assert_bytes(plant_sent.last, hex("10 03 55 00 00 00 58 16"));
}
END_TEST

START_TEST(neighbours_share_a_request_and_a_huge_value_is_infinite)
{
    plant_init(&iproto_listen_buffered);
    plant_add("modbus 1 rtu", "hr:0:f64=1e300 hr:4:f64=-1e300 hr:8:i16=-2");
    add(1, "modbus 1 rtu", "hr:8:i16 hr:0:f64 hr:4:f64");
    start();
    assert_answer("01 03 0000 0006", "01 03 0C C0000000 7F800000 FF800000");
    ck_assert_uint_eq(plant_sent.count, 1);
}
END_TEST

static const char *const refusals[][2] = {
    {"02 03 0000 0002", "02 83 0A"},
    {"01 03 0001 0002", "01 83 02"},
    {"01 03 0000 0001", "01 83 02"},
    {"01 04 0000 0003", "01 84 02"},
    {"01 03 0002 0004", "01 83 02"},
    {"01 03 FFFE 0004", "01 83 02"},
    {"01 03 0000 0000", "01 83 03"},
    {"01 03 0000 007E", "01 83 03"},
    {"01 03", "01 83 03"},
    {"01 03 0000 0002 00", "01 83 03"},
    {"01 01 0000 0001", "01 81 01"},
    {"01 06 0000 0001", "01 86 01"},
    {"01 10 0000 0002 04 3F800000", "01 90 01"},
    {"09 05 0000 FF00", "09 85 01"},
    {"09 06 0000 0001", "09 86 01"},
    {"09 0F 0000 0001 01 01", "09 8F 01"},
    {"09 10 0000 0001 02 0001", "09 90 01"},
    {"09 16 0000 0000 0001", "09 96 01"},
    {"09 17 0000 0001 0000 0001 02 0001", "09 97 01"},
    {"09 08 0001 0000", "09 88 01"},
    {"09 08 0004 0000", "09 88 01"},
    {"09 41", "09 C1 01"},
    {"09 00", "09 80 01"},
    {"09 83 02", "09 83 01"},
    {"09 03 0000 0001 01 06 0000 0001 480A", "09 83 03"},
};

START_TEST(what_cannot_or_may_not_be_done_never_reaches_the_bus)
{
    add(1, "modbus 1 rtu", "hr:0 hr:1");
    start_with_a_modbus_device();
    assert_refusal(refusals[_i][0], refusals[_i][1]);
    assert_answer("09 03 0000 0001", "09 03 02 0007");
}
END_TEST

START_TEST(a_modbus_device_is_passed_through_with_its_own_exceptions)
{
    const char *target = _i ? "mv110-8ac 16 ascii" : "mv110-8ac 16 rtu";
    plant_init(&iproto_listen_buffered);
    plant_add(target, "");
    add(255, target, "");
    start();
    assert_answer("FF 11", "FF 11 0F 4D42 3131 302D 3841 4320 5631 2E30 30");
    assert_answer("FF 03 0300 0001", "FF 83 02");
    assert_answer("FF 08 0000 1234 5678", "FF 88 01");
}
END_TEST

START_TEST(with_writes_allowed_anything_is_passed_through)
{
    config.allow_writes = true;
    start_with_a_modbus_device();
    assert_answer("09 06 0000 0008", "09 06 0000 0008");
    assert_answer("09 10 0001 007B F6 123x0008", "09 10 0001 007B");
    assert_answer("09 03 0000 007C", "09 03 F8 124x0008");
    assert_answer("09 41 00", "09 C1 01");
    assert_bytes(plant_sent.last, hex("01 41 00 1050"));
    assert_bytes(ask("09 08 0004 0000"), hex(""));
    assert_answer("09 03 0000 0001", "09 83 0B");
}
END_TEST

START_TEST(whole_floats_are_written_to_points_that_take_them)
{
    plant_init(&iproto_listen_buffered);
    plant_add("vfd 1 vfd", "ramp=1000");
    add(1, "vfd 1 vfd", "P10 setpoint run frequency");
    config.allow_writes = true;
    start();
    assert_answer("01 10 0000 0006 0C 41880000 41A40000 3F800000", "01 10 0000 0006");
    assert_answer("01 03 0000 0008", "01 03 10 41880000 7FC00000 7FC00000 41A40000");
    assert_refusal("01 03 0002 0002", "01 03 04 7FC00000");
    assert_refusal("01 06 0000 0001", "01 86 02");
    assert_refusal("01 10 0000 0001 02 0001", "01 90 02");
    assert_refusal("01 10 0001 0002 04 3F800000", "01 90 02");
    assert_refusal("01 10 0004 0004 08 00000000 3F800000", "01 90 02");
    assert_refusal("01 10 0000 0002 02 3F80", "01 90 03");
    assert_refusal("01 10 0000 0002 04 3F80", "01 90 03");
    assert_refusal("01 10 0000 0002 04 3FC00000", "01 90 03");
    assert_refusal("01 10 0000 0004 08 3F800000 7FC00000", "01 90 03");
    assert_refusal("01 10 0000 0004 08 3F800000 BF800000", "01 90 03");
    assert_refusal("01 0F 0000 0001 01 01", "01 8F 01");
    assert_answer("01 03 0000 0002", "01 03 04 41880000");
}
END_TEST

START_TEST(a_refused_point_is_a_device_failure)
{
    plant_init(&iproto_listen_buffered);
    plant_add("mv110-8ac 16 rtu", "");
    add(1, "owen 16 owen", "dP:u8:0 none:u8");
    start();
    assert_answer("01 03 0000 0004", "01 83 04");
    assert_answer("01 03 0000 0002", "01 03 04 00000000");
}
END_TEST

START_TEST(a_dead_device_costs_one_timeout_and_gives_no_old_value)
{
    add(1, "modbus 1 rtu", "hr:0 ir:0");
    instrument_t *device = start_with_a_modbus_device();
    assert_answer("01 03 0000 0004", "01 03 08 40E00000 00000000");
    device->dead = true;
    plant_sent.count = 0;
    assert_answer("01 03 0000 0004", "01 83 0B");
    ck_assert_uint_eq(plant_sent.count, 1);
    assert_answer("09 03 0000 0001", "09 83 0B");
    device->dead = false;
    assert_answer("01 03 0000 0002", "01 03 04 40E00000");
}
END_TEST

START_TEST(a_lost_port_is_reopened_but_not_for_each_request_of_a_flood)
{
    start_with_a_modbus_device();
    rig.subject.unplugged = true;
    for (size_t i = 0; i < 20; i++) {
        say(0, framed("09 03 0000 0001"));
    }
    run_for(50);
    ck_assert_uint_eq(peers[0].received.length, 20 * 9);
    ck_assert_uint_eq(plant_reopenings, 1);
    assert_answer("09 03 0000 0001", "09 83 0B");
    rig.subject.unplugged = false;
    assert_answer("09 03 0000 0001", "09 03 02 0007");
    config.reopen = NULL;
    rig.subject.unplugged = true;
    assert_answer("09 03 0000 0001", "09 83 0B");
}
END_TEST

static void unplug(bytes_t frame)
{
    (void)frame;
    rig.subject.unplugged = true;
    plant_sent.hook = NULL;
}

static bool plug_in(void *context)
{
    rig.subject.unplugged = false;
    return plant_reopen(context);
}

START_TEST(after_a_loss_a_read_is_repeated_and_a_write_is_not)
{
    config.allow_writes = true;
    start_with_a_modbus_device();
    config.reopen = plug_in;
    plant_sent.hook = unplug;
    assert_answer("09 03 0000 0001", "09 03 02 0007");
    plant_sent = (sent_t){.hook = unplug};
    assert_answer("09 06 0000 0001", "09 86 0B");
    ck_assert_uint_eq(plant_sent.count, 1);
}
END_TEST

START_TEST(clients_take_turns_however_much_they_send_ahead)
{
    char wanted[sizeof order] = "";
    start_with_a_modbus_device();
    for (size_t i = 0; i < CLIENTS; i++) {
        connect_peer(i);
        for (int n = 0; n < (i == 0 ? 30 : 3); n++) {
            bytes_t request = framed("09 03 0000 0001");
            request.data[0] = (uint8_t)i;
            request.data[1] = (uint8_t)n;
            say(i, request);
        }
    }
    run_for(5000);
    for (size_t n = 0; n < 3 * CLIENTS + 27; n++) {
        wanted[n] = (char)('0' + (n < 3 * CLIENTS ? n % CLIENTS : 0));
    }
    ck_assert_str_eq(order, wanted);
    assert_bytes(peers[63].received, hex("3F00 0000 0005 09 03 02 0007 3F01 0000 0005 09 03 02 0007"
                                         "3F02 0000 0005 09 03 02 0007"));
}
END_TEST

START_TEST(a_request_and_its_reply_may_go_a_byte_at_a_time)
{
    const bytes_t request = framed("09 03 0000 0001");
    start_with_a_modbus_device();
    peers[0].window = 0;
    for (size_t i = 0; i < request.length; i++) {
        say(0, bytes_of(request.data + i, 1));
        run_for(500);
    }
    for (size_t i = 0; i < 11; i++) {
        ck_assert(connections[0].blocked);
        peers[0].window++;
        run_for(500);
    }
    ck_assert(!connections[0].blocked);
    assert_bytes(peers[0].received, framed("09 03 02 0007"));
}
END_TEST

START_TEST(slow_silent_and_deaf_clients_hold_nobody_up_and_are_dropped)
{
    const uint32_t stall_ms = _i ? 5000 : 10000;
    const uint32_t idle_ms = _i ? 20000 : 120000;
    config.stall_us = _i ? stall_ms * 1000 : 0;
    config.idle_us = _i ? idle_ms * 1000 : 0;
    start_with_a_modbus_device();
    for (size_t i = 1; i <= 3; i++) {
        connect_peer(i);
    }
    say(1, hex("1234 00"));
    say(2, framed("09 03 0000 0001"));
    peers[2].window = 3;
    assert_answer("09 03 0000 0001", "09 03 02 0007");
    run_for(stall_ms - 1100);
    say(1, hex("00"));
    assert_answer("09 03 0000 0001", "09 03 02 0007");
    ck_assert_ptr_null(connections[1].port);
    ck_assert_ptr_null(connections[2].port);
    run_for(idle_ms - stall_ms - 1000);
    ck_assert_ptr_nonnull(connections[3].port);
    run_for(200);
    ck_assert_ptr_null(connections[3].port);
    assert_answer("09 03 0000 0001", "09 03 02 0007");
    run_for(idle_ms);
    uint32_t sleep_us = 0;
    assert_status(iproto_gateway_poll(&gateway, &sleep_us), IPROTO_OK);
    ck_assert_uint_eq(sleep_us, IPROTO_FOREVER);
    assert_status(iproto_gateway_poll(&gateway, NULL), IPROTO_OK);
}
END_TEST

static const char *const garbage[] = {"47 45 54",       "0001 0001",         "0001 0000 0100",
                                      "0001 0000 0000", "0001 0000 0001 09", "0001 0000 00FF"};

START_TEST(garbage_closes_only_its_own_connection)
{
    start_with_a_modbus_device();
    connect_peer(1);
    say(1, joined(framed("09 03 0000 0001"), hex(garbage[_i])));
    assert_answer("09 03 0000 0001", "09 03 02 0007");
    ck_assert_ptr_null(connections[1].port);
    assert_bytes(peers[1].received, framed("09 03 02 0007"));
}
END_TEST

START_TEST(a_client_that_leaves_takes_its_reply_with_it)
{
    start_with_a_modbus_device();
    for (size_t i = 1; i <= 3; i++) {
        connect_peer(i);
        say(i, i == 3 ? hex("1234 0000 0006 09") : framed("09 03 0001 0001"));
    }
    run_for(3);
    peers[1].gone = peers[3].gone = peers[2].finished = true;
    assert_answer("09 03 0000 0001", "09 03 02 0007");
    assert_bytes(peers[2].received, framed("09 03 02 0000"));
    for (size_t i = 1; i <= 3; i++) {
        ck_assert_ptr_null(connections[i].port);
        connect_peer(i);
        run_for(100);
        assert_bytes(peers[i].received, hex(""));
    }
}
END_TEST

static uint8_t next_random(void)
{
    static uint32_t state = 1;
    state = state * 1664525U + 1013904223U;
    return (uint8_t)(state >> 24);
}

static void assert_harmless(bytes_t frame)
{
    static const uint8_t reads[] = {1, 2, 3, 4, 7, 8, 11, 12, 17, 20, 24, 43};
    ck_assert_msg(memchr(reads, frame.data[1], sizeof reads), "%s was sent", shown(frame));
}

START_TEST(any_request_of_any_length_gets_one_reply_and_writes_nothing)
{
    add(1, "modbus 1 rtu", "hr:0 hr:1");
    start_with_a_modbus_device();
    plant_sent.hook = assert_harmless;
    for (unsigned n = 0; n < 1500; n++) {
        bytes_t request = framed(n % 2 ? "01" : "09");
        const size_t length = n % 8 < 2 ? 1U + next_random() % 253U : 1U + next_random() % 6U;
        for (size_t i = 0; i < length; i++) {
            request.data[request.length++] = (uint8_t)(next_random() % (i == 0 ? 48U : 3U));
        }
        request.data[5] = (uint8_t)(length + 1);
        connect_peer(0);
        say(0, request);
        while (peers[0].received.length == 0) {
            run_for(20);
        }
        const bytes_t *reply = &peers[0].received;
        ck_assert_mem_eq(reply->data, request.data, 5);
        ck_assert_uint_eq(reply->length, 6U + reply->data[5]);
        ck_assert_uint_eq(reply->data[6], request.data[6]);
        ck_assert_uint_eq(reply->data[7] & 0x7FU, request.data[7]);
    }
    ck_assert_uint_gt(plant_sent.count, 10);
}
END_TEST

static const struct {
    const char *target;
    const char *names;
    iproto_status_t status;
} faults[] = {
    {"eb3020 1 ft12", "", IPROTO_UNSUPPORTED},     {"modbus 0 rtu", "", IPROTO_BAD_ARGUMENT},
    {"modbus 256 rtu", "", IPROTO_BAD_ARGUMENT},   {"modbus 0 tcp", "", IPROTO_OK},
    {"modbus 0 rtu", "hr:0", IPROTO_BAD_ARGUMENT}, {"eb3020 1 ft12", "U user", IPROTO_BAD_VALUE},
    {"eb3020 1 ft12", "reset", IPROTO_BAD_VALUE},  {"vfd 1 vfd", "run", IPROTO_WRITE_ONLY},
};

START_TEST(init_refuses_a_unit_that_cannot_be_served)
{
    add(1, faults[_i].target, faults[_i].names);
    assert_status(init(), faults[_i].status);
}
END_TEST

START_TEST(init_refuses_a_config_that_cannot_work)
{
    assert_status(init(), IPROTO_BAD_ARGUMENT);
    add(1, "modbus 1 rtu", "");
    add(1, "modbus 2 rtu", "");
    assert_status(init(), IPROTO_CONFLICT);
    units[1].count = IPROTO_GATEWAY_MAX_ITEMS + 1;
    assert_status(init(), IPROTO_NO_ROOM);
    iproto_gateway_config_t bad[] = {config, config, config, config};
    bad[0].client = NULL;
    bad[1].units = NULL;
    bad[2].connections = NULL;
    bad[3].connection_count = 0;
    for (size_t i = 0; i < IPROTO_COUNT(bad); i++) {
        assert_status(iproto_gateway_init(&gateway, &bad[i]), IPROTO_BAD_ARGUMENT);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, points_are_floats_in_order_read_afresh_and_only_as_asked, 0,
                        LISTENER_COUNT);
    tcase_add_test(tests, neighbours_share_a_request_and_a_huge_value_is_infinite);
    tcase_add_loop_test(tests, what_cannot_or_may_not_be_done_never_reaches_the_bus, 0,
                        IPROTO_COUNT(refusals));
    tcase_add_loop_test(tests, a_modbus_device_is_passed_through_with_its_own_exceptions, 0, 2);
    tcase_add_test(tests, with_writes_allowed_anything_is_passed_through);
    tcase_add_test(tests, whole_floats_are_written_to_points_that_take_them);
    tcase_add_test(tests, a_refused_point_is_a_device_failure);
    tcase_add_test(tests, a_dead_device_costs_one_timeout_and_gives_no_old_value);
    tcase_add_test(tests, a_lost_port_is_reopened_but_not_for_each_request_of_a_flood);
    tcase_add_test(tests, after_a_loss_a_read_is_repeated_and_a_write_is_not);
    tcase_add_test(tests, clients_take_turns_however_much_they_send_ahead);
    tcase_add_test(tests, a_request_and_its_reply_may_go_a_byte_at_a_time);
    tcase_add_loop_test(tests, slow_silent_and_deaf_clients_hold_nobody_up_and_are_dropped, 0, 2);
    tcase_add_loop_test(tests, garbage_closes_only_its_own_connection, 0, IPROTO_COUNT(garbage));
    tcase_add_test(tests, a_client_that_leaves_takes_its_reply_with_it);
    tcase_add_test(tests, any_request_of_any_length_gets_one_reply_and_writes_nothing);
    tcase_add_loop_test(tests, init_refuses_a_unit_that_cannot_be_served, 0, IPROTO_COUNT(faults));
    tcase_add_test(tests, init_refuses_a_config_that_cannot_work);
}
