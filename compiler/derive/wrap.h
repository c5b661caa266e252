/* Breaks a long derived statement into lines, indented as `cbsa fmt` would leave them. */
#ifndef CBSA_DERIVE_WRAP_H
#define CBSA_DERIVE_WRAP_H

#include "base/arena.h"

#define INDENT "    "

/* `margin` is a line break, and then the indentation of the statement itself. */
const char *wrapped(Arena *arena, const char *statement, const char *margin);

#endif
