/* Linear problems go to one incremental solver. A nonlinear one is put afresh to each of the tactics that may
   suit it, in turn, with a time allowance that doubles. */
#include "solver/linearise.h"
#include "solver/z3_terms.h"

#include <limits.h>
#include <stdlib.h>

enum { FIRST_ALLOWANCE_MS = 100, SIMPLEX = 2 };

typedef struct Tactic {
    const char *name, *parameter;
    unsigned value; /* 0 for a seed, which differs in each round */
    bool backwards; /* the order of the formulas decides that of the variables, and so the luck */
} Tactic;

struct Solver {
    Z3 *z3;
    TermStore *store;
    Z3_solver incremental;
    unsigned incremental_limit;
    Terms assertions;
    size_t passed_on; /* how many of them the incremental solver has */
    bool nonlinear;
    Z3_model solution;
};

static void set_parameter(Z3_context context, Z3_solver target, const char *name, unsigned value)
{
    Z3_params parameters = Z3_mk_params(context);
    Z3_params_inc_ref(context, parameters);
    Z3_params_set_uint(context, parameters, Z3_mk_string_symbol(context, name), value);
    Z3_solver_set_params(context, target, parameters);
    Z3_params_dec_ref(context, parameters);
}

Solver *solver_new(Z3 *z3, TermStore *store)
{
    Solver *solver = NEW(store->arena, Solver);
    *solver = (Solver){.z3 = z3, .store = store, .incremental = Z3_mk_simple_solver(z3->context)};
    Z3_solver_inc_ref(z3->context, solver->incremental);
    /* On unrolled code, the older simplex without relevancy filtering is several times faster. */
    set_parameter(z3->context, solver->incremental, "arith.solver", SIMPLEX);
    set_parameter(z3->context, solver->incremental, "relevancy", 0);
    return solver;
}

void solver_free(Solver *solver)
{
    if (solver->solution)
        Z3_model_dec_ref(solver->z3->context, solver->solution);
    Z3_solver_dec_ref(solver->z3->context, solver->incremental);
}

void solver_assert(Solver *solver, const Term *formula)
{
    solver->nonlinear |= formula->nonlinear;
    if (formula != solver->store->yes)
        PUSH(solver->store->arena, solver->assertions, formula);
}

static void put(const Solver *solver, Z3_solver target, const Term *formula)
{
    Z3_solver_assert(solver->z3->context, target, to_z3(solver->z3, solver->store, formula));
    if (Z3_get_error_code(solver->z3->context) != Z3_OK)
        _Exit(EXIT_FAILURE);
}

static void set_limit(Z3_context context, Z3_solver target, unsigned milliseconds)
{
    set_parameter(context, target, "timeout", milliseconds == NO_TIME_LIMIT ? UINT_MAX : milliseconds);
}

static Satisfiability conclude(Solver *solver, Z3_solver target, Z3_lbool result)
{
    Z3_context context = solver->z3->context;
    if (Z3_get_error_code(context) != Z3_OK || result == Z3_L_UNDEF)
        return UNDECIDED;
    if (result == Z3_L_FALSE)
        return UNSATISFIABLE;
    if (solver->solution)
        Z3_model_dec_ref(context, solver->solution);
    solver->solution = Z3_solver_get_model(context, target);
    if (!solver->solution)
        return UNDECIDED;
    Z3_model_inc_ref(context, solver->solution);
    return SATISFIABLE;
}

static Satisfiability check_incrementally(Solver *solver, const Term *formula, Terms switches,
                                          unsigned milliseconds)
{
    TermStore *store = solver->store;
    Z3_context context = solver->z3->context;
    for (; solver->passed_on < solver->assertions.count; solver->passed_on++)
        put(solver, solver->incremental, solver->assertions.at[solver->passed_on]);
    if (milliseconds != solver->incremental_limit)
        set_limit(context, solver->incremental, milliseconds);
    solver->incremental_limit = milliseconds;
    const Term *asked = term_variable(store, SORT_BOOL, "asked");
    put(solver, solver->incremental, term_implies(store, asked, formula));
    Z3_ast *assumptions = NEW_ARRAY(store->arena, Z3_ast, switches.count + 1);
    EACH (i, switches)
        assumptions[i] = to_z3(solver->z3, store, switches.at[i]);
    assumptions[switches.count] = to_z3(solver->z3, store, asked);
    const Satisfiability result = conclude(
        solver, solver->incremental,
        Z3_solver_check_assumptions(context, solver->incremental, (unsigned)switches.count + 1, assumptions));
    put(solver, solver->incremental, term_not(store, asked));
    return result;
}

/* Nonlinear solvers suffer from every polynomial that they are shown, such as those of later steps. */
static Terms bearing_on(const Solver *solver, const Term *formula)
{
    TermStore *store = solver->store;
    Terms needed = {0};
    Terms seen = {0};
    bool *taken = NEW_ARRAY(store->arena, bool, solver->assertions.count);
    PUSH(store->arena, needed, formula);
    visit_begin(store);
    visit(store, formula, &seen);
    for (size_t before = 0; before < needed.count;) {
        before = needed.count;
        for (size_t i = solver->assertions.count; i-- > 0;) {
            const Term *variable = defined_by(solver->assertions.at[i]);
            if (taken[i] || (variable && !was_visited(store, variable)))
                continue;
            taken[i] = true;
            PUSH(store->arena, needed, solver->assertions.at[i]);
            visit(store, LAST(needed), &seen);
        }
    }
    return needed;
}

static Satisfiability check_by_tactic(Solver *solver, Tactic way, Terms formulas, unsigned milliseconds)
{
    Z3_context context = solver->z3->context;
    Z3_tactic tactic = Z3_mk_tactic(context, way.name);
    Z3_tactic_inc_ref(context, tactic);
    Z3_solver fresh = Z3_mk_solver_from_tactic(context, tactic);
    Z3_solver_inc_ref(context, fresh);
    set_limit(context, fresh, milliseconds);
    set_parameter(context, fresh, way.parameter, way.value ? way.value : milliseconds);
    EACH (i, formulas)
        put(solver, fresh, formulas.at[way.backwards ? formulas.count - 1 - i : i]);
    const Satisfiability result = conclude(solver, fresh, Z3_solver_check(context, fresh));
    Z3_solver_dec_ref(context, fresh);
    Z3_tactic_dec_ref(context, tactic);
    return result;
}

Satisfiability solver_check(Solver *solver, const Term *formula, Terms switches, unsigned milliseconds)
{
    static const Tactic tactics[] = {{"qfnra-nlsat", "seed", 0, true},
                                     {"smt", "random_seed", 0, true},
                                     {"smt", "arith.solver", SIMPLEX, false},
                                     {"qfnra-nlsat", "seed", 0, false}};
    if (formula == solver->store->no)
        return UNSATISFIABLE;
    if (!solver->nonlinear && !formula->nonlinear)
        return check_incrementally(solver, formula, switches, milliseconds);
    const Terms formulas =
        bearing_on(solver, term_and(solver->store, term_all(solver->store, switches), formula));
    for (unsigned allowance = FIRST_ALLOWANCE_MS; allowance < UINT_MAX / 2; allowance *= 2) {
        for (size_t i = 0; i < COUNT_OF(tactics); i++) {
            const Satisfiability result = check_by_tactic(solver, tactics[i], formulas, allowance);
            if (result != UNDECIDED)
                return result;
            if (i == 0 && is_linearly_impossible(solver->z3, solver->store, formulas, allowance))
                return UNSATISFIABLE;
        }
        if (milliseconds != NO_TIME_LIMIT && 2 * COUNT_OF(tactics) * allowance >= milliseconds)
            break;
    }
    return UNDECIDED;
}

static Z3_ast evaluate(const Solver *solver, const Term *term)
{
    Z3_ast value = NULL;
    if (!Z3_model_eval(solver->z3->context, solver->solution, to_z3(solver->z3, solver->store, term), true,
                       &value))
        _Exit(EXIT_FAILURE);
    return value;
}

bool solver_has_solution(const Solver *solver)
{
    return solver->solution != NULL;
}

bool solver_holds(Solver *solver, const Term *formula)
{
    if (formula->op == OP_CONSTANT)
        return formula == solver->store->yes;
    return Z3_get_bool_value(solver->z3->context, evaluate(solver, formula)) == Z3_L_TRUE;
}

const Term *solver_value(Solver *solver, const Term *term)
{
    Map memo = {0};
    const Term *value = term->op == OP_CONSTANT
                            ? term
                            : from_z3(solver->z3, solver->store, evaluate(solver, term), (Terms){0}, &memo);
    return value && value->op == OP_CONSTANT ? value : term_number(solver->store, term->sort, 0);
}
