#include "../../core/bytes.h"
#include "../../roles/client.h"
#include "../bus_clock.h"
#include "pacing.h"

#include <industrialproto/scheduler.h>

#define REOPEN_US 1000000UL
#define MOST_TURNS 8U

enum { IDLE = 0, READING, WRITING, ON_ERRAND };

static uint64_t interval_us(const iproto_scheduled_t *scheduled)
{
    return (uint64_t)scheduled->interval_ms * 1000U;
}

static void read_clock(iproto_scheduler_t *scheduler)
{
    const uint32_t clock_us = iproto_bus_now_us(scheduler->config->client);
    scheduler->now_us += (uint32_t)(clock_us - scheduler->clock_us);
    scheduler->clock_us = clock_us;
}

iproto_status_t iproto_scheduler_init(iproto_scheduler_t *scheduler,
                                      const iproto_scheduler_config_t *config)
{
    if (!config->client || !config->targets || config->target_count == 0 || !config->report ||
        config->client->config->retry_writes) {
        return IPROTO_BAD_ARGUMENT;
    }
    for (size_t i = 0; i < config->target_count; i++) {
        iproto_scheduled_t *own = &config->targets[i];
        const iproto_status_t status = iproto_check_read(own->target, own->items, own->count);
        if (status != IPROTO_OK) {
            return status;
        }
        *own = (iproto_scheduled_t){.target = own->target,
                                    .items = own->items,
                                    .count = own->count,
                                    .interval_ms = own->interval_ms,
                                    .status = IPROTO_SKIPPED};
    }
    iproto_bytes_clear(scheduler, sizeof *scheduler);
    scheduler->config = config;
    scheduler->clock_us = iproto_bus_now_us(config->client);
    return IPROTO_OK;
}

void iproto_scheduler_hurry(iproto_scheduler_t *scheduler, iproto_scheduled_t *scheduled)
{
    scheduled->due_us = iproto_lesser(scheduled->due_us, scheduler->now_us);
    scheduled->silences = iproto_is_dead(scheduled->silences) ? 1U : scheduled->silences;
}

iproto_status_t iproto_scheduler_write(iproto_scheduler_t *scheduler, iproto_scheduled_t *scheduled,
                                       iproto_item_t *items, size_t count)
{
    if (!scheduler->config->written) {
        return IPROTO_BAD_ARGUMENT;
    }
    if (scheduler->writing) {
        return IPROTO_BUSY;
    }
    const iproto_status_t status = iproto_check_write(scheduled->target, items, count);
    if (status == IPROTO_OK) {
        scheduler->writing = scheduled;
        scheduler->write_items = items;
        scheduler->write_count = count;
    }
    return status;
}

/* Returns whether the port has just been opened. */
static bool mend_port(iproto_scheduler_t *scheduler)
{
    const iproto_scheduler_config_t *config = scheduler->config;
    if (!scheduler->lost || !config->reopen || scheduler->now_us < scheduler->next_reopen_us) {
        return false;
    }
    scheduler->lost = !config->reopen(config->context);
    read_clock(scheduler);
    scheduler->next_reopen_us = scheduler->now_us + REOPEN_US;
    for (size_t i = 0; i < config->target_count && !scheduler->lost; i++) {
        if (config->targets[i].status == IPROTO_PORT_LOST) {
            iproto_scheduler_hurry(scheduler, &config->targets[i]);
        }
    }
    return !scheduler->lost;
}

/* Returns the target that has been due longest; or NULL, with the time when one will be. */
static iproto_scheduled_t *choose(const iproto_scheduler_t *scheduler, uint64_t *wake_us)
{
    const iproto_scheduler_config_t *config = scheduler->config;
    iproto_scheduled_t *chosen = NULL;
    bool any_alive = false;
    for (size_t i = 0; i < config->target_count; i++) {
        any_alive |= !iproto_is_dead(config->targets[i].silences);
    }
    for (size_t i = 0; i < config->target_count; i++) {
        iproto_scheduled_t *own = &config->targets[i];
        const bool yields = any_alive && iproto_is_dead(own->silences);
        const uint64_t from_us = iproto_greater(own->due_us, yields ? scheduler->next_retry_us : 0);
        *wake_us = iproto_lesser(*wake_us, from_us);
        if (from_us <= scheduler->now_us && (!chosen || own->due_us < chosen->due_us)) {
            chosen = own;
        }
    }
    return chosen;
}

static void begin_read(iproto_scheduler_t *scheduler, iproto_scheduled_t *scheduled)
{
    /* Should the check fail now, polling the job returns why. */
    (void)iproto_job_start_read(&scheduler->job, scheduler->config->client, scheduled->target,
                                scheduled->items, scheduled->count);
    scheduler->job.stop_on_timeout = true;
    scheduler->activity = READING;
    scheduler->reading = scheduled;
    scheduler->read_start_us = scheduler->now_us;
    scheduler->turns = 0;
}

static void set_next_read(iproto_scheduler_t *scheduler, iproto_scheduled_t *scheduled)
{
    const uint64_t start_us = scheduler->read_start_us;
    const uint64_t cost_us = scheduler->now_us - start_us;
    const uint64_t step_us = interval_us(scheduled);
    if (scheduled->slot_us <= start_us) {
        scheduled->slot_us += step_us;
        scheduled->missed += iproto_put_off(&scheduled->slot_us, step_us, start_us + step_us / 2U);
    }
    scheduled->due_us = scheduled->slot_us;
    if (scheduler->job.answers == 0) {
        scheduled->due_us = iproto_greater(scheduled->due_us, start_us + IPROTO_UNANSWERED_PACE_US);
    }

    /* A port that comes back may bring its devices back too. */
    if (scheduled->answering || scheduler->lost) {
        scheduled->silences = 0;
        return;
    }
    const uint64_t rest_us = iproto_count_silence(&scheduled->silences, cost_us, step_us);
    if (rest_us > 0) {
        scheduled->due_us = iproto_greater(scheduled->due_us, scheduler->now_us + rest_us);
        scheduler->next_retry_us = scheduler->now_us + 2U * cost_us;
    }
}

static void end_read(iproto_scheduler_t *scheduler, iproto_status_t status)
{
    iproto_scheduled_t *scheduled = scheduler->reading;

    /* A port that went away while the bus was idle may long be back. The target is still due. */
    if (scheduled->status != IPROTO_PORT_LOST && mend_port(scheduler)) {
        return;
    }
    scheduled->status = status;
    scheduled->answering = !scheduler->lost && (scheduler->job.answers > 0 || status == IPROTO_OK);
    set_next_read(scheduler, scheduled);
    scheduler->config->report(scheduler->config->context, scheduled);
}

static void begin_write(iproto_scheduler_t *scheduler)
{
    /* Should the check fail now, polling the job returns why. */
    (void)iproto_job_start_write(&scheduler->job, scheduler->config->client,
                                 scheduler->writing->target, scheduler->write_items,
                                 scheduler->write_count);
    scheduler->activity = WRITING;
}

static void end_write(iproto_scheduler_t *scheduler, iproto_status_t status)
{
    iproto_scheduled_t *scheduled = scheduler->writing;
    scheduler->writing = NULL;
    if (scheduler->job.answers > 0 || status == IPROTO_OK) {
        iproto_scheduler_hurry(scheduler, scheduled);
    }
    scheduler->config->written(scheduler->config->context, scheduled, status);
}

/* Returns false if there turns out to be no errand. */
static bool carry_on(iproto_scheduler_t *scheduler, uint32_t *sleep_us)
{
    const iproto_scheduler_config_t *config = scheduler->config;
    const uint8_t activity = scheduler->activity;
    const iproto_status_t status = activity == ON_ERRAND
                                       ? config->errand(config->context, sleep_us)
                                       : iproto_job_poll(&scheduler->job, sleep_us);
    if (status == IPROTO_PENDING) {
        return true;
    }
    *sleep_us = 0;
    scheduler->activity = IDLE;
    if (activity == ON_ERRAND && status == IPROTO_NOT_FOUND) {
        return false;
    }
    scheduler->lost = status == IPROTO_PORT_LOST || (scheduler->lost && activity == ON_ERRAND);
    if (activity == READING) {
        end_read(scheduler, status);
    } else if (scheduler->turns < MOST_TURNS) {
        scheduler->turns++;
    }
    if (activity == WRITING) {
        end_write(scheduler, status);
    }
    return true;
}

/* Returns whether there was a write or an errand. */
static bool give_turn(iproto_scheduler_t *scheduler, uint32_t *sleep_us)
{
    if (scheduler->writing) {
        begin_write(scheduler);
    } else if (scheduler->config->errand) {
        scheduler->activity = ON_ERRAND;
    }
    return scheduler->activity != IDLE && carry_on(scheduler, sleep_us);
}

static void begin_next(iproto_scheduler_t *scheduler, uint32_t *sleep_us)
{
    scheduler->lost =
        scheduler->lost || iproto_client_was_lost_while_idle(scheduler->config->client);
    (void)mend_port(scheduler);
    uint64_t wake_us = scheduler->lost && scheduler->config->reopen
                           ? scheduler->next_reopen_us
                           : scheduler->now_us + IPROTO_LONGEST_SLEEP_US;
    iproto_scheduled_t *due = choose(scheduler, &wake_us);
    if ((!due || scheduler->turns < MOST_TURNS) && give_turn(scheduler, sleep_us)) {
        return;
    }
    if (due) {
        begin_read(scheduler, due);
    } else {
        *sleep_us = (uint32_t)(wake_us - scheduler->now_us);
    }
}

iproto_status_t iproto_scheduler_poll(iproto_scheduler_t *scheduler, uint32_t *sleep_us)
{
    uint32_t own_us = 0;
    read_clock(scheduler);
    if (scheduler->activity == IDLE) {
        begin_next(scheduler, &own_us);
    } else {
        (void)carry_on(scheduler, &own_us);
    }
    if (sleep_us) {
        *sleep_us = own_us;
    }
    return IPROTO_OK;
}
