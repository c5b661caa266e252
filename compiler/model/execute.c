#include "model/execute.h"

#include "core/code.h"

#include <stdlib.h>

typedef struct Change {
    size_t leaf;
    const Term *value;
} Change;

typedef VEC(Change) Changes;

/* A place is at `offset` where `when` holds. With a bad index it is nowhere. */
typedef struct Location {
    const Term *when;
    size_t offset;
} Location;

typedef VEC(Location) Locations;

static const Term *evaluate(Executor *executor, const Code *code);
static void run_actions(Executor *executor, Actions actions);

Sort sort_of(const Type *scalar)
{
    return scalar->kind == TYPE_BOOL ? SORT_BOOL : scalar->kind == TYPE_REAL ? SORT_REAL : SORT_INT;
}

const void *origin_object(Origin origin)
{
    return origin.instance ? (const void *)origin.instance
           : origin.port   ? (const void *)origin.port
                           : origin.cell;
}

const Type *origin_type(Origin origin)
{
    return origin.instance ? &type_bool : type_leaf(origin.cell->type, origin.leaf);
}

const Term *nominal_value(const Executor *executor, Origin origin)
{
    const Call *call = origin.call;
    return call && call->nominal && (!call->has_nominal || call->has_nominal[origin.leaf])
               ? executor->leaves[call->nominal->offset + origin.leaf]
               : NULL;
}

static const Term *between(TermStore *store, const Term *low, const Term *value, const Term *high)
{
    const Term *above = term_apply(store, OP_LE, low, value);
    return term_and(store, above, term_apply(store, OP_LE, value, high));
}

static const Term *is_position(TermStore *store, const Term *value, size_t count)
{
    const Term *zero = term_number(store, SORT_INT, 0);
    return between(store, zero, value, term_number(store, SORT_INT, (int64_t)count - 1));
}

const Term *term_within(TermStore *store, const Term *value, const Type *scalar)
{
    if (!scalar->low)
        return store->yes;
    const Term *low = term_constant(store, value->sort, scalar->low);
    return between(store, low, value, term_constant(store, value->sort, scalar->high));
}

const Term *term_well_typed(TermStore *store, const Term *value, const Type *scalar)
{
    return scalar->kind == TYPE_ENUM ? is_position(store, value, scalar->members.count) : store->yes;
}

static void reach(Executor *executor, const Check *check, const Term *condition)
{
    executor->reach(executor, check, term_implies(executor->store, executor->guard, condition));
}

static void set_leaf(Executor *executor, size_t leaf, const Term *value)
{
    if (executor->open_branches > 0)
        PUSH(executor->store->arena, executor->trail, ((Change){leaf, executor->leaves[leaf]}));
    executor->leaves[leaf] = value;
}

static const Term *get_leaf(Executor *executor, size_t leaf, Sort sort)
{
    PUSH(executor->store->arena, executor->reads, leaf);
    return executor->leaves[leaf] ? executor->leaves[leaf] : term_number(executor->store, sort, 0);
}

static Locations locate(Executor *executor, const Code *place)
{
    TermStore *store = executor->store;
    Locations found = {0};
    size_t offset = 0;
    if (place_is_fixed(place, &offset)) {
        PUSH(store->arena, found, ((Location){store->yes, place_cell(place)->offset + offset}));
        return found;
    }
    const Type *owner = place->operands[0]->type;
    const Locations owners = locate(executor, place->operands[0]);
    const Term *index = place->op == OP_FIELD ? term_number(store, SORT_INT, place->number)
                                              : evaluate(executor, place->operands[1]);
    if (place->check)
        reach(executor, place->check, is_position(store, index, owner->length));
    for (size_t child = 0; child < type_child_count(owner); child++) {
        const Term *chosen = term_apply(store, OP_EQ, index, term_number(store, SORT_INT, (int64_t)child));
        for (size_t i = 0; chosen != store->no && i < owners.count; i++)
            PUSH(store->arena, found,
                 ((Location){term_and(store, owners.at[i].when, chosen),
                             owners.at[i].offset + type_child_offset(owner, child)}));
    }
    return found;
}

static const Term *read_leaf(Executor *executor, Locations locations, const Type *type, size_t leaf)
{
    const Sort sort = sort_of(type_leaf(type, leaf));
    const Term *value = term_number(executor->store, sort, 0);
    for (size_t i = locations.count; i-- > 0;)
        value = term_if(executor->store, locations.at[i].when,
                        get_leaf(executor, locations.at[i].offset + leaf, sort), value);
    return value;
}

static void evaluate_leaves(Executor *executor, const Code *code, Terms *leaves)
{
    if (type_is_scalar(code->type)) {
        const Term *value = evaluate(executor, code);
        PUSH(executor->store->arena, *leaves, value);
        return;
    }
    const Locations locations = locate(executor, code);
    for (size_t leaf = 0; leaf < code->type->leaves; leaf++)
        PUSH(executor->store->arena, *leaves, read_leaf(executor, locations, code->type, leaf));
}

static const Term *evaluate_where(Executor *executor, const Term *condition, const Code *code)
{
    if (condition == executor->store->no)
        return term_number(executor->store, sort_of(code->type), 0);
    const Term *outer = executor->guard;
    executor->guard = term_and(executor->store, outer, condition);
    const Term *value = evaluate(executor, code);
    executor->guard = outer;
    return value;
}

static const Term *evaluate_choice(Executor *executor, const Code *code)
{
    TermStore *store = executor->store;
    const Term *condition = evaluate(executor, code->operands[0]);
    const Term *second = evaluate_where(executor, code->op == OP_OR ? term_not(store, condition) : condition,
                                        code->operands[1]);
    if (code->op != OP_IF)
        return term_apply(store, code->op, condition, second);
    return term_if(store, condition, second,
                   evaluate_where(executor, term_not(store, condition), code->operands[2]));
}

static const Term *evaluate_call(Executor *executor, const Code *code)
{
    const Procedure *procedure = code->procedure;
    Terms arguments = {0};
    for (size_t i = 0; i < code->count; i++)
        evaluate_leaves(executor, code->operands[i], &arguments);
    size_t next = 0;
    EACH (i, procedure->parameters)
        for (size_t leaf = 0; leaf < procedure->parameters.at[i]->type->leaves; leaf++)
            executor->leaves[procedure->parameters.at[i]->offset + leaf] = arguments.at[next++];
    EACH (i, procedure->before)
        reach(executor, procedure->before.at[i]->check, evaluate(executor, procedure->before.at[i]->value));
    const Term *result = executor->leaves[procedure->result->offset] = evaluate(executor, procedure->value);
    EACH (i, procedure->after)
        reach(executor, procedure->after.at[i]->check, evaluate(executor, procedure->after.at[i]->value));
    return result;
}

static const Term *evaluate_within(Executor *executor, const Code *code)
{
    Terms leaves = {0};
    evaluate_leaves(executor, code->operands[0], &leaves);
    EACH (i, leaves)
        leaves.at[i] = term_within(executor->store, leaves.at[i], type_leaf(code->range, i));
    return term_all(executor->store, leaves);
}

static const Term *is_in_domain(TermStore *store, Op op, const Term *a, const Term *b)
{
    const Term *zero = term_number(store, a->sort, 0);
    switch (op) {
    case OP_SQRT: return term_apply(store, OP_GE, a, zero);
    case OP_LOG:
    case OP_POW: return term_apply(store, OP_GT, a, zero);
    case OP_TAN: return term_apply(store, OP_NE, term_apply(store, OP_COS, a, NULL), zero);
    default: return term_apply(store, OP_NE, b, zero);
    }
}

static const Term *evaluate_operation(Executor *executor, const Code *code)
{
    TermStore *store = executor->store;
    const Term *a = evaluate(executor, code->operands[0]);
    const Term *b = code->count > 1 ? evaluate(executor, code->operands[1]) : NULL;
    if (code->check)
        reach(executor, code->check, is_in_domain(store, code->op, a, b));
    return term_apply(store, code->op, a, b);
}

static const Term *evaluate(Executor *executor, const Code *code)
{
    switch (code->op) {
    case OP_CONSTANT: return term_constant(executor->store, sort_of(code->type), code->value);
    case OP_VARIABLE: return get_leaf(executor, code->cell->offset, sort_of(code->type));
    case OP_FIELD:
    case OP_INDEX: return read_leaf(executor, locate(executor, code), code->type, 0);
    case OP_IF:
    case OP_AND:
    case OP_OR: return evaluate_choice(executor, code);
    case OP_CALL: return evaluate_call(executor, code);
    case OP_DUE: return executor->due(executor, (uint32_t)code->number);
    case OP_FORCED: return executor->outside(executor, (Origin){.instance = code->instance});
    case OP_WITHIN: return evaluate_within(executor, code);
    case OP_PI: return term_pi(executor->store);
    case OP_FINITE: return executor->store->yes;
    default: return evaluate_operation(executor, code);
    }
}

static void assign(Executor *executor, const Action *action)
{
    Terms values = {0};
    evaluate_leaves(executor, action->value, &values);
    const Locations targets = locate(executor, action->target);
    EACH (i, targets) {
        EACH (leaf, values) {
            const size_t at = targets.at[i].offset + leaf;
            const Term *value = values.at[leaf];
            if (targets.at[i].when != executor->store->yes)
                value =
                    term_if(executor->store, targets.at[i].when, value, get_leaf(executor, at, value->sort));
            set_leaf(executor, at, value);
        }
    }
}

/* Runs `actions` where `condition` holds, then undoes them, and returns what they left in each leaf. */
static Changes try_branch(Executor *executor, const Term *condition, Actions actions)
{
    const Term *outer = executor->guard;
    const size_t mark = executor->trail.count;
    executor->guard = term_and(executor->store, outer, condition);
    executor->open_branches++;
    run_actions(executor, actions);
    executor->open_branches--;
    executor->guard = outer;
    Changes changes = {0};
    executor->merges++;
    while (executor->trail.count > mark) {
        const Change old = executor->trail.at[--executor->trail.count];
        if (executor->merged_in[old.leaf] != executor->merges)
            PUSH(executor->store->arena, changes, ((Change){old.leaf, executor->leaves[old.leaf]}));
        executor->merged_in[old.leaf] = executor->merges;
        executor->leaves[old.leaf] = old.value;
    }
    return changes;
}

/* A local that one side leaves unset is never read on that side. */
static const Term *merge(TermStore *store, const Term *condition, const Term *yes, const Term *no)
{
    return yes && no ? term_if(store, condition, yes, no) : yes ? yes : no;
}

static void branch(Executor *executor, const Action *action)
{
    TermStore *store = executor->store;
    const Term *condition = evaluate(executor, action->value);
    if (condition->op == OP_CONSTANT) {
        run_actions(executor, condition == store->yes ? action->body : action->otherwise);
        return;
    }
    const Changes when_true = try_branch(executor, condition, action->body);
    Changes when_false = try_branch(executor, term_not(store, condition), action->otherwise);
    Map other_side = {0};
    EACH (i, when_false)
        map_put_pair(store->arena, &other_side, NULL, when_false.at[i].leaf, &when_false.at[i]);
    EACH (i, when_true) {
        const size_t leaf = when_true.at[i].leaf;
        Change *other = map_get_pair(&other_side, NULL, leaf);
        set_leaf(
            executor, leaf,
            merge(store, condition, when_true.at[i].value, other ? other->value : executor->leaves[leaf]));
        if (other)
            other->value = NULL;
    }
    EACH (i, when_false)
        if (when_false.at[i].value)
            set_leaf(
                executor, when_false.at[i].leaf,
                merge(store, condition, executor->leaves[when_false.at[i].leaf], when_false.at[i].value));
}

static void call_outside(Executor *executor, const Call *call)
{
    TermStore *store = executor->store;
    Terms arguments = {0};
    for (size_t i = 0; call->kind == CALL_FUNCTION && i < call->reads.count; i++)
        evaluate_leaves(executor, code_cell(store->arena, (Cell *)call->reads.at[i].cell), &arguments);
    EACH (i, call->writes) {
        const Port *port = &call->writes.at[i];
        for (size_t leaf = 0; leaf < port->cell->type->leaves; leaf++) {
            const Term *value = executor->outside(executor, (Origin){port->cell, leaf, call, port, NULL});
            set_leaf(executor, port->cell->offset + leaf, value);
            if (call->kind != CALL_FUNCTION)
                continue;
            const char *function = type_leaf_name(store->arena, call->name, port->cell->type, leaf);
            reach(executor, NULL,
                  term_apply(store, OP_EQ, value,
                             term_call(store, value->sort, function, arguments.at, arguments.count)));
        }
    }
    set_leaf(executor, call->succeeded->offset, store->yes);
}

static void run_check(Executor *executor, const Action *action)
{
    const Term *condition = evaluate(executor, action->value);
    executor->is_enclosure = action->is_enclosure;
    reach(executor, action->check, condition);
    executor->is_enclosure = false;
}

static void run_actions(Executor *executor, Actions actions)
{
    EACH (i, actions) {
        const Action *action = actions.at[i];
        executor->reads.count = 0;
        switch (action->kind) {
        case ACTION_ASSIGN: assign(executor, action); break;
        case ACTION_IF: branch(executor, action); break;
        case ACTION_CHECK: run_check(executor, action); break;
        case ACTION_CALL: call_outside(executor, action->call); break;
        case ACTION_GHOSTLY: run_actions(executor, action->body); break;
        case ACTION_LOOP: abort(); /* lowering writes loops out for a proof */
        case ACTION_COMMENT:
        case ACTION_DECIDED: break;
        }
    }
}

void pass_over_checks(Executor *executor, const Check *check, const Term *holds)
{
    (void)executor;
    (void)check;
    (void)holds;
}

Executor *executor_new(TermStore *store, const Program *program)
{
    Executor *executor = NEW(store->arena, Executor);
    *executor = (Executor){.store = store,
                           .program = program,
                           .guard = store->yes,
                           .leaves = NEW_ARRAY(store->arena, const Term *, program->leaves),
                           .merged_in = NEW_ARRAY(store->arena, size_t, program->leaves)};
    EACH (i, program->cells) {
        const Cell *cell = program->cells.at[i];
        for (size_t leaf = 0; cell->kind == CELL_TABLE && leaf < cell->type->leaves; leaf++)
            executor->leaves[cell->offset + leaf] =
                term_constant(store, sort_of(type_leaf(cell->type, leaf)), expr_leaf(cell->initial, leaf));
    }
    return executor;
}

void execute_tick(Executor *executor)
{
    EACH (i, executor->program->cells) {
        const Cell *cell = executor->program->cells.at[i];
        for (size_t leaf = 0; leaf < cell->type->leaves; leaf++) {
            if (cell->kind == CELL_INPUT)
                executor->leaves[cell->offset + leaf] =
                    executor->outside(executor, (Origin){.cell = cell, .leaf = leaf});
            else if (cell->kind == CELL_LOCAL)
                executor->leaves[cell->offset + leaf] = NULL;
        }
    }
    EACH (i, executor->program->routines)
        run_actions(executor, executor->program->routines.at[i].body);
}
