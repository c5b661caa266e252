/* C99 for a system: NAME.h and NAME.c. The same program gives the same bytes. */
#ifndef CBSA_EMIT_EMIT_H
#define CBSA_EMIT_EMIT_H

#include "base/output.h"
#include "core/program.h"

typedef struct EmitOptions {
    bool proved;
    bool harness;  /* also NAME_harness.c, whose `main` replays a trace */
    bool recorder; /* NAME_start_recorder */
    bool runtime;  /* also the freestanding part of libcbsa, in a folder `cbsa` */
    bool python;   /* also NAME.py and NAME_python.c; it needs `runtime` */
} EmitOptions;

OutputFiles emit_c(Arena *arena, const Program *program, EmitOptions options);

#endif
