/* What the scanner and the grammar's actions share. */
#ifndef CBSA_SYNTAX_BUILDER_H
#define CBSA_SYNTAX_BUILDER_H

#include "syntax/parse.h"

typedef struct Builder {
    Arena *arena;
    Diagnostics *diagnostics;
    const Source *source;
    uint32_t offset;
    Span previous, current; /* the last two tokens */
    unsigned open_braces;
    bool gave_up;
    AstItems items;
    Tokens *tokens; /* NULL where they are not kept */
} Builder;

void keep_token(Builder *builder, TokenKind kind, Span at);
Name keyword_as_name(Builder *builder, Span at);
Name build_name(Builder *builder, Span at);
Name build_dotted(Builder *builder, Name left, Name right);
/* Absent operands are NULL. */
AstExpr *build_expr(Builder *builder, AstExprKind kind, Span at, Name name, AstExpr *a, AstExpr *b,
                    AstExpr *c);
AstExpr *build_list(Builder *builder, AstExprKind kind, Span at, Name name, AstExprs operands);
AstStmt *build_stmt(Builder *builder, AstStmt stmt);
AstMember *build_member(Builder *builder, AstMember member);
void build_item(Builder *builder, AstItem item);

/* `expected` holds the tokens that the grammar would take, as a user would say them. */
void report_syntax_error(Builder *builder, Span at, Strings expected);
/* For what other languages and word processors write: the scanner goes on as if `meant` stood there. */
void report_foreign_token(Builder *builder, Span at, const char *meant);
void report_stray_character(Builder *builder, Span at);

#endif
