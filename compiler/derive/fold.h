/* Puts `abs`, `min` and `max` back into a region, for phrasing. */
#ifndef CBSA_DERIVE_FOLD_H
#define CBSA_DERIVE_FOLD_H

#include "derive/game.h"
#include "derive/phrase.h"

/* Each call becomes a new variable, which `vocabulary` learns. `sights` tell how long the arrays are. */
Region fold_region(Vocabulary *vocabulary, Sights sights, Region region);

#endif
