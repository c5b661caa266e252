/* A `lookahead` as terms, and as the runtime's tables. */
#ifndef CBSA_LOWER_RECOVERY_H
#define CBSA_LOWER_RECOVERY_H

#include "lookahead/tables.h"
#include "sema/lookahead.h"

const Recovery *recovery_of(Arena *arena, const Spec *spec, const Lookahead *lookahead);
Tables tables_of(const Recovery *recovery, const Lookahead *lookahead);

#endif
