/* For the Cortex-M3 under QEMU: prints the most SysTick counts that a tick takes, of those that cases.h
   lists. The plant does not move, so its monitor takes its slow way as well. */
#include "Loop.h"
#include "baremetal/board.h"
#include "cases.h"

#include <stdint.h>

enum { SYSTICK_ENABLE = 1, SYSTICK_CORE_CLOCK = 4, SYSTICK_TOP = 0xFFFFFF, DIGITS = 9 };

extern volatile struct {
    uint32_t control, reload, count;
} systick;

static const double *present;

bool Guard_propose(void *user, const Guard_propose_in *in, Guard_propose_out *out)
{
    (void)user;
    (void)in;
    PROPOSE(out, present);
    return true;
}

bool Plant_step(void *user, const Plant_step_in *in, Plant_step_out *out)
{
    (void)user;
    (void)in;
    (void)out;
    return true;
}

int main(void)
{
    static Loop loop;
    uint32_t worst = 0;
    systick.reload = SYSTICK_TOP;
    systick.control = SYSTICK_ENABLE | SYSTICK_CORE_CLOCK;
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        present = cases[i];
        Loop_init(&loop, NULL);
        PLACE(&loop.vars, present);
        const uint32_t before = systick.count;
        (void)Loop_tick(&loop, NULL);
        const uint32_t counts = (before - systick.count) & SYSTICK_TOP;
        worst = counts > worst ? counts : worst;
    }
    char text[DIGITS + 1] = {0};
    for (size_t i = DIGITS; i-- > 0; worst /= 10)
        text[i] = (char)('0' + worst % 10);
    board_print(text);
    return 0;
}
