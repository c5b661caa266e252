/* Rewrites code to compute bounds on its exact value. The result has no checks, so it can be evaluated
   whole, without regard to guards. */
#include "rounding/risks.h"

#include "core/code.h"
#include "core/primitives.h"

/* The variable indices of one place, on bounds. */
typedef struct Indexing {
    Risks *risks;
    Codes indices, lengths;
} Indexing;

static const Code *safe_index(void *context, const Code *element)
{
    Indexing *indexing = context;
    Arena *arena = indexing->risks->arena;
    if (!element->check && risks_of(indexing->risks, element->operands[1]) == 0)
        return element->operands[1];
    const Code *index = code_on_bounds(indexing->risks, element->operands[1]);
    const Code *length = code_number(arena, &type_int, (int64_t)element->operands[0]->type->length);
    PUSH(arena, indexing->indices, index);
    PUSH(arena, indexing->lengths, length);
    return code_primitive(arena, PRIMITIVE_POSITION, index, length, NULL);
}

static Primitive lift_of_constant(Rational value, bool computed)
{
    return rational_is_double(value) ? PRIMITIVE_OF_REAL
           : computed                ? PRIMITIVE_OF_ROUNDED
                                     : PRIMITIVE_OF_LITERAL;
}

/* The weakest lift that any real in a constant needs. */
static Primitive lift_of_table(const Expr *table)
{
    if (table->op == OP_CONSTANT)
        return table->type->kind == TYPE_REAL ? lift_of_constant(table->value, table->computed)
                                              : PRIMITIVE_OF_REAL;
    Primitive lift = PRIMITIVE_OF_REAL;
    for (size_t i = 0; i < table->count; i++) {
        const Primitive needed = lift_of_table(table->operands[i]);
        lift = needed == PRIMITIVE_OF_REAL ? lift : PRIMITIVE_OF_LITERAL;
    }
    return lift;
}

static const Code *rewrite_place(Risks *risks, const Code *place)
{
    Arena *arena = risks->arena;
    const Cell *cell = place_cell(place);
    Indexing indexing = {.risks = risks};
    const Access access = access_of(arena, place, safe_index, &indexing);
    const Code *bounds = NULL;
    if (risks_in(risks, cell) || (cell->kind == CELL_PARAMETER && type_is_scalar(cell->type))) {
        bounds = shadow_at(&risks->bounds, cell, access.offset);
    } else {
        const Primitive lift = place->type->kind != TYPE_REAL ? PRIMITIVE_OF_INT
                               : cell->kind == CELL_TABLE     ? lift_of_table(cell->initial)
                                                              : PRIMITIVE_OF_REAL;
        bounds = code_primitive(arena, lift, access.place, NULL, NULL);
    }
    for (size_t i = indexing.indices.count; i-- > 0;)
        bounds =
            code_primitive(arena, PRIMITIVE_ELEMENT, bounds, indexing.indices.at[i], indexing.lengths.at[i]);
    return bounds;
}

static const Code *rewrite_operation(Arena *arena, const Code *code, const Code *const *operands)
{
    static const Primitive same_meaning[] = {[OP_IF] = PRIMITIVE_IF,
                                             [OP_AND] = PRIMITIVE_AND,
                                             [OP_OR] = PRIMITIVE_OR,
                                             [OP_NOT] = PRIMITIVE_NOT,
                                             [OP_EQ] = PRIMITIVE_EQ,
                                             [OP_NE] = PRIMITIVE_EQ,
                                             [OP_LT] = PRIMITIVE_LT,
                                             [OP_LE] = PRIMITIVE_LE,
                                             [OP_GT] = PRIMITIVE_LT,
                                             [OP_GE] = PRIMITIVE_LE,
                                             [OP_NEGATE] = PRIMITIVE_NEGATE,
                                             [OP_ADD] = PRIMITIVE_ADD,
                                             [OP_DIV] = PRIMITIVE_DIV,
                                             [OP_MOD] = PRIMITIVE_MOD,
                                             [OP_DIVIDE] = PRIMITIVE_DIVIDE,
                                             [OP_ABS] = PRIMITIVE_ABS,
                                             [OP_MIN] = PRIMITIVE_MIN,
                                             [OP_MAX] = PRIMITIVE_MAX,
                                             [OP_SQRT] = PRIMITIVE_SQRT,
                                             [OP_SIN] = PRIMITIVE_SIN,
                                             [OP_COS] = PRIMITIVE_COS,
                                             [OP_FLOOR] = PRIMITIVE_FLOOR,
                                             [OP_EXP] = PRIMITIVE_EXP,
                                             [OP_LOG] = PRIMITIVE_LOG,
                                             [OP_TAN] = PRIMITIVE_TAN,
                                             [OP_ATAN] = PRIMITIVE_ATAN,
                                             [OP_ATAN2] = PRIMITIVE_ATAN2,
                                             [OP_TANH] = PRIMITIVE_TANH,
                                             [OP_POW] = PRIMITIVE_POW,
                                             [OP_TO_REAL] = PRIMITIVE_TO_REAL,
                                             [OP_SUBTRACT] = PRIMITIVE_SUBTRACT,
                                             [OP_MULTIPLY] = PRIMITIVE_MULTIPLY};
    static const Primitive on_ints[] = {[OP_ADD] = PRIMITIVE_ADD_INT,
                                        [OP_SUBTRACT] = PRIMITIVE_SUBTRACT_INT,
                                        [OP_MULTIPLY] = PRIMITIVE_MULTIPLY_INT};
    const Op op = code->op;
    const size_t count = code->count;
    const bool has_own_int_form = code->type->kind == TYPE_INT && op >= OP_ADD && op <= OP_MULTIPLY;
    const bool mirrored = op == OP_GT || op == OP_GE;
    const Code *result =
        code_primitive(arena, has_own_int_form ? on_ints[op] : same_meaning[op], operands[mirrored ? 1 : 0],
                       count > 1 ? operands[mirrored ? 0 : 1] : NULL, count > 2 ? operands[2] : NULL);
    return op == OP_NE ? code_primitive(arena, PRIMITIVE_NOT, result, NULL, NULL) : result;
}

/* A factor that a spec's constants have made 1 only marks its result as computed, and so does a sum. */
static const Code *as_term(const Code *code)
{
    for (size_t i = 0; code->op == OP_MULTIPLY && code->type->kind == TYPE_REAL && i < 2; i++)
        if (code->operands[i]->op == OP_CONSTANT && mpq_cmp_ui(code->operands[i]->value, 1, 1) == 0)
            return code->operands[1 - i];
    return code;
}

const Code *code_on_bounds(void *context, const Code *code)
{
    Risks *risks = context;
    Arena *arena = risks->arena;
    const bool is_real = code->type->kind == TYPE_REAL;
    if (code->op == OP_CONSTANT && is_real)
        return code_primitive(arena, lift_of_constant(code->value, code->computed), code, NULL, NULL);
    if (risks_of(risks, code) == 0)
        return code_primitive(arena, is_real ? PRIMITIVE_OF_REAL : PRIMITIVE_OF_INT, code, NULL, NULL);
    if (code_is_place(code))
        return rewrite_place(risks, code);
    const Code **operands = arena_copy(arena, code->operands, code->count * sizeof(Code *));
    for (size_t i = 0; (code->op == OP_ADD || code->op == OP_SUBTRACT) && i < code->count; i++)
        operands[i] = as_term(operands[i]);
    for (size_t i = 0; i < code->count; i++)
        operands[i] = type_is_scalar(operands[i]->type) ? code_on_bounds(risks, operands[i]) : operands[i];
    /* The root of a sum of squares has no check. Its bounds can reach below 0, though it cannot. */
    if (code->op == OP_SQRT && !code->check)
        operands[0] = code_primitive(arena, PRIMITIVE_MAX, operands[0],
                                     code_on_bounds(risks, code_number(arena, &type_real, 0)), NULL);
    if (code->op != OP_CALL)
        return rewrite_operation(arena, code, operands);
    return code_make(arena, (Code){.op = OP_CALL,
                                   .type = &type_bounds,
                                   .operands = operands,
                                   .count = code->count,
                                   .procedure = twin_of(&risks->bounds, code->procedure)});
}

static const Code *anything(Arena *arena, const Type *type)
{
    return code_primitive(arena, type->kind == TYPE_REAL ? PRIMITIVE_ANY_REAL : PRIMITIVE_ANY_INT, NULL, NULL,
                          NULL);
}

static const Code *most_remembered(Arena *arena, const Cell *memory)
{
    const Rational most = memory->type->high ? memory->type->high : rational_of(arena, 1);
    return code_primitive(arena, PRIMITIVE_OF_INT, code_constant(arena, &type_int, most), NULL, NULL);
}

static const Code *inherit_flaws(Risks *risks, const Code *bounds, const Code *argument)
{
    Arena *arena = risks->arena;
    if (argument->op == OP_CONSTANT || place_cell(argument)->kind == CELL_TABLE)
        return bounds;
    if (risks_in(risks, place_cell(argument)) == 0)
        return argument->type->has_real ? code_primitive(arena, PRIMITIVE_UNLESS_FINITE, bounds,
                                                         code_unary(arena, OP_FINITE, argument), NULL)
                                        : bounds;
    const size_t count = argument->type->leaves + 1;
    const Code **all = NEW_ARRAY(arena, const Code *, count);
    all[0] = bounds;
    for (size_t i = 1; i < count; i++)
        all[i] = code_on_bounds(risks, code_leaf(arena, argument, i - 1));
    /* In pairs, so that a long array makes no deep code. */
    for (size_t stride = 1; stride < count; stride *= 2)
        for (size_t i = 0; i + stride < count; i += 2 * stride)
            all[i] = code_primitive(arena, PRIMITIVE_INHERIT, all[i], all[i + stride], NULL);
    return all[0];
}

const Code *assigned_bounds(void *context, const Action *action, size_t leaf)
{
    Risks *risks = context;
    Arena *arena = risks->arena;
    const Cell *cell = place_cell(action->target);
    const Code *value = code_leaf(arena, action->value, leaf);
    const Code *bounds =
        is_unsure(risks, action) ? anything(arena, value->type) : code_on_bounds(risks, value);
    EACH (i, action->arguments)
        bounds = inherit_flaws(risks, bounds, action->arguments.at[i]);
    if (!cell_remembers(cell))
        return bounds;
    if (!has_use(risks->uses, cell, USE_MONITOR_ONLY) && (risks_of(risks, value) & RISK_FAULTS))
        bounds = code_primitive(arena, PRIMITIVE_SPOIL, bounds, most_remembered(arena, cell), NULL);
    return code_primitive(arena, PRIMITIVE_REMEMBER, bounds, NULL, NULL);
}
