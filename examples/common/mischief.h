/* The moods of a hostile controller: it keeps to one tactic for a while, then takes another. */
#ifndef EXAMPLES_MISCHIEF_H
#define EXAMPLES_MISCHIEF_H

#include "common/random.h"

typedef struct {
    Random random;
    int tactic;
    double whim; /* in [-1, 1], and constant while the tactic lasts */
    int steps_left;
} Mischief;

/* Call once a step. Returns one of `tactics`, which lasts up to `longest` steps. */
int mischief_tactic(Mischief *mischief, int tactics, int longest);

#endif
