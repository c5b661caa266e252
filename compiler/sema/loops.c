#include "sema/loops.h"

const Expr *whole_constant(Arena *arena, int64_t value, Span at)
{
    return expr_constant(arena, &type_int, rational_of(arena, value), at);
}

const Expr *zero_of(Arena *arena, const Type *numbers, Span at)
{
    if (numbers->kind != TYPE_ARRAY)
        return expr_constant(arena, numbers, rational_of(arena, 0), at);
    const Expr *zero = zero_of(arena, numbers->element, at);
    const Expr **zeros = NEW_ARRAY(arena, const Expr *, numbers->length);
    for (size_t i = 0; i < numbers->length; i++)
        zeros[i] = zero;
    return expr_make(arena, (Expr){.op = OP_AGGREGATE,
                                   .type = type_array(arena, zero->type, numbers->length),
                                   .at = at,
                                   .operands = zeros,
                                   .count = numbers->length});
}

const Expr *new_counter(Arena *arena, Name name, int64_t first, size_t count)
{
    const Variable counter = {.kind = VARIABLE_LOCAL,
                              .name = name.text,
                              .at = name.at,
                              .type = &type_int,
                              .first = first,
                              .count = count};
    return expr_variable(arena, arena_copy(arena, &counter, sizeof counter), name.at);
}

const Expr *new_name(const Formula *formula, const char *name, const Type *type)
{
    Arena *arena = formula->checker->arena;
    const Variable local = {
        .kind = VARIABLE_LOCAL, .name = name, .at = formula->at, .type = type_plain(type)};
    return expr_variable(arena, arena_copy(arena, &local, sizeof local), formula->at);
}

const Expr *shared(Formula *formula, const Expr *value)
{
    if (value->constant || value->op == OP_VARIABLE)
        return value;
    PUSH(formula->checker->arena, formula->names, new_name(formula, "operand", value->type));
    PUSH(formula->checker->arena, formula->values, value);
    return LAST(formula->names);
}

const Expr *finished(const Formula *formula, const Expr *body)
{
    Checker *checker = formula->checker;
    for (size_t i = formula->names.count; i-- > 0;)
        body = expr_make(checker->arena, (Expr){.op = OP_LET,
                                                .type = body->type,
                                                .at = formula->at,
                                                .variable = formula->names.at[i]->variable,
                                                .operands = (const Expr *[]){formula->values.at[i], body},
                                                .count = 2});
    const Expr *value =
        body->repeats <= MAX_REPEATS && body->size <= MAX_EXPANSION && body->depth <= MAX_EXPANDED_DEPTH
            ? expr_fold_closed(checker->arena, body)
            : NULL;
    return value && spend(checker, body->repeats, formula->at) ? value : body;
}

const Expr *apply(const Formula *formula, Op op, const Expr *a, const Expr *b)
{
    Arena *arena = formula->checker->arena;
    const Type *type = op == OP_INDEX         ? a->type->element
                       : op_is_comparison(op) ? &type_bool
                                              : type_plain(a->type);
    return b ? expr_binary(arena, op, type, formula->at, a, b) : expr_unary(arena, op, type, formula->at, a);
}

const Expr *choose(const Formula *formula, const Expr *condition, const Expr *yes, const Expr *no)
{
    return expr_make(formula->checker->arena, (Expr){.op = OP_IF,
                                                     .type = type_plain(yes->type),
                                                     .at = formula->at,
                                                     .operands = (const Expr *[]){condition, yes, no},
                                                     .count = 3});
}

const Expr *positions_of(const Formula *formula, const char *name, const Expr *array)
{
    return new_counter(formula->checker->arena, (Name){name, formula->at}, 0, array->type->length);
}

const Expr *tabulate(const Formula *formula, const Expr *counter, const Expr *element)
{
    Arena *arena = formula->checker->arena;
    return expr_make(arena,
                     (Expr){.op = OP_TABULATE,
                            .type = type_array(arena, type_plain(element->type), counter->variable->count),
                            .at = formula->at,
                            .variable = counter->variable,
                            .operands = &element,
                            .count = 1});
}

const Expr *fold(const Formula *formula, const Expr *counter, const Expr *carried, const Expr *initial,
                 const Expr *next)
{
    return expr_make(formula->checker->arena, (Expr){.op = OP_FOLD,
                                                     .type = carried->type,
                                                     .at = formula->at,
                                                     .variable = counter->variable,
                                                     .carried = carried->variable,
                                                     .operands = (const Expr *[]){initial, next},
                                                     .count = 2});
}

const Expr *combine_over(const Formula *formula, Op op, const Expr *counter, const Expr *term)
{
    Arena *arena = formula->checker->arena;
    const Expr *neutral = op == OP_AND ? expr_constant(arena, &type_bool, rational_of(arena, 1), formula->at)
                                       : zero_of(arena, term->type, formula->at);
    const Expr *so_far = new_name(formula,
                                  op == OP_ADD   ? "sum"
                                  : op == OP_AND ? "all"
                                                 : "any",
                                  neutral->type);
    if (type_is_scalar(term->type))
        return fold(formula, counter, so_far, neutral, apply(formula, op, so_far, term));
    Formula round = {.checker = formula->checker, .at = formula->at};
    const Expr *next = each_number(&round, op, so_far, shared(&round, term));
    return fold(formula, counter, so_far, neutral, finished(&round, next));
}

static const Expr *element_or_number(const Formula *formula, const Expr *value, const Expr *index)
{
    return value && value->type->kind == TYPE_ARRAY ? apply(formula, OP_INDEX, value, index) : value;
}

const Expr *each_number(const Formula *formula, Op op, const Expr *a, const Expr *b)
{
    const Expr *array = b && b->type->kind == TYPE_ARRAY ? b : a;
    if (array->type->kind != TYPE_ARRAY)
        return apply(formula, op, a, b);
    const Expr *i = positions_of(formula, "i", array);
    return tabulate(
        formula, i,
        each_number(formula, op, element_or_number(formula, a, i), element_or_number(formula, b, i)));
}

static const Expr *all_equal(const Formula *formula, const Expr *a, const Expr *b)
{
    if (a->type->kind != TYPE_ARRAY)
        return apply(formula, OP_EQ, a, b);
    const Expr *i = positions_of(formula, "i", a);
    return combine_over(formula, OP_AND, i,
                        all_equal(formula, apply(formula, OP_INDEX, a, i), apply(formula, OP_INDEX, b, i)));
}

const Expr *equal_in_loops(Checker *checker, Span at, const Expr *a, const Expr *b)
{
    Formula formula = {.checker = checker, .at = at};
    a = shared(&formula, a);
    b = shared(&formula, b);
    return finished(&formula, all_equal(&formula, a, b));
}

const Expr *extreme_in_loop(Checker *checker, Span at, Op op, const Expr *array)
{
    Formula formula = {.checker = checker, .at = at};
    array = shared(&formula, array);
    const Expr *i = positions_of(&formula, "i", array);
    const Expr *best = new_name(&formula, op == OP_MIN ? "least" : "greatest", array->type->element);
    const Expr *first = apply(&formula, OP_INDEX, array, whole_constant(checker->arena, 0, at));
    return finished(&formula, fold(&formula, i, best, first,
                                   apply(&formula, op, best, apply(&formula, OP_INDEX, array, i))));
}
