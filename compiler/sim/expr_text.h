/* An expression in short, to label a quantity. */
#ifndef CBSA_SIM_EXPR_TEXT_H
#define CBSA_SIM_EXPR_TEXT_H

#include "sema/expr.h"

/* What binds a name, or lies deep, is "...". */
const char *expr_text(Arena *arena, const Expr *expr);

#endif
