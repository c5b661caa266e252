/* A `lookahead`: its calls in code that runs, and its proof rule.

   In its system's proof each premise is a goal, and a memory notes if one has ever failed. Until one has, the
   plant's `ode` promises that nothing that is kept gets broken. A guarantee that is kept becomes that claim,
   and so its proof needs the `ode`, and with it the plant's assumptions, and every premise. */
#include "lower/plant.h"
#include "lower/recovery.h"

#include <math.h>

static const Lookahead *const *lookaheads_of(const Lowerer *system, size_t *count)
{
    const Unit *unit = system->occurrence->scope->unit;
    const bool has_rule = system->whole->for_proof && !system->whole->for_dead_ends;
    *count = has_rule ? unit->lookaheads.count : 0;
    return unit->lookaheads.at;
}

typedef struct Prepared {
    const Recovery *recovery;
    Tables tables;
    const Code *has_lapsed, *is_broken;
} Prepared;

static unsigned functions_in(const cbsa_formulas *formulas)
{
    unsigned features = 0;
    for (size_t i = 0; i < formulas->operation_count; i++) {
        const cbsa_operator what = formulas->operations[i].what;
        features |= what > CBSA_COSINE ? USES_ELEMENTARY_FUNCTION
                    : what > CBSA_ROOT ? USES_SINE_OR_COSINE
                                       : 0;
    }
    return features;
}

static Prepared *prepare(const Lowerer *lowerer, const Lookahead *lookahead)
{
    Lowering *whole = lowerer->whole;
    Prepared *prepared = map_get_pair(&whole->lookaheads, lookahead, 0);
    if (prepared)
        return prepared;
    prepared = NEW(lowerer->arena, Prepared);
    prepared->recovery = recovery_of(lowerer->arena, whole->program->spec, lookahead);
    prepared->tables = tables_of(prepared->recovery, lookahead);
    map_put_pair(lowerer->arena, &whole->lookaheads, lookahead, 0, prepared);
    const cbsa_lookahead *guard = &prepared->tables.guard;
    whole->program->features |= USES_LOOKAHEAD | functions_in(&guard->rates) |
                                functions_in(&guard->tolerances) | functions_in(&guard->law_slopes) |
                                functions_in(&guard->keeps);
    return prepared;
}

const Code *look_ahead(const Lowerer *lowerer, const Function *function, const Code *const *arguments)
{
    Arena *arena = lowerer->arena;
    const Lookahead *lookahead = function->lookahead;
    const Tables *tables = &prepare(lowerer, lookahead)->tables;
    const Code *accepts = new_local(lowerer, "accepts", &type_bool);
    if (tables->problem) {
        add_assign(lowerer, accepts, code_number(arena, &type_bool, false));
        return accepts;
    }
    const Code *ordered =
        new_local(lowerer, "arguments", type_array(arena, &type_real, lookahead->order.count));
    EACH (i, lookahead->order)
        add_assign(lowerer, code_leaf(arena, ordered, i), arguments[lookahead->order.at[i]]);
    Call call = {.kind = CALL_LOOKAHEAD,
                 .name = function->name,
                 .at = function->at,
                 .scope = lowerer->occurrence->scope,
                 .succeeded = accepts->cell,
                 .tables = tables};
    PUSH(arena, call.reads, ((Port){"arguments", ordered->cell, false}));
    action_add(arena, lowerer->out,
               (Action){.kind = ACTION_CALL, .call = arena_copy(arena, &call, sizeof call)});
    return accepts;
}

static const Check *premise(const Lowerer *system, const Lookahead *lookahead, const char *name,
                            const char *text, const char *why_in_doubt)
{
    return find_check(system, (Check){.kind = CHECK_PREMISE,
                                      .role = ROLE_GOAL,
                                      .id = dotted(system->arena, lookahead->function->name, name),
                                      .at = lookahead->function->at,
                                      .text = text,
                                      .why_in_doubt = why_in_doubt});
}

static void add_premise(const Lowerer *system, const Lookahead *lookahead, const Check *check,
                        const Code *holds)
{
    Arena *arena = system->arena;
    const Code *has_lapsed = prepare(system, lookahead)->has_lapsed;
    holds = settle(system, holds);
    add_check(system, check, holds, CBSA_CAUSE_FALSE);
    add_assign(system, has_lapsed, code_binary(arena, OP_OR, has_lapsed, code_unary(arena, OP_NOT, holds)));
}

static void add_clause(const Lowerer *system, const Lookahead *lookahead, const Expr *condition,
                       uint32_t period, const char *name, const char *text)
{
    if (!condition)
        return;
    Lowerer inner = open_if(system, due(system, period), NULL);
    inner.period = period;
    inner.in_monitor = true;
    add_premise(&inner, lookahead, premise(system, lookahead, name, text, NULL),
                lower_condition(&inner, condition));
}

static void check_current(const Lowerer *system, const Lookahead *lookahead, const Recovery *recovery)
{
    int64_t stored = 0;
    const bool is_current = rational_to_int64(lookahead->derived->value, &stored) && !recovery->problem &&
                            stored == plant_fingerprint(recovery);
    const Check *check = premise(system, lookahead, "current", "the plant is the one that it was derived for",
                                 is_current ? NULL : "the plant has changed since this guard was derived");
    add_check(system, check, code_number(system->arena, &type_bool, is_current), CBSA_CAUSE_FALSE);
}

static const Code *new_flag(const Lowerer *system, const Lookahead *lookahead, const char *name)
{
    const Cell memory = {.kind = CELL_MEMORY,
                         .name = arena_format(system->arena, "%s:%s", lookahead->function->name, name),
                         .type = &type_bool,
                         .scope = system->occurrence->scope,
                         .should_stay_false = true};
    return code_cell(system->arena, cell_new(system->arena, system->whole->program, memory));
}

void begin_lookaheads(const Lowerer *system)
{
    Arena *arena = system->arena;
    size_t count = 0;
    const Lookahead *const *lookaheads = lookaheads_of(system, &count);
    for (size_t i = 0; i < count; i++) {
        const Lookahead *lookahead = lookaheads[i];
        Prepared *prepared = prepare(system, lookahead);
        prepared->has_lapsed = new_flag(system, lookahead, "lapsed");
        prepared->is_broken = new_flag(system, lookahead, "broken");
        const char *doubt = prepared->tables.problem;
        if (!doubt && !baseline_recovers_from_start(arena, prepared->recovery, &prepared->tables.guard))
            doubt = "from the initial values, the baseline was not shown to get safely to the rest region";
        const char *text =
            "from the initial values on, the baseline alone keeps all that the look-ahead keeps";
        add_premise(system, lookahead, premise(system, lookahead, "starts", text, doubt),
                    code_number(arena, &type_bool, doubt == NULL));
        if (lookahead->derived)
            check_current(system, lookahead, prepared->recovery);
    }
}

void check_decisions(const Lowerer *part, const Lowerer *system)
{
    const Lowerer owner = into(system, part->out);
    size_t count = 0;
    const Lookahead *const *lookaheads = lookaheads_of(system, &count);
    for (size_t i = 0; i < count; i++) {
        const Lookahead *lookahead = lookaheads[i];
        if (lookahead->guard != part->occurrence->scope->part)
            continue;
        add_clause(&owner, lookahead, lookahead->reads, lookahead->period, "reads",
                   "at each decision, each reading is within its tolerance of its state");
        add_clause(&owner, lookahead, lookahead->follows, lookahead->period, "follows",
                   "at each decision, the look-ahead accepts the commands, or they are the baseline's");
    }
}

static const Code *compared(const Lowerer *system, Leaf state, Op op, double end)
{
    Arena *arena = system->arena;
    return code_binary(arena, op, leaf_code(system, state),
                       code_constant(arena, &type_real, rational_of_double(arena, end)));
}

/* The bound on the rest region takes these as given. */
static void lapse_unless_assumed(const Lowerer *system, const Lookahead *lookahead, const Prepared *prepared)
{
    Arena *arena = system->arena;
    const Code *lapses = prepared->has_lapsed;
    const cbsa_span *bounds = prepared->recovery->problem ? NULL : assumed_bounds(arena, prepared->recovery);
    for (size_t i = 0; bounds && i < lookahead->readings.count; i++) {
        const Leaf state = lookahead->readings.at[i].state;
        if (isfinite(bounds[i].low))
            lapses = settle(system,
                            code_binary(arena, OP_OR, lapses, compared(system, state, OP_LT, bounds[i].low)));
        if (isfinite(bounds[i].high))
            lapses = settle(
                system, code_binary(arena, OP_OR, lapses, compared(system, state, OP_GT, bounds[i].high)));
    }
    add_assign(system, prepared->has_lapsed, lapses);
}

static void promise_unbroken(const Lowerer *part, const Plant *plant, const Prepared *prepared)
{
    Arena *arena = part->arena;
    const Code *is_broken =
        from_solver(part, plant, CALL_DISTURBANCE, prepared->is_broken->cell->name, &type_bool);
    add_assign(part, prepared->is_broken, is_broken);
    add_check(part, plant->check,
              code_binary(arena, OP_OR, prepared->has_lapsed, code_unary(arena, OP_NOT, is_broken)),
              CBSA_CAUSE_FALSE);
}

void join_lookahead(const Lowerer *part, const Lowerer *system, Plant *plant)
{
    const Lowerer owner = into(system, part->out);
    const Unit *unit = system->occurrence->scope->unit;
    EACH (i, unit->lookaheads) {
        const Lookahead *lookahead = unit->lookaheads.at[i];
        if (lookahead->plant != part->occurrence->scope->part || lookahead->ode != plant->motion.clause)
            continue;
        plant->lookahead = lookahead;
        if (!part->whole->for_proof || part->whole->for_dead_ends)
            continue;
        plant->has_lapsed = prepare(system, lookahead)->has_lapsed;
        add_clause(&owner, lookahead, lookahead->applies, lookahead->ode->period, "applies",
                   "each command acts on the plant after its delay");
        lapse_unless_assumed(&owner, lookahead, prepare(system, lookahead));
        promise_unbroken(part, plant, prepare(system, lookahead));
    }
}

/* The look-ahead holds the plant's inputs. But in a guarantee that holds throughout, one that another `ode`
   gives a rate to moves; and any other guarantee speaks of the tick's end, when an input may have changed. */
static bool is_kept(const Lookahead *lookahead, const Clause *clause)
{
    Arena scratch = {0};
    Leaves leaves = clause->watched;
    bool found = false;
    EACH (i, lookahead->keeps)
        found |= lookahead->keeps.at[i] == clause->condition;
    if (found && clause->watched.count == 0)
        leaves_read(&scratch, clause->condition, &leaves);
    EACH (i, leaves) {
        bool is_state = false;
        EACH (j, lookahead->readings)
            is_state |= same_leaf(lookahead->readings.at[j].state, leaves.at[i]);
        found = found && is_state;
    }
    arena_release(&scratch);
    return found;
}

bool keeps_every_guarantee(const Lookahead *lookahead)
{
    const Unit *system = lookahead->system;
    EACH (i, system->clauses) {
        bool is_covered = system->clauses.at[i]->kind == CLAUSE_ASSUME;
        EACH (j, system->lookaheads)
            is_covered = is_covered || is_kept(system->lookaheads.at[j], system->clauses.at[i]);
        if (!is_covered)
            return false;
    }
    return true;
}

const Code *kept_by_rule(const Lowerer *system, const Clause *clause, const char **why_in_doubt)
{
    size_t count = 0;
    const Lookahead *const *lookaheads = lookaheads_of(system, &count);
    for (size_t i = 0; !system->occurrence->scope->part && i < count; i++) {
        if (!is_kept(lookaheads[i], clause))
            continue;
        *why_in_doubt =
            arena_format(system->arena, "it follows from the premises of '%s', and those were not all proved",
                         lookaheads[i]->function->name);
        return code_unary(system->arena, OP_NOT, prepare(system, lookaheads[i])->is_broken);
    }
    return NULL;
}

static void promise_limit(const Lowerer *system, const Plant *plant, Leaf state, Op op, double limit)
{
    if (fabs(limit) < FARTHEST_STATE)
        add_check(system, plant->check, compared(system, state, op, limit), CBSA_CAUSE_FALSE);
}

/* Where no other guarantee could need them, those that are kept give only their bounds on single states. The
   proof then stays linear. */
void promise_kept(const Lowerer *system, const Plant *plant)
{
    const Lookahead *lookahead = plant->lookahead;
    const Tables *tables = plant->has_lapsed ? &prepare(system, lookahead)->tables : NULL;
    if (!tables || tables->problem)
        return;
    Lowerer inner = open_if(system, code_unary(system->arena, OP_NOT, plant->has_lapsed), NULL);
    inner.in_monitor = true;
    EACH (i, lookahead->readings) {
        promise_limit(&inner, plant, lookahead->readings.at[i].state, OP_GT, tables->guard.limits[i].low);
        promise_limit(&inner, plant, lookahead->readings.at[i].state, OP_LT, tables->guard.limits[i].high);
    }
    const bool is_all = keeps_every_guarantee(lookahead);
    EACH (i, lookahead->keeps) {
        bool is_guarantee = false;
        EACH (j, lookahead->system->clauses)
            is_guarantee |= lookahead->system->clauses.at[j]->condition == lookahead->keeps.at[i];
        if (!is_all || !is_guarantee)
            add_check(&inner, plant->check, lower_condition(&inner, lookahead->keeps.at[i]),
                      CBSA_CAUSE_FALSE);
    }
}
