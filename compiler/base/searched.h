#ifndef CBSA_BASE_SEARCHED_H
#define CBSA_BASE_SEARCHED_H

#include <stdbool.h>
#include <stdint.h>

/* How far the searches for a counterexample got. */
typedef struct Searched {
    uint64_t cleared;   /* no run breaks the goal in so many ticks */
    uint64_t simulated; /* the length of the longest simulation */
    bool has_margin;
    double margin; /* the least in any simulation */
    uint64_t margin_tick;
} Searched;

#endif
