/* Where the plant can be, and proposals drawn from there. The draws are the same in every run of cbsa. */
#ifndef CBSA_GUARDS_SURVEY_H
#define CBSA_GUARDS_SURVEY_H

#include "guards/flight.h"

typedef VEC(double *) Situations;

typedef struct Survey {
    const Flight *flight;
    cbsa_span *box;      /* for each state, and then each command */
    cbsa_span *near_box; /* for half the draws: where a state that travels far is in the first steps */
    unsigned short seed[3];
} Survey;

/* `given` has a span for each state and each command. An end that is infinite there is taken from what is
   kept or assumed, or else from how far reckless runs get. */
Survey survey_new(const Flight *flight, const cbsa_span *given);
/* One in which all is kept and assumed, or NULL if those are too rare. */
double *draw_situation(Arena *arena, Survey *survey);
/* Up to `count` that seem safe, and fewer if those are rare or `deadline` comes. */
Situations draw_safe(Arena *arena, Survey *survey, size_t count, double deadline);

#endif
