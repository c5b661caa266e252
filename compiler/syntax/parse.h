/* From files to syntax trees. */
#ifndef CBSA_SYNTAX_PARSE_H
#define CBSA_SYNTAX_PARSE_H

#include "base/diagnostics.h"
#include "syntax/tree.h"

enum {
    MAX_EXPRESSION_DEPTH = 2000,
    MAX_BLOCK_DEPTH = 50,
    MAX_IMPORT_DEPTH = 100,
    MAX_NAME_LENGTH = 100,
    MAX_TOKENS = 500000, /* in a spec with its imports */
};

/* A keyword that is used as a name is a TOKEN_NAME. */
typedef enum TokenKind { TOKEN_SYMBOL, TOKEN_NAME, TOKEN_NUMBER, TOKEN_COMMENT } TokenKind;

typedef struct Token {
    TokenKind kind;
    Span at;
} Token;

typedef VEC(Token) Tokens;

/* The items of one file, imports left as they are. */
AstItems parse_source(Diagnostics *diagnostics, const Source *source);
/* Parses one file, and returns its tokens and comments. */
Tokens parse_tokens(Diagnostics *diagnostics, const Source *source);
/* The items of `source` with each import replaced by the items of its file, every file once. */
AstItems parse_with_imports(Diagnostics *diagnostics, const Source *source);
/* The same where an editor holds newer text: `unsaved` has a Source for each such file's resolved path. */
AstItems parse_with_unsaved(Diagnostics *diagnostics, const Source *source, const Map *unsaved);

#endif
