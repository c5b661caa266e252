/* Each period's end is compared with the solution that has every disturbance at its middle. What a
   disturbance can add to that is taken to grow in proportion to it, which is exact for linear equations. */
#include "sim/fit.h"

#include "base/text.h"
#include "sim/body.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* What one unit of a disturbance can move a state by: in the stretches where it raises it, and in the others.
 */
typedef struct Gain {
    double up, down;
} Gain;

typedef struct Need {
    double value;
    uint64_t tick;
} Need;

typedef struct Width {
    Need low, high;
    const char *beyond; /* a state that it cannot move, and that is not explained */
} Width;

typedef struct Fitted {
    Body *body;
    bool has_period; /* in this tick */
    double *end, *centre, *other;
    Gain *gains; /* for each state, a row */
    Need *tolerances;
    Width *widths;
    uint64_t seen, periods;
    bool has_misfit; /* with all as it is declared */
} Fitted;

struct Fit {
    Arena *arena;
    const Machine *machine;
    Answer *answer;
    void *context;
    VEC(Fitted) plants;
};

static bool listen(void *context, Machine *machine, const Call *call)
{
    const Fit *fit = context;
    EACH (i, fit->plants)
        if (call->kind == CALL_STEP && fit->plants.at[i].body->scope == call->scope)
            begin_period(fit->plants.at[i].body);
    const bool succeeded = fit->answer(fit->context, machine, call);
    EACH (i, fit->plants) {
        Fitted *plant = &fit->plants.at[i];
        if (call->kind != CALL_STEP || plant->body->scope != call->scope)
            continue;
        plant->has_period = succeeded;
        EACH (j, plant->body->motion.states)
            plant->end[j] = leaf_as_double(machine, call->scope, plant->body->motion.states.at[j]);
    }
    return succeeded;
}

static bool lacks_ghost(const Body *body, const Expr *expr)
{
    for (size_t i = 0; i < expr->count && !expr->constant; i++)
        if (lacks_ghost(body, expr->operands[i]))
            return true;
    return expr->op == OP_VARIABLE && expr->variable->ghost &&
           !body->machine->known[body->scope->cells[expr->variable->index]->index];
}

static bool is_logged(Arena *arena, const Body *body)
{
    EACH (i, body->motion.clause->ode->equations) {
        const RateEquation *equation = &body->motion.clause->ode->equations.at[i];
        if (lacks_ghost(body, expr_variable(arena, equation->variable, (Span){0})) ||
            lacks_ghost(body, equation->rate))
            return false;
    }
    return true;
}

Fit *fit_new(Diagnostics *diagnostics, Machine *machine)
{
    Arena *arena = diagnostics->arena;
    Fit *fit = arena_copy(arena, &(Fit){arena, machine, machine->answer, machine->context, {0}}, sizeof *fit);
    const Bodies bodies = bodies_of(diagnostics, machine);
    if (bodies.count == 0 && diagnostics->errors == 0)
        error_at(diagnostics, (Span){0}, "%s has no 'ode', so --fit has nothing to fit",
                 machine->program->unit->id);
    EACH (i, bodies) {
        const Motion *motion = &bodies.at[i]->motion;
        const size_t n = motion->states.count;
        if (!is_logged(arena, bodies.at[i]))
            error_at(diagnostics, motion->clause->at, "--fit needs a column for each ghost that '%s' names",
                     motion->clause->name);
        const Fitted plant = {.body = bodies.at[i],
                              .end = NEW_ARRAY(arena, double, n),
                              .centre = NEW_ARRAY(arena, double, n),
                              .other = NEW_ARRAY(arena, double, n),
                              .gains = NEW_ARRAY(arena, Gain, n * motion->disturbances.count),
                              .tolerances = NEW_ARRAY(arena, Need, n),
                              .widths = NEW_ARRAY(arena, Width, motion->disturbances.count)};
        EACH (j, motion->disturbances)
            plant.widths[j] = (Width){.low.value = INFINITY, .high.value = -INFINITY};
        PUSH(arena, fit->plants, plant);
    }
    machine->answer = listen;
    machine->context = fit;
    return diagnostics->errors == 0 ? fit : NULL;
}

static double middle_value(const Body *body, size_t disturbance)
{
    return body->start[body->sketcher->rates.variables - body->motion.disturbances.count + disturbance];
}

static double radius_value(const Body *body, size_t disturbance)
{
    return fmax(0, rational_to_double(body->motion.equations.disturbances.at[disturbance].high) -
                       middle_value(body, disturbance));
}

/* A disturbance is off its middle by `push` in the steps from `first` up to `end`. */
typedef struct Push {
    size_t disturbance, first, end;
    double size;
} Push;

static bool solve(const Body *body, Push push, double *states)
{
    const size_t variables = body->sketcher->rates.variables;
    memcpy(body->point, body->start, variables * sizeof *body->point);
    for (size_t step = 0; step < SKETCH_STEPS; step++) {
        if (push.size > 0)
            body->point[variables - body->motion.disturbances.count + push.disturbance] =
                middle_value(body, push.disturbance) +
                (step >= push.first && step < push.end ? push.size : 0);
        if (!sketch_step(body->sketcher, body->point, body->room))
            return false;
    }
    memcpy(states, body->point, body->motion.states.count * sizeof *states);
    return true;
}

/* Those of linear equations never change, so they are worth finding in fine stretches. */
static bool find_gains(Fitted *plant)
{
    const Body *body = plant->body;
    const size_t n = body->motion.states.count;
    const size_t m = body->motion.disturbances.count;
    const size_t stride = body->sketcher->integral ? 1 : SKETCH_STEPS;
    if (body->sketcher->integral && plant->periods > 0)
        return true;
    memset(plant->gains, 0, n * m * sizeof *plant->gains);
    for (size_t k = 0; k < m * SKETCH_STEPS; k += stride) {
        const size_t j = k / SKETCH_STEPS;
        const double size = body->sketcher->integral    ? 1e6
                            : radius_value(body, j) > 0 ? radius_value(body, j)
                                                        : 1e-3;
        if (!solve(body, (Push){j, k % SKETCH_STEPS, k % SKETCH_STEPS + stride, size}, plant->other))
            return false;
        for (size_t i = 0; i < n; i++) {
            const double change = plant->other[i] - plant->centre[i];
            if (fabs(change) > 1e-11 * fabs(plant->centre[i]))
                *(change > 0 ? &plant->gains[i * m + j].up : &plant->gains[i * m + j].down) +=
                    fabs(change) / size;
        }
    }
    return true;
}

/* The range must reach a value that leaves at most `room` of the `miss`. Where the gain has both signs, only
   a range about the middle is offered. */
static void widen(Width *width, Gain gain, double middle, double miss, double room, uint64_t tick)
{
    const double steady = gain.up - gain.down;
    const bool is_one_way = fmin(gain.up, gain.down) < 0.02 * fabs(steady);
    const double centre = is_one_way ? middle + miss / steady : middle;
    const double radius = is_one_way ? -room / fabs(steady) : (fabs(miss) - room) / (gain.up + gain.down);
    width->low = centre - radius < width->low.value ? (Need){centre - radius, tick} : width->low;
    width->high = centre + radius > width->high.value ? (Need){centre + radius, tick} : width->high;
}

static void fit_state(const Fit *fit, Fitted *plant, size_t state)
{
    const Body *body = plant->body;
    const uint64_t tick = fit->machine->run.tick - 1;
    const Gain *gains = &plant->gains[state * body->motion.disturbances.count];
    const double miss = plant->end[state] - plant->centre[state];
    double room = 1e-9 * fmax(fabs(plant->end[state]), fabs(body->start[state])) + 1e-290;
    EACH (i, body->motion.states)
        room += 1e-15 * fabs(body->start[i]);
    EACH (j, body->motion.disturbances)
        room += (gains[j].up + gains[j].down) * radius_value(body, j);
    if (fabs(miss) - room > plant->tolerances[state].value)
        plant->tolerances[state] = (Need){fabs(miss) - room, tick};
    room += body->allowed[state];
    plant->has_misfit |= fabs(miss) > room;
    EACH (j, body->motion.disturbances) {
        const double gain = gains[j].up + gains[j].down;
        if (gain > 0)
            widen(&plant->widths[j], gains[j], middle_value(body, j), miss,
                  fmax(0, room - gain * radius_value(body, j)), tick);
        else if (fabs(miss) > room)
            plant->widths[j].beyond = body->motion.equations.states.at[state]->name;
    }
}

/* The first period starts from the spec's initial values, which say nothing of a log. */
void fit_add_tick(Fit *fit)
{
    EACH (i, fit->plants) {
        Fitted *plant = &fit->plants.at[i];
        bool is_usable = plant->has_period && plant->seen++ > 0;
        plant->has_period = false;
        EACH (j, plant->body->motion.states)
            is_usable = is_usable && isfinite(plant->end[j]);
        if (!is_usable || !solve(plant->body, (Push){0}, plant->centre) || !find_gains(plant))
            continue;
        plant->periods++;
        EACH (j, plant->body->motion.states)
            fit_state(fit, plant, j);
    }
}

/* To a thousandth of `scale` or finer, and not towards the inside. */
static double rounded_out(double value, double scale, bool upwards)
{
    const double unit = scale > 0 ? pow(10, floor(log10(scale)) - 2) : 1;
    return (upwards ? ceil(value / unit) : floor(value / unit)) * unit + 0.0;
}

static void print_width(const Fit *fit, const Fitted *plant, size_t j, FILE *stream)
{
    const Disturbance declared = plant->body->motion.equations.disturbances.at[j];
    const Width *width = &plant->widths[j];
    fprintf(stream, "  disturbance %s, now in [%s, %s]: ", declared.variable->name,
            rational_text(fit->arena, declared.low), rational_text(fit->arena, declared.high));
    const double scale = width->high.value - width->low.value;
    if (width->beyond)
        fprintf(stream, "no width would do, as it does not move %s\n", width->beyond);
    else if (!isfinite(scale))
        fputs("it moves nothing in this log\n", stream);
    else if (scale <= 0)
        fprintf(stream, "any one value from %.9g to %.9g would do\n", width->high.value, width->low.value);
    else
        fprintf(stream, "needs [%.12g, %.12g] (ticks %" PRIu64 " and %" PRIu64 ")\n",
                rounded_out(width->low.value - scale / 200, scale, false),
                rounded_out(width->high.value + scale / 200, scale, true), width->low.tick, width->high.tick);
}

void fit_print(const Fit *fit, FILE *stream)
{
    EACH (i, fit->plants) {
        const Fitted *plant = &fit->plants.at[i];
        const Motion *motion = &plant->body->motion;
        fprintf(stream, "%s.%s: %" PRIu64 " period%s, after the first", plant->body->scope->id,
                motion->clause->name, plant->periods, plural(plant->periods));
        if (plant->seen > plant->periods + 1)
            fprintf(stream, "; %" PRIu64 " more left out, as a value or the solution is not finite",
                    plant->seen - plant->periods - 1);
        fputs("\n", stream);
        if (plant->periods == 0)
            continue;
        if (!plant->has_misfit)
            fputs("The log fits as it is declared. These widths are the least, rounded outwards.\n", stream);
        if (motion->disturbances.count > 0)
            fputs("Any one of these would explain the log, with all else as declared:\n", stream);
        EACH (j, motion->disturbances)
            print_width(fit, plant, j, stream);
        fputs(motion->disturbances.count > 0 ? "Or all of these, with the disturbances as declared:\n"
                                             : "These would explain the log:\n",
              stream);
        EACH (j, motion->states) {
            const Need need = plant->tolerances[j];
            const char *name = motion->equations.states.at[j]->name;
            if (need.value > 0)
                fprintf(stream, "  %s' needs within %.3g (tick %" PRIu64 ")\n", name,
                        rounded_out(need.value * 1.005, need.value, true), need.tick);
            else
                fprintf(stream, "  %s' needs no tolerance\n", name);
        }
    }
}
