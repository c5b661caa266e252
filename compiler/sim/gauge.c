#include "sim/gauge.h"

#include "sim/expr_text.h"

#include <math.h>

enum { MOST_GAUGES = 200 };

/* The margin of what no number can turn. */
#define CERTAIN 1e300

typedef struct Finder {
    Arena *arena;
    const Machine *machine;
    const Scope *scope;
    const Clause *clause;
    Gauges gauges;
} Finder;

static const Term *as_real(TermStore *store, const Term *number)
{
    return number->sort == SORT_REAL ? number : term_apply(store, OP_TO_REAL, number, NULL);
}

static const Term *margin_of(TermStore *store, Map *known, const Term *formula, bool *has_number)
{
    const Term *margin = map_get_pair(known, formula, 0);
    const Term *const *x = formula->operands;
    if (margin)
        return margin;
    if (formula->op == OP_NOT) {
        margin = term_apply(store, OP_NEGATE, margin_of(store, known, x[0], has_number), NULL);
    } else if (formula->op == OP_AND || formula->op == OP_OR) {
        margin =
            term_apply(store, formula->op == OP_AND ? OP_MIN : OP_MAX,
                       margin_of(store, known, x[0], has_number), margin_of(store, known, x[1], has_number));
    } else if ((formula->op == OP_LT || formula->op == OP_LE) && x[0]->sort == SORT_REAL) {
        margin = term_apply(store, OP_SUBTRACT, x[1], x[0]);
        *has_number = true;
    } else {
        const Term *certain = term_constant(store, SORT_REAL, rational_near(store->arena, CERTAIN, 1));
        margin = term_if(store, formula, certain, term_apply(store, OP_NEGATE, certain, NULL));
    }
    map_put_pair(store->arena, known, formula, 0, margin);
    return margin;
}

/* With no `limit`, the quantity is a formula. */
static void add_gauge(Finder *finder, Gauge gauge, const Expr *quantity, const Expr *limit)
{
    Arena *arena = finder->arena;
    Quote quotes[] = {{quantity, finder->clause->period}, {limit, finder->clause->period}};
    gauge.reading = reading_new(arena, finder->machine, finder->scope, (Variables){0},
                                (Quotes){quotes, limit ? 2 : 1, 0});
    TermStore *store = gauge.reading->transition->store;
    const Term *first = reading_term(gauge.reading, 0, 0);
    bool has_number = limit != NULL;
    const Term *both[] = {limit ? as_real(store, first) : margin_of(store, &(Map){0}, first, &has_number),
                          limit ? as_real(store, reading_term(gauge.reading, 1, 0))
                                : term_number(store, SORT_REAL, 0)};
    gauge.clause = finder->clause;
    gauge.id = dotted(arena, finder->scope->id, finder->clause->name);
    gauge.quantity = arena_format(arena, limit ? "%s" : "the margin of %s", expr_text(arena, quantity));
    gauge.limit = limit ? expr_text(arena, limit) : "0";
    gauge.formulas = formulas_of(store, gauge.reading->variables, (Terms){both, COUNT_OF(both), 0});
    gauge.scratch = NEW_ARRAY(arena, double, gauge.formulas.steps.count);
    gauge.nearest.margin = INFINITY;
    if (has_number)
        PUSH(arena, finder->gauges, arena_copy(arena, &gauge, sizeof gauge));
}

static void find_gauges(Finder *finder, const Expr *claim)
{
    const Expr *const *x = claim->operands;
    if (claim->op == OP_AND) {
        find_gauges(finder, x[0]);
        find_gauges(finder, x[1]);
    }
    if (claim->op == OP_AND || finder->gauges.count == MOST_GAUGES || expr_reaches_extern(claim))
        return;
    if (claim->op < OP_LT || claim->op > OP_GE) {
        add_gauge(finder, (Gauge){0}, claim, NULL);
        return;
    }
    const bool is_swapped = x[0]->constant;
    const Expr *quantity = x[is_swapped];
    const bool is_upper = (claim->op <= OP_LE) != is_swapped;
    const bool is_either_way = is_upper && quantity->op == OP_ABS;
    add_gauge(finder, (Gauge){.is_upper = is_upper, .is_either_way = is_either_way},
              is_either_way ? quantity->operands[0] : quantity, x[!is_swapped]);
}

static void find_in_scope(Finder *finder, const Scope *scope)
{
    finder->scope = scope;
    EACH (i, scope->unit->clauses) {
        finder->clause = scope->unit->clauses.at[i];
        if (finder->clause->kind == CLAUSE_GUARANTEE)
            find_gauges(finder, finder->clause->condition);
    }
}

Gauges gauges_of(Arena *arena, const Machine *machine)
{
    const Program *program = machine->program;
    Finder finder = {.arena = arena, .machine = machine};
    find_in_scope(&finder, LAST(program->routines).scope);
    const bool has_own = finder.gauges.count > 0;
    for (size_t i = 0; i + 1 < program->routines.count; i++)
        if ((program->routines.at[i].scope->unit->kind == UNIT_SYSTEM ||
             (!has_own && program->routines.at[i].scope->unit->kind == UNIT_COMPONENT)) &&
            !same(program->routines.at[i].name, "before"))
            find_in_scope(&finder, program->routines.at[i].scope);
    return finder.gauges;
}

static void extend(Trail *trail, Easel easel, Point point)
{
    const double column = floor(point.time / easel.column_seconds);
    if (trail->points.count == 0 || column != trail->column) {
        PUSH(easel.arena, trail->points, point);
        PUSH(easel.arena, trail->points, point);
        trail->column = column;
    }
    Point *pair = &trail->points.at[trail->points.count - 2];
    if (point.value >= fmin(pair[0].value, pair[1].value) &&
        point.value <= fmax(pair[0].value, pair[1].value))
        return;
    if (fabs(point.value - pair[1].value) > fabs(point.value - pair[0].value) || isnan(pair[0].value))
        pair[0] = pair[1];
    pair[1] = point;
}

static void sample(Gauge *gauge, Easel easel, double time, bool is_between_ticks)
{
    double both[2];
    formulas_estimate(&gauge->formulas, gauge->reading->values, gauge->scratch, both);
    const double margin = gauge->is_either_way ? both[1] - fabs(both[0])
                          : gauge->is_upper    ? both[1] - both[0]
                                               : both[0] - both[1];
    const bool is_number = fabs(margin) < CERTAIN / 2;
    if (is_number && margin < gauge->nearest.margin)
        gauge->nearest = (Miss){margin, fabs(both[0]) + fabs(both[1]), time, is_between_ticks};
    gauge->latest = margin;
    gauge->widest = is_number ? fmax(gauge->widest, margin) : gauge->widest;
    for (size_t i = 0; easel.column_seconds > 0 && i < COUNT_OF(both); i++)
        extend(&gauge->trails[i], easel, (Point){time, both[i]});
}

static double time_of_tick(const Machine *machine, uint64_t tick)
{
    return (double)tick * mpq_get_d(machine->program->spec->tick);
}

void sample_at_tick(Gauge *gauge, Easel easel)
{
    const Machine *machine = gauge->reading->machine;
    if (gauge->clause->watched.count > 0 || machine->run.tick % gauge->clause->period != 0)
        return;
    reading_load(gauge->reading);
    sample(gauge, easel, time_of_tick(machine, machine->run.tick), false);
}

static const Cell *cell_of(const Scope *scope, Leaf leaf)
{
    return scope->cells[leaf.variable->index];
}

static bool names_part(const Gauge *gauge, const Scope *part, bool as_last)
{
    const Leaves watched = gauge->clause->watched;
    const Part *parts = gauge->reading->scope->unit->parts.at;
    bool is_named = false;
    size_t last = 0;
    EACH (i, watched) {
        is_named |= &parts[watched.at[i].variable->writer] == part->part &&
                    cell_of(gauge->reading->scope, watched.at[i]) ==
                        part->cells[watched.at[i].variable->inner->index];
        last = watched.at[i].variable->writer > last ? watched.at[i].variable->writer : last;
    }
    return is_named && (!as_last || &parts[last] == part->part);
}

/* The plant's other outputs are held as they were before its step. */
static void load_step(const Gauge *gauge, const Body *body, size_t step, const Value *before)
{
    const Reading *reading = gauge->reading;
    const Variables variables = reading->scope->unit->variables;
    EACH (i, variables) {
        const Variable *output = variables.at[i];
        if (output->kind != VARIABLE_OUTPUT ||
            &reading->scope->unit->parts.at[output->writer] != body->scope->part)
            continue;
        double *values = &reading->values[reading_slot(reading, (Leaf){output, 0})];
        for (size_t leaf = 0; leaf < output->type->leaves; leaf++)
            if (!output->ode || !output->has_rate[leaf])
                values[leaf] = value_as_double(type_leaf(output->type, leaf),
                                               before[reading->scope->cells[i]->offset + leaf]);
        EACH (j, body->motion.states)
            if (body->motion.states.at[j].variable == output->inner)
                values[body->motion.states.at[j].leaf] = body->path[step * body->motion.states.count + j];
    }
}

void sample_between_ticks(Gauge *gauge, Easel easel, Bodies bodies, const Scope *part, const Value *before)
{
    const Machine *machine = gauge->reading->machine;
    if (!names_part(gauge, part, true))
        return;
    reading_load(gauge->reading);
    const double start = time_of_tick(machine, machine->run.tick);
    const double seconds = time_of_tick(machine, gauge->clause->period);
    for (size_t step = 0; step <= SKETCH_STEPS; step++) {
        EACH (i, bodies)
            if (names_part(gauge, bodies.at[i]->scope, false))
                load_step(gauge, bodies.at[i], step, before);
        sample(gauge, easel, start + seconds * (double)step / SKETCH_STEPS, step > 0 && step < SKETCH_STEPS);
    }
}
