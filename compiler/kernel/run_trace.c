#include "kernel/run_trace.h"

#include "base/text.h"
#include "core/columns.h"
#include "kernel/theorem.h"

#include <cbsa/trace.h>

enum { MOST_BYTES = 64 << 20 };

typedef struct Result {
    uint64_t row;
    const Term *value;
} Result;

struct RunTrace {
    const Program *program;
    Strings names, values;
    Map position_of; /* a name's */
    Map result_of;   /* a call's column's latest */
    bool lost_a_result;
    uint64_t rows;
    Text text;
};

static const char *column_of(const RunTrace *trace, Origin origin)
{
    Arena *arena = trace->text.arena;
    if (origin.instance)
        return forced_column(arena, origin.instance);
    if (!origin.call)
        return printed_column(arena, trace->program, origin.cell, origin.leaf);
    const ColumnNames names = result_columns(arena, origin.call, origin.port, origin.leaf);
    /* A part's output has the variable's own column, which also answers the calls in that part's code. */
    return origin.call->kind >= CALL_ROUNDING ? NULL
           : origin.call->kind == CALL_STEP   ? names.fallback
                                              : names.own;
}

static void set_column(RunTrace *trace, const char *name, const Type *type, Rational value)
{
    Arena *arena = trace->text.arena;
    size_t *position = name ? map_get(&trace->position_of, name) : NULL;
    if (name && !position && trace->rows == 0) {
        position = arena_copy(arena, &trace->names.count, sizeof(size_t));
        map_put(arena, &trace->position_of, name, position);
        PUSH(arena, trace->names, name);
        PUSH(arena, trace->values, "");
    }
    char digits[CBSA_REAL_TEXT_SIZE];
    if (position)
        trace->values.at[*position] =
            type->kind == TYPE_REAL
                ? arena_format(arena, "%s", cbsa_real_text(rational_to_double(value), digits))
                : type_value_text(arena, type, value);
}

RunTrace *run_trace_new(const Transition *transition)
{
    Arena *arena = transition->store->arena;
    RunTrace *trace = NEW(arena, RunTrace);
    *trace = (RunTrace){.program = transition->program, .text.arena = arena};
    EACH (i, transition->inputs) {
        const Origin origin = transition->inputs.at[i].origin;
        set_column(trace, column_of(trace, origin), origin_type(origin), rational_of(arena, 0));
    }
    return trace;
}

void run_trace_start(RunTrace *trace, Origin input, const Term *value)
{
    if (trace)
        set_column(trace, initial_column(trace->text.arena, input.cell, input.leaf), origin_type(input),
                   value->value);
}

static void note_result(RunTrace *trace, const char *name, const Term *value)
{
    Result *latest = map_get(&trace->result_of, name);
    trace->lost_a_result |= latest && latest->row == trace->rows && latest->value != value;
    if (!latest) {
        latest = NEW(trace->text.arena, Result);
        map_put(trace->text.arena, &trace->result_of, name, latest);
    }
    *latest = (Result){trace->rows, value};
}

void run_trace_note(RunTrace *trace, Origin origin, const Term *value)
{
    if (!trace)
        return;
    const char *name = column_of(trace, origin);
    if (name && origin.call)
        note_result(trace, name, value);
    set_column(trace, name, origin_type(origin), value->value);
}

void run_trace_through(RunTrace *trace, uint64_t tick)
{
    if (trace && trace->rows == 0)
        text_format(&trace->text, "@row%s%s\n", trace->names.count > 0 ? "," : "",
                    join(trace->text.arena, trace->names, ","));
    for (; trace && trace->rows <= tick && trace->text.length < MOST_BYTES; trace->rows++) {
        text_format(&trace->text, "%llu", (unsigned long long)trace->rows);
        EACH (i, trace->values)
            text_format(&trace->text, ",%s", trace->values.at[i]);
        text_add(&trace->text, "\n");
    }
}

const char *run_trace_text(const RunTrace *trace)
{
    if (trace->text.length >= MOST_BYTES)
        return "";
    const char *rows = text_string(&trace->text);
    return trace->lost_a_result ? arena_format(trace->text.arena, "%s" SEVERAL_RESULTS_NOTE, rows) : rows;
}
