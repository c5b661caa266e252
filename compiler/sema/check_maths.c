/* The built-in functions that give way to a spec's own function of the same name. */
#include "sema/loops.h"

enum { LARGEST_PRODUCT_POWER = 1024 };

static const Expr *check_on_reals(Checker *checker, const AstExpr *ast, Op op, const Expr **arguments)
{
    bool sound = true;
    EACH (i, ast->operands)
        sound = (arguments[i] = expect_type(checker, arguments[i], ast->operands.at[i]->at, &type_real,
                                            operand_of(checker->arena, ast))) &&
                sound;
    const Expr shape = {.op = op,
                        .type = &type_real,
                        .at = ast->name.at,
                        .operands = arguments,
                        .count = ast->operands.count};
    return sound ? expr_make(checker->arena, shape) : NULL;
}

static const Expr *number_like(const Formula *formula, const Expr *model, int64_t value)
{
    Arena *arena = formula->checker->arena;
    return expr_constant(arena, model->type, rational_of(arena, value), formula->at);
}

static bool is_above(const Expr *a, size_t a_leaf, const Expr *b, size_t b_leaf)
{
    return mpq_cmp(expr_leaf(a, a_leaf), expr_leaf(b, b_leaf)) > 0;
}

static const Expr *check_clamp(Checker *checker, const AstExpr *ast, const Expr **x)
{
    if (!agree_on_numbers(checker, ast, x, false))
        return NULL;
    for (size_t i = 1; i < 3; i++)
        if (!type_is_scalar(x[i]->type) && !type_matches(x[i]->type, x[0]->type))
            return report_shapes(checker, ast, x,
                                 "each limit must be a number, or have the shape of the value");
    for (size_t leaf = 0; x[1]->constant && x[2]->constant && leaf < x[0]->type->leaves; leaf++) {
        if (is_above(x[1], leaf, x[2], leaf)) {
            ERROR(checker, ast->operands.at[1]->at, "the lower limit of 'clamp' is above its upper limit");
            return NULL;
        }
    }
    Formula formula = {.checker = checker, .at = ast->name.at};
    if (type_is_scalar(x[0]->type))
        return apply(&formula, OP_MIN, apply(&formula, OP_MAX, x[0], x[1]), x[2]);
    for (size_t i = 0; i < 3; i++)
        x[i] = shared(&formula, x[i]);
    const Expr *raised = shared(&formula, each_number(&formula, OP_MAX, x[0], x[1]));
    return finished(&formula, each_number(&formula, OP_MIN, raised, x[2]));
}

static const Expr *check_sign(Checker *checker, const AstExpr *ast, const Expr **arguments)
{
    if (!expect_number(checker, arguments[0], ast->operands.at[0]->at, operand_of(checker->arena, ast)))
        return NULL;
    Formula formula = {.checker = checker, .at = ast->name.at};
    const Expr *x = shared(&formula, arguments[0]);
    const Expr *zero = number_like(&formula, x, 0);
    const Expr *otherwise =
        choose(&formula, apply(&formula, OP_LT, x, zero), number_like(&formula, x, -1), zero);
    return finished(
        &formula, choose(&formula, apply(&formula, OP_GT, x, zero), number_like(&formula, x, 1), otherwise));
}

/* By squaring. `base` is shared. */
static const Expr *power_of(Formula *formula, const Expr *base, int64_t exponent)
{
    if (exponent <= 1)
        return exponent == 1 ? base : number_like(formula, base, 1);
    const Expr *half = shared(formula, power_of(formula, base, exponent / 2));
    const Expr *square = apply(formula, OP_MULTIPLY, half, half);
    return exponent % 2 == 0 ? square : apply(formula, OP_MULTIPLY, square, base);
}

static const Expr *check_pow(Checker *checker, const AstExpr *ast, const Expr **arguments)
{
    int64_t n = 0;
    const Expr *base = arguments[0];
    const Expr *exponent = arguments[1];
    if (!type_is_number(base->type) || !type_is_number(exponent->type) || !exponent->constant ||
        !rational_is_whole(exponent->value) || !rational_to_int64(exponent->value, &n) ||
        n > LARGEST_PRODUCT_POWER || n < -LARGEST_PRODUCT_POWER)
        return check_on_reals(checker, ast, OP_POW, arguments);
    if ((n < 0 || exponent->type->has_real) && !(base = expect_reals(checker, ast, 0, base)))
        return NULL;
    Formula formula = {.checker = checker, .at = ast->name.at};
    const Expr *power = power_of(&formula, shared(&formula, base), n < 0 ? -n : n);
    return finished(&formula,
                    n < 0 ? apply(&formula, OP_DIVIDE, number_like(&formula, base, 1), power) : power);
}

/* Of `interpolate`. All are shared. */
typedef struct Curve {
    const Expr *x, *points, *values;
    const Expr *inverse_gaps;
    Exprs path; /* counters into each value, where the values are arrays */
} Curve;

static const Expr *value_at(const Formula *formula, const Curve *curve, const Expr *point)
{
    const Expr *value = apply(formula, OP_INDEX, curve->values, point);
    EACH (i, curve->path)
        value = apply(formula, OP_INDEX, value, curve->path.at[i]);
    return value;
}

/* The last segment that starts below x gives the value. Comparing a difference with 0 keeps a decision exact
   at a point that is no double. A NaN fails both comparisons, and so is passed on. */
static const Expr *along(const Formula *formula, Curve *curve)
{
    Arena *arena = formula->checker->arena;
    const Expr *start = value_at(formula, curve, whole_constant(arena, 0, formula->at));
    if (start->type->kind == TYPE_ARRAY) {
        const Expr *j = positions_of(formula, "j", start);
        PUSH(arena, curve->path, j);
        return tabulate(formula, j, along(formula, curve));
    }
    const Expr *k = positions_of(formula, "segment", curve->inverse_gaps);
    const Expr *next = apply(formula, OP_ADD, k, whole_constant(arena, 1, formula->at));
    const Expr *past_start =
        apply(formula, OP_SUBTRACT, curve->x, apply(formula, OP_INDEX, curve->points, k));
    const Expr *past_end =
        apply(formula, OP_SUBTRACT, curve->x, apply(formula, OP_INDEX, curve->points, next));
    const Expr *low = value_at(formula, curve, k);
    const Expr *high = value_at(formula, curve, next);
    const Expr *share =
        apply(formula, OP_MULTIPLY, past_start, apply(formula, OP_INDEX, curve->inverse_gaps, k));
    const Expr *between = apply(formula, OP_ADD, low,
                                apply(formula, OP_MULTIPLY, share, apply(formula, OP_SUBTRACT, high, low)));
    const Expr *zero = number_like(formula, curve->x, 0);
    const Expr *so_far = new_name(formula, "interpolated", &type_real);
    return fold(formula, k, so_far, start,
                choose(formula, apply(formula, OP_LE, past_start, zero), so_far,
                       choose(formula, apply(formula, OP_GE, past_end, zero), high, between)));
}

static const Expr *inverse_gaps_of(const Formula *formula, const Expr *points)
{
    Arena *arena = formula->checker->arena;
    const Expr *k = new_counter(arena, (Name){"k", formula->at}, 0, points->type->length - 1);
    const Expr *next = apply(formula, OP_ADD, k, whole_constant(arena, 1, formula->at));
    const Expr *gap = apply(formula, OP_SUBTRACT, apply(formula, OP_INDEX, points, next),
                            apply(formula, OP_INDEX, points, k));
    return finished(formula,
                    tabulate(formula, k, apply(formula, OP_DIVIDE, number_like(formula, gap, 1), gap)));
}

static const Expr *check_interpolate(Checker *checker, const AstExpr *ast, const Expr **x)
{
    if (!agree_on_numbers(checker, ast, x, true))
        return NULL;
    const size_t count = x[1]->type->length;
    if (x[0]->type->depth != 0 || x[1]->type->depth != 1 || count < 2 || x[2]->type->length != count)
        return report_shapes(checker, ast, x,
                             "it takes a number, two or more points, and a value for each point");
    bool rises = x[1]->constant;
    for (size_t i = 1; rises && i < count; i++)
        rises = is_above(x[1], i, x[1], i - 1);
    if (!rises) {
        ERROR(checker, ast->operands.at[1]->at,
              "the points of 'interpolate' must be exact constants, each above the last");
        return NULL;
    }
    Formula formula = {.checker = checker, .at = ast->name.at};
    Curve curve = {.points = x[1], .inverse_gaps = inverse_gaps_of(&formula, x[1])};
    curve.x = shared(&formula, x[0]);
    curve.values = shared(&formula, x[2]);
    return finished(&formula, along(&formula, &curve));
}

static const MathsFunction functions[] = {
    {"exp", 1, .op = OP_EXP},
    {"log", 1, .op = OP_LOG},
    {"tan", 1, .op = OP_TAN},
    {"atan", 1, .op = OP_ATAN},
    {"atan2", 2, .op = OP_ATAN2},
    {"tanh", 1, .op = OP_TANH},
    {"pow", 2, .check = check_pow},
    {"clamp", 3, .check = check_clamp},
    {"sign", 1, .check = check_sign},
    {"interpolate", 3, .check = check_interpolate},
    {"dot", 2, .check = check_dot},
    {"norm", 1, .check = check_norm},
    {"transpose", 1, .check = check_transpose},
};

const MathsFunction *find_maths_function(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(functions); i++)
        if (same(functions[i].name, name))
            return &functions[i];
    return NULL;
}

void suggest_maths_functions(Suggestion *near)
{
    for (size_t i = 0; i < COUNT_OF(functions); i++)
        suggest(near, functions[i].name);
}

const Expr *check_maths(Checker *checker, const AstExpr *ast, const MathsFunction *function,
                        const Expr **arguments)
{
    return function->check ? function->check(checker, ast, arguments)
                           : check_on_reals(checker, ast, function->op, arguments);
}
