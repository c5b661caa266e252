#include "kernel/private.h"

#include "base/map.h"
#include "base/text.h"

#include <string.h>

enum {
    FIELD_SEAL,
    FIELD_GOALS,
    FIELD_FACTS,
    FIELD_PROOF,
    FIELD_TICK,
    FIELD_TRACE,
    FIELD_NOT_ON_HARDWARE,
    FIELD_MOMENT,
    FIELD_PATH,
    FIELD_COLUMNS,
    FIELD_CELLS
};

static bool speaks_of(const Theorem *theorem, const Check *goal)
{
    return theorem && indices_contain(theorem->goals, goal->index) &&
           theorem->program->checks.at[goal->index] == goal;
}

bool theorem_proves(const Theorem *theorem, const Check *goal)
{
    return speaks_of(theorem, goal) && theorem->proof;
}

bool theorem_refutes(const Theorem *theorem, const Check *goal)
{
    return speaks_of(theorem, goal) && !theorem->proof;
}

Indices theorem_goals(Arena *arena, const Theorem *theorem)
{
    return indices_sorted(arena, theorem->goals);
}

Indices theorem_facts(Arena *arena, const Theorem *theorem)
{
    return indices_sorted(arena, theorem->facts);
}

const char *theorem_proof(const Theorem *theorem)
{
    return theorem->proof;
}

const Counterexample *theorem_counterexample(const Theorem *theorem)
{
    return theorem->proof ? NULL : &theorem->run;
}

/* A worker is a fork, so a program has one address in both processes. */
static const char *seal_of(Arena *arena, const Program *program, Strings message)
{
    uint64_t seal = (uintptr_t)program;
    for (size_t i = FIELD_SEAL + 1; i < message.count; i++) {
        const uint64_t both[] = {seal, hash_bytes(message.at[i], strlen(message.at[i]))};
        seal = hash_bytes(both, sizeof both);
    }
    return number_text(arena, seal);
}

Strings theorem_seal(Arena *arena, const Theorem *theorem)
{
    const char *const fields[] = {[FIELD_GOALS] = indices_to_text(arena, theorem->goals),
                                  [FIELD_FACTS] = indices_to_text(arena, theorem->facts),
                                  [FIELD_PROOF] = theorem->proof,
                                  [FIELD_TICK] = number_text(arena, theorem->run.tick),
                                  [FIELD_TRACE] = theorem->run.trace,
                                  [FIELD_NOT_ON_HARDWARE] = number_text(arena, theorem->run.not_on_hardware),
                                  [FIELD_MOMENT] = theorem->run.moment,
                                  [FIELD_PATH] = theorem->run.path,
                                  [FIELD_COLUMNS] = number_text(arena, theorem->run.table.columns)};
    Strings message = {0};
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        PUSH(arena, message, fields[i] ? fields[i] : "");
    EACH (i, theorem->run.table.cells)
        PUSH(arena, message, theorem->run.table.cells.at[i]);
    message.at[FIELD_SEAL] = seal_of(arena, theorem->program, message);
    return message;
}

const Theorem *theorem_open(Arena *arena, const Program *program, Strings message)
{
    if (message.count < FIELD_CELLS || !same(message.at[FIELD_SEAL], seal_of(arena, program, message)))
        return NULL;
    Theorem *theorem = NEW(arena, Theorem);
    *theorem = (Theorem){.program = program,
                         .goals = indices_from_text(arena, message.at[FIELD_GOALS]),
                         .facts = indices_from_text(arena, message.at[FIELD_FACTS]),
                         .proof = *message.at[FIELD_PROOF] ? message.at[FIELD_PROOF] : NULL,
                         .run = {.tick = number_in(message.at[FIELD_TICK]),
                                 .trace = message.at[FIELD_TRACE],
                                 .not_on_hardware = number_in(message.at[FIELD_NOT_ON_HARDWARE]) != 0,
                                 .moment = message.at[FIELD_MOMENT],
                                 .path = message.at[FIELD_PATH],
                                 .table.columns = (size_t)number_in(message.at[FIELD_COLUMNS])}};
    for (size_t i = FIELD_CELLS; i < message.count; i++)
        PUSH(arena, theorem->run.table.cells, message.at[i]);
    return theorem;
}
