/* Fixed points over a game's states. */
#ifndef CBSA_DERIVE_CLOSURE_H
#define CBSA_DERIVE_CLOSURE_H

#include "derive/game.h"
#include "prove/region.h"

typedef enum Ending { ENDING_CLOSED, ENDING_AT_START, ENDING_OPEN } Ending;

/* The states from which some steps lead to a seed. */
typedef struct Closure {
    Ending ending; /* no more states do; or an initial one does; or the rounds ran out */
    Region region;
    Terms layers; /* the region after each round, the seed first */
} Closure;

/* Those of the game's type facts that hold in every state until a goal is broken. */
const Term *known_of_states(const Game *game);
/* `seed` and `step` are formulas over a step. All is exact for the states in `known`, which `step` must keep. */
Closure close_backwards(const Game *game, const Term *known, const Term *seed, const Term *step, size_t rounds);
/* The states that can follow a step of which `step` holds. Other variables in it are new ones. */
const Term *after_step(Game *game, const Term *step);

#endif
