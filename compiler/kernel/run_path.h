/* How the plants move between the ticks of a run, for people to see. */
#ifndef CBSA_KERNEL_RUN_PATH_H
#define CBSA_KERNEL_RUN_PATH_H

#include "model/execute.h"

typedef struct RunPath RunPath;

RunPath *run_path_new(Arena *arena, Map *enclosures);
/* `call` is a solution that is being drawn. With a NULL path, this does nothing. */
void run_path_note(RunPath *path, const Executor *executor, const Call *call, uint64_t tick);
/* In the form of a Counterexample's, up to the period that starts at `tick`; and, if `at_moment`, with the
   disturbances that lead to the moment in that period. */
const char *run_path_text(const RunPath *path, const Spec *spec, uint64_t tick, bool at_moment);

#endif
