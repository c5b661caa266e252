/* The runtime's functions on bounds, as executable core names them. The emitter prints the name and the
   interpreter calls the function, so both run the same code. */
#ifndef CBSA_CORE_PRIMITIVES_H
#define CBSA_CORE_PRIMITIVES_H

#include "core/program.h"

#include <cbsa/bounds.h>

/* Each with the suffix of its name in libcbsa, and its result's type. */
#define PRIMITIVES(X)                              \
    X(OF_INT, of_int, bounds)                      \
    X(OF_REAL, of_real, bounds)                    \
    X(OF_LITERAL, of_literal, bounds)              \
    X(OF_ROUNDED, of_rounded, bounds)              \
    X(ANY_INT, any_int, bounds)                    \
    X(ANY_REAL, any_real, bounds)                  \
    X(IF, bounds_if, bounds)                       \
    X(UNLESS_FINITE, bounds_unless_finite, bounds) \
    X(POSITION, bounds_position, int)              \
    X(ELEMENT, bounds_element, bounds)             \
    X(DOUBT, bounds_doubt, bool)                   \
    X(VERDICT, bounds_verdict, cause)              \
    X(FINITE, bounds_finite, bool)

#define UNARY_PRIMITIVES(X)          \
    X(NOT, bounds_not, bounds)       \
    X(NEGATE, bounds_negate, bounds) \
    X(ABS, bounds_abs, bounds)       \
    X(SQRT, bounds_sqrt, bounds)     \
    X(SIN, bounds_sin, bounds)       \
    X(COS, bounds_cos, bounds)       \
    X(EXP, bounds_exp, bounds)       \
    X(LOG, bounds_log, bounds)       \
    X(TAN, bounds_tan, bounds)       \
    X(ATAN, bounds_atan, bounds)     \
    X(TANH, bounds_tanh, bounds)     \
    X(TO_REAL, bounds_real, bounds)  \
    X(FLOOR, bounds_floor, bounds)   \
    X(REMEMBER, bounds_remember, bounds)

#define BINARY_PRIMITIVES(X)                     \
    X(AND, bounds_and, bounds)                   \
    X(OR, bounds_or, bounds)                     \
    X(EQ, bounds_equal, bounds)                  \
    X(LT, bounds_less, bounds)                   \
    X(LE, bounds_at_most, bounds)                \
    X(ADD, bounds_add, bounds)                   \
    X(SUBTRACT, bounds_subtract, bounds)         \
    X(MULTIPLY, bounds_multiply, bounds)         \
    X(ADD_INT, bounds_add_int, bounds)           \
    X(SUBTRACT_INT, bounds_subtract_int, bounds) \
    X(MULTIPLY_INT, bounds_multiply_int, bounds) \
    X(DIVIDE, bounds_divide, bounds)             \
    X(ATAN2, bounds_atan2, bounds)               \
    X(POW, bounds_pow, bounds)                   \
    X(DIV, bounds_div, bounds)                   \
    X(MOD, bounds_mod, bounds)                   \
    X(INHERIT, bounds_inherit, bounds)           \
    X(SPOIL, bounds_spoil, bounds)               \
    X(MIN, bounds_min, bounds)                   \
    X(MAX, bounds_max, bounds)

#define AS_ENUMERATOR(name, function, result) PRIMITIVE_##name,

typedef enum Primitive {
    PRIMITIVES(AS_ENUMERATOR) UNARY_PRIMITIVES(AS_ENUMERATOR) BINARY_PRIMITIVES(AS_ENUMERATOR)
} Primitive;

typedef struct PrimitiveInfo {
    const char *name;
    const Type *result;
    cbsa_bounds *(*unary)(cbsa_bounds *a);
    cbsa_bounds *(*binary)(cbsa_bounds *a, const cbsa_bounds *b);
} PrimitiveInfo;

extern const PrimitiveInfo primitives[];

/* Absent operands are NULL. */
const Code *code_primitive(Arena *arena, Primitive primitive, const Code *a, const Code *b, const Code *c);

#endif
