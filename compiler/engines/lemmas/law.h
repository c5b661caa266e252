/* How a model's reals move in one step, with the facts that define inputs written out. The guesses that need
   numerical work start from this. */
#ifndef CBSA_ENGINES_LEMMAS_LAW_H
#define CBSA_ENGINES_LEMMAS_LAW_H

#include "kernel/arithmetic/abstraction.h"
#include "kernel/arithmetic/response.h"
#include "logic/enclosure.h"

typedef struct Law {
    Z3 *z3;
    const Model *model;
    TermStore *store;
    Terms facts;
    Abstraction *step; /* of those, less what they say of moments between ticks */
    Normaliser normaliser;
    Terms states;   /* the real ones */
    Linear *next;   /* over states, inputs, and terms of those */
    Map stands_for; /* for a variable that is an input's distance from what the states make it, that
                       difference */
    Map slips;      /* for one that is what short fractions miss of irrational factors, the sum with those
                       fractions */
    Map near, enclosures;
} Law;

/* For the steps from a state in which `conditions` hold. */
Law law_of(Z3 *z3, const Model *model, Terms conditions);
/* For those after the first in which `condition` holds. */
Law later_law(Z3 *z3, const Model *model, Terms known, const Term *condition);
void law_free(Law *law);
/* A term over the states and inputs, in the law's terms. */
Linear law_form(Law *law, const Term *real);
/* Irrational factors become short fractions, and a slip makes up the difference. */
Linear law_form_with_slip(Law *law, Linear form);
/* A term over the states, as it is after the step. */
const Term *stepped(const Model *model, const Term *term);
/* That the state is the first, and each value is then as it starts. */
const Term *first_state(const Model *model);
const Term *is_started(const Model *model);
/* The linear parts over the states of the goals' comparisons, each as a sum that must be at most 0. */
typedef VEC(Linear) Linears;
Linears goal_limits(Law *law, Indices goals);

/* Whether the term is an input of the model that such a call gives. */
bool comes_from(const Law *law, const Term *term, CallKind kind);
/* Either end may be NULL. A plant has many disturbances, and for those no solver is asked. */
Enclosure range_of_input(const Law *law, const Term *real);
/* slack_ranges.c. `box` has the ranges of the states and of the other inputs. */
Enclosure slack_range(Law *law, Map *box, const Term *slack);

/* An upper bound on a real, which is exact or nearly so; NULL if none is found. */
Rational upper_bound(Abstraction *abstraction, const Term *real);
Rational lower_bound(Abstraction *abstraction, const Term *real);

/* Each takes lemmas that are known to hold. */
/* response_guess.c. NULL unless some of the states are a stable linear system. If the first step is like the
   others, `from_start` is tighter, as the states that it leads to need not be put in a box. */
const Response *guess_response(Z3 *z3, const Model *model, Terms known, Indices goals, bool from_start);
/* intervals.c: the least bounds on each real that hold by induction of depth 1, one real after another. */
Terms guess_intervals(Z3 *z3, const Model *model, Terms known);
/* ellipsoids.c: about the rest point of the baselines, and within the goals. They are to be tried one at a
 * time. */
Terms guess_ellipsoids(Z3 *z3, const Model *model, Terms known, Indices goals);
/* rotations.c: what moves by the sine or cosine of an angle that turns steadily stays near a circle's centre.
 */
bool has_sums_of_waves(Z3 *z3, const Model *model);
Terms guess_rotations(Z3 *z3, const Model *model, Terms known);

#endif
