/* Proofs that cover rounding.

   What a step stores, and the condition of an `if`, are computed on doubles: each operation gives its exact
   result plus any error within the IEEE 754 bound, and must not overflow. Clauses and decisions are exact, as
   the generated code judges them on bounds. A constant is its nearest double, except in the arithmetic of a
   clause or a decision. */
#include "lower/lowering.h"

#include <float.h>
#include <math.h>

enum { WAS_COMPUTED = 2 };

Lowerer as_it_runs(const Lowerer *lowerer)
{
    Lowerer inner = *lowerer;
    if (lowerer->whole->on_doubles && lowerer->arithmetic == ARITHMETIC_AS_WRITTEN)
        inner.arithmetic = ARITHMETIC_ROUNDED;
    return inner;
}

/* The generated code evaluates it on doubles first, and there too no divisor may be 0, nor an int overflow.
 */
const Code *lower_condition(const Lowerer *lowerer, const Expr *expr)
{
    Lowerer inner = *lowerer;
    inner.arithmetic = ARITHMETIC_ROUNDED_ANYHOW;
    if (lowerer->whole->on_doubles && lowerer->occurrence->owns_definedness &&
        (may_be_undefined(expr) || rounding_bears_on_ints(expr)))
        settle(&inner, lower_expr(&inner, expr));
    return lower_expr(lowerer, expr);
}

/* Whether its bounds are sure to say that arithmetic is involved. */
static bool is_computed(const Lowerer *lowerer, const Expr *expr)
{
    const Expr *const *x = expr->operands;
    switch (expr->op) {
    case OP_CONSTANT: return expr->computed && !rational_is_double(expr->value);
    case OP_VARIABLE: return map_get_pair(&lowerer->whole->locals, expr->variable, WAS_COMPUTED) != NULL;
    case OP_IF: return is_computed(lowerer, x[1]) && is_computed(lowerer, x[2]);
    case OP_CALL: return !expr->function->is_extern && is_computed(lowerer, expr->function->body);
    case OP_LET: note_if_computed(lowerer, expr->variable, x[0]); return is_computed(lowerer, x[1]);
    case OP_INDEX: return !x[0]->constant && is_computed(lowerer, x[0]);
    case OP_TABULATE:
    case OP_FOLD: return is_computed(lowerer, x[expr->count - 1]);
    case OP_PRE:
    case OP_NEGATE:
    case OP_ABS:
    case OP_MIN:
    case OP_MAX: return is_computed(lowerer, x[0]) || is_computed(lowerer, x[expr->count - 1]);
    default: return expr->type->kind == TYPE_REAL && op_rounds(expr->op);
    }
}

void note_if_computed(const Lowerer *lowerer, const Variable *local, const Expr *value)
{
    if (is_computed(lowerer, value))
        map_put_pair(lowerer->arena, &lowerer->whole->locals, local, WAS_COMPUTED, value);
}

bool takes_exact_constants(const Lowerer *lowerer, const Expr *parent)
{
    if (!lowerer->whole->on_doubles || lowerer->arithmetic != ARITHMETIC_AS_WRITTEN)
        return false;
    if (op_is_comparison(parent->op))
        return is_computed(lowerer, parent->operands[0]) || is_computed(lowerer, parent->operands[1]);
    const bool passes_on = parent->op == OP_NEGATE || (parent->op >= OP_ABS && parent->op <= OP_MAX);
    return op_rounds(parent->op) || (passes_on && lowerer->exact_constants);
}

const Expr *constant_as_stored(const Lowerer *lowerer, const Expr *constant)
{
    Arena *arena = lowerer->arena;
    if (!lowerer->whole->on_doubles || !constant || !constant->type->has_real)
        return constant;
    Expr *stored = arena_copy(arena, constant, sizeof *constant);
    const Expr **operands = arena_copy(arena, constant->operands, constant->count * sizeof(Expr *));
    for (size_t i = 0; i < constant->count; i++)
        operands[i] = constant_as_stored(lowerer, operands[i]);
    stored->operands = operands;
    stored->value = constant->value ? rational_of_double(arena, rational_to_double(constant->value)) : NULL;
    return stored;
}

const Type *type_as_stored(const Lowerer *lowerer, const Type *type)
{
    Arena *arena = lowerer->arena;
    if (!lowerer->whole->on_doubles || !type->has_real || !type->has_range)
        return type;
    if (type->kind == TYPE_REAL)
        return type_ranged(arena, type, rational_of_double(arena, type->nearest_low),
                           rational_of_double(arena, type->nearest_high));
    if (type->kind == TYPE_ARRAY)
        return type_array(arena, type_as_stored(lowerer, type->element), type->length);
    Type *record = NEW(arena, Type);
    *record = (Type){.kind = TYPE_RECORD, .name = type->name};
    EACH (i, type->fields)
        type_add_field(arena, record, type->fields.at[i].name,
                       type_as_stored(lowerer, type->fields.at[i].type));
    return record;
}

const Code *real_number(Arena *arena, double value)
{
    return code_constant(arena, &type_real, rational_of_double(arena, value));
}

const Code *at_most(Arena *arena, const Code *value, const Code *bound)
{
    return code_binary(arena, OP_AND, code_binary(arena, OP_LE, value, bound),
                       code_binary(arena, OP_LE, code_unary(arena, OP_NEGATE, bound), value));
}

static bool is_power_of_two(const Code *code)
{
    int exponent = 0;
    return code->op == OP_CONSTANT && frexp(fabs(code->nearest), &exponent) == 0.5;
}

/* Adding 0, and multiplying by 0 or 1, change nothing; doubling can only overflow. */
static bool is_always_exact(const Code *code, bool and_finite)
{
    for (size_t i = 0; code->op >= OP_ADD && code->op <= OP_DIVIDE && i < 2; i++) {
        const double size = fabs(code->operands[i]->nearest);
        const bool scales =
            code->op == OP_MULTIPLY && is_power_of_two(code->operands[i]) && size >= 1 && !and_finite;
        const bool is_neutral = size == 1 && (code->op == OP_MULTIPLY || (code->op == OP_DIVIDE && i == 1));
        if (code->operands[i]->op == OP_CONSTANT && (size == 0 || scales || is_neutral))
            return true;
    }
    return false;
}

/* Its operands are doubles, and so finite: anything else has broken an earlier obligation. */
static void check_overflow(const Lowerer *lowerer, const Expr *expr, const Code *exact)
{
    Arena *arena = lowerer->arena;
    const Code *largest = real_number(arena, DBL_MAX);
    /* Halfway from the largest double to infinity is at 2^970. */
    const Code *still_finite = code_binary(
        arena, OP_ADD, largest, real_number(arena, nextafter(ldexp(1, DBL_MAX_EXP - DBL_MANT_DIG - 1), 0)));
    const Code *finite = code_binary(arena, OP_AND, at_most(arena, exact->operands[0], largest),
                                     at_most(arena, exact->operands[exact->count - 1], largest));
    /* The C library's error could carry a result that just fits beyond the largest double. */
    const Code *fits =
        at_most(arena, exact, op_is_approximated(exact->op) ? real_number(arena, DBL_MAX / 2) : still_finite);
    add_check(lowerer, check_at(lowerer, expr, CHECK_OVERFLOW, "overflow", "the result fits in a double"),
              code_binary(arena, OP_OR, code_unary(arena, OP_NOT, finite), fits), CBSA_CAUSE_OVERFLOW);
}

/* That changes only the exponent, and so is exact unless it underflows. */
static bool scales_by_power_of_two(const Code *code)
{
    return (code->op == OP_MULTIPLY && is_power_of_two(code->operands[0])) ||
           ((code->op == OP_MULTIPLY || code->op == OP_DIVIDE) && is_power_of_two(code->operands[1]));
}

/* For a result of this `size`, with the error counted away from 0. Underflow goes no further than to 0. */
static const Code *bounds_error(Arena *arena, const Code *exact, const Code *size, const Code *error)
{
    const Op op = exact->op;
    const Code *tiny = real_number(arena, ldexp(1, UNDERFLOW_EXPONENT));
    const Code *zero = real_number(arena, 0);
    const double relative = op_is_approximated(op) ? 4 * DBL_EPSILON : DBL_EPSILON / 2;
    const bool underflows = op != OP_ADD && op != OP_SUBTRACT && op != OP_SQRT && op != OP_TO_REAL;
    const Code *bound =
        code_binary(arena, OP_ADD, code_binary(arena, OP_MULTIPLY, real_number(arena, relative), size),
                    underflows ? tiny : zero);
    if (scales_by_power_of_two(exact))
        bound = code_if(arena, code_binary(arena, OP_LT, size, tiny), tiny, zero);
    if (op == OP_TO_REAL)
        bound = code_if(arena, code_binary(arena, OP_LE, size, real_number(arena, ldexp(1, DBL_MANT_DIG))),
                        zero, bound);
    const Code *const limits[] = {code_binary(arena, OP_LE, error, bound),
                                  code_binary(arena, OP_LE, code_unary(arena, OP_NEGATE, bound), error),
                                  code_binary(arena, OP_LE, zero, code_binary(arena, OP_ADD, size, error))};
    return code_binary(arena, OP_OR, code_binary(arena, OP_LT, size, zero),
                       code_combine(arena, OP_AND, limits, underflows ? 3 : 2));
}

/* A function's constant arguments give operations whose rounded result is known. That keeps products linear.
 */
static const Code *on_constants(Arena *arena, const Code *code)
{
    const Code *a = code->operands[0];
    const Code *b = code->operands[code->count - 1];
    const Rational exact = a->op == OP_CONSTANT && b->op == OP_CONSTANT
                               ? op_evaluate(arena, code->op, a->value, b->value)
                               : NULL;
    return exact && isfinite(rational_to_double(exact)) ? real_number(arena, rational_to_double(exact))
                                                        : NULL;
}

const Check *rounding_check(const Lowerer *lowerer, const Expr *expr)
{
    return check_at(lowerer, expr, CHECK_ROUNDING, "rounding", "the rounding error is within its bound");
}

static const Code *rounded_result(const Lowerer *lowerer, const Expr *expr, const Code *exact)
{
    Arena *arena = lowerer->arena;
    const Code *known = on_constants(arena, exact);
    if (known || !op_rounds(expr->op))
        return known ? known : exact;
    const Code *value = settle(lowerer, exact);
    Code unchecked = *exact;
    unchecked.check = NULL;
    const bool can_overflow = exact->op == OP_EXP || (exact->count == 2 && exact->op != OP_ATAN2);
    if (lowerer->arithmetic == ARITHMETIC_ROUNDED && can_overflow && !is_always_exact(exact, true))
        check_overflow(lowerer, expr, code_make(arena, unchecked));
    if (is_always_exact(exact, false))
        return value;
    const Code *error = new_local(lowerer, "error", &type_real);
    Call call = {.kind = CALL_ROUNDING,
                 .name = "rounding",
                 .at = expr->at,
                 .is_nearest = !op_is_approximated(expr->op)};
    PUSH(arena, call.reads, ((Port){"exact", value->cell, false}));
    PUSH(arena, call.writes, ((Port){"error", error->cell, false}));
    const Code *succeeded = NULL;
    add_call(lowerer, call, &succeeded);
    add_check(lowerer, rounding_check(lowerer, expr),
              code_binary(arena, OP_AND, bounds_error(arena, exact, value, error),
                          bounds_error(arena, exact, code_unary(arena, OP_NEGATE, value),
                                       code_unary(arena, OP_NEGATE, error))),
              CBSA_CAUSE_FALSE);
    const Code *rounded = code_binary(arena, OP_ADD, value, error);
    if (expr->op != OP_TANH)
        return rounded;
    /* As cbsa_tanh does. */
    return code_binary(arena, OP_MAX, code_binary(arena, OP_MIN, rounded, real_number(arena, 1)),
                       real_number(arena, -1));
}

const Code *with_rounding_error(const Lowerer *lowerer, const Expr *expr, const Code *exact)
{
    if (lowerer->arithmetic == ARITHMETIC_AS_WRITTEN || expr->type->kind != TYPE_REAL)
        return exact;
    const Code *rounded = rounded_result(lowerer, expr, exact);
    bound_error_of_sum(lowerer, expr, exact, rounded);
    return rounded;
}
