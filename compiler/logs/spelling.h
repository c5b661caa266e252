/* The many ways in which logs spell one name: `v.x`, `/v/x`, `v_x` and `vX (m/s)`. */
#ifndef CBSA_LOGS_SPELLING_H
#define CBSA_LOGS_SPELLING_H

#include "base/text.h"

enum { MOST_NEAR_NAMES = 3 };

/* What follows a name in brackets, without them, or NULL. An index is no unit. */
const char *unit_in_name(Arena *arena, const char *name);
/* In lower case and without separators, but with a point between two numbers. */
const char *spelling_key(Arena *arena, const char *name);
/* The same, once any unit is dropped. */
const char *column_key(Arena *arena, const char *name);

/* The names that a wrong one may have been meant for, nearest first. */
typedef struct NearNames {
    Arena *arena;
    const char *written, *key;
    const char *names[MOST_NEAR_NAMES];
    size_t distances[MOST_NEAR_NAMES];
    size_t count, compared;
} NearNames;

NearNames near_names(Arena *arena, const char *written);
/* `name` is copied if it is kept. */
void consider_name(NearNames *near, const char *name);
/* "; did you mean 'a' or 'b'?", or nothing. */
const char *near_names_text(const NearNames *near);

#endif
