#include "derive/scene.h"

#include "base/text.h"
#include "derive/watch.h"
#include "lower/lower.h"
#include "lower/markers.h"

/* Only what a clause looks back at has a memory. The model finds which memories equal those of other parts,
   and so a command that has yet to take effect gets a name in the component. */
static void add_memory(Text *clause, const Coupling *coupling, const char *name, const Variable *wire,
                       uint32_t period)
{
    const bool is_own = wire->inner && &coupling->system->parts.at[wire->writer] == coupling->part;
    const uint64_t instants = (ticks_remembered(coupling, wire) + period - 1) / period;
    if (instants > 0 || (is_own && is_heeded(coupling, wire)))
        text_format(clause, " or %s == pre(%s, %s)", name, name,
                    number_text(clause->arena, instants > 0 ? instants : 1));
}

static Contract with_probes(Arena *arena, const Coupling *coupling, Contract guard)
{
    const Variables own = coupling->target->unit->variables;
    const Variables wires = coupling->system->variables;
    Text guarantee = {.arena = arena};
    Text invariant = {.arena = arena};
    text_add(&guarantee, "first");
    text_add(&invariant, "first");
    EACH (i, own)
        if (coupling->part->wires[i] && !own.at[i]->ghost)
            add_memory(&guarantee, coupling, own.at[i]->name, coupling->part->wires[i],
                       coupling->target->period);
    EACH (i, wires)
        add_memory(&invariant, coupling, wires.at[i]->name, wires.at[i], coupling->invariant_period);
    return (Contract){.switch_when = guard.switch_when,
                      .require = guard.require,
                      .guarantee = text_string(&guarantee),
                      .invariant = text_string(&invariant),
                      .is_probed = true};
}

/* Each period has memories of its own, which stand still while it is not due. */
static uint32_t period_of_memory(const Transition *transition, const State *memory)
{
    TermStore *store = transition->store;
    EACH (i, transition->dues) {
        rewrite_begin(store);
        rewrite_set(store, transition->dues.at[i].variable, store->no);
        if (rewrite(store, memory->next) == memory->variable)
            return transition->dues.at[i].period;
    }
    return 1;
}

/* One scope's view of a tick. */
typedef struct Viewpoint {
    const Transition *transition;
    const Scope *scope;
    uint32_t period;
} Viewpoint;

static bool may_name(Viewpoint viewpoint, const Variable *variable)
{
    return !variable->ghost || viewpoint.scope->unit->kind == UNIT_SYSTEM;
}

static void add_past_value(Viewpoint viewpoint, const State *memory, Sights *sights)
{
    Arena *arena = viewpoint.transition->store->arena;
    const Cell *root = memory->cell;
    unsigned lag = 0;
    for (; root->kind == CELL_MEMORY && root->origin; root = root->origin)
        lag += root->lag;
    if (is_first_instant(memory->cell))
        PUSH(arena, *sights, ((Sight){"first", &type_bool, memory->variable, false, NULL}));
    EACH (i, viewpoint.scope->unit->variables) {
        const Variable *variable = viewpoint.scope->unit->variables.at[i];
        if (viewpoint.scope->cells[i] != root || !may_name(viewpoint, variable))
            continue;
        const char *leaf = type_leaf_name(arena, variable->name, variable->type, memory->leaf);
        const char *name =
            lag == 1 ? arena_format(arena, "pre(%s)", leaf) : arena_format(arena, "pre(%s, %u)", leaf, lag);
        PUSH(arena, *sights,
             ((Sight){name, type_leaf(variable->type, memory->leaf), memory->variable, false, variable}));
    }
}

static Sights sights_from(Viewpoint viewpoint, const Executor *executor)
{
    Arena *arena = executor->store->arena;
    Sights sights = {0};
    EACH (i, viewpoint.scope->unit->variables) {
        const Variable *variable = viewpoint.scope->unit->variables.at[i];
        for (size_t leaf = 0; may_name(viewpoint, variable) && leaf < variable->type->leaves; leaf++) {
            const Sight sight = {type_leaf_name(arena, variable->name, variable->type, leaf),
                                 type_leaf(variable->type, leaf),
                                 executor->leaves[viewpoint.scope->cells[i]->offset + leaf], true, variable};
            PUSH(arena, sights, sight);
        }
    }
    EACH (i, viewpoint.transition->states) {
        const State *state = &viewpoint.transition->states.at[i];
        if (state->cell && state->cell->kind == CELL_MEMORY && state->cell->scope == viewpoint.scope &&
            period_of_memory(viewpoint.transition, state) == viewpoint.period)
            add_past_value(viewpoint, state, &sights);
    }
    return sights;
}

typedef struct Moments {
    Viewpoint component;
    const Cell *selector;
    Decision at_switch, at_proposal, at_end;
} Moments;

static void look_on(void *context, const Executor *executor, size_t position)
{
    Moments *moments = context;
    const Input *input = &moments->component.transition->inputs.at[position];
    const bool switches = input->origin.instance && input->origin.instance->selector == moments->selector;
    if (!switches && !(input->origin.call && same(input->origin.call->name, PROPOSAL_PROBE)))
        return;
    *(switches ? &moments->at_switch : &moments->at_proposal) =
        (Decision){.forced = switches ? input->variable : moments->at_switch.forced,
                   .decides = executor->guard,
                   .early_inputs = position,
                   .sights = sights_from(moments->component, executor)};
}

static const Scope *scope_of(const Program *program, const Unit *unit)
{
    const Routine *routine = program->routines.at;
    while (routine->scope->unit != unit)
        routine++;
    return routine->scope;
}

static Moments find_moments(const Transition *transition, const Coupling *coupling)
{
    const Target *target = coupling->target;
    const Program *program = transition->program;
    /* In a branch that a constant rules out, the instance never decides. */
    const Decision never = {.forced = transition->store->yes, .decides = transition->store->no};
    Moments moments = {.component = {transition, scope_of(program, target->unit), target->period},
                       .at_switch = never,
                       .at_proposal = never};
    moments.selector = moments.component.scope->cells[target->simplex->variable->index];
    const Executor *end = watch_tick(transition, look_on, &moments);
    const Viewpoint outermost = {transition, scope_of(program, program->unit),
                                 program->unit == target->unit ? target->period : coupling->invariant_period};
    moments.at_end = moments.at_proposal;
    moments.at_end.sights = sights_from(outermost, end);
    return moments;
}

static Slice slice_of(Arena *arena, const Program *program, const Coupling *coupling)
{
    Slice slice = {0};
    EACH (i, program->checks) {
        const Check *check = program->checks.at[i];
        if (check->kind == CHECK_MARKER || (check->origin && is_derived(coupling, check->origin)))
            continue;
        Indices *side = check->role == ROLE_GIVEN ? &slice.facts : &slice.goals;
        PUSH(arena, *side, i);
    }
    return slice;
}

static const Term *naming(TermStore *store, Sight sight)
{
    return term_apply(store, OP_EQ, term_variable(store, sight.value->sort, sight.name), sight.value);
}

/* A formula with every value that a derived text may name, though no check depends on it. */
static const Term *nameable(TermStore *store, const Coupling *coupling, const Moments *moments)
{
    const bool is_alone = moments->component.scope->part == NULL;
    Terms equations = {0};
    EACH (i, moments->at_switch.sights) {
        const Sight sight = moments->at_switch.sights.at[i];
        if (!sight.is_variable || sight.of->kind == VARIABLE_INPUT)
            PUSH(store->arena, equations, naming(store, sight));
    }
    EACH (i, moments->at_end.sights) {
        const Sight sight = moments->at_end.sights.at[i];
        if (!sight.is_variable || (is_alone && is_command(coupling, sight)))
            PUSH(store->arena, equations, naming(store, sight));
    }
    return term_all(store, equations);
}

static const Term *due_in_model(const Model *model, uint32_t period)
{
    rewrite_as_in(model);
    EACH (i, model->transition->dues)
        if (model->transition->dues.at[i].period == period)
            return rewrite(model->store, model->transition->dues.at[i].variable);
    return model->store->yes;
}

static const Scene *scene_of(Arena *arena, const Coupling *coupling, const Program *program)
{
    const Transition *transition = transition_of(arena, program);
    const Moments moments = find_moments(transition, coupling);
    const Term *lent = nameable(transition->store, coupling, &moments);
    Scene *scene = NEW(arena, Scene);
    scene->coupling = coupling;
    scene->model = model_with(transition, slice_of(arena, program, coupling), lent,
                              coupling->folds ? SCHEDULE_FOLDED : SCHEDULE_PHASED);
    scene->is_due = due_in_model(&scene->model, coupling->target->period);
    scene->at_switch = game_in(&scene->model, moments.at_switch);
    scene->at_proposal = game_in(&scene->model, moments.at_proposal);
    scene->at_end = game_in(&scene->model, moments.at_end);
    scene->at_switch->logic.z3 = scene->at_proposal->logic.z3 = scene->at_end->logic.z3 = z3_start(arena);
    return scene;
}

/* A copy of the system in which every other part is extern, and so is lowered as its contract. */
static const Unit *with_others_extern(Arena *arena, const Coupling *coupling)
{
    Unit *system = arena_copy(arena, coupling->system, sizeof *system);
    system->parts.at = arena_copy(arena, system->parts.at, system->parts.count * sizeof(Part));
    EACH (i, system->parts) {
        if (system->parts.at[i].unit == coupling->target->unit)
            continue;
        Unit *other = arena_copy(arena, system->parts.at[i].unit, sizeof *other);
        other->kind = UNIT_EXTERN;
        system->parts.at[i].unit = other;
    }
    return system;
}

/* A goal of the system's proof or of the component's is one here too. */
static bool is_goal(const Check *check)
{
    const UnitKind owner = check->scope->unit->kind;
    switch (check->kind) {
    case CHECK_ASSUMPTION:
    case CHECK_INPUT_RANGE: return owner != UNIT_SYSTEM;
    case CHECK_GUARANTEE:
    case CHECK_INVARIANT:
    case CHECK_RANGE: return owner != UNIT_EXTERN;
    default: return check->kind == CHECK_DEFINED;
    }
}

const Scene *scene_of_system(Diagnostics *diagnostics, const Coupling *coupling, Contract guard)
{
    Arena *arena = diagnostics->arena;
    const Coupling *probed = with_contract(diagnostics, coupling, with_probes(arena, coupling, guard));
    if (!probed)
        return NULL;
    /* This is the one lowering for a proof that keeps the code of a part. It has no goals. */
    Program *program =
        arena_copy(arena, lower_for_dead_ends(arena, probed->target->spec, with_others_extern(arena, probed)),
                   sizeof *program);
    program->inputs_start_as_declared = false;
    EACH (i, program->checks)
        program->checks.at[i]->role = is_goal(program->checks.at[i]) ? ROLE_GOAL : ROLE_GIVEN;
    return scene_of(arena, probed, program);
}

const Scene *scene_of_component(Diagnostics *diagnostics, const Coupling *coupling, Contract guard)
{
    Arena *arena = diagnostics->arena;
    const Coupling *probed = with_contract(diagnostics, coupling, with_probes(arena, coupling, guard));
    return probed
               ? scene_of(arena, probed, lower_for_proof(arena, probed->target->spec, probed->target->unit))
               : NULL;
}

bool is_command(const Coupling *coupling, Sight sight)
{
    return sight.is_variable && sight.of->kind == VARIABLE_OUTPUT &&
           is_heeded(coupling, coupling->part->wires[sight.of->index]);
}

const Term *sights_in_range(TermStore *store, Sights sights)
{
    Terms ranges = {0};
    EACH (i, sights)
        PUSH(store->arena, ranges, term_within(store, sights.at[i].value, sights.at[i].type));
    return term_all(store, ranges);
}
