/* Replaces roots, transcendental functions and calls by variables, and says what is soundly known of each. */
#ifndef CBSA_LOGIC_PURIFY_H
#define CBSA_LOGIC_PURIFY_H

#include "base/map.h"
#include "logic/term.h"

/* `variable` stands for `term`, whose operands are pure. */
typedef struct StandIn {
    const Term *term, *variable;
} StandIn;

typedef struct Purifier {
    TermStore *store;
    const char *prefix;  /* of the variables' names */
    Terms *known;        /* where the facts go */
    bool nonlinear;      /* the problem is so already, so such facts cost nothing more */
    bool hides_products; /* they become variables too, of which nothing is known */
    Map done;
    VEC(StandIn) stand_ins;
} Purifier;

const Term *purify(Purifier *purifier, const Term *term);
/* Adds what is known of one use of a function, alone. */
void describe_function(Purifier *purifier, StandIn use);
/* Adds the true value of a transcendental function at `point`, and how far it can move from there. */
void pin_function(Purifier *purifier, StandIn use, const Term *point);

#endif
