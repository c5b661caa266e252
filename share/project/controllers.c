/* The advanced controller. Nothing is proved of this file, so change it as you like. */
#include "Plant.h"

/* This one is reckless: it never closes the valve. */
bool Valve_fill(void *user, const Valve_fill_in *in, Valve_fill_out *out)
{
    (void)user;
    out->inflow = in->level < 80.0 ? 5.0 : 4.0;
    return true;
}
