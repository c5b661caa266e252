/* A skeleton of each function that the user supplies, with its contract. */
#ifndef CBSA_EMIT_STUBS_H
#define CBSA_EMIT_STUBS_H

#include "base/output.h"
#include "core/program.h"

/* NAME_stubs.c. It has no content where the system calls no function of the user's. */
OutputFile emit_stubs(Arena *arena, const Program *program);

#endif
