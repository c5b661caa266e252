/* The operations of expressions, and what they mean on exact numbers. Truth values are 0 and 1, and an
   enum member is its position. */
#ifndef CBSA_BASE_OP_H
#define CBSA_BASE_OP_H

#include "base/rational.h"

typedef enum Op {
    OP_CONSTANT,
    OP_VARIABLE,
    OP_FIELD,
    OP_INDEX,
    OP_CALL,
    OP_IF,
    OP_AND,
    OP_OR,
    OP_NOT,
    OP_EQ,
    OP_NE,
    OP_LT,
    OP_LE,
    OP_GT,
    OP_GE,
    OP_NEGATE,
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_DIV,
    OP_MOD,
    OP_ABS,
    OP_MIN,
    OP_MAX,
    OP_SQRT,
    OP_SIN,
    OP_COS,
    OP_TO_REAL,
    OP_FLOOR,

    /* Gone once a spec is lowered to core. */
    OP_AGGREGATE,
    OP_FIRST,
    OP_PRE, /* by `number` instants; with a second operand, `false`, that is its value before the first */
    OP_ONCE,
    OP_SINCE,
    OP_RESPONDS,

    /* Only in core, where they are described. */
    OP_DUE,
    OP_FORCED,
    OP_CALM,
    OP_WITHIN,
    OP_FINITE,
    OP_DOUBT,
    OP_PRIMITIVE,
    OP_IEEE,

    /* More functions on reals. They stand last because the cache's keys hold these numbers. */
    OP_EXP,
    OP_LOG,
    OP_ATAN,
    OP_TANH,
    OP_TAN,
    OP_ATAN2, /* of y and x, in (-pi, pi]; 0 for two zeros */
    OP_POW,   /* of a base above 0, and any exponent; 0 for any other base */
    OP_PI,

    /* Gone once a spec is lowered to core, and described in sema/expr.h. */
    OP_LET,
    OP_TABULATE,
    OP_FOLD,
} Op;

bool op_is_comparison(Op op);
bool op_is_division(Op op);
bool op_is_past(Op op);
/* Sine, cosine, exp, log, atan or tanh: those of which formulas know only bounds. */
bool op_is_transcendental(Op op);
/* Whether the C library computes it, and so may miss the nearest double. */
bool op_is_approximated(Op op);
/* Whether doubles may give another result than the reals do. */
bool op_rounds(Op op);

/* For OP_NOT to OP_FLOOR; `b` is NULL where there is one operand. Returns NULL where the result is
   undefined or irrational. */
Rational op_evaluate(Arena *arena, Op op, Rational a, Rational b);

#endif
