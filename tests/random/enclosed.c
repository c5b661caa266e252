/* enclosed FILE: for each line of NAME=VALUE on standard input, prints whether what a proof knows of the last
   system's plant allows it. The names are those of the states at the start, the inputs, the choices,
   `ode:moment`, and `between0` or `end0` for the solution, which may be off by `tolerance`. With no
   tolerance, it asks only whether the plant can ever be in that state. */
#include "core/columns.h"
#include "logic/enclosure.h"
#include "lower/lower.h"
#include "model/transition.h"
#include "plant/flow.h"
#include "solver/solver.h"
#include "syntax/parse.h"

#include <stdlib.h>
#include <string.h>

static Map read_values(Arena *arena, TermStore *store, char *line)
{
    Map values = {0};
    char *rest = NULL;
    for (char *word = strtok_r(line, " \n", &rest); word; word = strtok_r(NULL, " \n", &rest)) {
        char *value = strchr(word, '=');
        *value = '\0';
        map_put(arena, &values, word,
                term_constant(store, SORT_REAL, rational_near(arena, strtod(value + 1, NULL), 15)));
    }
    return values;
}

/* Once values are put in, only a function's value keeps a term from folding. */
static const Term *with_near_values(TermStore *store, const Term *formula)
{
    Terms terms = {0};
    Map enclosures = {0};
    visit_begin(store);
    visit(store, formula, &terms);
    rewrite_begin(store);
    EACH (i, terms) {
        const bool is_function = terms.at[i]->op == OP_SQRT || op_is_transcendental(terms.at[i]->op);
        const Enclosure bounds =
            is_function ? enclose(store->arena, &enclosures, terms.at[i]) : (Enclosure){0};
        if (bounds.low)
            rewrite_set(
                store, terms.at[i],
                term_constant(store, SORT_REAL, rational_near(store->arena, mpq_get_d(bounds.low), 17)));
    }
    return rewrite(store, formula);
}

static bool refuses_start(const Term *fact)
{
    return fact->op == OP_CONSTANT && mpq_sgn(fact->value) == 0;
}

static bool is_allowed(Z3 *z3, const Transition *transition, const Map *values)
{
    TermStore *store = transition->store;
    Arena *arena = store->arena;
    Terms facts = {0};
    rewrite_begin(store);
    EACH (i, transition->states) {
        const State *state = &transition->states.at[i];
        const Term *value =
            state->cell ? map_get(values, variable_column(arena, state->cell, state->leaf)) : NULL;
        rewrite_set(store, state->variable, value ? value : state->initial);
    }
    EACH (i, transition->inputs) {
        const Input *input = &transition->inputs.at[i];
        const Call *call = input->origin.call;
        const Term *value = map_get(
            values, !call           ? input->origin.cell->name
                    : call->advance ? arena_format(arena, "%s%zu", call->advance->moment ? "between" : "end",
                                                   input->origin.leaf)
                                    : call->name);
        if (value && call && call->advance)
            PUSH(arena, facts,
                 term_apply(
                     store, OP_LE,
                     term_apply(store, OP_ABS, term_apply(store, OP_SUBTRACT, input->variable, value), NULL),
                     map_get(values, "tolerance")));
        else if (value)
            rewrite_set(store, input->variable, value);
    }
    EACH (i, transition->events)
        if (transition->events.at[i].is_enclosure)
            PUSH(arena, facts, rewrite(store, transition->events.at[i].holds));
    if (!map_get(values, "tolerance")) {
        EACH (i, facts)
            if (refuses_start(with_near_values(store, facts.at[i])))
                return false;
        return true;
    }
    Solver *solver = solver_new(z3, store);
    const Satisfiability result =
        solver_check(solver, with_near_values(store, term_all(store, facts)), (Terms){0}, NO_TIME_LIMIT);
    solver_free(solver);
    return result == SATISFIABLE;
}

int main(int count, char **arguments)
{
    Arena arena = {0};
    Diagnostics diagnostics = {.arena = &arena};
    const char *problem = NULL;
    const Source *source = count == 2 ? source_read(&arena, arguments[1], &problem) : NULL;
    const Spec *spec = source ? spec_check(&diagnostics, source, parse_with_imports(&diagnostics, source),
                                           (SpecRequest){.needs_system = true})
                              : NULL;
    if (spec) {
        /* Z3 is never stopped, so it stays reachable. */
        static Arena lasting;
        Z3 *z3 = z3_start(&lasting);
        const Transition *transition = transition_of(&arena, lower_for_proof(&arena, spec, spec->system));
        for (char line[4096]; fgets(line, sizeof line, stdin);) {
            const Map values = read_values(&arena, transition->store, line);
            puts(is_allowed(z3, transition, &values) ? "inside" : "outside");
        }
    }
    diagnostics_flush(&diagnostics, stderr);
    arena_release(&arena);
    return spec ? 0 : 2;
}
