/* Puts a derived look-ahead into a spec, in place of an earlier one. */
#ifndef CBSA_DERIVE_GUARD_EDIT_H
#define CBSA_DERIVE_GUARD_EDIT_H

#include "derive/guard_text.h"
#include "derive/splice.h"

/* Where the text of an earlier derivation stands. */
typedef VEC(Span) Spans;

/* Takes what an earlier derivation for `Component.selector` wrote out of the syntax tree, as it may no longer
   fit the spec. */
Spans strip_earlier_guard(Arena *arena, AstItems *items, const char *id);

typedef struct GuardEdit {
    Editor editor;
    OutputFile file;
} GuardEdit;

GuardEdit edit_guard(Arena *arena, const Target *target, Spans earlier, GuardText text);
/* NULL if its file is new, or an earlier derivation's. */
const char *why_not_replaceable(Arena *arena, const GuardEdit *edit);

#endif
