/* With every variable in a range, the error of an expression has a bound that is known here. A comparison
   that holds by more than the errors of its two sides is beyond doubt.

   Each operation is allowed two units in the last place. Outward rounding in the runtime takes one and a
   half, so the test never passes where the bounds would doubt, and changes no decision. */
#include "rounding/error_margin.h"

#include "base/text.h"
#include "core/code.h"
#include "rounding/risks.h"

#include <float.h>
#include <math.h>

enum { MOST_STEPS = 2000, MOST_RANGE_TESTS = 16 };

#define ROUNDING (2 * DBL_EPSILON)
#define LARGEST 1e150
/* Of a margin that rests on a guessed range. A wider one would seldom be met. */
#define WIDEST_GUESSED_MARGIN 1e-3

typedef struct Analyst {
    Arena *arena;
    const Risks *risks;
    Known known;
    int64_t guessed_limit; /* on the size of a variable that has no range */
    Codes range_tests;
    Map tested;
    size_t steps_left;
    double widest_margin;
    bool has_guessed, failed;
} Analyst;

/* The double lies in [low, high], and the exact value and its bounds lie within `error` of the double. */
typedef struct Estimate {
    double low, high, error;
    bool computed; /* or else it is compared as it stands */
} Estimate;

static Estimate estimate(Analyst *analyst, const Code *code);
static const Code *surely(Analyst *analyst, const Code *condition, bool truth);

static double size_of(Estimate a)
{
    return fmax(fabs(a.low), fabs(a.high));
}

static Estimate give_up(Analyst *analyst)
{
    analyst->failed = true;
    return (Estimate){0};
}

static Estimate of_constant(const Code *code)
{
    const bool is_exact = rational_is_double(code->value);
    return (Estimate){code->nearest, code->nearest, is_exact ? 0 : ROUNDING * fabs(code->nearest) + DBL_MIN,
                      code->computed && !is_exact};
}

static void test_range(Analyst *analyst, const Code *place, size_t leaf, const Type *range)
{
    if (map_get_pair(&analyst->tested, place_cell(place), leaf))
        return;
    map_put_pair(analyst->arena, &analyst->tested, place_cell(place), leaf, place);
    PUSH(analyst->arena, analyst->range_tests, code_within(analyst->arena, place, range));
    analyst->failed |= analyst->range_tests.count > MOST_RANGE_TESTS;
}

static Estimate of_place(Analyst *analyst, const Code *place)
{
    Arena *arena = analyst->arena;
    size_t leaf = 0;
    if (place->has_checks || !place_is_fixed(place, &leaf) || risks_in(analyst->risks, place_cell(place)) ||
        place_cell(place)->kind == CELL_TABLE)
        return give_up(analyst);
    const Type *monitored = known_range(analyst->known, place_cell(place));
    const Type *range = monitored ? type_leaf(monitored, leaf) : NULL;
    if (!range || !range->low) {
        range = type_leaf(place_cell(place)->type, leaf);
        analyst->has_guessed |= !range->low;
        if (!range->low)
            range = type_ranged(arena, range, rational_of(arena, -analyst->guessed_limit),
                                rational_of(arena, analyst->guessed_limit));
        test_range(analyst, place, leaf, range);
    }
    return (Estimate){.low = rational_to_double(range->low), .high = rational_to_double(range->high)};
}

typedef struct Binding {
    Cells parameters;
    const Code *const *arguments;
} Binding;

static const Code *argument_for(const void *context, const Cell *cell)
{
    const Binding *binding = context;
    EACH (i, binding->parameters)
        if (binding->parameters.at[i] == cell)
            return binding->arguments[i];
    return NULL;
}

/* The test may evaluate what the plain condition skipped, so nothing in it may report: not a function's
   ranges, nor an argument that it does not use. A constant truth value would fold away operands that the
   bounds read. */
static const Code *body_of(Analyst *analyst, const Code *call)
{
    const Procedure *procedure = call->procedure;
    for (size_t i = 0; i < call->count; i++) {
        const Code *argument = call->operands[i];
        if (argument->has_checks && argument->type->kind == TYPE_REAL)
            estimate(analyst, argument);
        else if (argument->has_checks || (argument->op == OP_CONSTANT && argument->type->kind == TYPE_BOOL))
            analyst->failed = true;
    }
    analyst->failed |= procedure->before.count + procedure->after.count > 0 ||
                       !code_fits(procedure->value, &analyst->steps_left);
    return analyst->failed ? call
                           : code_substitute(analyst->arena, procedure->value, argument_for,
                                             &(Binding){procedure->parameters, call->operands});
}

static Estimate rounded(double low, double high, double error)
{
    Estimate result = {low, high, error, true};
    result.error += ROUNDING * (size_of(result) + error) + DBL_MIN;
    return result;
}

/* Rounding is monotonic, so the extremes of the doubles are the doubles of the extremes. */
static Estimate at_corners(const double corners[4], double error)
{
    return rounded(fmin(fmin(corners[0], corners[1]), fmin(corners[2], corners[3])),
                   fmax(fmax(corners[0], corners[1]), fmax(corners[2], corners[3])), error);
}

static Estimate of_quotient(Analyst *analyst, Estimate a, Estimate b)
{
    const double least = b.low > 0 ? b.low : -b.high;
    if (least <= 2 * b.error + 1 / LARGEST)
        return give_up(analyst);
    return at_corners((double[]){a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high},
                      (a.error + size_of(a) / least * b.error) / (least - b.error));
}

/* The runtime widens the whole result where one operand is a constant that is no double. */
static Estimate either(Estimate a, Estimate b, double low, double high)
{
    Estimate result = {low, high, fmax(a.error, b.error), a.computed || b.computed};
    result.error = result.error > 0 ? fmax(result.error, ROUNDING * size_of(result)) : 0;
    return result;
}

static Estimate of_operation(Analyst *analyst, Op op, Estimate a, Estimate b)
{
    switch (op) {
    case OP_NEGATE: return either(a, a, -a.high, -a.low);
    case OP_ABS: return either(a, a, fmax(0, fmax(a.low, -a.high)), size_of(a));
    case OP_MIN: return either(a, b, fmin(a.low, b.low), fmin(a.high, b.high));
    case OP_MAX: return either(a, b, fmax(a.low, b.low), fmax(a.high, b.high));
    case OP_ADD: return rounded(a.low + b.low, a.high + b.high, a.error + b.error);
    case OP_SUBTRACT: return rounded(a.low - b.high, a.high - b.low, a.error + b.error);
    case OP_MULTIPLY:
        return at_corners((double[]){a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high},
                          size_of(a) * b.error + size_of(b) * a.error + a.error * b.error);
    case OP_DIVIDE: return of_quotient(analyst, a, b);
    /* The runtime's bounds reach twice the argument's width from its lower end, and twice libm's error. */
    case OP_SIN:
    case OP_COS: return rounded(-1, 1, 6 * a.error + 16 * DBL_EPSILON);
    default: return give_up(analyst);
    }
}

/* Where a condition needs no margin either way, the doubles take the side that the exact values do. */
static bool is_exact(Analyst *analyst, const Code *condition)
{
    const double before = analyst->widest_margin;
    analyst->widest_margin = 0;
    surely(analyst, condition, true);
    const bool exact = analyst->widest_margin == 0;
    analyst->widest_margin = before;
    return exact;
}

static Estimate estimate_unchecked(Analyst *analyst, const Code *code)
{
    const Code *const *x = code->operands;
    if (code->op == OP_CONSTANT)
        return of_constant(code);
    if (code_is_place(code))
        return of_place(analyst, code);
    if (code->op == OP_CALL)
        return estimate(analyst, body_of(analyst, code));
    if (code->op == OP_TO_REAL) {
        const Estimate whole = of_place(analyst, x[0]);
        return rounded(whole.low, whole.high, 0);
    }
    if (code->op == OP_IF && !is_exact(analyst, x[0]))
        return give_up(analyst);
    const size_t first = code->op == OP_IF ? 1 : 0;
    const Estimate a = estimate(analyst, x[first]);
    const Estimate b = code->count > 1 ? estimate(analyst, x[first + 1]) : a;
    return code->op == OP_IF ? either(a, b, fmin(a.low, b.low), fmax(a.high, b.high))
                             : of_operation(analyst, code->op, a, b);
}

static bool may_go_on(Analyst *analyst)
{
    analyst->failed |= analyst->steps_left == 0;
    analyst->steps_left -= analyst->steps_left > 0;
    return !analyst->failed;
}

static Estimate estimate(Analyst *analyst, const Code *code)
{
    if (!may_go_on(analyst))
        return give_up(analyst);
    const Estimate result = estimate_unchecked(analyst, code);
    return size_of(result) < LARGEST && result.error < LARGEST ? result : give_up(analyst);
}

/* A round number above twice `error`, which covers the rounding of this file's own sums. */
static const Code *margin_for(Analyst *analyst, double error)
{
    const int exponent = (int)ceil(log10(2 * error + DBL_MIN));
    const Rational margin =
        rational_parse_decimal(analyst->arena, arena_format(analyst->arena, "1e%d", exponent));
    analyst->widest_margin = fmax(analyst->widest_margin, rational_to_double(margin));
    return code_constant(analyst->arena, &type_real, margin);
}

static const Code *as_it_stands(Arena *arena, const Code *condition, bool truth)
{
    return truth ? condition : code_unary(arena, OP_NOT, condition);
}

static const Code *surely_compares(Analyst *analyst, const Code *comparison, bool truth)
{
    Arena *arena = analyst->arena;
    const Op op = comparison->op;
    const Code *const *x = comparison->operands;
    const Estimate left = estimate(analyst, x[0]);
    const Estimate right = estimate(analyst, x[1]);
    if (analyst->failed || !(left.computed || right.computed))
        return as_it_stands(arena, comparison, truth);
    const Code *margin = margin_for(analyst, left.error + right.error);
    const bool is_equality = op == OP_EQ || op == OP_NE;
    if (is_equality && (op == OP_EQ) == truth)
        return code_number(arena, &type_bool, false);
    const size_t greater = (op == OP_LT || op == OP_LE) == truth ? 1 : 0;
    const Code *gap = code_binary(arena, OP_SUBTRACT, x[greater], x[1 - greater]);
    return code_binary(arena, OP_GT, is_equality ? code_unary(arena, OP_ABS, gap) : gap, margin);
}

static const Code *surely(Analyst *analyst, const Code *condition, bool truth)
{
    Arena *arena = analyst->arena;
    const Code *const *x = condition->operands;
    if (!may_go_on(analyst))
        return condition;
    if (op_is_comparison(condition->op) && x[0]->type->kind == TYPE_REAL)
        return surely_compares(analyst, condition, truth);
    if (condition->op == OP_NOT)
        return surely(analyst, x[0], !truth);
    if (condition->op == OP_CALL)
        return surely(analyst, body_of(analyst, condition), truth);
    if (condition->op == OP_AND || condition->op == OP_OR) {
        const Code *first = surely(analyst, x[0], truth);
        return code_binary(arena, (condition->op == OP_AND) == truth ? OP_AND : OP_OR, first,
                           surely(analyst, x[1], truth));
    }
    analyst->failed |=
        !code_fits(condition, &analyst->steps_left) || risks_of(analyst->risks, condition) != 0;
    return as_it_stands(arena, condition, truth);
}

const Code *is_plainly(const Risks *risks, Known known, const Code *condition, bool found)
{
    Arena *arena = risks->arena;
    static const int64_t guessed_limits[] = {1000000, 1000};
    for (size_t i = 0; i < COUNT_OF(guessed_limits); i++) {
        Analyst analyst = {.arena = arena,
                           .risks = risks,
                           .known = known,
                           .guessed_limit = guessed_limits[i],
                           .steps_left = MOST_STEPS};
        const Code *holds = surely(&analyst, condition, found);
        if (analyst.failed || code_is(holds, false) || holds->depth > 2 * DEEPEST_CODE ||
            !code_fits(holds, &(size_t){MOST_STEPS}))
            return NULL;
        if (analyst.has_guessed && analyst.widest_margin > WIDEST_GUESSED_MARGIN)
            continue;
        const Code *test = code_calm(arena);
        EACH (j, analyst.range_tests)
            test = code_binary(arena, OP_AND, test, analyst.range_tests.at[j]);
        return code_binary(arena, OP_AND, test, holds);
    }
    return NULL;
}
