/* The plant and its baseline in floating point. A situation is laid out as the runtime's arguments are, but
   has the true states. A corner has a bit for each disturbance, sensor and tolerance: the end at which it
   stays. */
#ifndef CBSA_GUARDS_FLIGHT_H
#define CBSA_GUARDS_FLIGHT_H

#include "lookahead/tables.h"
#include "plant/formulas.h"

typedef struct Flight {
    const Recovery *recovery;
    const cbsa_lookahead *guard;
    size_t size;    /* of a situation */
    size_t horizon; /* decisions after which a run counts as safe for good */
    size_t corner_count;
    Formulas rates, tolerances, keeps, laws, assumed;
    double *point, *scratch, *results, *stages;
} Flight;

/* What the world does in a run. */
typedef struct Weather {
    const double *disturbances;
    const double *misreadings, *offsets; /* for each state, from -1 to 1; or NULL for none */
} Weather;

Flight *flight_new(const Recovery *recovery, const cbsa_lookahead *guard);
Weather corner_weather(Arena *arena, const Flight *flight, size_t corner);

bool is_kept(const Flight *flight, const double *situation);
bool is_assumed(const Flight *flight, const double *situation);
/* Sets the newest commands. */
void fly_baseline(const Flight *flight, Weather weather, double *situation);
/* Each returns whether all was kept on the way. */
bool fly_period(const Flight *flight, Weather weather, double *situation);
bool fly_to_next_decision(const Flight *flight, Weather weather, double *situation);
/* Whether the commands, and then the baseline, do no harm in any corner. */
bool seems_safe(const Flight *flight, const double *situation);

#endif
