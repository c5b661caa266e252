/* What is known at one point of a routine, with no need to test or compute it again. */
#ifndef CBSA_ROUNDING_DATAFLOW_H
#define CBSA_ROUNDING_DATAFLOW_H

#include "rounding/risks.h"

typedef VEC(const struct Fact *) Known;

/* For an action that has no body. */
void known_after(const Risks *risks, Known *known, const Action *action);
/* Leaves what holds before and after every round of a loop. */
void known_across_loop(Known *known, const Action *loop);
Known known_copy(Arena *arena, Known known);
/* From what is known at the ends of its two sides. */
Known known_after_branch(Arena *arena, const Action *branch, Known body, Known otherwise);

/* The type that a monitor has just held `cell` to, or NULL. It fits that type wherever OP_CALM holds. */
const Type *known_range(Known known, const Cell *cell);
/* `code` with each `let` written out whose operands are unchanged since. NULL if that would be very long. */
const Code *without_lets(Arena *arena, Known known, const Code *code);

#endif
