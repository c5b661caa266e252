/* Arm's MPS2 board with the AN385 image, a Cortex-M3: start-up, SysTick and the first UART. */
#include "baremetal/board.h"

#include <stddef.h>
#include <stdint.h>

enum { CLOCK_HZ = 25000000, BAUD = 115200 };
enum { SYSTICK_ENABLE = 1, SYSTICK_INTERRUPT = 2, SYSTICK_CORE_CLOCK = 4 };
enum { UART_SEND = 1, UART_FULL = 1 };
enum { RESET_REQUEST = 0x05FA0004 };
enum { RESET, NMI, HARD_FAULT, SYSTICK = 14, HANDLERS };

/* mps2.ld gives all of these their addresses. */
extern volatile struct {
    uint32_t control, reload, count;
} systick;
extern volatile struct {
    uint32_t data, state, control, interrupts, divider;
} uart;
extern volatile uint32_t reset_control;
extern uint32_t data_image[], data_start[], data_end[], bss_start[], bss_end[], stack_top[];

int main(void);
void on_reset(void);

static bool (*volatile task)(void);

void board_print(const char *text)
{
    for (; *text; text++) {
        while (uart.state & UART_FULL)
            continue;
        uart.data = (unsigned char)*text;
    }
}

static void on_systick(void)
{
    /* A tick that overran leaves one more interrupt pending. */
    if (task && !task())
        task = NULL;
}

void board_run(double period, bool (*tick)(void))
{
    task = tick;
    systick.reload = (uint32_t)(period * CLOCK_HZ) - 1U;
    systick.count = 0;
    systick.control = SYSTICK_ENABLE | SYSTICK_INTERRUPT | SYSTICK_CORE_CLOCK;
    while (task)
        __asm__ volatile("wfi");
    systick.control = 0;
}

/* Under `qemu -no-reboot`, this ends the run. */
static void restart(void)
{
    reset_control = RESET_REQUEST;
    for (;;)
        continue;
}

static void on_fault(void)
{
    board_print("processor fault\n");
    restart();
}

void on_reset(void)
{
    for (size_t i = 0; (uintptr_t)&data_start[i] < (uintptr_t)data_end; i++)
        data_start[i] = data_image[i];
    for (size_t i = 0; (uintptr_t)&bss_start[i] < (uintptr_t)bss_end; i++)
        bss_start[i] = 0;
    uart.divider = CLOCK_HZ / BAUD;
    uart.control = UART_SEND;
    (void)main();
    restart();
}

__attribute__((section(".vectors"), used)) static const struct {
    uint32_t *stack;
    void (*handlers[HANDLERS])(void);
} vectors = {stack_top,
             {[RESET] = on_reset, [NMI] = on_fault, [HARD_FAULT] = on_fault, [SYSTICK] = on_systick}};
