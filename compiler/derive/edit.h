/* Changes to the text of a target's component. What is proved is the changed text, read again. */
#ifndef CBSA_DERIVE_EDIT_H
#define CBSA_DERIVE_EDIT_H

#include "derive/target.h"

/* Each part is an expression, or NULL to leave the text as it is. */
typedef struct Change {
    const char *condition;
    const char *invariant;
    const char *probe; /* bound to PROBE_NAME by a `let` just before the instance */
} Change;

#define PROBE_NAME "condition_as_written_"

/* Where `switch when` stands, or would. */
size_t switch_position(const Stmt *simplex);
/* The whole clause. */
const char *invariant_text(Arena *arena, const Target *target, const char *expression);
/* The user's `switch when` expression, on one line. */
const char *written_condition(Arena *arena, const Target *target);

/* The target in a spec with that change, and with no unit but its own. NULL after an error. */
const Target *target_changed(Diagnostics *diagnostics, const Target *target, Change change);
/* Whether `write_change` is likely to work; if not, says why. */
bool check_writable(Diagnostics *diagnostics, const Target *target);
bool write_change(Diagnostics *diagnostics, const Target *target, Change change);

#endif
