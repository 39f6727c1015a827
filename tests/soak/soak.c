/* 32 devices of every protocol on one faulty bus, checked against what each of them holds.
 * Usage: soak [--transactions N] [--seed N] */
#include "history.h"
#include "station.h"
#include "witness.h"

#include <industrialproto/owen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define STATIONS 32U
#define PHASE 200U       /* transactions before the master is wired another way */
#define IDLE_EVERY 1000U /* transactions between long rests, which bring the clock round */
#define IDLE_US 2000000000U

static const iproto_listener_t *const listeners[] = {
    &iproto_listen_timed, &iproto_listen_timed_lenient, &iproto_listen_buffered};

static iproto_sim_bus_t bus;
static station_t stations[STATIONS];
static master_t master;
static witness_t witness;
static iproto_sim_faults_t faults;

static struct {
    station_t *station;             /* whose transaction it is */
    const iproto_sim_node_t *asked; /* who may answer now, once */
    bool out_of_turn;
} turn;

static struct {
    unsigned long faulty;
    unsigned long survived;
    unsigned long slipped;
    unsigned long wrong_values;
    unsigned long wrong_writes;
    unsigned long out_of_turn;
    unsigned long clean_failures;
} tally;

static wiring_t wiring_number(unsigned number)
{
    const iproto_listener_t *listener = listeners[number % 3U];
    return (wiring_t){listener, number / 3U % 2U != 0,
                      listener == &iproto_listen_buffered ? 1000U + number * 1900U % 16000U : 0U};
}

static uint16_t address_of(unsigned station)
{
    /* An 11-bit address must not begin as another device's 8-bit one does. */
    if (kinds[station % KINDS].server == &iproto_owen11_server) {
        return (uint16_t)(400U + station);
    }
    /* docs/reliability.md warns of these two. Address 10 is the line feed that an ASCII request
     * may have lost, and FT1.2's stop and start bytes are the head of an IM read for address 22. */
    return (uint16_t)(station + 1U + (station + 1U == 10 || station + 1U == 22 ? STATIONS : 0U));
}

static void watch(void *context, const iproto_sim_node_t *sender, uint8_t byte, uint32_t start_us,
                  uint32_t end_us)
{
    (void)context;
    (void)end_us;
    if (witness_see(&witness, sender, byte)) {
        const bool asking = sender == &master.node;
        turn.out_of_turn |= !asking && sender != turn.asked;
        turn.asked = asking ? &turn.station->node : NULL;
        if (asking) {
            turn.station->earlier.cells = 0;
        }
        history_begin_frame(
            start_us, asking ? 0U : ((const station_t *)sender->task_context)->target.address);
    }
    history_add_byte(byte);
}

/* At most one fault a frame. A late frame comes after the timeout, while the master lets the line
 * settle; no client can refuse one that is later still. */
static void set_faults(station_t *station, bool on)
{
    faults = (iproto_sim_faults_t){.seed = faults.seed,
                                   .flip_ppm = 12000,
                                   .lose_ppm = 6000,
                                   .double_ppm = 6000,
                                   .stray_ppm = 6000,
                                   .gap_ppm = 6000,
                                   .reboot_ppm = 2000,
                                   .turnaround_ppm = 120000,
                                   .miss_ppm = 30000,
                                   .late_ppm = 30000,
                                   .gap_us = random_below(2) ? 1000U + random_below(3000)
                                                             : random_below(70000),
                                   .reboot_us = 100000,
                                   .late_us = 160000,
                                   .most_per_frame = 1};

    /* Two late frames, or a late one and a gap, would add up to more than the master waits. */
    master.node.faults = on && random_below(2) ? &faults : NULL;
    station->node.faults = on && !master.node.faults ? &faults : NULL;
}

static void report(unsigned long number, const char *what, unsigned long *count)
{
    if (++*count <= 10) {
        printf("transaction %lu, %s unit %u: %s\n", number,
               turn.station->target.route->protocol->name, turn.station->target.address, what);
        history_print();
    }
}

static unsigned take_wrong_writes(void)
{
    unsigned count = 0;
    for (size_t i = 0; i < STATIONS; i++) {
        if (stations[i].wrong_writes > 0 && !witness.slipped) {
            printf("unit %u took a write that was not sent\n", stations[i].target.address);
        }
        count += stations[i].wrong_writes;
        stations[i].wrong_writes = 0;
    }
    return count;
}

/* Returns whether a fault was injected. */
static bool run_transaction(unsigned long number, station_t *station, bool clean)
{
    const uint32_t spoilt = bus.collisions + bus.cut_bytes;
    bool wrong = false;
    set_faults(station, !clean);
    turn.station = station;
    turn.out_of_turn = false;
    witness.framing = station->target.route->protocol->framing;

    /* A device may answer the damaged echo of its reply when the next transaction has begun, and
     * so spoil it. That excuses no wrong value or write. */
    const bool slipped_before = witness.slipped;
    witness.slipped = false;
    const iproto_status_t status = transact(&master, station, &wrong);

    /* What is still on its way belongs to this transaction. The client itself waits as long before
     * its next request, and half the time it is left to. */
    if (status != IPROTO_OK && random_below(2)) {
        iproto_sim_run(&bus, 100000);
    }
    witness_conclude(&witness);
    const bool wrong_write = take_wrong_writes() > 0;
    const bool out_of_turn = turn.out_of_turn || bus.collisions + bus.cut_bytes != spoilt;
    station->node.faults = NULL;
    tally.faulty += faults.injected > 0;
    tally.survived += faults.injected > 0 && status == IPROTO_OK;
    const bool failed = faults.injected == 0 && status != IPROTO_OK;
    if (witness.slipped || (slipped_before && !wrong && !wrong_write)) {
        tally.slipped += wrong || wrong_write || out_of_turn || failed;
    } else if (wrong) {
        report(number, "a wrong value", &tally.wrong_values);
    } else if (wrong_write) {
        report(number, "a write that was not sent", &tally.wrong_writes);
    } else if (out_of_turn) {
        report(number, "a transmission out of turn", &tally.out_of_turn);
    } else if (failed) {
        report(number, iproto_status_text(status), &tally.clean_failures);
    }
    return faults.injected > 0;
}

static unsigned long option(int argc, char **argv, const char *name, unsigned long otherwise)
{
    for (int i = 1; i + 1 < argc; i += 2) {
        if (strcmp(argv[i], name) == 0) {
            return strtoul(argv[i + 1], NULL, 10);
        }
    }
    return otherwise;
}

int main(int argc, char **argv)
{
    const unsigned long transactions = option(argc, argv, "--transactions", 100000);
    faults.seed = (uint32_t)option(argc, argv, "--seed", 1);
    seed_random(faults.seed);
    setvbuf(stdout, NULL, _IOLBF, 0);
    iproto_sim_bus_init(&bus, UINT32_MAX - 1000000U);
    bus.tap = watch;
    iproto_sim_attach(&bus, &witness.node);
    witness.node.line.baud = BAUD;
    for (unsigned i = 0; i < STATIONS; i++) {
        station_start(&stations[i], &bus, i % KINDS, address_of(i), wiring_number(i + i / KINDS));
    }

    station_t *station = stations;
    bool after_fault = false;
    for (unsigned long number = 1; number <= transactions; number++) {
        if (number % PHASE == 1) {
            iproto_sim_run(&bus, number % IDLE_EVERY == 1 && number > 1 ? IDLE_US : 300000U);
            master_start(&master, &bus, wiring_number((unsigned)(number / PHASE % 48U)));
        }
        if (!after_fault || random_below(2)) {
            station = &stations[random_below(STATIONS)];
        }
        after_fault = run_transaction(number, station, after_fault);
    }

    const unsigned long failures =
        tally.wrong_values + tally.wrong_writes + tally.out_of_turn + tally.clean_failures;
    printf("%lu transactions over %lu wraps of the clock; %lu had a fault, and %lu of those "
           "succeeded\n",
           transactions,
           (unsigned long)((iproto_sim_elapsed_us(&bus) + UINT32_MAX - 1000000U) >> 32),
           tally.faulty, tally.survived);
    printf("%lu were harmed by damage that left a sound checksum\n", tally.slipped);
    printf("otherwise: %lu wrong values, %lu writes not sent, %lu out of turn, %lu clean ones "
           "failed\n",
           tally.wrong_values, tally.wrong_writes, tally.out_of_turn, tally.clean_failures);
    return failures == 0 && tally.faulty > 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
