/* Stored proofs: one file for each obligation, named by the content of its unit's formulas.

   An entry saves the search for a proof and not its confirmation, so nothing in a cache can change a verdict.
 */
#ifndef CBSA_ENGINES_PROOF_CACHE_H
#define CBSA_ENGINES_PROOF_CACHE_H

#include "base/diagnostics.h"
#include "model/transition.h"

/* It covers periods and initial values, and no position in a file. */
const char *cache_key(const Transition *transition);
/* NULL if there is no such entry. */
const char *cache_read(Arena *arena, const char *folder, const char *key, size_t goal);
void cache_write(Diagnostics *diagnostics, const char *folder, const char *key, size_t goal,
                 const char *proof);

#endif
