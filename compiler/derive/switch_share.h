/* How much a guard loses by not seeing the proposal. For a worker. */
#ifndef CBSA_DERIVE_SWITCH_SHARE_H
#define CBSA_DERIVE_SWITCH_SHARE_H

#include "derive/game.h"

/* The share of `by_require` in which `by_switch` holds too, by volume. It is estimated in the box that spans
   the start and every finite extreme of the two, and is 0 where too few points fall inside to tell. */
double switch_share(const Game *game, const Term *by_require, const Term *by_switch);

#endif
