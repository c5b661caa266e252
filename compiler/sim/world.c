#include "sim/world.h"

#include <string.h>

enum { MOST_DRAWS = 20, LONGEST_CHASE = 1000 };

static bool stop(World *world, Span at, const char *why)
{
    world->stop = world->stop.why ? world->stop : (Stop){at, why};
    return false;
}

static bool stop_at_contract(World *world, Span at, Satisfiability result, const char *what)
{
    return stop(
        world, at,
        arena_format(world->easel.arena, "%s %s",
                     result == UNSATISFIABLE ? "no values keep" : "the solver found no values that keep",
                     what));
}

/* The part's guarantees may rule out some of its solutions. */
static bool step_part(World *world, const Call *call)
{
    Machine *machine = world->machine;
    bool has_body = false;
    EACH (i, call->writes) {
        const Cell *cell = call->writes.at[i].cell;
        memcpy(world->before + cell->offset, machine_cell(machine, cell), cell->type->leaves * sizeof(Value));
    }
    EACH (i, world->bodies) {
        if (world->bodies.at[i]->scope == call->scope)
            begin_period(world->bodies.at[i]);
        has_body |= world->bodies.at[i]->scope == call->scope;
    }
    Satisfiability result = UNSATISFIABLE;
    for (size_t draw = 0; result != SATISFIABLE && draw < (has_body ? MOST_DRAWS : 1); draw++) {
        EACH (i, world->bodies) {
            const Body *body = world->bodies.at[i];
            if (body->scope != call->scope)
                continue;
            if (draw > 0)
                memset(body->whims, 0,
                       (body->motion.states.count + body->motion.disturbances.count) * sizeof(Whim));
            if (!move_body(body, &world->dice))
                return stop(world, body->motion.clause->at,
                            "the solution escapes, leaves its domain, or is too stiff to follow");
        }
        result = keep_contract(world->contract_of[call->index]);
    }
    if (result != SATISFIABLE)
        return has_body ? stop(world, call->at,
                               "no solution that was tried keeps this component's ranges and guarantees")
                        : stop_at_contract(world, call->at, result, "this component's ranges and guarantees");
    for (size_t i = 0; has_body && i < world->gauges.count; i++)
        sample_between_ticks(world->gauges.at[i], world->easel, world->bodies, call->scope, world->before);
    return true;
}

static bool play(World *world, const Call *call)
{
    if (call->kind == CALL_UNTRUSTED)
        return play_controller(world->controller_of[call->index], &world->dice);
    if (call->kind == CALL_STEP)
        return step_part(world, call);
    const Satisfiability result = keep_contract(world->contract_of[call->index]);
    return result == SATISFIABLE ||
           stop_at_contract(world, call->at, result, "this call's ranges and 'ensures'");
}

static bool answer(void *context, Machine *machine, const Call *call)
{
    (void)machine;
    World *world = context;
    const bool succeeded = !world->stop.why && play(world, call);
    if (world->transcript)
        transcript_note(world->transcript, call, succeeded);
    return succeeded;
}

static void after_routine(void *context, const Routine *routine)
{
    const World *world = context;
    if (same(routine->name, "before") || world->stop.why)
        return;
    EACH (i, world->gauges)
        if (world->gauges.at[i]->reading->scope == routine->scope)
            sample_at_tick(world->gauges.at[i], world->easel);
    EACH (i, world->readings)
        if (world->readings.at[i]->scope == routine->scope)
            reading_remember(world->readings.at[i]);
}

/* A trace has one column for all the calls of one name. */
static Controller *controller_for(World *world, const Call *call)
{
    for (size_t i = 0; i < call->index; i++)
        if (world->machine->program->calls.at[i]->statement == call->statement &&
            world->machine->program->calls.at[i]->scope == call->scope)
            return world->controller_of[i];
    return controller_new(world->easel.arena, world->machine, call);
}

World *world_new(Diagnostics *diagnostics, const Program *program, Chooser *chooser, Dice dice)
{
    Arena *arena = diagnostics->arena;
    World *world = NEW(arena, World);
    Machine *machine = machine_new(arena, program, answer, world);
    machine->after_routine = after_routine;
    EACH (i, program->cells)
        machine->known[i] = true;
    *world = (World){.machine = machine,
                     .dice = dice,
                     .easel.arena = arena,
                     .contracts = {arena, machine, &world->dice, chooser, {0}},
                     .contract_of = NEW_ARRAY(arena, Contract *, program->calls.count),
                     .controller_of = NEW_ARRAY(arena, Controller *, program->calls.count),
                     .bodies = bodies_of(diagnostics, machine),
                     .gauges = gauges_of(arena, machine),
                     .before = NEW_ARRAY(arena, Value, program->leaves)};
    world->inputs = contract_new(&world->contracts, LAST(program->routines).scope, NULL);
    PUSH(arena, world->readings, contract_reading(world->inputs));
    EACH (i, program->calls) {
        const Call *call = program->calls.at[i];
        if (call->kind == CALL_UNTRUSTED) {
            world->controller_of[i] = controller_for(world, call);
        } else {
            world->contract_of[i] = contract_new(&world->contracts, call->scope, call);
            PUSH(arena, world->readings, contract_reading(world->contract_of[i]));
        }
    }
    EACH (i, world->gauges)
        PUSH(arena, world->readings, world->gauges.at[i]->reading);
    EACH (i, world->bodies)
        PUSH(arena, world->readings, world->bodies.at[i]->tolerances);
    return diagnostics->errors == 0 ? world : NULL;
}

static void watch_quarry(World *world)
{
    if (world->gauges.count == 0)
        return;
    if (world->quarry.left-- == 0)
        world->quarry = (Whim){roll(&world->dice), roll_spell(&world->dice, LONGEST_CHASE)};
    const Gauge *gauge = world->gauges.at[(size_t)(world->quarry.share * (double)world->gauges.count)];
    if (world->machine->run.tick % gauge->clause->period != 0)
        return;
    const double rise = gauge->latest - world->margin;
    world->dice.is_gaining = rise < 0 || rise < world->rise;
    world->margin = gauge->latest;
    world->rise = rise;
}

bool world_tick(World *world)
{
    watch_quarry(world);
    const Satisfiability result = keep_contract(world->inputs);
    if (result != SATISFIABLE)
        return stop_at_contract(world, world->machine->program->unit->at, result,
                                "this system's assumptions");
    machine_tick(world->machine);
    if (world->transcript && !world->stop.why)
        transcript_add_row(world->transcript);
    return !world->stop.why;
}
