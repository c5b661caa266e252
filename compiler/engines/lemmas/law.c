#include "engines/lemmas/law.h"

#include <math.h>

enum { QUERY_MS = 500, MOST_WIDENINGS = 14, MOST_HALVINGS = 24, SLIP_DIGITS = 10 };

const Term *stepped(const Model *model, const Term *term)
{
    rewrite_begin(model->store);
    EACH (i, model->states)
        rewrite_set(model->store, model->states.at[i].variable, model->states.at[i].next);
    return rewrite(model->store, term);
}

const Term *is_started(const Model *model)
{
    const Term *started = term_not(model->store, model->transition->at_start);
    return term_all(model->store, model_adopt(model, (Terms){&started, 1, 1}));
}

const Term *first_state(const Model *model)
{
    const Term *known = model->start;
    EACH (i, model->states)
        known = term_and(
            model->store, known,
            term_apply(model->store, OP_EQ, model->states.at[i].variable, model->states.at[i].initial));
    return known;
}

static bool is_state(const Law *law, const Term *leaf)
{
    return transition_state(law->model->transition, leaf) != NULL;
}

static const Call *call_of(const Model *model, const Term *term)
{
    for (size_t i = 0; term->op == OP_VARIABLE && i < model->inputs.count; i++)
        if (model->inputs.at[i].variable == term)
            return model->inputs.at[i].source->origin.call;
    return NULL;
}

bool comes_from(const Law *law, const Term *term, CallKind kind)
{
    const Call *call = call_of(law->model, term);
    return call && call->kind == kind;
}

Enclosure range_of_input(const Law *law, const Term *real)
{
    const Call *call = call_of(law->model, real);
    const Type *type = call && call->kind == CALL_DISTURBANCE ? call->writes.at[0].cell->type : &type_real;
    if (type->low && !type->has_exact_end)
        return (Enclosure){type->low, type->high};
    return (Enclosure){lower_bound(law->step, real), upper_bound(law->step, real)};
}

/* From `x <= 0.9 * pre(x) + u + e`, x is 0.9 * pre(x) + u and something else. */
static Linear with_input_tied(Law *law, Linear form, Summand input)
{
    Arena *arena = law->store->arena;
    EACH (i, law->step->conjuncts) {
        Terms terms = {0};
        visit_begin(law->store);
        visit(law->store, law->step->conjuncts.at[i], &terms);
        EACH (j, terms) {
            Linear sum = compares_reals(terms.at[j]) ? literal_constraint(&law->normaliser, terms.at[j]).sum
                                                     : polynomial_number(arena, 0);
            const Rational factor = linear_factor(sum, input.leaf);
            bool has_state = false;
            EACH (k, sum.summands)
                has_state |= is_state(law, sum.summands.at[k].leaf);
            if (!factor || !has_state || mpz_cmpabs(mpq_numref(factor), mpq_denref(factor)) != 0)
                continue;
            sum = linear_scale(arena, factor, sum);
            sum.constant = rational_of(arena, 0);
            const Term *difference = linear_term(law->store, sum, SORT_REAL);
            const Term *name = map_get_pair(&law->stands_for, difference, 1);
            if (!name && !(upper_bound(law->step, difference) && lower_bound(law->step, difference)))
                continue;
            name = name ? name : term_variable(law->store, SORT_REAL, "difference");
            map_put_pair(arena, &law->stands_for, difference, 1, name);
            map_put_pair(arena, &law->stands_for, name, 0, difference);
            return linear_add(arena, form, input.factor,
                              polynomial_difference(arena, polynomial_of_monomial(arena, name), sum));
        }
    }
    return form;
}

static Linear with_inputs_tied(Law *law, Linear form)
{
    const Linear loose = form;
    EACH (i, loose.summands) {
        const Term *leaf = loose.summands.at[i].leaf;
        const bool is_of_plant = comes_from(law, leaf, CALL_SLACK) || comes_from(law, leaf, CALL_SOLUTION) ||
                                 comes_from(law, leaf, CALL_DISTURBANCE);
        if (leaf->op == OP_VARIABLE && !is_state(law, leaf) && !is_of_plant)
            form = with_input_tied(law, form, loose.summands.at[i]);
    }
    return form;
}

/* With a short fraction for each irrational constant, such as a gain that is worked out from a frequency. */
static const Term *with_near_constants(Law *law, const Term *term)
{
    TermStore *store = law->store;
    const Term *result = term->nonlinear || term->opaque ? map_get_pair(&law->near, term, 0) : term;
    if (result)
        return result;
    const Enclosure bounds = enclose(store->arena, &law->enclosures, term);
    const Term **operands = NEW_ARRAY(store->arena, const Term *, term->count);
    bool is_constant = term->sort == SORT_REAL && bounds.low;
    for (size_t i = 0; i < term->count; i++) {
        operands[i] = with_near_constants(law, term->operands[i]);
        is_constant &= operands[i]->op == OP_CONSTANT;
    }
    result = is_constant ? term_constant(store, SORT_REAL,
                                         rational_near(store->arena, rational_to_double(bounds.low), 17))
                         : term_rebuild(store, term, operands);
    map_put_pair(store->arena, &law->near, term, 0, result);
    return result;
}

static Linear nearly(Law *law, Linear exact)
{
    Arena *arena = law->store->arena;
    const Term *term = linear_term(law->store, exact, SORT_REAL);
    if (with_near_constants(law, term) == term)
        return exact;
    const Linear near = polynomial_of(&law->normaliser, with_near_constants(law, term));
    Linear shorter = linear_constant(rational_near(arena, mpq_get_d(near.constant), SLIP_DIGITS));
    EACH (i, near.summands)
        PUSH(arena, shorter.summands,
             ((Summand){.leaf = near.summands.at[i].leaf,
                        .factor = rational_near(arena, mpq_get_d(near.summands.at[i].factor), SLIP_DIGITS)}));
    return shorter;
}

Linear law_form(Law *law, const Term *real)
{
    return with_inputs_tied(law, polynomial_of(&law->normaliser, case_apply(&law->step->whole, real)));
}

Linear law_form_with_slip(Law *law, Linear form)
{
    Arena *arena = law->store->arena;
    const Linear near = nearly(law, form);
    const Linear difference = polynomial_difference(arena, form, near);
    if (polynomial_is_zero(difference))
        return form;
    const Term *name = term_variable(law->store, SORT_REAL, "slip");
    map_put_pair(arena, &law->stands_for, name, 0, linear_term(law->store, difference, SORT_REAL));
    map_put_pair(arena, &law->slips, name, 0, arena_copy(arena, &near, sizeof near));
    return linear_add(arena, near, rational_of(arena, 1), polynomial_of_monomial(arena, name));
}

static bool is_of_a_moment(const Model *model, const Term *term)
{
    const Call *call = call_of(model, term);
    return call && call->kind == CALL_SOLUTION && call->ends_between_ticks;
}

/* What happens between ticks moves no state, and its many cases would slow every search for a bound. */
static Case without_moments(const Model *model, const Case *whole)
{
    TermStore *store = model->store;
    Terms unwanted = {0};
    EACH (i, model->inputs)
        if (model->inputs.at[i].variable->sort == SORT_REAL &&
            is_of_a_moment(model, model->inputs.at[i].variable))
            PUSH(store->arena, unwanted, model->inputs.at[i].variable);
    return unwanted.count > 0 ? case_without(whole, unwanted) : *whole;
}

Law law_of(Z3 *z3, const Model *model, Terms conditions)
{
    TermStore *store = model->store;
    Terms formulas = {0};
    terms_append(store->arena, &formulas, conditions);
    EACH (i, model->events)
        if (!model->events.at[i].is_goal)
            PUSH(store->arena, formulas, model->events.at[i].holds);
    const Case whole = case_of(store, formulas);
    const Case moving = without_moments(model, &whole);
    Law law = {.z3 = z3,
               .facts = whole.conjuncts,
               .model = model,
               .store = store,
               .step = abstraction_new(z3, &moving),
               .normaliser.store = store,
               .next = NEW_ARRAY(store->arena, Linear, model->states.count)};
    EACH (i, model->states) {
        if (model->states.at[i].variable->sort != SORT_REAL)
            continue;
        law.next[law.states.count] = law_form(&law, model->states.at[i].next);
        PUSH(store->arena, law.states, model->states.at[i].variable);
    }
    return law;
}

Law later_law(Z3 *z3, const Model *model, Terms known, const Term *condition)
{
    Terms conditions = {0};
    PUSH(model->store->arena, conditions, term_and(model->store, is_started(model), condition));
    /* An equation among the states would put one for another. */
    EACH (i, known)
        if (known.at[i]->op != OP_EQ)
            PUSH(model->store->arena, conditions, known.at[i]);
    return law_of(z3, model, conditions);
}

void law_free(Law *law)
{
    abstraction_free(law->step);
}

static void add_limits(Law *law, const Term *formula, bool truth, Map *seen, Linears *limits)
{
    Arena *arena = law->store->arena;
    if (map_get_pair(seen, formula, truth))
        return;
    map_put_pair(arena, seen, formula, truth, formula);
    for (size_t i = 0; formula->op >= OP_AND && formula->op <= OP_NOT && i < formula->count; i++)
        add_limits(law, formula->operands[i], truth != (formula->op == OP_NOT), seen, limits);
    if (!compares_reals(formula) || formula->op == OP_EQ)
        return;
    const Linear sum = nearly(
        law,
        with_inputs_tied(
            law, literal_constraint(&law->normaliser, truth ? formula : term_not(law->store, formula)).sum));
    Linear limit = linear_constant(sum.constant);
    EACH (i, sum.summands)
        if (is_state(law, sum.summands.at[i].leaf))
            PUSH(arena, limit.summands, sum.summands.at[i]);
    if (limit.summands.count > 0)
        PUSH(arena, *limits, limit);
}

/* A goal about a moment between ticks reaches the states only through what bounds the solution then. */
static void add_limits_between_ticks(Law *law, Map *seen, Linears *limits)
{
    Terms terms = {0};
    visit_begin(law->store);
    EACH (i, law->facts)
        visit(law->store, law->facts.at[i], &terms);
    EACH (i, terms) {
        if (!compares_reals(terms.at[i]) || terms.at[i]->op == OP_EQ)
            continue;
        const Linear sum = literal_constraint(&law->normaliser, terms.at[i]).sum;
        bool has_solution = false;
        EACH (j, sum.summands)
            has_solution |= comes_from(law, sum.summands.at[j].leaf, CALL_SOLUTION);
        for (size_t truth = 0; has_solution && truth < 2; truth++)
            add_limits(law, terms.at[i], truth, seen, limits);
    }
}

Linears goal_limits(Law *law, Indices goals)
{
    Linears limits = {0};
    Map seen = {0};
    add_limits_between_ticks(law, &seen, &limits);
    EACH (i, law->model->events) {
        const Event *event = &law->model->events.at[i];
        if (event->is_goal && indices_contain(goals, event->check->index))
            add_limits(
                law,
                without_extremes(&law->normaliser, &(Map){0}, case_apply(&law->step->whole, event->holds)),
                true, &seen, &limits);
    }
    return limits;
}

/* If the real can be above `limit`, this sets `*reached` to such a value. */
static Satisfiability can_exceed(Abstraction *abstraction, const Term *real, Rational limit,
                                 Rational *reached)
{
    TermStore *store = abstraction->whole.store;
    const Term *exceeds =
        limit ? term_apply(store, OP_GT, real, term_constant(store, SORT_REAL, limit)) : store->yes;
    const Term *value = abstracted(abstraction, real);
    const Satisfiability result =
        abstraction_check(abstraction, normal(&abstraction->normaliser, exceeds), QUERY_MS);
    if (result == SATISFIABLE)
        *reached = solver_value(abstraction->solver, value)->value;
    return result;
}

Rational upper_bound(Abstraction *abstraction, const Term *real)
{
    Arena *arena = abstraction->whole.store->arena;
    real = case_apply(&abstraction->whole, real);
    Rational reached = NULL;
    if (can_exceed(abstraction, real, NULL, &reached) != SATISFIABLE)
        return NULL;
    Rational bound = NULL;
    for (int round = 0; !bound && round < MOST_WIDENINGS; round++) {
        const double height = mpq_get_d(reached);
        const Rational tried =
            round == 0 ? reached : rational_near(arena, height + pow(10, round - 2) + fabs(height), 2);
        bound = can_exceed(abstraction, real, tried, &reached) == UNSATISFIABLE ? tried : NULL;
    }
    for (int round = 0; bound && round < MOST_HALVINGS; round++) {
        const double low = mpq_get_d(reached);
        const double high = mpq_get_d(bound);
        if (high - low <= 1e-6 * fmax(fabs(low), fabs(high)) ||
            can_exceed(abstraction, real, reached, &reached) == UNSATISFIABLE)
            return high - low <= 1e-6 * fmax(fabs(low), fabs(high)) ? bound : reached;
        const Rational middle = rational_near(arena, (low + high) / 2, 9);
        bound = can_exceed(abstraction, real, middle, &reached) == UNSATISFIABLE ? middle : bound;
    }
    return bound;
}

Rational lower_bound(Abstraction *abstraction, const Term *real)
{
    TermStore *store = abstraction->whole.store;
    const Rational bound = upper_bound(abstraction, term_apply(store, OP_NEGATE, real, NULL));
    return bound ? op_evaluate(store->arena, OP_NEGATE, bound, NULL) : NULL;
}
