#include "replay/summary.h"

#include "base/text.h"

#include <inttypes.h>

static bool has_values(const Machine *machine, const Cell *ghost)
{
    while (ghost->origin)
        ghost = ghost->origin;
    return !ghost->ghost || !cell_is_variable(ghost) || machine->known[ghost->index];
}

static void mark_monitored(const Summary *summary, Actions actions)
{
    EACH (i, actions) {
        const Action *action = actions.at[i];
        bool runs = true;
        EACH (j, action->ghosts)
            runs = runs && has_values(summary->machine, action->ghosts.at[j]);
        if (!runs)
            continue;
        if (action->check)
            summary->monitored[action->check->index] = true;
        mark_monitored(summary, action->body);
        mark_monitored(summary, action->otherwise);
    }
}

Summary summary_new(Arena *arena, const Machine *machine)
{
    const Program *program = machine->program;
    const Summary summary = {machine, NEW_ARRAY(arena, bool, program->checks.count),
                             NEW_ARRAY(arena, uint64_t, program->checks.count)};
    EACH (i, program->routines)
        mark_monitored(&summary, program->routines.at[i].body);
    return summary;
}

void summary_add_tick(const Summary *summary)
{
    const cbsa_clause *clauses = summary->machine->clauses;
    EACH (i, summary->machine->program->checks)
        if (clauses[i].violations == 1)
            summary->first_ticks[i] = clauses[i].last_tick;
}

void summary_print(const Summary *summary, FILE *stream)
{
    const Machine *machine = summary->machine;
    fputs("clause,violations,first_tick\n", stream);
    EACH (i, machine->program->checks) {
        const CheckKind kind = machine->program->checks.at[i]->kind;
        const cbsa_clause *clause = &machine->clauses[i];
        if (clause->violations > 0)
            fprintf(stream, "%s,%" PRIu64 ",%" PRIu64 "\n", clause->id, clause->violations,
                    summary->first_ticks[i]);
        else if (kind != CHECK_DEFINED && kind != CHECK_OVERFLOW && kind != CHECK_ARITHMETIC)
            fprintf(stream, "%s,%s,\n", clause->id, summary->monitored[i] ? "0" : "unmonitored");
    }
}

void warn_of_open_requests(Diagnostics *diagnostics, const Machine *machine)
{
    EACH (i, machine->program->cells) {
        const Cell *cell = machine->program->cells.at[i];
        const Expr *responds = cell->past_operator;
        const int64_t waited = instants_waited(machine, cell);
        if (waited > 0)
            warning_at(diagnostics, (Span){0},
                       "the log ends while 'responds' at %s, in %s, is still waiting: a request has had no "
                       "answer for %" PRId64 "%s instant%s, and its window is %" PRId64,
                       span_place(diagnostics->arena, responds->at), cell->scope->id, waited,
                       waited >= responds->number ? " or more" : "",
                       waited == 1 && waited < responds->number ? "" : "s", responds->number);
    }
}
