#include "sim/body.h"

#include <math.h>
#include <string.h>

enum { LONGEST_WHIM = 200 };

static Reading *read_tolerances(Arena *arena, const Body *body)
{
    const Ode *ode = body->motion.clause->ode;
    const Expr *none = expr_constant(arena, &type_real, rational_of(arena, 0), (Span){0});
    Quotes quotes = {0};
    EACH (i, ode->equations)
        PUSH(arena, quotes,
             ((Quote){ode->equations.at[i].tolerance ? ode->equations.at[i].tolerance : none, ode->period}));
    return reading_new(arena, body->machine, body->scope, (Variables){0}, quotes);
}

static Body *body_new(Diagnostics *diagnostics, const Machine *machine, const Scope *scope,
                      const Clause *clause)
{
    Arena *arena = diagnostics->arena;
    Body *body = NEW(arena, Body);
    *body = (Body){machine, scope, .motion = read_motion(arena, machine->program->spec, scope->unit, clause)};
    if (body->motion.problem) {
        error_at(diagnostics, clause->at, "cannot follow '%s': %s", clause->name, body->motion.problem);
        return NULL;
    }
    const Equations *equations = &body->motion.equations;
    const size_t n = equations->states.count;
    body->sketcher = sketcher_new(equations);
    body->tolerances = read_tolerances(arena, body);
    body->held = formulas_of(equations->store, body->motion.input_terms, equations->meanings);
    body->start = NEW_ARRAY(arena, double, body->sketcher->rates.variables);
    body->point = NEW_ARRAY(arena, double, body->sketcher->rates.variables);
    body->allowed = NEW_ARRAY(arena, double, n);
    body->path = NEW_ARRAY(arena, double, (SKETCH_STEPS + 1) * n);
    body->room = sketch_room(arena, body->sketcher);
    body->inputs = NEW_ARRAY(arena, double, body->held.variables + body->held.steps.count + 1);
    body->whims = NEW_ARRAY(arena, Whim, n + equations->disturbances.count);
    EACH (j, equations->disturbances)
        body->start[n + equations->held.count + j] =
            rational_to_double(middle_of(arena, equations->disturbances.at[j]));
    return body;
}

Bodies bodies_of(Diagnostics *diagnostics, const Machine *machine)
{
    Bodies bodies = {0};
    EACH (i, machine->program->calls) {
        const Call *call = machine->program->calls.at[i];
        const Clauses clauses = call->kind == CALL_STEP ? call->scope->unit->clauses : (Clauses){0};
        EACH (j, clauses) {
            Body *body =
                clauses.at[j]->ode ? body_new(diagnostics, machine, call->scope, clauses.at[j]) : NULL;
            if (body)
                PUSH(diagnostics->arena, bodies, body);
        }
    }
    return bodies;
}

void begin_period(const Body *body)
{
    const Motion *motion = &body->motion;
    EACH (i, motion->states)
        body->start[i] = leaf_as_double(body->machine, body->scope, motion->states.at[i]);
    EACH (i, motion->inputs)
        body->inputs[i] = leaf_as_double(body->machine, body->scope, motion->inputs.at[i]);
    formulas_estimate(&body->held, body->inputs, body->inputs + motion->inputs.count,
                      body->start + motion->states.count);
    reading_load(body->tolerances);
    reading_evaluate(body->tolerances);
    double *allowed = body->allowed;
    EACH (i, motion->clause->ode->equations) {
        const bool is_shared = type_is_scalar(body->tolerances->excerpt.results.at[i]->type);
        for (size_t leaf = 0; leaf < motion->clause->ode->equations.at[i].rate->type->leaves; leaf++)
            *allowed++ = fmax(0, reading_result(body->tolerances, i, is_shared ? 0 : leaf));
    }
}

/* From -1 to 1, but for a hair that keeps rounding inside. */
static double swing(Dice *dice, Whim *whim, uint32_t longest)
{
    return (2 * follow_whim(dice, whim, longest) - 1) * (1 - 1e-6);
}

bool move_body(const Body *body, Dice *dice)
{
    const Equations *equations = &body->motion.equations;
    const size_t n = equations->states.count;
    const size_t first = n + equations->held.count;
    memcpy(body->point, body->start, body->sketcher->rates.variables * sizeof *body->point);
    memcpy(body->path, body->point, n * sizeof *body->point);
    for (size_t step = 1; step <= SKETCH_STEPS; step++) {
        EACH (j, equations->disturbances) {
            const double radius = mpq_get_d(equations->disturbances.at[j].high) - body->start[first + j];
            body->point[first + j] = body->start[first + j] +
                                     radius * swing(dice, &body->whims[n + j], LONGEST_WHIM * SKETCH_STEPS);
        }
        if (!sketch_step(body->sketcher, body->point, body->room))
            return false;
        memcpy(body->path + step * n, body->point, n * sizeof *body->point);
    }
    EACH (i, body->motion.states)
        machine_leaf(body->machine, body->scope, body->motion.states.at[i])->real =
            body->point[i] + body->allowed[i] * swing(dice, &body->whims[i], LONGEST_WHIM);
    return true;
}
