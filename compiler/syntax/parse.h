/* From files to syntax trees. */
#ifndef CBSA_SYNTAX_PARSE_H
#define CBSA_SYNTAX_PARSE_H

#include "base/diagnostics.h"
#include "syntax/tree.h"

enum { MAX_EXPRESSION_DEPTH = 2000, MAX_BLOCK_DEPTH = 50, MAX_IMPORT_DEPTH = 100, MAX_NAME_LENGTH = 100 };

/* The items of one file, imports left as they are. */
AstItems parse_source(Diagnostics *diagnostics, const Source *source);
/* The items of `source` with each import replaced by the items of its file, every file once. */
AstItems parse_with_imports(Diagnostics *diagnostics, const Source *source);

#endif
