/* Shows that every run ends, at any depth: some quantity gains at least so much in each stretch of steps, and
   no stretch can start from too high a value of it. Leaving facts out only allows more runs, so that holds of
   all. */
#include "audit/inquiries.h"

#include "engines/lemmas/guess.h"
#include "logic/linear.h"
#include "regions/cube.h"

enum {
    QUERY_MS = 500,
    MOST_TICKS_FOLDED = 512,
    LONGEST_STRETCH = 4,
    MOST_QUANTITIES = 400,
    MOST_ROUNDS = 32
};

/* A stretch from any state, after one step that leaves the start behind. */
typedef struct Stretch {
    Z3 *z3;
    TermStore *store;
    Unrolling *steps;
    size_t length;
    const Term *is_taken;
} Stretch;

static const Term *at_frame(Unrolling *unrolling, size_t frame, const Term *quantity)
{
    return unrolling_at(unrolling, frame, (Terms){&quantity, 1, 1}).at[0];
}

static const Term *gain_of(const Stretch *stretch, const Term *quantity)
{
    const Term *before = at_frame(stretch->steps, 1, quantity);
    return term_apply(stretch->store, OP_SUBTRACT, at_frame(stretch->steps, 1 + stretch->length, quantity),
                      before);
}

static Satisfiability can_be_taken(const Stretch *stretch, const Term *condition)
{
    return unrolling_check(stretch->steps, term_and(stretch->store, stretch->is_taken, condition), (Terms){0},
                           QUERY_MS);
}

static void add_both_ways(TermStore *store, Terms *quantities, const Term *quantity)
{
    if (quantity->sort == SORT_BOOL || quantity->opaque || quantities->count >= MOST_QUANTITIES)
        return;
    PUSH(store->arena, *quantities, quantity);
    PUSH(store->arena, *quantities, term_apply(store, OP_NEGATE, quantity, NULL));
}

/* The numbers of the state, and how far each comparison is from turning. */
static Terms quantities_of(const Model *model)
{
    Guesser guesser = {.model = model, .store = model->store, .at_start = model->transition->at_start};
    collect_predicates(&guesser);
    Terms quantities = {0};
    EACH (i, model->states)
        add_both_ways(model->store, &quantities, model->states.at[i].variable);
    EACH (i, guesser.predicates) {
        const Term *predicate = guesser.predicates.at[i];
        if (op_is_comparison(predicate->op) && predicate->operands[0]->sort != SORT_BOOL &&
            !predicate->operands[0]->value && !predicate->operands[1]->value)
            add_both_ways(
                model->store, &quantities,
                term_apply(model->store, OP_SUBTRACT, predicate->operands[0], predicate->operands[1]));
    }
    return quantities;
}

static Terms always_gaining(const Stretch *stretch, Terms quantities)
{
    TermStore *store = stretch->store;
    for (;;) {
        Terms stalls = {0};
        EACH (i, quantities) {
            const Term *gain = gain_of(stretch, quantities.at[i]);
            PUSH(store->arena, stalls, term_apply(store, OP_LE, gain, term_number(store, gain->sort, 0)));
        }
        const Satisfiability result = can_be_taken(stretch, term_any(store, stalls));
        Terms rest = {0};
        for (size_t i = 0; result == SATISFIABLE && i < quantities.count; i++)
            if (!solver_holds(stretch->steps->solver, stalls.at[i]))
                PUSH(store->arena, rest, quantities.at[i]);
        if (result != SATISFIABLE || rest.count == quantities.count)
            return result == UNSATISFIABLE ? quantities : (Terms){0};
        quantities = rest;
    }
}

/* The least that `gain` can be among the stretches that take the same cases as the solver's last. */
static const Term *least_nearby(const Stretch *stretch, const Term *gain)
{
    TermStore *store = stretch->store;
    Solver *solver = stretch->steps->solver;
    const Logic logic = {.z3 = stretch->z3, .store = store};
    const Cube cases = implicant(
        &logic, solver, term_and(store, stretch->is_taken, term_all(store, stretch->steps->definitions)));
    const Cube limits = project_cube(&logic, solver, cases, (Terms){&gain, 1, 1});
    Rational least = NULL;
    EACH (i, limits) {
        const Linear sum =
            is_constraint(limits.at[i]) ? constraint_of(store->arena, limits.at[i]).sum : (Linear){0};
        const Rational factor = sum.summands.count == 1 ? linear_factor(sum, gain) : NULL;
        if (!factor || (mpq_sgn(factor) > 0 && limits.at[i]->op != OP_EQ))
            continue;
        const Rational bound = op_evaluate(store->arena, OP_DIVIDE,
                                           op_evaluate(store->arena, OP_NEGATE, sum.constant, NULL), factor);
        least = least ? op_evaluate(store->arena, OP_MAX, least, bound) : bound;
    }
    return least && (gain->sort == SORT_REAL || rational_is_whole(least))
               ? term_constant(store, gain->sort, least)
               : solver_value(solver, gain);
}

/* NULL unless it is above 0. */
static const Term *least_gain(const Stretch *stretch, const Term *quantity)
{
    TermStore *store = stretch->store;
    const Term *gain = term_variable(store, quantity->sort, "gain");
    const Term *meaning = term_apply(store, OP_EQ, gain_of(stretch, quantity), gain);
    PUSH(store->arena, stretch->steps->definitions, meaning);
    const Term *least = NULL;
    for (size_t round = 0; round < MOST_ROUNDS && (!least || mpq_sgn(least->value) > 0); round++) {
        const Satisfiability result =
            can_be_taken(stretch, least ? term_apply(store, OP_LT, gain, least) : store->yes);
        if (result != SATISFIABLE)
            return result == UNSATISFIABLE ? least : NULL;
        least = least_nearby(stretch, gain);
    }
    return NULL;
}

/* How many stretches after the first step leave `quantity` too high for another; or -1. */
static int64_t stretches_to_the_end(const Stretch *stretch, const Term *quantity, const Term *gain)
{
    const Model *model = stretch->steps->model;
    TermStore *store = stretch->store;
    Unrolling *start = unrolling_new(model, true, NULL, "");
    const Term *at_first = at_frame(start, 1, quantity);
    const Term *started = term_and(store, start->frames.at[1].reached, term_all(store, start->definitions));
    const Term *value = at_frame(stretch->steps, 1, quantity);
    const int64_t longest = LONGEST_RUN / (int64_t)(stretch->length * model->ticks_per_step);
    int64_t ending = -1;
    for (int64_t low = 0, tried = longest; ending < 0 || low < ending; tried = low + (ending - low) / 2) {
        const Term *gained = term_apply(store, OP_MULTIPLY, term_number(store, gain->sort, tried), gain);
        const Term *is_that_far =
            term_apply(store, OP_GE, value, term_apply(store, OP_ADD, at_first, gained));
        if (can_be_taken(stretch, term_and(store, started, is_that_far)) == UNSATISFIABLE)
            ending = tried;
        else if (ending < 0)
            return -1;
        else
            low = tried + 1;
    }
    return ending;
}

static uint64_t dead_tick_of(const Stretch *stretch, Terms quantities)
{
    const Model *model = stretch->steps->model;
    const Terms gaining = always_gaining(stretch, quantities);
    uint64_t earliest = UINT64_MAX;
    EACH (i, gaining) {
        const Term *gain = least_gain(stretch, gaining.at[i]);
        const int64_t count = gain ? stretches_to_the_end(stretch, gaining.at[i], gain) : -1;
        const uint64_t tick =
            (uint64_t)(count + 1) * stretch->length * model->ticks_per_step + LAST(model->offsets);
        earliest = count >= 0 && tick < earliest ? tick : earliest;
    }
    return earliest;
}

static bool drains(const Session *session, Indices facts, uint64_t *dead_tick)
{
    const Slice slice = {.facts = facts};
    if (facts.count == 0 || active_ticks(session->transition, slice, MOST_TICKS_FOLDED) > MOST_TICKS_FOLDED)
        return false;
    const Model *model = model_new(session->transition, slice, SCHEDULE_FOLDED);
    if (model->nonlinear)
        return false;
    const Terms quantities = quantities_of(model);
    Stretch stretch = {
        .z3 = session->z3, .store = model->store, .steps = unrolling_new(model, false, session->z3, "")};
    *dead_tick = UINT64_MAX;
    for (stretch.length = 1; stretch.length <= LONGEST_STRETCH && *dead_tick == UINT64_MAX;
         stretch.length++) {
        unroll_to(stretch.steps, 1 + stretch.length);
        stretch.is_taken = stretch.steps->frames.at[1 + stretch.length].reached;
        *dead_tick = dead_tick_of(&stretch, quantities);
    }
    solver_free(stretch.steps->solver);
    return *dead_tick != UINT64_MAX;
}

static bool is_linear_fact(const Transition *transition, size_t fact)
{
    Terms terms = {0};
    visit_begin(transition->store);
    EACH (i, transition->events_of[fact])
        visit(transition->store, transition->events.at[transition->events_of[fact].at[i]].holds, &terms);
    EACH (i, transition->events_of[fact])
        if (transition->events.at[transition->events_of[fact].at[i]].is_enclosure)
            return false;
    EACH (i, terms)
        if (terms.at[i]->nonlinear || op_is_transcendental(terms.at[i]->op))
            return false;
    return true;
}

/* Each part alone has fewer periods and fewer products, so it may do where the whole does not. */
bool find_drain(const Session *session, Indices facts, uint64_t *dead_tick)
{
    const Program *program = session->transition->program;
    Indices linear = {0};
    EACH (i, facts)
        if (is_linear_fact(session->transition, facts.at[i]))
            PUSH(session->transition->store->arena, linear, facts.at[i]);
    bool found = drains(session, linear, dead_tick);
    for (size_t first = 0, end = 0; !found && first < linear.count; first = end) {
        while (end < linear.count &&
               program->checks.at[linear.at[end]]->scope == program->checks.at[linear.at[first]]->scope)
            end++;
        found = end - first < linear.count &&
                drains(session, (Indices){linear.at + first, end - first, 0}, dead_tick);
    }
    return found;
}
