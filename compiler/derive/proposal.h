/* Solves a game in a worker process, which the deadline ends, and so does the end of this one. */
#ifndef CBSA_DERIVE_PROPOSAL_H
#define CBSA_DERIVE_PROPOSAL_H

#include "derive/game.h"

typedef enum Permissiveness {
    PERMISSIVE_MOST,
    PERMISSIVE_IN_VIEW, /* only what it cannot read would let it be more so */
    PERMISSIVE_PERHAPS,
} Permissiveness;

typedef enum Comparison { COMPARISON_NONE, COMPARISON_TIGHT, COMPARISON_CAUTIOUS } Comparison;

/* Nothing here is proved. */
typedef struct Proposal {
    const char *condition, *invariant; /* expressions; NULL if none was found */
    Permissiveness permissiveness;
    const char *reason; /* why there is no condition, or why it is not simply the most permissive */
    bool baseline_fails;
    Comparison comparison; /* of the game's written condition, supposing that it is safe */
    const char *details;
} Proposal;

Proposal propose(Arena *arena, Game *game, bool sights_chosen, double deadline);

#endif
