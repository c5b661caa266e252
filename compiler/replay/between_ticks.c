#include "replay/between_ticks.h"

#include "base/text.h"
#include "replay/rows.h"

#include <string.h>

typedef struct Tally {
    size_t rows;
    Place first;
} Tally;

struct Misses {
    Machine *machine;
    Machine saved;
    Tally *pending, *missed; /* for each check: since the last tick, and before it */
    Tally *asked, *unasked;  /* the same for each cell that is the memory of a `responds` */
    Tally unreadable;
    bool has_trials; /* since the last tick */
};

Misses *misses_new(Arena *arena, Machine *machine)
{
    const Program *program = machine->program;
    Misses *misses = NEW(arena, Misses);
    *misses = (Misses){.machine = machine,
                       .saved = {.leaves = NEW_ARRAY(arena, Value, program->leaves),
                                 .clauses = NEW_ARRAY(arena, cbsa_clause, program->checks.count),
                                 .instances = NEW_ARRAY(arena, cbsa_simplex, program->instances.count)},
                       .pending = NEW_ARRAY(arena, Tally, program->checks.count),
                       .missed = NEW_ARRAY(arena, Tally, program->checks.count),
                       .asked = NEW_ARRAY(arena, Tally, program->cells.count),
                       .unasked = NEW_ARRAY(arena, Tally, program->cells.count)};
    return misses;
}

static void copy_state(const Program *program, Machine *to, const Machine *from)
{
    machine_copy_cells(to, from, program);
    memcpy(to->clauses, from->clauses, program->checks.count * sizeof *to->clauses);
    memcpy(to->instances, from->instances, program->instances.count * sizeof *to->instances);
    to->run = from->run;
    to->on_decision = from->on_decision;
}

static void count(Tally *tally, Tally more)
{
    tally->first = tally->rows > 0 ? tally->first : more.first;
    tally->rows += more.rows;
}

void trial_begin(Misses *misses)
{
    copy_state(misses->machine->program, &misses->saved, misses->machine);
    misses->machine->on_decision = NULL;
    misses->has_trials = true;
}

void trial_end(Misses *misses, Place row, bool ran)
{
    const Program *program = misses->machine->program;
    EACH (i, program->checks)
        if (ran && was_just_broken(misses->machine, i))
            count(&misses->pending[i], (Tally){1, row});
    EACH (i, program->cells)
        if (ran && instants_waited(misses->machine, program->cells.at[i]) > 0 &&
            instants_waited(&misses->saved, program->cells.at[i]) == 0)
            count(&misses->asked[i], (Tally){1, row});
    if (!ran)
        count(&misses->unreadable, (Tally){1, row});
    copy_state(program, misses->machine, &misses->saved);
}

void misses_after_tick(Misses *misses)
{
    EACH (i, misses->machine->program->checks) {
        if (!was_just_broken(misses->machine, i))
            count(&misses->missed[i], misses->pending[i]);
        misses->pending[i].rows = 0;
    }
    for (size_t i = 0; misses->has_trials && i < misses->machine->program->cells.count; i++) {
        if (instants_waited(misses->machine, misses->machine->program->cells.at[i]) == 0)
            count(&misses->unasked[i], misses->asked[i]);
        misses->asked[i].rows = 0;
    }
    misses->has_trials = false;
}

static void warn_of_rows(Diagnostics *diagnostics, const char *what, Tally tally, bool has_one_log)
{
    Arena *arena = diagnostics->arena;
    const char *log = arena_format(arena, " of '%s'", tally.first.log->path);
    warning_at(diagnostics, (Span){0}, "%s %zu row%s%s that no tick reads; the first is %s%s", what,
               tally.rows, plural(tally.rows), has_one_log ? log : "", place_text(arena, tally.first),
               has_one_log ? "" : log);
}

static void warn_of_lost_requests(Misses *misses, Diagnostics *diagnostics, bool has_one_log)
{
    Arena *arena = diagnostics->arena;
    EACH (i, misses->machine->program->cells) {
        const Cell *cell = misses->machine->program->cells.at[i];
        Tally *lost = &misses->unasked[i];
        /* A request that still waits at the end has a warning of its own. */
        if (instants_waited(misses->machine, cell) == 0)
            count(lost, misses->asked[i]);
        if (lost->rows > 0)
            warn_of_rows(diagnostics,
                         arena_format(arena, "'responds' at %s, in %s, does not see the request in",
                                      span_place(arena, cell->past_operator->at), cell->scope->id),
                         *lost, has_one_log);
    }
}

void warn_of_misses(Misses *misses, Diagnostics *diagnostics, bool has_one_log)
{
    warn_of_lost_requests(misses, diagnostics, has_one_log);
    EACH (i, misses->machine->program->checks) {
        Tally *missed = &misses->missed[i];
        count(missed, misses->pending[i]);
        if (missed->rows > 0)
            warn_of_rows(
                diagnostics,
                arena_format(diagnostics->arena, "%s would be broken by", misses->machine->clauses[i].id),
                *missed, has_one_log);
    }
    if (misses->unreadable.rows > 0)
        warn_of_rows(diagnostics, "a value is missing or malformed in", misses->unreadable, has_one_log);
}
