#include <cbsa/reach_follow.h>

#include "lookahead/run.h"

#include <string.h>

enum { SUBSTEPS_FROM_START = 100000 };

size_t guard_width(const cbsa_lookahead *guard)
{
    return CBSA_LOOKAHEAD_WIDTH(guard->states, guard->commands * (guard->pending + 1), guard->disturbances,
                                guard->probes);
}

static size_t larger(size_t a, size_t b)
{
    return a > b ? a : b;
}

static cbsa_formulas largest_formulas(const cbsa_lookahead *guard)
{
    const cbsa_formulas *const all[] = {&guard->rates,      &guard->slopes, &guard->tolerances, &guard->law,
                                        &guard->law_slopes, &guard->keeps,  &guard->rest_keeps};
    cbsa_formulas largest = {0};
    for (size_t i = 0; i < COUNT_OF(all); i++) {
        largest.result_count = larger(largest.result_count, all[i]->result_count);
        largest.operation_count = larger(largest.operation_count, all[i]->operation_count);
    }
    return largest;
}

size_t guard_result_count(const cbsa_lookahead *guard)
{
    return largest_formulas(guard).result_count;
}

size_t guard_number_count(const cbsa_lookahead *guard)
{
    return CBSA_LOOKAHEAD_NUMBERS(guard_width(guard), guard->pushes);
}

size_t guard_span_count(const cbsa_lookahead *guard)
{
    return guard->value_place + 2 * guard_width(guard) + largest_formulas(guard).operation_count;
}

/* Fitted to larger ones, it would take long to compile, and be too large for a cache. */
bool is_fitted(const cbsa_lookahead *guard)
{
    enum { MOST_FITTED_WIDTH = 20, MOST_FITTED_SPANS = 320 };
    return guard_width(guard) <= MOST_FITTED_WIDTH && guard_span_count(guard) <= MOST_FITTED_SPANS;
}

Workspace workspace_for(Arena *arena, const cbsa_lookahead *guard)
{
    return (Workspace){NEW_ARRAY(arena, double, guard_number_count(guard)),
                       NEW_ARRAY(arena, cbsa_span, guard_span_count(guard))};
}

size_t steps_to_accept(const cbsa_lookahead *guard, const double *arguments, Workspace room)
{
    return cbsa_look_ahead(guard, arguments, room.numbers, room.spans);
}

bool baseline_recovers_from_start(Arena *arena, const Recovery *recovery, const cbsa_lookahead *guard)
{
    cbsa_lookahead patient = *guard;
    patient.steps =
        larger(SUBSTEPS_FROM_START / (guard->periods * guard->substeps * (1 + guard->pushes / 16)), 1);
    const Workspace room = workspace_for(arena, guard);
    return cbsa_look_ahead_from_start(&patient, recovery->start, recovery->plant_first, room.numbers,
                                      room.spans) > 0;
}

cbsa_span *tape_results(Arena *arena, const cbsa_formulas *tape, const cbsa_span *variables)
{
    cbsa_span *values = NEW_ARRAY(arena, cbsa_span, tape->variable_count + tape->operation_count);
    cbsa_span *results = NEW_ARRAY(arena, cbsa_span, tape->result_count);
    memcpy(values, variables, tape->variable_count * sizeof *values);
    cbsa_enclose(tape, values, results);
    return results;
}
