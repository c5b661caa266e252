/* A proof in a process of its own, so that the editor is answered meanwhile. */
#ifndef CBSA_EDITOR_PROVING_H
#define CBSA_EDITOR_PROVING_H

#include "editor/transport.h"
#include "prove/prove.h"

#include <sys/types.h>

typedef struct Proving {
    pid_t process; /* 0 while none runs */
    int descriptor;
    Text output;
} Proving;

bool proving_start(Proving *proving, Arena *arena, const Spec *spec, ProveOptions options);
/* For when the descriptor can be read. True once the proof has ended; `*report` is NULL if it gave none. */
bool proving_read(Proving *proving, json_t **report);
void proving_stop(Proving *proving);

#endif
