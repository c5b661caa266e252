/* Fixed points over a game's states. */
#ifndef CBSA_DERIVE_CLOSURE_H
#define CBSA_DERIVE_CLOSURE_H

#include "derive/game.h"
#include "regions/region.h"

typedef enum Ending { ENDING_CLOSED, ENDING_AT_START, ENDING_OPEN } Ending;

/* `seed` and `step` are formulas over a step. All is exact for the states in `known`, which `step` must keep.
 */
typedef struct Search {
    const Term *known, *seed, *step;
    size_t rounds;
    double deadline;
    /* If not NULL, it stands for `step`: the steps that end in `region`, or that the seed has already. */
    const Term *(*enters)(const void *context, const Term *region);
    const void *context;
} Search;

/* The states from which some steps lead to a seed. */
typedef struct Closure {
    Ending ending; /* no more states do; or an initial one does; or the rounds or the time ran out */
    Region region;
    Terms layers; /* the region after each round, the seed first */
} Closure;

/* Those of the game's type facts that hold in every state until a goal is broken. */
const Term *known_of_states(const Game *game);
/* For the states from which the baseline may break a goal. */
Search baseline_search(const Game *game, const Term *known, double deadline);
Closure close_backwards(const Game *game, Search search);
/* Where the region does not close in half the time, it is `guessed`: closed, with all that the search would
   ever find, and perhaps more. This sets the search's rounds itself. */
Closure close_or_guess(const Game *game, Search search, bool *guessed);
/* The states that can follow a step of which `step` holds. Other variables in it are new ones. */
const Term *after_step(Game *game, const Term *step);

#endif
