/* What the bits and the fault codes mean. */
#include <industrialproto/vfd.h>

const char *iproto_vfd_control_text(unsigned bit)
{
    static const char *const texts[] = {
        [0] = "no stop",  [2] = "no coast",       [4] = "forward", [5] = "reverse",
        [6] = "jog",      [7] = "jog in reverse", [8] = "reset",   [9] = "take the setpoint",
        [12] = "enabled",
    };
    return bit < IPROTO_COUNT(texts) ? texts[bit] : NULL;
}

const char *iproto_vfd_status_text(unsigned bit)
{
    static const char *const texts[] = {
        "remote control",     "stopped",      "fault",        "reverse",
        "DC bus abnormal",    "jogging",      "coasting",     "DC braking",
        "braking to restart", "accelerating", "decelerating", "voltage limiting",
        "current limiting",   NULL,           "alarm",        "not at the setpoint",
    };
    return bit < IPROTO_COUNT(texts) ? texts[bit] : NULL;
}

const char *iproto_vfd_fault_text(uint16_t code)
{
    static const char *const texts[IPROTO_VFD_MAX_FAULT + 1U] = {
        "no fault",
        "overcurrent while accelerating",
        "overcurrent while decelerating",
        "overcurrent at constant speed",
        "overvoltage while accelerating",
        "overvoltage while decelerating",
        "overvoltage at constant speed",
        "overvoltage while stopped",
        "undervoltage",
        "input phase lost",
        "IGBT fault",
        "heat sink too hot",
        "drive overload",
        "motor overload",
        "external fault",
        "contactor open",
        "current sensing fault",
        "keypad link fault",
        "RS-485 link fault",
        "system error",
    };
    return code < IPROTO_COUNT(texts) ? texts[code] : NULL;
}
