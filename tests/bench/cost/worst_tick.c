/* For the Cortex-M3 under QEMU: prints the most SysTick counts that the tick of any listed case takes. */
#include "baremetal/board.h"
#include "guard.h"

#include <stdint.h>

enum { SYSTICK_ENABLE = 1, SYSTICK_CORE_CLOCK = 4, SYSTICK_TOP = 0xFFFFFF, DIGITS = 9 };

extern volatile struct {
    uint32_t control, reload, count;
} systick;

int main(void)
{
    uint32_t worst = 0;
    systick.reload = SYSTICK_TOP;
    systick.control = SYSTICK_ENABLE | SYSTICK_CORE_CLOCK;
    for (size_t i = 0; guard_prepare(i); i++) {
        const uint32_t before = systick.count;
        guard_tick();
        const uint32_t counts = (before - systick.count) & SYSTICK_TOP;
        worst = counts > worst ? counts : worst;
    }
    char text[DIGITS + 1] = {0};
    for (size_t i = DIGITS; i-- > 0; worst /= 10)
        text[i] = (char)('0' + worst % 10);
    board_print(text);
    return 0;
}
