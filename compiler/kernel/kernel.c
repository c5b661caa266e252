#include "kernel/kernel.h"

#include "kernel/induction.h"
#include "kernel/playback.h"
#include "kernel/private.h"
#include "logic/term_text.h"

#include <string.h>

enum { MOST_PLAYED_TICKS = 20000000, MOST_PRECISION = 1 << 14 };

struct Kernel {
    Arena *arena;
    Z3 *z3;
    const Program *program;
    const Transition *transition; /* made when it is first needed */
    const Model *last_model;      /* successive proofs are mostly about one */
};

Kernel *kernel_new(Arena *arena, Z3 *z3, const Program *program)
{
    return arena_copy(arena, &(Kernel){.arena = arena, .z3 = z3, .program = program}, sizeof(Kernel));
}

static const Transition *own_transition(Kernel *kernel)
{
    if (!kernel->transition)
        kernel->transition = transition_of(kernel->arena, kernel->program);
    return kernel->transition;
}

bool may_use(const Check *goal, const Check *fact)
{
    for (size_t i = 0; goal->by && i < goal->by->links.count; i++)
        if (goal->by->links.at[i].clause == fact->origin && goal->by->links.at[i].part == fact->scope->part)
            return true;
    return fact->role == ROLE_GIVEN && !(goal->by && fact->kind == CHECK_GUARANTEE);
}

static bool is_goal(const Program *program, size_t check)
{
    return check < program->checks.count && program->checks.at[check]->role == ROLE_GOAL;
}

static bool may_use_all(const Program *program, size_t goal, Indices facts)
{
    EACH (i, facts)
        if (!may_use(program->checks.at[goal], program->checks.at[facts.at[i]]))
            return false;
    return true;
}

const Theorem *confirm_proof(Kernel *kernel, const char *proof, unsigned milliseconds)
{
    Proof read;
    if (!proof_from_text(own_transition(kernel), proof, kernel->last_model, &read))
        return NULL;
    kernel->last_model = read.model;
    Theorem theorem = {.program = kernel->program,
                       .facts = read.model->slice.facts,
                       .proof = arena_string(kernel->arena, proof, strlen(proof))};
    EACH (i, read.goals)
        if (is_goal(kernel->program, read.goals.at[i]) &&
            may_use_all(kernel->program, read.goals.at[i], theorem.facts))
            PUSH(kernel->arena, theorem.goals, read.goals.at[i]);
    if (theorem.goals.count == 0 || !proof_is_valid(&read, kernel->z3, milliseconds))
        return NULL;
    return arena_copy(kernel->arena, &theorem, sizeof theorem);
}

/* The engine's model only says which ticks and values matter. The facts that it leaves out go to `remainder`.
 */
static const Model *own_model(Kernel *kernel, const Model *theirs, const Check *goal, Remainder *remainder)
{
    const Program *program = kernel->program;
    const Indices facts = indices_sorted(kernel->arena, theirs->slice.facts);
    const Indices goals = indices_sorted(kernel->arena, theirs->slice.goals);
    Slice slice = {0};
    EACH (i, program->checks) {
        if (i == goal->index || (is_goal(program, i) && indices_contain(goals, i)))
            PUSH(kernel->arena, slice.goals, i);
        if (may_use(goal, program->checks.at[i]) && indices_contain(facts, i))
            PUSH(kernel->arena, slice.facts, i);
        else if (may_use(goal, program->checks.at[i]))
            PUSH(kernel->arena, remainder->facts, i);
    }
    const bool folds = theirs->schedule == SCHEDULE_FOLDED &&
                       active_ticks(own_transition(kernel), slice, MOST_FOLDED_TICKS) <= MOST_FOLDED_TICKS;
    return model_new(own_transition(kernel), slice, folds ? SCHEDULE_FOLDED : SCHEDULE_PHASED);
}

static bool copy_shapers(const Run *theirs, Run *own)
{
    const Transition *transition = own->model->transition;
    Arena *arena = transition->store->arena;
    Terms formulas = {0};
    EACH (i, theirs->shapers)
        PUSH(arena, formulas, theirs->shapers.at[i].formula);
    Text text = {.arena = arena};
    write_terms(&text, formulas);
    Map variables = {0};
    Terms terms = {0};
    EACH (i, transition->states)
        PUSH(arena, terms, transition->states.at[i].variable);
    EACH (i, transition->inputs)
        PUSH(arena, terms, transition->inputs.at[i].variable);
    EACH (i, transition->dues)
        PUSH(arena, terms, transition->dues.at[i].variable);
    for (size_t i = 0; formulas.count > 0 && i < terms.count; i++)
        map_put(arena, &variables, terms.at[i]->name, terms.at[i]);
    const Terms copies =
        next_terms(&(Words){arena, text.bytes, false}, transition->store, &variables, SORT_REAL);
    EACH (i, copies) {
        const size_t input = theirs->shapers.at[i].input;
        if (input >= transition->inputs.count || transition->inputs.at[input].variable->sort != SORT_REAL)
            return false;
        PUSH(arena, own->shapers, ((Shaper){input, copies.at[i]}));
    }
    return copies.count == formulas.count && own->precision >= 0 && own->precision <= MOST_PRECISION;
}

const Theorem *confirm_refutation(Kernel *kernel, Refutation *refutation)
{
    refutation->unmet = (Indices){0};
    if (!is_goal(kernel->program, refutation->goal) ||
        kernel->program->checks.at[refutation->goal]->why_in_doubt)
        return NULL;
    const Check *goal = kernel->program->checks.at[refutation->goal];
    Remainder remainder = {0};
    Run run = {.model = own_model(kernel, refutation->run->model, goal, &remainder),
               .starts = refutation->run->starts,
               .inputs = refutation->run->inputs,
               .precision = refutation->run->precision};
    if (!copy_shapers(refutation->run, &run))
        return NULL;
    Playback playback = {.run = &run,
                         .check = goal,
                         .tick = refutation->tick,
                         .remainder = remainder.facts.count > 0 ? &remainder : NULL,
                         .wants_trace = refutation->wants_trace,
                         .wants_path = kernel->program->has_plants};
    const bool breaks =
        refutation->tick / run.model->ticks_per_step < MOST_PLAYED_TICKS / run.model->offsets.count &&
        play_back(&playback);
    refutation->unmet = indices_sorted(kernel->arena, remainder.unmet);
    if (!breaks)
        return NULL;
    Theorem theorem = {
        .program = kernel->program,
        .run = {refutation->tick, playback.table, playback.trace, false, playback.moment, playback.path}};
    PUSH(kernel->arena, theorem.goals, goal->index);
    playback.as_hardware = true;
    theorem.run.not_on_hardware = kernel->program->on_doubles && !play_back(&playback);
    return arena_copy(kernel->arena, &theorem, sizeof theorem);
}
