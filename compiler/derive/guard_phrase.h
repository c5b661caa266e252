/* A baseline's law as the text of a spec. */
#ifndef CBSA_DERIVE_GUARD_PHRASE_H
#define CBSA_DERIVE_GUARD_PHRASE_H

#include "logic/term.h"

/* Exactly. */
const char *number_phrase(Arena *arena, Rational value);
const char *term_phrase(TermStore *store, const Term *term);
/* A guess at how far doubles can be from `law`, with much to spare; `check --rounding` is the judge of it.
   NULL if they are exact. */
const char *rounding_phrase(TermStore *store, const Term *law);

#endif
