/* A plain monitor checks, and then remembers. In nearly every tick nothing is broken, and one condition, with
   one test for NaN, can tell so. */
#ifndef CBSA_ROUNDING_MONITOR_SHORTCUT_H
#define CBSA_ROUNDING_MONITOR_SHORTCUT_H

#include "rounding/risks.h"

/* Before monitors are confirmed. */
void find_shortcut(Risks *risks, Program *program);
/* After all shadows are assigned. */
void finish_shortcut(Arena *arena, Program *program);

#endif
