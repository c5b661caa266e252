/* Proofs as a chain of triples <p> M [s] <q>, joined by Rule AG. It needs verdicts with their `needs`. */
#ifndef CBSA_REPORT_ARGUMENT_H
#define CBSA_REPORT_ARGUMENT_H

#include "verdicts/verdicts.h"

#include <stdio.h>

typedef struct Triple Triple;

typedef enum Bearing { BEARING_PREMISE, BEARING_LEMMA, BEARING_DISCHARGE } Bearing;

typedef struct Ground {
    const Triple *triple;
    Bearing bearing;
    bool delayed; /* only what it says of earlier ticks is used */
} Ground;

/* One obligation, in one place in a system. */
struct Triple {
    size_t number; /* from 1 */
    const Check *check;
    const Obligation *obligation; /* NULL for what is trusted without being listed */
    const struct Place *place;
    Checks assumed;
    VEC(Ground) grounds;
};

typedef struct Argument {
    Arena *arena;
    const Verdicts *verdicts;
    VEC(Triple *) triples;
    Map places, known, first_for;
} Argument;

/* Adds its triple, unless it has one, and all that this rests on. */
void argue(Argument *argument, const Obligation *obligation);
/* The same for a part's guarantee, as the outermost system has it among its facts. */
const Triple *argue_for_part(Argument *argument, const Check *guarantee);

const char *triple_text(Arena *arena, const Triple *triple);
/* The clause without its keyword and name. */
const char *claim_text(const Check *check);
bool is_ode(const Check *check);
/* "by Rule AG from (2) and (3)", and the like. */
const char *justification(Arena *arena, const Triple *triple);
/* A sentence for each delay that a circle of reasoning passes through. */
Strings circles(const Argument *argument);

/* explain.c: the argument for one obligation, and the `by` lines that would pin it. */
void print_explanation(Arena *arena, FILE *stream, const Verdicts *verdicts, const Obligation *obligation);

#endif
