/* The motor's motion: commands, the ramp, and the status word that tells of them. */
#include "model.h"

#define JOG_FREQUENCY 500
#define SECOND_US 1000000UL
#define BACKWARDS (IPROTO_VFD_STW_REVERSE | IPROTO_VFD_STW_JOG_REVERSE)
#define JOGS (IPROTO_VFD_STW_JOG | IPROTO_VFD_STW_JOG_REVERSE)

void iproto_drive_cut(iproto_drive_motor_t *motor)
{
    motor->motion = 0;
    motor->frequency = 0;
}

void iproto_drive_command(iproto_drive_motor_t *motor, uint16_t word)
{
    const unsigned motions = word & IPROTO_VFD_STW_MOTIONS;
    if (word & IPROTO_VFD_STW_RESET) {
        motor->fault = 0;
    }
    if (!(word & IPROTO_VFD_STW_NO_COAST)) {
        iproto_drive_cut(motor);
    } else if (!(word & IPROTO_VFD_STW_NO_STOP)) {
        motor->motion = 0;
    } else if (motor->fault == 0 && motions != 0 && (motions & (motions - 1U)) == 0) {
        motor->motion = (uint16_t)motions;
    }
}

int32_t iproto_drive_goal(const iproto_drive_motor_t *motor)
{
    const int32_t speed = motor->motion & JOGS ? JOG_FREQUENCY : (int32_t)motor->setpoint;
    if (motor->motion == 0) {
        return 0;
    }
    return motor->motion & BACKWARDS ? -speed : speed;
}

void iproto_drive_ramp(iproto_drive_motor_t *motor, uint32_t elapsed_us)
{
    const int32_t distance = iproto_drive_goal(motor) - motor->frequency;
    const uint32_t length = (uint32_t)(distance < 0 ? -distance : distance);
    const uint64_t progress = (uint64_t)elapsed_us * motor->ramp + motor->remainder;
    if (progress >= (uint64_t)length * SECOND_US) {
        motor->frequency += distance;
        motor->remainder = 0;
        return;
    }
    const int32_t steps = (int32_t)(progress / SECOND_US);
    motor->frequency += distance < 0 ? -steps : steps;
    motor->remainder = (uint32_t)(progress % SECOND_US);
}

uint16_t iproto_drive_status(const iproto_drive_motor_t *motor)
{
    const int32_t goal = iproto_drive_goal(motor);
    const int32_t frequency = motor->frequency;
    unsigned word = IPROTO_VFD_ZSW_REMOTE;
    if (motor->motion == 0 && frequency == 0) {
        word |= IPROTO_VFD_ZSW_STOPPED;
    }
    if (motor->fault != 0) {
        word |= IPROTO_VFD_ZSW_FAULT;
    }
    if (frequency < 0 || (frequency == 0 && (motor->motion & BACKWARDS))) {
        word |= IPROTO_VFD_ZSW_REVERSE;
    }
    if (motor->motion & JOGS) {
        word |= IPROTO_VFD_ZSW_JOGGING;
    }
    if (frequency != goal) {
        const bool slowing = frequency != 0 && (frequency > 0) == (goal < frequency);
        word |= IPROTO_VFD_ZSW_OFF_SETPOINT |
                (slowing ? IPROTO_VFD_ZSW_DECELERATING : IPROTO_VFD_ZSW_ACCELERATING);
    }
    return (uint16_t)word;
}
