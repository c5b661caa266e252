/* tests/system/posix/guard.cbsa on a board. Its controller refuses odd orders. */
#include "Guard.h"
#include "baremetal/board.h"

bool Valve_think(void *user, const Valve_think_in *in, Valve_think_out *out)
{
    (void)user;
    out->echo = in->order;
    return in->order % 2 == 0;
}

int main(void)
{
    static Guard guard;
    Guard_init(&guard, NULL);
    for (int64_t order = 0; order < 3; order++) {
        const unsigned broken = Guard_tick(&guard, &(Guard_inputs){.order = order});
        board_print(broken > 0 ? "broken\n" : guard.vars.echo == order ? "advanced\n" : "baseline\n");
    }
    return 0;
}
