/* Some expressions of a unit as a small program of their own, in which each variable is an input. It has the
   memories that they need, and is lowered as for a proof. */
#ifndef CBSA_LOWER_EXCERPT_H
#define CBSA_LOWER_EXCERPT_H

#include "core/program.h"

typedef struct Quote {
    const Expr *expr;
    uint32_t period; /* of the instants that its past-time operators count */
} Quote;

typedef VEC(Quote) Quotes;

typedef struct Excerpt {
    const Program *program;
    Variables variables; /* the unit's, and then the locals */
    Cells cells;         /* for those */
    Cells results;       /* for each quote, a state that every tick sets */
} Excerpt;

Excerpt lower_excerpt(Arena *arena, const Spec *spec, const Unit *unit, Variables locals, Quotes quotes);
Cell *excerpt_cell(const Excerpt *excerpt, const Variable *variable);

#endif
