/* Arithmetic on vectors and matrices. */
#include "sema/loops.h"

const Type *number_within(const Type *type)
{
    while (type->kind == TYPE_ARRAY)
        type = type->element;
    return type_is_number(type) ? type_plain(type) : NULL;
}

static const Type *of_reals(Arena *arena, const Type *type)
{
    return type->kind == TYPE_ARRAY ? type_array(arena, of_reals(arena, type->element), type->length)
                                    : &type_real;
}

const Expr *expect_reals(Checker *checker, const AstExpr *ast, size_t operand, const Expr *value)
{
    Arena *arena = checker->arena;
    return expect_type(checker, value, ast->operands.at[operand]->at, of_reals(arena, value->type),
                       operand_of(arena, ast));
}

const char *operand_of(Arena *arena, const AstExpr *ast)
{
    return arena_format(arena, "this %s of '%s'", ast->kind == AST_CALL ? "argument" : "operand",
                        ast->name.text);
}

bool agree_on_numbers(Checker *checker, const AstExpr *ast, const Expr **operands, bool need_reals)
{
    Arena *arena = checker->arena;
    EACH (i, ast->operands) {
        const Span at = ast->operands.at[i]->at;
        if (!number_within(operands[i]->type)) {
            ERROR(checker, at, "%s must be a number or an array of numbers, but '%s' is %s",
                  operand_of(arena, ast), span_text(arena, at), type_text(arena, operands[i]->type));
            return false;
        }
        need_reals |= operands[i]->type->has_real;
    }
    for (size_t i = 0; need_reals && i < ast->operands.count; i++)
        if (!(operands[i] = expect_reals(checker, ast, i, operands[i])))
            return false;
    return true;
}

const Expr *report_shapes(Checker *checker, const AstExpr *ast, const Expr *const *operands, const char *rule)
{
    Strings shapes = {0};
    EACH (i, ast->operands)
        PUSH(checker->arena, shapes, type_text(checker->arena, operands[i]->type));
    ERROR(checker, ast->name.at, "'%s' cannot take %s: %s", ast->name.text,
          join_words(checker->arena, shapes, "and"), rule);
    return NULL;
}

static const Expr *element_of(const Formula *formula, const Expr *array, const Expr *index)
{
    return index ? apply(formula, OP_INDEX, array, index) : array;
}

/* A vector is a row on the left, and a column on the right. */
static const Expr *product_of(const Formula *formula, const Expr *a, const Expr *b)
{
    const Expr *k = positions_of(formula, "k", b);
    const Expr *row = a->type->depth == 2 ? positions_of(formula, "row", a) : NULL;
    const Expr *right = element_of(formula, b, k);
    const Expr *column = b->type->depth == 2 ? positions_of(formula, "column", right) : NULL;
    const Expr *left = element_of(formula, element_of(formula, a, row), k);
    const Expr *product = combine_over(formula, OP_ADD, k,
                                       apply(formula, OP_MULTIPLY, left, element_of(formula, right, column)));
    product = column ? tabulate(formula, column, product) : product;
    return row ? tabulate(formula, row, product) : product;
}

/* NULL if the shapes fit. */
static const char *broken_rule(Op op, const Type *a, const Type *b)
{
    if (op == OP_DIVIDE)
        return b->depth > 0 ? "the divisor must be a number" : NULL;
    if (op != OP_MULTIPLY)
        return type_matches(a, b) ? NULL : "they must have the same shape";
    if (a->depth == 0 || b->depth == 0)
        return NULL;
    if (a->depth > 2 || b->depth > 2)
        return "a product is of numbers, vectors and matrices";
    if (a->depth == 1 && b->depth == 1)
        return "write dot(a, b) for the product of two vectors";
    return (a->depth == 2 ? a->element : a)->length == b->length
               ? NULL
               : "the left must have as many columns as the right has rows";
}

const Expr *check_array_operator(Checker *checker, const AstExpr *ast, Op op, const Expr *const *operands)
{
    const Expr *x[] = {operands[0], operands[1]};
    if (!agree_on_numbers(checker, ast, x, op == OP_DIVIDE))
        return NULL;
    const char *rule = broken_rule(op, x[0]->type, x[1]->type);
    if (rule)
        return report_shapes(checker, ast, operands, rule);
    Formula formula = {.checker = checker, .at = ast->name.at};
    const Expr *a = shared(&formula, x[0]);
    const Expr *b = op == OP_NEGATE ? NULL : shared(&formula, x[1]);
    const Expr *result = op == OP_MULTIPLY && a->type->depth > 0 && b->type->depth > 0
                             ? product_of(&formula, a, b)
                             : each_number(&formula, op, a, b);
    return check_type_size(checker, result->type, ast->name.at) ? finished(&formula, result) : NULL;
}

const Expr *check_dot(Checker *checker, const AstExpr *ast, const Expr **arguments)
{
    if (!agree_on_numbers(checker, ast, arguments, false))
        return NULL;
    if (arguments[0]->type->depth != 1 || !type_matches(arguments[0]->type, arguments[1]->type))
        return report_shapes(checker, ast, arguments, "they must be vectors of one length");
    Formula formula = {.checker = checker, .at = ast->name.at};
    const Expr *a = shared(&formula, arguments[0]);
    return finished(&formula, product_of(&formula, a, shared(&formula, arguments[1])));
}

const Expr *check_norm(Checker *checker, const AstExpr *ast, const Expr **arguments)
{
    if (!agree_on_numbers(checker, ast, arguments, true))
        return NULL;
    if (arguments[0]->type->depth != 1)
        return report_shapes(checker, ast, arguments, "it must be a vector");
    Formula formula = {.checker = checker, .at = ast->name.at};
    const Expr *a = shared(&formula, arguments[0]);
    const Expr *squares = finished(&formula, product_of(&formula, a, a));
    return expr_make(checker->arena, (Expr){.op = OP_SQRT,
                                            .type = &type_real,
                                            .at = ast->name.at,
                                            .of_squares = true,
                                            .operands = &squares,
                                            .count = 1});
}

const Expr *check_transpose(Checker *checker, const AstExpr *ast, const Expr **arguments)
{
    const Type *type = arguments[0]->type;
    if (type->kind != TYPE_ARRAY || type->element->kind != TYPE_ARRAY)
        return report_shapes(checker, ast, arguments,
                             "it must be a matrix; on the left of '*', a vector is already a row");
    Formula formula = {.checker = checker, .at = ast->name.at};
    const Expr *matrix = shared(&formula, arguments[0]);
    const Expr *row = positions_of(&formula, "row", matrix);
    const Expr *line = element_of(&formula, matrix, row);
    const Expr *column = positions_of(&formula, "column", line);
    return finished(&formula,
                    tabulate(&formula, column, tabulate(&formula, row, element_of(&formula, line, column))));
}
