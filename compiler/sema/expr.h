/* Typed expressions. Constants are folded as expressions are made, and quantifiers are already expanded,
   unless they hold a loop. Three operations bind a `variable`:
   OP_LET       the second operand, with the variable set to the first
   OP_TABULATE  the array of the operand's values, one for each value of the variable, a counter
   OP_FOLD      `carried` starts as the first operand, and becomes the second for each value of the counter */
#ifndef CBSA_SEMA_EXPR_H
#define CBSA_SEMA_EXPR_H

#include "base/op.h"
#include "base/source.h"
#include "sema/type.h"

enum { NO_WINDOW = -1, MAX_CONSTANT_BITS = 1 << 14 };

typedef struct Expr Expr;
typedef VEC(const Expr *) Exprs;
typedef VEC(uint32_t) Periods;

typedef enum VariableKind { VARIABLE_INPUT, VARIABLE_OUTPUT, VARIABLE_STATE, VARIABLE_LOCAL } VariableKind;

typedef struct Variable {
    VariableKind kind;
    const char *name;
    Span at;
    const Type *type;
    bool ghost;
    size_t index;                 /* among its unit's variables, or its function's parameters */
    const Expr *initial;          /* NULL for all zeros */
    Periods periods;              /* at which it is written */
    size_t writer;                /* of a system's output: the part that writes it */
    const struct Variable *inner; /* and that part's own variable */
    int64_t first;                /* a loop's counter takes `count` values from here up */
    size_t count;                 /* 0 for any other variable */
    unsigned past_depth;          /* how many past-time operators enclose a `let` */
    bool is_disturbance;          /* a local that only an `ode` names */
    const struct Ode *ode;        /* that gives it a rate, or that it disturbs */
    bool *has_rate;               /* then, for each leaf of an output */
} Variable;

typedef struct Leaf {
    const Variable *variable;
    size_t leaf;
} Leaf;

typedef VEC(Leaf) Leaves;

typedef VEC(const Variable *) Variables;

typedef struct Function {
    const char *name;
    Span at;
    bool is_extern;
    bool looks_back; /* then `body` serves only to check it, and each call is written out */
    Variables parameters;
    const Variable *result;
    const Expr *body; /* of an extern function, its `ensures` or NULL */
    Span body_at;
    const struct Lookahead
        *lookahead; /* if it is one. To a proof it is then extern, but nothing is trusted */
} Function;

struct Expr {
    Op op;
    bool constant; /* a number, or an aggregate of constants */
    bool computed; /* a constant that is the result of arithmetic written in this place */
    bool counted;  /* it is made of counters and constants, and so would be a constant if written out */
    bool has_loop;
    bool of_squares; /* a root whose operand cannot be negative */
    int seconds;     /* the power of time in a constant's unit: 1 for a duration */
    const Type *type;
    Span at; /* of the operator, or of a call's name */
    const Expr *const *operands;
    size_t count;
    Rational value;
    const char *name; /* of a `const` */
    const Variable *variable, *carried;
    const Function *function;
    const Expr *unrounded; /* of a fraction that stands for a number made with pi */
    int64_t number;        /* a field's position, or a window in instants */
    size_t size, depth;    /* with every function expanded */
    size_t repeats;        /* the operations that writing out its loops adds to `size` */
};

void add_period(Arena *arena, Periods *periods, uint32_t period);

const Expr *expr_constant(Arena *arena, const Type *type, Rational value, Span at);
const Expr *expr_variable(Arena *arena, const Variable *variable, Span at);
/* `shape` gives the operation, its type, its place and its operands, which are copied. */
const Expr *expr_make(Arena *arena, Expr shape);
const Expr *expr_unary(Arena *arena, Op op, const Type *type, Span at, const Expr *a);
const Expr *expr_binary(Arena *arena, Op op, const Type *type, Span at, const Expr *a, const Expr *b);
/* Combines one or more operands from left to right in a balanced tree. */
const Expr *expr_combine(Arena *arena, Op op, Span at, const Expr *const *operands, size_t count);
/* The least or greatest element: OP_MIN or OP_MAX with one operand, unless the array is a constant. */
const Expr *expr_combine_elements(Arena *arena, Op op, Span at, const Expr *array);
/* The value of a call on constants, or NULL where it is not a constant. */
const Expr *expr_fold_call(Arena *arena, const Function *function, const Expr *const *arguments);
/* The same for an expression that binds all the variables it names. */
const Expr *expr_fold_closed(Arena *arena, const Expr *expr);
/* Whether it is an int that sums and multiplies counters and constants, and stays within 32 bits at every
 * stage. If so, it lies in [*low, *high]. */
bool expr_counts_between(const Expr *expr, int64_t *low, int64_t *high);

/* `expr` as a `type`, its integer constants made real where need be; NULL if it cannot be one. */
const Expr *expr_convert(Arena *arena, const Expr *expr, const Type *type);

/* Whether it calls an extern fun or a look-ahead. */
bool expr_reaches_extern(const Expr *expr);
/* Whether it calls a look-ahead, or with false an extern fun. */
bool expr_calls(const Expr *expr, bool lookahead);
const char *name_of_leaf(Arena *arena, Leaf leaf);
/* Whether it is a variable with fields and constant indices; `*leaf` is then its first. */
bool expr_is_fixed_place(const Expr *expr, const Variable **variable, size_t *leaf);

/* A constant's leaf; NULL, which stands for 0, if `constant` is NULL. */
Rational expr_leaf(const Expr *constant, size_t leaf);
/* The first leaf of a constant (or of all zeros, for NULL) outside its range in `type`, or SIZE_MAX. */
size_t expr_leaf_outside(Arena *arena, const Expr *constant, const Type *type);

#endif
