/* How a `lookahead` lies in its system: which part is the plant and which the guard, what each argument is,
   and when a command acts. The look-ahead's proof rule rests on these checks. */
#include "sema/lookahead_draft.h"

bool same_leaf(Leaf a, Leaf b)
{
    return a.variable == b.variable && a.leaf == b.leaf;
}

bool expr_is_lagged_leaf(const Expr *expr, Leaf *leaf, size_t *lag)
{
    const bool is_past = expr->op == OP_PRE && expr->count == 1;
    const Expr *place = is_past ? expr->operands[0] : expr;
    *lag = is_past ? (size_t)expr->number : 0;
    return place->type->kind == TYPE_REAL && expr_is_fixed_place(place, &leaf->variable, &leaf->leaf) &&
           leaf->variable->kind != VARIABLE_LOCAL;
}

bool leaves_read(Arena *arena, const Expr *expr, Leaves *leaves)
{
    Leaf first = {0};
    if (expr->constant)
        return true;
    if (expr_is_fixed_place(expr, &first.variable, &first.leaf)) {
        for (size_t i = 0; first.variable->kind != VARIABLE_LOCAL && i < expr->type->leaves; i++)
            PUSH(arena, *leaves, ((Leaf){first.variable, first.leaf + i}));
        return true;
    }
    bool is_plain =
        !op_is_past(expr->op) && expr->op != OP_FIRST && !(expr->function && expr_reaches_extern(expr));
    for (size_t i = 0; i < expr->count; i++)
        is_plain = leaves_read(arena, expr->operands[i], leaves) && is_plain;
    return is_plain;
}

#define REFUSE(draft, at, ...) (ERROR((draft)->context.checker, at, __VA_ARGS__), false)

static Arena *arena_of(const LookaheadDraft *draft)
{
    return draft->context.checker->arena;
}

const Part *part_writing(const Unit *system, const Variable *variable)
{
    return variable->kind == VARIABLE_OUTPUT ? &system->parts.at[variable->writer] : NULL;
}

static size_t command_at(const Lookahead *lookahead, Leaf leaf)
{
    EACH (i, lookahead->commands)
        if (same_leaf(lookahead->commands.at[i].leaf, leaf))
            return i;
    return SIZE_MAX;
}

static bool is_state(const Lookahead *lookahead, Leaf leaf)
{
    return leaf.variable->ode == lookahead->ode->ode && leaf.variable->has_rate[leaf.leaf] &&
           part_writing(lookahead->system, leaf.variable) == lookahead->plant;
}

/* The plant is the one whose states are kept. */
static bool find_plant(const LookaheadDraft *draft)
{
    Lookahead *lookahead = draft->lookahead;
    Leaves kept = {0};
    EACH (i, lookahead->keeps)
        leaves_read(arena_of(draft), lookahead->keeps.at[i], &kept);
    for (size_t i = 0; !lookahead->ode && i < kept.count; i++) {
        const Variable *variable = kept.at[i].variable;
        lookahead->plant = variable->ode ? part_writing(lookahead->system, variable) : NULL;
        for (size_t j = 0; lookahead->plant && j < lookahead->plant->unit->clauses.count; j++)
            if (lookahead->plant->unit->clauses.at[j]->ode == variable->ode)
                lookahead->ode = lookahead->plant->unit->clauses.at[j];
    }
    if (!lookahead->ode)
        return REFUSE(draft, draft->item->name.at,
                      "the look-ahead '%s' must keep something about the 'ode' of one of the parts of '%s'",
                      draft->item->name.text, lookahead->system->name);
    EACH (i, lookahead->system->lookaheads)
        if (lookahead->system->lookaheads.at[i]->plant == lookahead->plant &&
            lookahead->system->lookaheads.at[i]->ode == lookahead->ode)
            return REFUSE(draft, draft->item->name.at, "'%s' already looks ahead along this plant",
                          lookahead->system->lookaheads.at[i]->function->name);
    return true;
}

static bool list_readings(const LookaheadDraft *draft)
{
    Arena *arena = arena_of(draft);
    Lookahead *lookahead = draft->lookahead;
    size_t noisy = 0;
    EACH (i, lookahead->ode->ode->equations) {
        const RateEquation *equation = &lookahead->ode->ode->equations.at[i];
        for (size_t leaf = 0; leaf < equation->rate->type->leaves; leaf++) {
            const Leaf state = {lookahead->plant->wires[equation->variable->index], equation->leaf + leaf};
            Reading reading = {state, state, rational_of(arena, 0)};
            bool is_noisy = false;
            EACH (j, draft->noisy) {
                is_noisy |= same_leaf(draft->noisy.at[j].state, state);
                reading = same_leaf(draft->noisy.at[j].state, state) ? draft->noisy.at[j] : reading;
            }
            noisy += is_noisy;
            PUSH(arena, lookahead->readings, reading);
        }
    }
    return noisy == draft->noisy.count ||
           REFUSE(draft, draft->item->name.at, "each 'reading' of '%s' must be of another state of '%s'",
                  draft->item->name.text, lookahead->ode->name);
}

/* A command that is written at one period holds from one decision to the next. Of a guard that is faster than
   its plant, only the step just before the plant's counts. */
static bool find_timing(const LookaheadDraft *draft)
{
    Lookahead *lookahead = draft->lookahead;
    const Span at = draft->item->name.at;
    if (lookahead->commands.count == 0)
        return REFUSE(draft, at, "the look-ahead '%s' has no 'baseline'", draft->item->name.text);
    const Variable *first = lookahead->commands.at[0].leaf.variable;
    const uint32_t plant_period = lookahead->ode->period;
    lookahead->guard = part_writing(lookahead->system, first);
    bool is_held = true;
    EACH (i, lookahead->commands) {
        const Variable *variable = lookahead->commands.at[i].leaf.variable;
        if (!lookahead->guard || lookahead->guard == lookahead->plant ||
            part_writing(lookahead->system, variable) != lookahead->guard)
            return REFUSE(draft, at, "the commands of '%s' must be outputs of one part, and not of the plant",
                          draft->item->name.text);
        is_held = is_held && variable->periods.count == 1 &&
                  variable->periods.at[0] == first->periods.at[0] &&
                  variable->periods.at[0] % plant_period == 0;
    }
    lookahead->plant_first = lookahead->plant < lookahead->guard;
    lookahead->period = is_held ? first->periods.at[0] : plant_period;
    return is_held || !lookahead->plant_first ||
           REFUSE(draft, at, "'%s' must come before '%s', or else step at a multiple of its period",
                  lookahead->guard->name, lookahead->plant->name);
}

/* Before the guard's slot, a command is still the one of the tick before. */
static bool wire_input(const LookaheadDraft *draft, PlantInput *input, size_t *delay, size_t *applied)
{
    const Lookahead *lookahead = draft->lookahead;
    input->command = command_at(lookahead, input->wire);
    *delay = 0;
    EACH (i, draft->applications) {
        const Application *application = &draft->applications.at[i];
        if (!same_leaf(application->wire, input->wire))
            continue;
        ++*applied;
        input->command = command_at(lookahead, application->command);
        *delay = application->lag - (lookahead->plant_first && application->lag > 0);
        if (input->command == SIZE_MAX)
            return REFUSE(draft, application->at, "'%s' has no 'baseline'",
                          name_of_leaf(arena_of(draft), application->command));
    }
    return true;
}

static bool list_inputs(const LookaheadDraft *draft)
{
    Arena *arena = arena_of(draft);
    Lookahead *lookahead = draft->lookahead;
    const Variables variables = lookahead->plant->unit->variables;
    size_t commanded = 0;
    size_t applied = 0;
    EACH (i, variables) {
        for (size_t leaf = 0; variables.at[i]->kind == VARIABLE_INPUT && leaf < variables.at[i]->type->leaves;
             leaf++) {
            PlantInput input = {{variables.at[i], leaf}, {lookahead->plant->wires[i], leaf}, SIZE_MAX};
            size_t delay = 0;
            if (!wire_input(draft, &input, &delay, &applied))
                return false;
            if (input.command != SIZE_MAX && commanded++ > 0 && delay != lookahead->delay)
                return REFUSE(draft, draft->item->name.at,
                              "all the commands of '%s' must act after one delay", draft->item->name.text);
            lookahead->delay = input.command != SIZE_MAX ? delay : lookahead->delay;
            PUSH(arena, lookahead->inputs, input);
        }
    }
    const size_t periods = lookahead->period / lookahead->ode->period;
    lookahead->pending = (lookahead->delay + periods - 1) / periods;
    if (applied < draft->applications.count)
        return REFUSE(draft, draft->item->name.at, "each 'applied' of '%s' must name an input of '%s'",
                      draft->item->name.text, lookahead->plant->name);
    return commanded > 0 || REFUSE(draft, draft->item->name.at, "no command of '%s' is an input of '%s'",
                                   draft->item->name.text, lookahead->plant->name);
}

static bool is_plant_input(const Lookahead *lookahead, Leaf leaf)
{
    EACH (i, lookahead->inputs)
        if (same_leaf(lookahead->inputs.at[i].wire, leaf))
            return true;
    return false;
}

static bool is_reading(const Lookahead *lookahead, Leaf leaf)
{
    EACH (i, lookahead->readings)
        if (same_leaf(lookahead->readings.at[i].seen, leaf))
            return true;
    return false;
}

static bool check_names(const LookaheadDraft *draft)
{
    Arena *arena = arena_of(draft);
    const Lookahead *lookahead = draft->lookahead;
    Leaves kept = {0};
    Leaves read = {0};
    EACH (i, lookahead->keeps)
        leaves_read(arena, lookahead->keeps.at[i], &kept);
    EACH (i, lookahead->commands) {
        leaves_read(arena, lookahead->commands.at[i].law, &read);
        leaves_read(arena, lookahead->commands.at[i].tolerance, &read);
    }
    EACH (i, kept)
        if (!is_state(lookahead, kept.at[i]) && !is_plant_input(lookahead, kept.at[i]))
            return REFUSE(draft, draft->item->name.at,
                          "'%s' keeps something about '%s', which is no state and no input of its plant",
                          draft->item->name.text, name_of_leaf(arena, kept.at[i]));
    EACH (i, read)
        if (!is_reading(lookahead, read.at[i]))
            return REFUSE(draft, draft->item->name.at,
                          "a baseline of '%s' names '%s', which is not the reading of a state",
                          draft->item->name.text, name_of_leaf(arena, read.at[i]));
    return true;
}

static bool find_argument(const LookaheadDraft *draft, Exprs arguments, Leaf wanted, size_t wanted_lag)
{
    Arena *arena = arena_of(draft);
    EACH (i, arguments) {
        Leaf leaf = {0};
        size_t lag = 0;
        if (expr_is_lagged_leaf(arguments.at[i], &leaf, &lag) && same_leaf(leaf, wanted) &&
            lag == wanted_lag) {
            PUSH(arena, draft->lookahead->order, i);
            return true;
        }
    }
    const char *name = name_of_leaf(arena, wanted);
    return REFUSE(draft, draft->item->name.at,
                  "the look-ahead '%s' lacks the argument '%s'; it needs a reading of each state, and each "
                  "command that is yet to act",
                  draft->item->name.text,
                  wanted_lag > 0 ? arena_format(arena, "pre(%s, %zu)", name, wanted_lag) : name);
}

static bool check_arguments(const LookaheadDraft *draft, Exprs *arguments)
{
    const Lookahead *lookahead = draft->lookahead;
    Context context = draft->context;
    context.setting = IN_CONTRACT;
    context.period = lookahead->period;
    const size_t needed = lookahead->readings.count + lookahead->commands.count * (lookahead->pending + 1);
    if (needed > MOST_LOOKAHEAD_WIDTH)
        return REFUSE(draft, draft->item->name.at,
                      "'%s' would follow %zu states and pending commands, and at most %d can be",
                      draft->item->name.text, needed, MOST_LOOKAHEAD_WIDTH);
    EACH (i, draft->item->arguments) {
        const Expr *argument =
            check_whole_expr(&context, draft->item->arguments.at[i], &type_real, "an argument");
        if (!argument)
            return false;
        PUSH(arena_of(draft), *arguments, argument);
    }
    EACH (i, lookahead->readings)
        if (!find_argument(draft, *arguments, lookahead->readings.at[i].seen, 0))
            return false;
    for (size_t lag = lookahead->pending + 1; lag-- > 0;)
        EACH (i, lookahead->commands)
            if (!find_argument(draft, *arguments, lookahead->commands.at[i].leaf, lag))
                return false;
    const size_t used = indices_sorted(arena_of(draft), lookahead->order).count;
    return (used == needed && needed == arguments->count) ||
           REFUSE(draft, draft->item->name.at, "the look-ahead '%s' must have %zu different arguments",
                  draft->item->name.text, needed);
}

Exprs wire_lookahead(LookaheadDraft *draft)
{
    Exprs arguments = {0};
    const bool is_sound = find_plant(draft) && list_readings(draft) && find_timing(draft) &&
                          list_inputs(draft) && check_names(draft) && check_arguments(draft, &arguments);
    return is_sound ? arguments : (Exprs){0};
}
