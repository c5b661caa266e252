#include "sema/checker.h"
#include "sema/loops.h"

typedef enum Operands { TRUTHS, ANY_TYPE, NUMBERS, REALS, INTEGERS } Operands;

typedef struct Operator {
    const char *spelling;
    Op op;
    Operands operands;
} Operator;

static const Operator operators[] = {
    {"and", OP_AND, TRUTHS}, {"or", OP_OR, TRUTHS},       {"implies", OP_OR, TRUTHS},
    {"==", OP_EQ, ANY_TYPE}, {"!=", OP_NE, ANY_TYPE},     {"<", OP_LT, NUMBERS},
    {"<=", OP_LE, NUMBERS},  {">", OP_GT, NUMBERS},       {">=", OP_GE, NUMBERS},
    {"+", OP_ADD, NUMBERS},  {"-", OP_SUBTRACT, NUMBERS}, {"*", OP_MULTIPLY, NUMBERS},
    {"/", OP_DIVIDE, REALS}, {"div", OP_DIV, INTEGERS},   {"mod", OP_MOD, INTEGERS},
};

const Expr *expect_type(Checker *checker, const Expr *expr, Span at, const Type *type, const char *what)
{
    /* A constant is walked leaf by leaf wherever it is converted, compared or tested against a range. */
    if (!expr || !type || !spend(checker, expr->constant ? expr->type->leaves - 1 : 0, at))
        return NULL;
    Arena *arena = checker->arena;
    const Expr *converted = expr_convert(arena, expr, type);
    if (converted)
        return converted;
    const char *written = span_text(arena, at);
    const char *advice = "";
    if (type_is_number(expr->type) && type_is_number(type))
        advice = arena_format(arena, "; write %s(%s)", type->kind == TYPE_REAL ? "real" : "floor", written);
    ERROR(checker, at, "%s must be %s, but '%s' is %s%s", what, type_text(arena, type), written,
          type_text(arena, expr->type), advice);
    return NULL;
}

bool expect_number(Checker *checker, const Expr *expr, Span at, const char *what)
{
    if (expr && !type_is_number(expr->type))
        ERROR(checker, at, "%s must be an int or a real, but '%s' is %s", what, span_text(checker->arena, at),
              type_text(checker->arena, expr->type));
    return expr && type_is_number(expr->type);
}

bool unify(Checker *checker, const Expr **items, AstExpr *const *written, size_t count, const char *what)
{
    const Type *type = NULL;
    for (size_t i = 0; i < count; i++) {
        if (!items[i])
            return false;
        const Type *own = items[i]->type;
        const bool widens = type && !type->has_real && own->has_real && type_is_number(type_leaf(type, 0));
        if (!type || (widens && type->leaves == own->leaves && type->depth == own->depth))
            type = own;
    }
    bool unified = true;
    for (size_t i = 0; i < count; i++) {
        items[i] = expect_type(checker, items[i], written[i]->at, type, what);
        unified = unified && items[i];
    }
    return unified;
}

static bool check_operands(Checker *checker, const AstExpr *ast, Operands kind, const Expr **operands,
                           size_t count)
{
    const char *what = arena_format(checker->arena, "this operand of '%s'", ast->name.text);
    bool fit = true;
    for (size_t i = 0; i < count; i++) {
        const Span at = ast->operands.at[i]->at;
        if (kind == NUMBERS && !expect_number(checker, operands[i], at, what))
            operands[i] = NULL;
        else if (kind == TRUTHS || kind == REALS || kind == INTEGERS)
            operands[i] = expect_type(checker, operands[i], at,
                                      kind == TRUTHS  ? &type_bool
                                      : kind == REALS ? &type_real
                                                      : &type_int,
                                      what);
        fit = fit && operands[i];
    }
    return fit && unify(checker, operands, ast->operands.at, count, what);
}

static bool is_array(const Expr *expr)
{
    return expr && expr->type->kind == TYPE_ARRAY;
}

static const Expr *check_binary(const Context *context, const AstExpr *ast)
{
    Arena *arena = context->checker->arena;
    const Operator *found = operators;
    while (!same(found->spelling, ast->name.text))
        found++;
    const Expr *operands[2];
    for (size_t i = 0; i < 2; i++)
        operands[i] = check_expr(context, ast->operands.at[i]);
    if (found->op >= OP_ADD && found->op <= OP_DIVIDE && (is_array(operands[0]) || is_array(operands[1])))
        return operands[0] && operands[1] ? check_array_operator(context->checker, ast, found->op, operands)
                                          : NULL;
    if (!check_operands(context->checker, ast, found->operands, operands, 2))
        return NULL;
    if (is_array(operands[0]) && (operands[0]->has_loop || operands[1]->has_loop)) {
        const Expr *equal = equal_in_loops(context->checker, ast->name.at, operands[0], operands[1]);
        return found->op == OP_EQ ? equal : expr_unary(arena, OP_NOT, &type_bool, ast->name.at, equal);
    }
    if (same(found->spelling, "implies"))
        operands[0] = expr_unary(arena, OP_NOT, &type_bool, ast->name.at, operands[0]);
    const Type *type = op_is_comparison(found->op) ? &type_bool : type_plain(operands[0]->type);
    return expr_binary(arena, found->op, type, ast->name.at, operands[0], operands[1]);
}

static const Expr *check_unary(const Context *context, const AstExpr *ast)
{
    const bool is_not = same(ast->name.text, "not");
    const Expr *operand = check_expr(context, ast->operands.at[0]);
    if (!is_not && is_array(operand))
        return check_array_operator(context->checker, ast, OP_NEGATE, (const Expr *[]){operand, operand});
    if (!check_operands(context->checker, ast, is_not ? TRUTHS : NUMBERS, &operand, 1))
        return NULL;
    return expr_unary(context->checker->arena, is_not ? OP_NOT : OP_NEGATE, type_plain(operand->type),
                      ast->name.at, operand);
}

static const Expr *check_field(const Context *context, const AstExpr *ast)
{
    Checker *checker = context->checker;
    const Name labelled = labelled_name(context, ast);
    if (labelled.text)
        return check_name(context, labelled);
    const Expr *record = check_expr(context, ast->operands.at[0]);
    if (!record)
        return NULL;
    const size_t position =
        record->type->kind == TYPE_RECORD ? find_child(checker, record->type, ast->name.text) : SIZE_MAX;
    if (position != SIZE_MAX) {
        const Field *field = &record->type->fields.at[position];
        note_field(checker, ast->name, record->type, field->type);
        return expr_make(checker->arena, (Expr){.op = OP_FIELD,
                                                .type = field->type,
                                                .at = ast->name.at,
                                                .operands = &record,
                                                .count = 1,
                                                .number = (int64_t)position});
    }
    Suggestion near = {.written = ast->name.text};
    EACH (i, record->type->fields)
        suggest(&near, record->type->fields.at[i].name);
    ERROR(checker, ast->name.at, "'%s' is %s, which has no field '%s'%s",
          span_text(checker->arena, ast->operands.at[0]->at), type_text(checker->arena, record->type),
          ast->name.text, suggestion_text(checker->arena, &near));
    return NULL;
}

static const Expr *check_index(const Context *context, const AstExpr *ast)
{
    Checker *checker = context->checker;
    const Expr *array = check_expr(context, ast->operands.at[0]);
    const Expr *index = check_expr(context, ast->operands.at[1]);
    index = expect_type(checker, index, ast->operands.at[1]->at, &type_int, "an index");
    if (array && array->type->kind != TYPE_ARRAY) {
        ERROR(checker, ast->name.at, "'%s' is %s, not an array",
              span_text(checker->arena, ast->operands.at[0]->at), type_text(checker->arena, array->type));
        return NULL;
    }
    return array && index
               ? expr_binary(checker->arena, OP_INDEX, array->type->element, ast->name.at, array, index)
               : NULL;
}

static const Expr *check_array(const Context *context, const AstExpr *ast)
{
    Checker *checker = context->checker;
    const size_t count = ast->operands.count;
    const Expr **elements = NEW_ARRAY(checker->arena, const Expr *, count);
    EACH (i, ast->operands)
        elements[i] = check_expr(context, ast->operands.at[i]);
    if (!unify(checker, elements, ast->operands.at, count, "this element"))
        return NULL;
    const Type *type = type_array(checker->arena, type_plain(elements[0]->type), count);
    if (!check_type_size(checker, type, ast->name.at))
        return NULL;
    return expr_make(
        checker->arena,
        (Expr){.op = OP_AGGREGATE, .type = type, .at = ast->at, .operands = elements, .count = count});
}

static const Expr *check_if(const Context *context, const AstExpr *ast)
{
    Checker *checker = context->checker;
    const Expr *operands[3];
    for (size_t i = 0; i < 3; i++)
        operands[i] = check_expr(context, ast->operands.at[i]);
    operands[0] =
        expect_type(checker, operands[0], ast->operands.at[0]->at, &type_bool, "the condition of 'if'");
    if (!unify(checker, operands + 1, ast->operands.at + 1, 2, "this side of 'if'") || !operands[0])
        return NULL;
    return expr_make(checker->arena, (Expr){.op = OP_IF,
                                            .type = type_plain(operands[1]->type),
                                            .at = ast->name.at,
                                            .operands = operands,
                                            .count = 3});
}

static const Expr *check_form(const Context *context, const AstExpr *ast)
{
    Arena *arena = context->checker->arena;
    switch (ast->kind) {
    case AST_NUMBER:
    case AST_DURATION: return check_number(context->checker, ast);
    case AST_BOOLEAN:
        return expr_constant(arena, &type_bool, rational_of(arena, same(ast->name.text, "true")), ast->at);
    case AST_NAME: return check_name(context, ast->name);
    case AST_FIELD: return check_field(context, ast);
    case AST_INDEX: return check_index(context, ast);
    case AST_CALL: return check_call(context, ast);
    case AST_ARRAY: return check_array(context, ast);
    case AST_UNARY: return check_unary(context, ast);
    case AST_BINARY: return check_binary(context, ast);
    case AST_IF: return check_if(context, ast);
    case AST_LET_IN: return check_let_in(context, ast);
    default: return check_quantifier(context, ast);
    }
}

const Expr *check_expr(const Context *context, const AstExpr *ast)
{
    Checker *checker = context->checker;
    checker->depth++;
    const Expr *expr = spend(checker, 0, ast->at) ? check_form(context, ast) : NULL;
    checker->depth--;
    if (!spend(checker, 0, ast->at))
        return NULL;
    if (expr && expr->repeats > MAX_REPEATS) {
        ERROR(checker, ast->at, "with its sums and arrays written out, this has more than %d operations",
              MAX_REPEATS);
        return NULL;
    }
    if (!expr || (expr->size <= MAX_EXPANSION && expr->depth <= MAX_EXPANDED_DEPTH))
        return expr;
    ERROR(checker, ast->at,
          "with its functions and quantifiers expanded, this has more than %d operations or nests "
          "more than %d deep",
          MAX_EXPANSION, MAX_EXPANDED_DEPTH);
    return NULL;
}

const Expr *check_whole_expr(const Context *context, const AstExpr *ast, const Type *type, const char *what)
{
    Checker *checker = context->checker;
    const Expr *expr = check_expr(context, ast);
    if (type)
        expr = expect_type(checker, expr, ast->at, type, what);
    return expr && spend(checker, expr->size + expr->repeats + expr->type->leaves, ast->at) &&
                   check_representable(checker, expr, ast->at)
               ? expr
               : NULL;
}
