#include "rounding/dataflow.h"

#include "core/code.h"

enum { MOST_FACTS = 64, MOST_NODES = 300 };

/* One of `range` and `definition` is set. */
typedef struct Fact {
    const Cell *cell;
    const Type *range;
    const Code *definition;
} Fact;

static bool reads(const Code *code, const Cell *cell)
{
    for (size_t i = 0; i < code->count; i++)
        if (reads(code->operands[i], cell))
            return true;
    return code->op == OP_VARIABLE && code->cell == cell;
}

static void forget(Known *known, const Cell *written)
{
    size_t kept = 0;
    EACH (i, *known) {
        const Fact *fact = known->at[i];
        if (fact->cell != written && !(fact->definition && reads(fact->definition, written)))
            known->at[kept++] = fact;
    }
    known->count = kept;
}

static void learn(Arena *arena, Known *known, const Fact *fact)
{
    if (known->count == MOST_FACTS)
        forget(known, known->at[0]->cell);
    PUSH(arena, *known, fact);
}

static const Fact *find(Known known, const Cell *cell)
{
    for (size_t i = known.count; i-- > 0;)
        if (known.at[i]->cell == cell)
            return known.at[i];
    return NULL;
}

/* Only a `let` whose bounds would otherwise be kept beside it is worth writing out. */
static bool defines_let(const Risks *risks, const Action *action)
{
    const Cell *cell = place_cell(action->target);
    return cell->kind == CELL_LOCAL && risks_in(risks, cell) &&
           !(action->needs_exact_arguments && is_unsure(risks, action)) &&
           !has_use(risks->uses, cell, USE_UNDER_GUARD) && type_is_scalar(cell->type);
}

void known_after(const Risks *risks, Known *known, const Action *action)
{
    Arena *arena = risks->arena;
    Fact fact = {0};
    for (size_t i = 0; action->call && i < action->call->writes.count; i++)
        forget(known, action->call->writes.at[i].cell);
    if (action->target)
        forget(known, place_cell(action->target));
    if (action->kind == ACTION_ASSIGN && defines_let(risks, action))
        fact = (Fact){.cell = place_cell(action->target),
                      .definition = without_lets(arena, *known, action->value)};
    if (action->kind == ACTION_CHECK && action->check && action->value->op == OP_WITHIN &&
        action->value->operands[0]->op == OP_VARIABLE && cell_is_variable(action->value->operands[0]->cell))
        fact = (Fact){.cell = action->value->operands[0]->cell, .range = action->value->range};
    if (fact.range || fact.definition)
        learn(arena, known, arena_copy(arena, &fact, sizeof fact));
}

static bool forget_target(void *known, Action *action)
{
    if (action->target)
        forget(known, place_cell(action->target));
    return false;
}

void known_across_loop(Known *known, const Action *loop)
{
    visit_actions(loop->body, forget_target, known);
}

Known known_copy(Arena *arena, Known known)
{
    return (Known){arena_copy(arena, known.at, known.count * sizeof(Fact *)), known.count, known.count};
}

static bool has(Known known, const Fact *fact)
{
    EACH (i, known)
        if (known.at[i] == fact)
            return true;
    return false;
}

/* A `let` is read only where it has been set, so what one side alone defines holds from then on. */
Known known_after_branch(Arena *arena, const Action *branch, Known body, Known otherwise)
{
    Known known = {0};
    EACH (i, body)
        if (has(otherwise, body.at[i]) || (body.at[i]->definition && branch->otherwise.count == 0))
            PUSH(arena, known, body.at[i]);
    return known;
}

const Type *known_range(Known known, const Cell *cell)
{
    const Fact *fact = find(known, cell);
    return fact ? fact->range : NULL;
}

static const Code *definition_of(const void *known, const Cell *cell)
{
    const Fact *fact = find(*(const Known *)known, cell);
    return fact ? fact->definition : NULL;
}

const Code *without_lets(Arena *arena, Known known, const Code *code)
{
    const Code *whole =
        code_fits(code, &(size_t){MOST_NODES}) ? code_substitute(arena, code, definition_of, &known) : NULL;
    return whole && whole->depth <= DEEPEST_CODE && code_fits(whole, &(size_t){MOST_NODES}) ? whole : NULL;
}
