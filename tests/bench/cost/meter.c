/* Measures Quickbot_tick inside examples/baremetal, leaving out the callbacks. The linker's --wrap puts these
   functions between caller and callee. Under `qemu -icount`, the board's timer counts instructions. */
#include "Quickbot.h"
#include "baremetal/print.h"

#ifndef BROKEN_BEFORE
#define BROKEN_BEFORE 0U
#endif

enum { PAINTED_WORDS = 512, PAINT = 0x5AC3A53C };

extern volatile struct {
    uint32_t control, count, reload;
} timer;

static uint32_t spent, most_spent;
static uintptr_t deepest, most_stack;
static volatile uint32_t *painted;

/* Inlined, these use no stack of their own, which would count as the tick's. */
static inline __attribute__((always_inline)) volatile uint32_t *stack_pointer(void)
{
    volatile uint32_t *top = NULL;
    __asm__ volatile("mov %0, sp" : "=r"(top));
    return top;
}

static inline __attribute__((always_inline)) void resume(void)
{
    volatile uint32_t *const top = stack_pointer();
    for (volatile uint32_t *word = painted; word < top; word++)
        *word = PAINT;
    spent += timer.count;
}

static inline __attribute__((always_inline)) void suspend(void)
{
    spent -= timer.count;
    const volatile uint32_t *word = painted;
    while (*word == PAINT)
        word++;
    deepest = (uintptr_t)word < deepest ? (uintptr_t)word : deepest;
}

#define LEAVE_OUT(call)                                                                             \
    bool real_##call(void *user, const call##_in *in, call##_out *out) __asm__("__real_" #call);    \
    bool metered_##call(void *user, const call##_in *in, call##_out *out) __asm__("__wrap_" #call); \
    bool metered_##call(void *user, const call##_in *in, call##_out *out)                           \
    {                                                                                               \
        suspend();                                                                                  \
        const bool succeeded = real_##call(user, in, out);                                          \
        resume();                                                                                   \
        return succeeded;                                                                           \
    }

LEAVE_OUT(MissionPlanning_choose_next_target)
LEAVE_OUT(Navigation_go_to_target)
LEAVE_OUT(Navigation_backtrack)
LEAVE_OUT(Plant_step)

unsigned real_tick(Quickbot *self, const Quickbot_inputs *in) __asm__("__real_Quickbot_tick");
unsigned metered_tick(Quickbot *self, const Quickbot_inputs *in) __asm__("__wrap_Quickbot_tick");

unsigned metered_tick(Quickbot *self, const Quickbot_inputs *in)
{
    const uintptr_t top = (uintptr_t)stack_pointer();
    painted = stack_pointer() - PAINTED_WORDS;
    deepest = top;
    spent = 0;
    timer.reload = UINT32_MAX;
    timer.control = 1;
    cbsa_listen(&self->run, NULL);
    /* As if a clause had been broken, so that no bounds are spared. */
    self->run.broken = BROKEN_BEFORE;
    resume();
    const unsigned broken = real_tick(self, in) - BROKEN_BEFORE;
    suspend();
    if (spent > most_spent || top - deepest > most_stack) {
        most_spent = spent > most_spent ? spent : most_spent;
        most_stack = top - deepest > most_stack ? top - deepest : most_stack;
        print_number("meter ", most_spent, " ");
        print_number("", most_stack, " ");
        print_number("", sizeof *self, "\n");
    }
    return broken;
}
