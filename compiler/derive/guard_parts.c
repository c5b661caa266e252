#include "derive/guard_parts.h"

#include "base/text.h"
#include "logic/normal_form.h"
#include "lookahead/recovery.h"
#include "lower/excerpt.h"
#include "lower/lower.h"
#include "lower/motion.h"
#include "model/execute.h"

#include <ctype.h>

typedef struct Finder {
    Arena *arena;
    const Unit *system;
    GuardParts parts;
    VEC(GuardLeaf) inputs; /* the reals of the guard */
} Finder;

/* The states that the guarantees name. */
static Variables guaranteed_states(Arena *arena, const Unit *system)
{
    Leaves leaves = {0};
    Variables states = {0};
    EACH (i, system->clauses)
        if (system->clauses.at[i]->kind != CLAUSE_ASSUME)
            leaves_read(arena, system->clauses.at[i]->condition, &leaves);
    EACH (i, leaves)
        if (leaves.at[i].variable->ode)
            PUSH(arena, states, leaves.at[i].variable);
    return states;
}

bool guards_equations(const Target *target)
{
    Arena scratch = {0};
    const bool names_state = guaranteed_states(&scratch, target->spec->system).count > 0;
    arena_release(&scratch);
    return names_state;
}

static bool fail(Finder *finder, const char *problem)
{
    finder->parts.problem = problem;
    return false;
}

static bool find_parts(Finder *finder, const Variable *state)
{
    GuardParts *parts = &finder->parts;
    parts->plant = part_writing(finder->system, state);
    EACH (i, parts->plant->unit->clauses)
        if (parts->plant->unit->clauses.at[i]->ode == state->ode)
            parts->ode = parts->plant->unit->clauses.at[i];
    size_t uses = 0;
    EACH (i, finder->system->parts) {
        uses += finder->system->parts.at[i].unit == parts->target->unit;
        if (finder->system->parts.at[i].unit == parts->target->unit)
            parts->guard = &finder->system->parts.at[i];
    }
    return (parts->ode && uses == 1) ||
           fail(finder, arena_format(finder->arena, "'%s' and its plant must each be one part of '%s' itself",
                                     parts->target->unit->name, finder->system->name));
}

/* `place == pre(other, lag)` among the conjuncts of `condition`, perhaps after a premise such as `not first`.
 */
static bool find_copy(const Expr *condition, Leaf place, Leaf *other, size_t *lag)
{
    for (size_t i = 0; i < condition->count && !condition->constant; i++) {
        Leaf own = {0};
        size_t own_lag = 0;
        if ((condition->op == OP_AND || condition->op == OP_OR) &&
            find_copy(condition->operands[i], place, other, lag))
            return true;
        if (condition->op == OP_EQ && expr_is_lagged_leaf(condition->operands[i], &own, &own_lag) &&
            own_lag == 0 && same_leaf(own, place) &&
            expr_is_lagged_leaf(condition->operands[1 - i], other, lag))
            return true;
    }
    return false;
}

/* Follows a wire back through the parts that only delay it, and counts the plant's periods on the way. A part
   that comes before the one that it reads adds one. */
static Leaf trace_back(const Finder *finder, Leaf wire, const Part *reader, size_t *lag)
{
    for (size_t hops = 0; hops <= finder->system->parts.count; hops++) {
        const Part *writer = part_writing(finder->system, wire.variable);
        *lag += writer && reader < writer;
        Leaf source = {0};
        size_t own_lag = 0;
        const Clause *copy = NULL;
        for (size_t i = 0; writer && !copy && i < writer->unit->clauses.count; i++)
            if (writer->unit->clauses.at[i]->kind == CLAUSE_GUARANTEE &&
                find_copy(writer->unit->clauses.at[i]->condition, (Leaf){wire.variable->inner, wire.leaf},
                          &source, &own_lag))
                copy = writer->unit->clauses.at[i];
        if (!copy || !writer->wires[source.variable->index] ||
            (writer == finder->parts.guard && own_lag == 0))
            break;
        *lag += own_lag * copy->period / finder->parts.ode->period;
        wire = (Leaf){writer->wires[source.variable->index], source.leaf};
        reader = writer;
    }
    return wire;
}

static GuardLeaf guard_leaf(Finder *finder, Leaf own)
{
    char *name = arena_format(finder->arena, "%s", name_of_leaf(finder->arena, own));
    size_t length = 0;
    for (const char *at = name; *at; at++)
        if (*at != ']')
            name[length++] = isalnum((unsigned char)*at) ? *at : '_';
    name[length] = '\0';
    return (GuardLeaf){own,
                       {finder->parts.guard->wires[own.variable->index], own.leaf},
                       term_variable(finder->parts.store, SORT_REAL, name)};
}

static void add_command(Finder *finder, Leaf command, const Type *accepted)
{
    GuardParts *parts = &finder->parts;
    EACH (i, parts->commands)
        if (same_leaf(parts->commands.at[i].leaf.wire, command))
            return;
    const Type *own = type_leaf(command.variable->type, command.leaf);
    PUSH(finder->arena, parts->commands,
         ((GuardCommand){guard_leaf(finder, (Leaf){command.variable->inner, command.leaf}), NULL,
                         own->low ? own : accepted}));
}

static bool find_commands(Finder *finder)
{
    GuardParts *parts = &finder->parts;
    const Variables variables = parts->plant->unit->variables;
    const size_t plant_period = parts->ode->period;
    const size_t periods =
        parts->target->period % plant_period == 0 ? parts->target->period / plant_period : 1;
    EACH (i, variables) {
        for (size_t leaf = 0; variables.at[i]->kind == VARIABLE_INPUT && leaf < variables.at[i]->type->leaves;
             leaf++) {
            Delayed delayed = {.input = {parts->plant->wires[i], leaf}};
            const Type *type = type_leaf(variables.at[i]->type, leaf);
            delayed.command = trace_back(finder, delayed.input, parts->plant, &delayed.lag);
            if (part_writing(finder->system, delayed.command.variable) != parts->guard ||
                type->kind != TYPE_REAL)
                continue;
            add_command(finder, delayed.command, type);
            if (same_leaf(delayed.command, delayed.input))
                continue;
            PUSH(finder->arena, parts->delayed, delayed);
            parts->pending =
                (delayed.lag - (parts->plant < parts->guard && delayed.lag > 0) + periods - 1) / periods;
        }
    }
    return parts->commands.count > 0 ||
           fail(finder,
                arena_format(
                    finder->arena,
                    "no real output of '%s' reaches '%s', at once or through a part that guarantees a "
                    "delay such as 'applied == pre(command, 2)'",
                    parts->guard->name, parts->plant->name));
}

typedef struct Outside {
    Finder *finder;
    const Scope *scope;
} Outside;

static const Term *unknown(Executor *executor, const Cell *cell, size_t leaf)
{
    return term_variable(executor->store, sort_of(type_leaf(cell->type, leaf)),
                         type_leaf_name(executor->store->arena, cell->name, cell->type, leaf));
}

static const Term *while_forced(Executor *executor, Origin origin)
{
    const Outside *outside = executor->context;
    const Finder *finder = outside->finder;
    if (origin.instance)
        return origin.instance->selector ==
                       outside->scope->cells[finder->parts.target->simplex->variable->index]
                   ? executor->store->yes
                   : term_variable(executor->store, SORT_BOOL, origin.instance->path);
    EACH (i, finder->inputs)
        if (outside->scope->cells[finder->inputs.at[i].own.variable->index] == origin.cell &&
            finder->inputs.at[i].own.leaf == origin.leaf)
            return finder->inputs.at[i].term;
    return unknown(executor, origin.cell, origin.leaf);
}

static const Term *always(Executor *executor, uint32_t period)
{
    (void)period;
    return executor->store->yes;
}

/* One tick of the component, with its instance held at the baseline. */
static void find_laws(Finder *finder)
{
    GuardParts *parts = &finder->parts;
    const Unit *unit = parts->target->unit;
    EACH (i, unit->variables)
        for (size_t leaf = 0;
             unit->variables.at[i]->kind == VARIABLE_INPUT && leaf < unit->variables.at[i]->type->leaves;
             leaf++)
            if (type_leaf(unit->variables.at[i]->type, leaf)->kind == TYPE_REAL &&
                !unit->variables.at[i]->ghost)
                PUSH(finder->arena, finder->inputs, guard_leaf(finder, (Leaf){unit->variables.at[i], leaf}));
    /* As it can once it has its guard. */
    ((Stmt *)parts->target->simplex)->can_fail = true;
    const Program *program = lower_for_proof(finder->arena, parts->target->spec, unit);
    Outside outside = {finder, program->routines.at[0].scope};
    Executor *executor = executor_new(parts->store, program);
    EACH (i, program->cells) {
        const Cell *cell = program->cells.at[i];
        for (size_t leaf = 0; cell->kind != CELL_TABLE && leaf < cell->type->leaves; leaf++)
            executor->leaves[cell->offset + leaf] = unknown(executor, cell, leaf);
    }
    executor->context = &outside;
    executor->outside = while_forced;
    executor->due = always;
    executor->reach = pass_over_checks;
    execute_tick(executor);
    EACH (i, parts->commands) {
        const Leaf own = parts->commands.at[i].leaf.own;
        parts->commands.at[i].law =
            executor->leaves[outside.scope->cells[own.variable->index]->offset + own.leaf];
    }
}

static Excerpt excerpt_of(const Finder *finder, const Part *part, const Clause *clause)
{
    Quote quote = {clause->condition, clause->period};
    return lower_excerpt(finder->arena, finder->parts.target->spec, part->unit, (Variables){0},
                         (Quotes){&quote, 1, 1});
}

static const Term *value_of(const Finder *finder, const Excerpt *excerpt,
                            const Term *(*outside)(Executor *, Origin), void *context)
{
    Executor *executor = executor_new(finder->parts.store, excerpt->program);
    executor->context = context;
    executor->outside = outside;
    executor->reach = pass_over_checks;
    execute_tick(executor);
    return executor->leaves[excerpt->results.at[0]->offset];
}

typedef struct Pair {
    const Excerpt *excerpt;
    const Part *part;
    Leaf wires[2];
    const Term *terms[2];
} Pair;

static const Term *of_pair(Executor *executor, Origin origin)
{
    const Pair *pair = executor->context;
    const Variables variables = pair->part->unit->variables;
    EACH (i, variables)
        for (size_t side = 0; excerpt_cell(pair->excerpt, variables.at[i]) == origin.cell && side < 2; side++)
            if (same_leaf((Leaf){pair->part->wires[i], origin.leaf}, pair->wires[side]))
                return pair->terms[side];
    return unknown(executor, origin.cell, origin.leaf);
}

/* Narrows the bounds on the first of the pair less the second, and on the second less the first. */
static void read_guarantee(const Finder *finder, Pair pair, const Clause *clause, Rational *bounds)
{
    Arena *arena = finder->arena;
    TermStore *store = finder->parts.store;
    const Excerpt excerpt = excerpt_of(finder, pair.part, clause);
    pair.excerpt = &excerpt;
    Normaliser normaliser = {.store = store};
    Terms literals = {0};
    add_conjuncts(arena, &literals,
                  without_extremes(&normaliser, &(Map){0},
                                   normal(&normaliser, value_of(finder, &excerpt, of_pair, &pair))));
    EACH (i, literals) {
        const Term *comparison = literals.at[i]->op == OP_NOT ? literals.at[i]->operands[0] : literals.at[i];
        if (!compares_reals(comparison) || (comparison->op == OP_EQ && comparison != literals.at[i]))
            continue;
        const Linear sum = literal_constraint(&normaliser, literals.at[i]).sum;
        const Rational first = linear_factor(sum, pair.terms[0]);
        const Rational second = linear_factor(sum, pair.terms[1]);
        if (sum.summands.count != 2 || !first || !second ||
            mpq_sgn(op_evaluate(arena, OP_ADD, first, second)) != 0)
            continue;
        const Rational size =
            op_evaluate(arena, OP_ABS, op_evaluate(arena, OP_DIVIDE, sum.constant, first), NULL);
        for (size_t side = 0; side < 2; side++)
            if (comparison->op == OP_EQ || (mpq_sgn(first) < 0) == (side == 1))
                bounds[side] = bounds[side] ? op_evaluate(arena, OP_MIN, bounds[side], size) : size;
    }
}

/* How far the guarantees of the part that writes `seen` let it be from `state`; NULL for any distance. */
static Rational noise_of(const Finder *finder, Leaf seen, Leaf state)
{
    TermStore *store = finder->parts.store;
    const Pair pair = {
        .part = part_writing(finder->system, seen.variable),
        .wires = {seen, state},
        .terms = {term_variable(store, SORT_REAL, "seen"), term_variable(store, SORT_REAL, "state")}};
    Rational bounds[2] = {NULL, NULL};
    for (size_t i = 0; pair.part && i < pair.part->unit->clauses.count; i++) {
        const Clause *clause = pair.part->unit->clauses.at[i];
        if (clause->kind == CLAUSE_GUARANTEE && !clause->ode &&
            leaves_read(finder->arena, clause->condition, &(Leaves){0}))
            read_guarantee(finder, pair, clause, bounds);
    }
    return bounds[0] && bounds[1] ? op_evaluate(finder->arena, OP_MAX, bounds[0], bounds[1]) : NULL;
}

static Terms variables_of_laws(const GuardParts *parts)
{
    Terms terms = {0};
    Terms variables = {0};
    visit_begin(parts->store);
    EACH (i, parts->commands)
        visit(parts->store, parts->commands.at[i].law, &terms);
    EACH (i, terms)
        if (terms.at[i]->op == OP_VARIABLE)
            PUSH(parts->store->arena, variables, terms.at[i]);
    return variables;
}

/* The one that the baseline reads, or else the nearest. */
static bool find_reading(Finder *finder, Leaf state, Terms steering)
{
    GuardReading best = {0};
    EACH (i, finder->inputs) {
        GuardReading reading = {finder->inputs.at[i], state, NULL, false};
        const bool is_exact = same_leaf(reading.seen.wire, state);
        reading.noise =
            is_exact || reading.seen.wire.variable->ode ? NULL : noise_of(finder, reading.seen.wire, state);
        EACH (j, steering)
            reading.steers |= steering.at[j] == reading.seen.term;
        const bool is_nearer =
            is_exact || (reading.noise && best.noise && mpq_cmp(reading.noise, best.noise) < 0);
        if ((is_exact || reading.noise) &&
            (!best.seen.term || (reading.steers == best.steers ? is_nearer : reading.steers)))
            best = reading;
    }
    PUSH(finder->arena, finder->parts.readings, best);
    const char *name = name_of_leaf(finder->arena, state);
    return best.seen.term ||
           fail(finder,
                arena_format(finder->arena,
                             "'%s' cannot tell the state '%s'; give it that as an input, or a reading with a "
                             "guarantee such as 'abs(seen - %s) <= 0.01'",
                             finder->parts.guard->name, name, name));
}

static bool find_readings(Finder *finder)
{
    GuardParts *parts = &finder->parts;
    const Terms steering = variables_of_laws(parts);
    const Leaves states = states_of(finder->arena, parts->ode->ode);
    EACH (i, states)
        if (!find_reading(finder,
                          (Leaf){parts->plant->wires[states.at[i].variable->index], states.at[i].leaf},
                          steering))
            return false;
    EACH (i, steering) {
        bool is_reading = false;
        EACH (j, parts->readings)
            is_reading |= parts->readings.at[j].seen.term == steering.at[i];
        if (!is_reading)
            return fail(
                finder,
                arena_format(finder->arena,
                             "the baseline's command depends on '%s', and a look-ahead needs a function of "
                             "the present readings of the plant's states; for a baseline in C, write the "
                             "'lookahead' by hand",
                             steering.at[i]->name));
    }
    return true;
}

static bool is_of_plant(const GuardParts *parts, Leaf leaf, bool *is_state)
{
    bool found = false;
    EACH (i, parts->readings)
        found |= same_leaf(parts->readings.at[i].state, leaf);
    *is_state |= found;
    EACH (i, parts->plant->unit->variables)
        found |= parts->plant->unit->variables.at[i]->kind == VARIABLE_INPUT &&
                 parts->plant->wires[i] == leaf.variable;
    return found;
}

/* The others are left to the prover. */
static bool find_kept(Finder *finder)
{
    EACH (i, finder->system->clauses) {
        const Clause *clause = finder->system->clauses.at[i];
        Leaves leaves = {0};
        bool can_keep =
            clause->kind != CLAUSE_ASSUME && leaves_read(finder->arena, clause->condition, &leaves);
        bool names_state = false;
        EACH (j, leaves)
            can_keep = is_of_plant(&finder->parts, leaves.at[j], &names_state) && can_keep;
        if (can_keep && names_state)
            PUSH(finder->arena, finder->parts.kept, clause);
    }
    return finder->parts.kept.count > 0 ||
           fail(finder, "a look-ahead keeps guarantees that name only the present states and inputs of one "
                        "plant, and there is none");
}

typedef struct Renaming {
    const Excerpt *excerpt;
    const Part *part;
} Renaming;

static const Term *as_in_system(Executor *executor, Origin origin)
{
    const Renaming *renaming = executor->context;
    const Variables variables = renaming->part->unit->variables;
    EACH (i, variables) {
        const Leaf wire = {renaming->part->wires[i], origin.leaf};
        if (wire.variable && excerpt_cell(renaming->excerpt, variables.at[i]) == origin.cell)
            return term_variable(executor->store, sort_of(origin_type(origin)),
                                 name_of_leaf(executor->store->arena, wire));
    }
    return unknown(executor, origin.cell, origin.leaf);
}

/* What the parts assume of the states is for the system to keep, too. */
static void find_assumed(Finder *finder, const Part *part)
{
    EACH (i, part->unit->clauses) {
        const Clause *clause = part->unit->clauses.at[i];
        Leaves leaves = {0};
        bool can_keep =
            clause->kind == CLAUSE_ASSUME && leaves_read(finder->arena, clause->condition, &leaves);
        EACH (j, leaves) {
            bool is_state = false;
            is_of_plant(&finder->parts, (Leaf){part->wires[leaves.at[j].variable->index], leaves.at[j].leaf},
                        &is_state);
            can_keep = can_keep && is_state;
        }
        if (!can_keep || leaves.count == 0)
            continue;
        const Excerpt excerpt = excerpt_of(finder, part, clause);
        PUSH(finder->arena, finder->parts.assumed,
             value_of(finder, &excerpt, as_in_system, &(Renaming){&excerpt, part}));
    }
}

/* The plant is the first that the guard moves. */
GuardParts find_guard_parts(Arena *arena, const Target *target)
{
    const Variables states = guaranteed_states(arena, target->spec->system);
    Finder finder = {0};
    bool found = false;
    for (size_t i = 0; !found && i < states.count; i++) {
        finder =
            (Finder){arena, target->spec->system, {.target = target, .store = term_store_new(arena)}, {0}};
        found = find_parts(&finder, states.at[i]) && find_commands(&finder);
    }
    if (!found)
        return finder.parts;
    EACH (i, states)
        finder.parts.has_other_plants |= part_writing(finder.system, states.at[i]) != finder.parts.plant;
    find_laws(&finder);
    if (find_readings(&finder) && find_kept(&finder))
        EACH (i, finder.system->parts)
            find_assumed(&finder, &finder.system->parts.at[i]);
    return finder.parts;
}
