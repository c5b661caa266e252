/* Chooses a look-ahead's rest region and its length. Nothing here is believed: the prover has the last word.
 */
#ifndef CBSA_GUARDS_DESIGN_H
#define CBSA_GUARDS_DESIGN_H

#include "guards/region_search.h"

typedef struct DesignRequest {
    const cbsa_span *box; /* as `survey_new` takes it */
    double share;         /* of the safe proposals, from 0 to 1; 0 leaves it to cbsa */
    double budget;        /* instructions for one look-ahead; 0 likewise */
    double deadline;
    void (*tell)(void *listener, const char *progress);
    void *listener;
} DesignRequest;

/* A run in which the baseline, from the start, fails to keep something. */
typedef struct Crash {
    Situations decisions; /* just after each; and last, where it has failed */
    Weather weather;
} Crash;

typedef struct Design {
    const char *failure; /* why there is none */
    bool lacks_region;
    Crash crash;
    Survey survey;
    Rest rest;
    Tables tables;
    size_t surveyed; /* how many safe proposals */
    double share, instructions;
} Design;

Design design_guard(const Recovery *recovery, const DesignRequest *request);

/* cost.c: about the most that a look-ahead of so many steps takes, on x86-64 with gcc -O2. */
double instructions_for(const cbsa_lookahead *guard, size_t steps);

#endif
