#include "syntax/builder.h"

Name build_name(Builder *builder, Span at)
{
    return (Name){arena_string(builder->arena, at.source->text + at.start, at.end - at.start), at};
}

void keep_token(Builder *builder, TokenKind kind, Span at)
{
    if (builder->tokens)
        PUSH(builder->arena, *builder->tokens, ((Token){kind, at}));
    if (++builder->diagnostics->tokens <= MAX_TOKENS)
        return;
    error_at(builder->diagnostics, at, "by here the spec has more than %d tokens", MAX_TOKENS);
    builder->gave_up = true;
}

Name keyword_as_name(Builder *builder, Span at)
{
    /* The parser may have looked past it. */
    for (size_t i = builder->tokens ? builder->tokens->count : 0; i-- > 0;) {
        if (builder->tokens->at[i].at.start == at.start) {
            builder->tokens->at[i].kind = TOKEN_NAME;
            break;
        }
    }
    return build_name(builder, at);
}

Name build_dotted(Builder *builder, Name left, Name right)
{
    const Span at = {left.at.source, left.at.start, right.at.end};
    if (at.end - at.start > 100 * MAX_NAME_LENGTH) {
        error_at(builder->diagnostics, left.at, "this dotted name is too long");
        return left;
    }
    return (Name){arena_format(builder->arena, "%s.%s", left.text, right.text), at};
}

AstExpr *build_list(Builder *builder, AstExprKind kind, Span at, Name name, AstExprs operands)
{
    AstExpr *expr = NEW(builder->arena, AstExpr);
    *expr = (AstExpr){.kind = kind, .at = at, .name = name, .operands = operands, .depth = 1};
    EACH (i, operands)
        if (operands.at[i]->depth >= expr->depth)
            expr->depth = operands.at[i]->depth + 1;
    if (expr->depth > MAX_EXPRESSION_DEPTH) {
        error_at(builder->diagnostics, at,
                 "this expression nests more than %d deep; split it with 'let' or 'fun'",
                 MAX_EXPRESSION_DEPTH);
        builder->gave_up = true;
    }
    return expr;
}

AstExpr *build_expr(Builder *builder, AstExprKind kind, Span at, Name name, AstExpr *a, AstExpr *b,
                    AstExpr *c)
{
    AstExpr *const given[] = {a, b, c};
    AstExprs operands = {0};
    for (size_t i = 0; i < COUNT_OF(given) && given[i]; i++)
        PUSH(builder->arena, operands, given[i]);
    return build_list(builder, kind, at, name, operands);
}

AstStmt *build_stmt(Builder *builder, AstStmt stmt)
{
    return arena_copy(builder->arena, &stmt, sizeof stmt);
}

AstMember *build_member(Builder *builder, AstMember member)
{
    return arena_copy(builder->arena, &member, sizeof member);
}

void build_item(Builder *builder, AstItem item)
{
    PUSH(builder->arena, builder->items, arena_copy(builder->arena, &item, sizeof item));
}
