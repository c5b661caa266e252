/* The text of a derived look-ahead: a file of its own, and a few lines in the component. */
#ifndef CBSA_DERIVE_GUARD_TEXT_H
#define CBSA_DERIVE_GUARD_TEXT_H

#include "derive/guard_parts.h"
#include "guards/design.h"

typedef struct GuardStyle {
    bool allows_rounding; /* the baseline has a tolerance, and what it reads a bound */
    bool corrects;
} GuardStyle;

/* How many look-aheads a decision may take where it corrects. */
enum { CORRECTING_LOOKAHEADS = 6 };

typedef struct GuardText {
    const char *file;       /* the whole of it */
    const char *clauses;    /* for the component, a line each */
    const char *statements; /* for the end of the `advanced` block, likewise */
} GuardText;

/* The first line of the file starts so. */
#define GUARD_FILE_MARK "// Written by `cbsa derive`"

/* `Component_selector_suffix` */
const char *guard_name(Arena *arena, const char *component, const char *selector, const char *suffix);
/* With no `design`, the look-ahead has any rest region. It then serves to read the plant from. */
GuardText guard_text(const GuardParts *parts, GuardStyle style, const Design *design);

#endif
