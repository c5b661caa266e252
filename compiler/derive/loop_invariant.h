/* The recoverable region as an invariant of the system, which may name ghosts and every part's outputs. For a
   worker. */
#ifndef CBSA_DERIVE_LOOP_INVARIANT_H
#define CBSA_DERIVE_LOOP_INVARIANT_H

#include "derive/recovery.h"

/* NULL where the goals say as much themselves, or where no clause can name any of it. */
const char *phrase_loop_invariant(const Scene *scene, const Recovery *recovery);

#endif
