#include "replay/decisions.h"

#include <inttypes.h>

typedef struct Count {
    Decision decision;
    const char *columns;
    uint64_t steps, first_tick;
} Count;

typedef VEC(Count) Counts;

struct Decisions {
    Arena *arena;
    const Machine *machine;
    Text *rows;
    Counts *counts; /* for each instance */
};

static const char *columns_of(Arena *arena, Decision decision)
{
    return arena_format(arena, "%s,%s,%s,%s", decision.instance->id,
                        decision.cause == CBSA_CAUSE_NONE ? "AC" : "BC", cbsa_cause_text(decision.cause),
                        decision.at.source ? arena_format(arena, "%zu", span_line(decision.at)) : "");
}

static void note_decision(void *observer, Decision decision)
{
    Decisions *decisions = observer;
    const uint64_t tick = decisions->machine->run.tick;
    Counts *counts = &decisions->counts[decision.instance->index];
    size_t i = 0;
    while (i < counts->count && (counts->at[i].decision.cause != decision.cause ||
                                 counts->at[i].decision.at.start != decision.at.start))
        i++;
    if (i == counts->count)
        PUSH(decisions->arena, *counts, ((Count){decision, columns_of(decisions->arena, decision), 0, tick}));
    counts->at[i].steps++;
    if (decisions->rows)
        text_format(decisions->rows, "%" PRIu64 ",%s\n", tick, counts->at[i].columns);
}

Decisions *decisions_new(Arena *arena, Machine *machine, Text *rows)
{
    Decisions *decisions = NEW(arena, Decisions);
    *decisions =
        (Decisions){arena, machine, rows, NEW_ARRAY(arena, Counts, machine->program->instances.count)};
    machine->on_decision = note_decision;
    machine->observer = decisions;
    if (rows)
        text_add(rows, "tick,instance,controller,cause,line\n");
    return decisions;
}

void print_decision_counts(const Decisions *decisions, FILE *stream)
{
    fputs("instance,controller,cause,line,steps,first_tick\n", stream);
    EACH (i, decisions->machine->program->instances) {
        EACH (j, decisions->counts[i]) {
            const Count *count = &decisions->counts[i].at[j];
            fprintf(stream, "%s,%" PRIu64 ",%" PRIu64 "\n", count->columns, count->steps, count->first_tick);
        }
    }
}
