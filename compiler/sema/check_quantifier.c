/* The expressions that bind a name: `forall`, `exists`, `sum`, `array` and `let`. */
#include "sema/loops.h"

static size_t written_size(const AstExpr *ast)
{
    size_t size = 1;
    EACH (i, ast->operands)
        size += written_size(ast->operands.at[i]);
    return size;
}

static const Expr *check_body(const InnerName *inner, const AstExpr *ast)
{
    Checker *checker = inner->context.checker;
    const AstExpr *written = ast->operands.at[2];
    const Expr *body = check_expr(&inner->context, written);
    if (ast->kind == AST_FORALL || ast->kind == AST_EXISTS)
        return expect_type(checker, body, written->at, &type_bool, "the body of a quantifier");
    if (!body || ast->kind == AST_TABULATE || number_within(body->type))
        return body;
    ERROR(checker, written->at, "'sum' adds numbers or arrays of them, but '%s' is %s",
          span_text(checker->arena, written->at), type_text(checker->arena, body->type));
    return NULL;
}

static Op combiner_of(const AstExpr *ast)
{
    return ast->kind == AST_SUM ? OP_ADD : ast->kind == AST_FORALL ? OP_AND : OP_OR;
}

static const Expr *check_as_loop(const InnerName *inner, const AstExpr *ast, Counting counting)
{
    Checker *checker = inner->context.checker;
    const Formula formula = {.checker = checker, .at = ast->name.at};
    const Expr *counter = inner->symbol->value =
        new_counter(checker->arena, ast->name, counting.first, counting.count);
    const Expr *body = check_body(inner, ast);
    if (!body)
        return NULL;
    const Expr *loop = ast->kind == AST_TABULATE ? tabulate(&formula, counter, body)
                                                 : combine_over(&formula, combiner_of(ast), counter, body);
    return check_type_size(checker, loop->type, ast->name.at) ? finished(&formula, loop) : NULL;
}

static const Expr *join_cases(Checker *checker, const AstExpr *ast, Exprs cases)
{
    Arena *arena = checker->arena;
    if (ast->kind == AST_FORALL || ast->kind == AST_EXISTS)
        return expr_combine(arena, combiner_of(ast), ast->name.at, cases.at, cases.count);
    AstExpr **written = NEW_ARRAY(arena, AstExpr *, cases.count);
    EACH (i, cases)
        written[i] = ast->operands.at[2];
    if (!unify(checker, cases.at, written, cases.count, "each value of this"))
        return NULL;
    if (ast->kind == AST_TABULATE) {
        const Type *type = type_array(arena, type_plain(cases.at[0]->type), cases.count);
        return check_type_size(checker, type, ast->name.at) ? expr_make(arena, (Expr){.op = OP_AGGREGATE,
                                                                                      .type = type,
                                                                                      .at = ast->at,
                                                                                      .operands = cases.at,
                                                                                      .count = cases.count})
                                                            : NULL;
    }
    /* From the first to the last, as a loop adds them. */
    const Expr *sum = cases.at[0];
    for (size_t i = 1; i < cases.count && sum->depth <= MAX_EXPANDED_DEPTH; i++) {
        Formula formula = {.checker = checker, .at = ast->name.at};
        if (type_is_scalar(sum->type)) {
            sum = apply(&formula, OP_ADD, sum, cases.at[i]);
            continue;
        }
        sum = shared(&formula, sum);
        sum = finished(&formula, each_number(&formula, OP_ADD, sum, shared(&formula, cases.at[i])));
    }
    return sum;
}

/* The body is still checked, with no value for the counter. */
static const Expr *check_empty(const InnerName *inner, const AstExpr *ast, Counting counting)
{
    Checker *checker = inner->context.checker;
    const Expr *body = check_body(inner, ast);
    if (counting.known && ast->kind == AST_TABULATE)
        ERROR(checker, ast->name.at, "'%s' takes no value, and an array needs at least one element",
              ast->name.text);
    if (!counting.known || ast->kind == AST_TABULATE)
        return NULL;
    if (ast->kind == AST_SUM)
        return zero_of(checker->arena, body ? body->type : &type_int, ast->at);
    return expr_constant(checker->arena, &type_bool, rational_of(checker->arena, ast->kind == AST_FORALL),
                         ast->at);
}

static const Expr *check_counted(const InnerName *inner, const AstExpr *ast, Counting counting)
{
    Checker *checker = inner->context.checker;
    if (counting.can_loop && (ast->kind == AST_SUM || ast->kind == AST_TABULATE))
        return check_as_loop(inner, ast, counting);
    if (!may_write_out(checker, counting, written_size(ast->operands.at[2])))
        return NULL;
    if (counting.count == 0)
        return check_empty(inner, ast, counting);
    Exprs cases = {0};
    for (size_t i = 0; i < counting.count; i++) {
        inner->symbol->value = whole_constant(checker->arena, counting.first + (int64_t)i, ast->name.at);
        const Expr *body = check_body(inner, ast);
        if (!body)
            return NULL;
        /* Written out, a quantifier gets the quick test of a decision. One that holds a loop cannot. */
        if (body->has_loop && counting.can_loop && counting.count > 1)
            return check_as_loop(inner, ast, counting);
        PUSH(checker->arena, cases, body);
    }
    return join_cases(checker, ast, cases);
}

const Expr *check_quantifier(const Context *context, const AstExpr *ast)
{
    const Counting counting = count_expr(context, ast);
    const InnerName inner = enter_name(context, ast->name);
    const Expr *result = inner.symbol ? check_counted(&inner, ast, counting) : NULL;
    leave_name(&inner);
    return result;
}

const Expr *check_let_in(const Context *context, const AstExpr *ast)
{
    Checker *checker = context->checker;
    const Expr *value = check_expr(context, ast->operands.at[0]);
    const InnerName inner = enter_name(context, ast->name);
    Variable *variable = NEW(checker->arena, Variable);
    *variable = (Variable){.kind = VARIABLE_LOCAL,
                           .name = ast->name.text,
                           .at = ast->name.at,
                           .type = value ? type_plain(value->type) : NULL,
                           .past_depth = context->past_depth};
    /* A constant stands for itself, even one with no exact value. */
    const bool is_closed = value && (value->constant || context->setting == IN_CONSTANT);
    if (inner.symbol && is_closed)
        inner.symbol->value = value;
    else if (inner.symbol)
        inner.symbol->variable = variable;
    const Expr *body = inner.symbol ? check_expr(&inner.context, ast->operands.at[1]) : NULL;
    leave_name(&inner);
    if (!value || !body)
        return NULL;
    return value->constant ? body
                           : expr_make(checker->arena, (Expr){.op = OP_LET,
                                                              .type = body->type,
                                                              .at = ast->name.at,
                                                              .variable = variable,
                                                              .operands = (const Expr *[]){value, body},
                                                              .count = 2});
}
