/* Finds the name that a misspelt one was most likely meant to be. */
#ifndef CBSA_BASE_SUGGEST_H
#define CBSA_BASE_SUGGEST_H

#include "base/vec.h"

typedef struct Suggestion {
    const char *written;
    const char *nearest;
    size_t distance;
} Suggestion;

void suggest(Suggestion *suggestion, const char *candidate);
void suggest_all(Suggestion *suggestion, Strings candidates);
/* "; did you mean 'x'?", or nothing. */
const char *suggestion_text(Arena *arena, const Suggestion *suggestion);

#endif
