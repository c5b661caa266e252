/* Solves a game. This uses Z3, so it runs in a worker; nothing that it finds is trusted before it is proved.
 */
#ifndef CBSA_DERIVE_SOLVE_H
#define CBSA_DERIVE_SOLVE_H

#include "derive/closure.h"
#include "derive/view.h"

typedef struct Solution {
    Game *game;
    const Term *known;
    Closure lost;          /* the states from which the baseline may break a goal */
    bool guessed;          /* and perhaps others */
    const Term *situation; /* a decision in a state that is not lost */
    const Term *risky;     /* the situations from which the advanced block may lose */
    View view;
    Region condition;   /* over the view */
    Strings unseen;     /* what would make a more permissive condition, if it could be read */
    bool unseen_memory; /* some of that is a phase, or a memory of the past that is no ghost */
    bool cut_short;     /* what the last step says of the unseen was too much to work out */
} Solution;

/* Unless `lost` is closed, there is no more to the solution. Sights that were not `chosen` are used
 * sparingly. */
Solution solve(Game *game, bool chosen, double deadline);
const char *phrase_condition(const Solution *solution);
/* The states that are not lost, as they are at the end of a slot. */
const char *phrase_recoverable(const Solution *solution);

/* compare.c. How the written condition, if it is safe, stands to the solution's. */
typedef struct Judgement {
    bool cautious;
    const char *details; /* lines of text */
} Judgement;

Judgement judge_written(const Solution *solution);

#endif
