/* From reset to main on any Cortex-M, and what else the boards share. */
#include "startup.h"

#define AIRCR REGISTER(0xE000ED0CU)
#define AIRCR_SYSTEM_RESET 0x05FA0004U
#define MAX_LOOKS 50000U

extern const uint32_t data_image[];
extern uint32_t data_start[], data_end[], bss_start[], bss_end[], stack_top[];

int main(void);

/* An instrument that restarts is of more use than one that hangs, perhaps with its driver on. */
static void restart(void)
{
    AIRCR = AIRCR_SYSTEM_RESET;
    for (;;) {
    }
}

static size_t words_between(const uint32_t *start, const uint32_t *end)
{
    return ((uintptr_t)end - (uintptr_t)start) / sizeof *start;
}

void reset_handler(void)
{
    for (size_t i = 0; i < words_between(data_start, data_end); i++) {
        data_start[i] = data_image[i];
    }
    for (size_t i = 0; i < words_between(bss_start, bss_end); i++) {
        bss_start[i] = 0;
    }
    if (board_init()) {
        main();
    }
    restart();
}

/* Exceptions 0 to 14. Faults that are not enabled become a hard fault. */
__attribute__((section(".vectors.core"), used)) static const struct {
    uint32_t *stack;
    handler_fn *reset;
    handler_fn *nmi;
    handler_fn *hard_fault;
    handler_fn *unused[11];
} core_vectors = {
    .stack = stack_top, .reset = reset_handler, .nmi = restart, .hard_fault = restart};

bool board_await(uint32_t address, uint32_t bits)
{
    for (uint32_t looks = 0; looks < MAX_LOOKS; looks++) {
        if ((REGISTER(address) & bits) == bits) {
            return true;
        }
    }
    return false;
}

uint32_t board_now_us(void)
{
    const iproto_port_t *port = board_port(0);
    return port->now_us(port->context);
}

void board_sleep(uint32_t timeout_us)
{
    const iproto_port_t *port = board_port(0);
    port->wait(port->context, timeout_us);
}
