/* Eliminates variables from a cube: reals as Fourier and Motzkin do, integers as Cooper does. Where that
   would split into cases, only the case of the solver's solution is taken. */
#include "logic/linear.h"
#include "regions/cube.h"

typedef struct Projector {
    TermStore *store;
    Arena *arena;
    Solver *solved;
    Terms kept, doomed; /* a doomed leaf is a variable, or a quotient or floor that depends on one */
    Constraints constraints;
} Projector;

/* The constraints on one leaf. */
typedef struct Bounds {
    Constraints lower, upper, equations, multiples;
} Bounds;

static Linear purify_sum(Projector *projector, Linear sum);

static Rational number(const Projector *projector, int64_t value)
{
    return rational_of(projector->arena, value);
}

static void add(Projector *projector, Constraint constraint)
{
    if (constraint.sum.summands.count > 0)
        PUSH(projector->arena, projector->constraints, constraint_reduce(projector->arena, constraint));
}

static bool is_kept(const Projector *projector, const Term *term)
{
    const Terms variables = variables_of(projector->store, term);
    EACH (i, variables)
        if (!terms_contain(projector->kept, variables.at[i]))
            return false;
    return true;
}

/* What a quotient or a floor leaves of its first operand. */
static Linear remainder_of(Projector *projector, const Term *leaf)
{
    Arena *arena = projector->arena;
    const Rational divisor = leaf->op == OP_DIV ? leaf->operands[1]->value : number(projector, 1);
    return linear_add(arena, purify_sum(projector, linear_of(arena, leaf->operands[0])),
                      op_evaluate(arena, OP_NEGATE, divisor, NULL), linear_of(arena, leaf));
}

static void doom(Projector *projector, const Term *leaf)
{
    Arena *arena = projector->arena;
    if (terms_contain(projector->doomed, leaf))
        return;
    PUSH(arena, projector->doomed, leaf);
    if (leaf->op == OP_VARIABLE)
        return;
    const Linear rest = remainder_of(projector, leaf);
    const Rational limit = leaf->op == OP_DIV ? op_evaluate(arena, OP_ABS, leaf->operands[1]->value, NULL)
                                              : number(projector, 1);
    add(projector, (Constraint){linear_scale(arena, number(projector, -1), rest), AT_MOST_ZERO, NULL});
    add(projector, (Constraint){linear_add(arena, rest, number(projector, -1), linear_constant(limit)),
                                BELOW_ZERO, NULL});
}

/* Leaves no doomed variable hidden in a leaf that is not itself doomed. */
static Linear purify_sum(Projector *projector, Linear sum)
{
    Linear pure = linear_constant(sum.constant);
    EACH (i, sum.summands) {
        const Term *leaf = sum.summands.at[i].leaf;
        Linear part = linear_of(projector->arena, leaf);
        if (!is_kept(projector, leaf)) {
            if (leaf->op == OP_MOD) {
                leaf = term_apply(projector->store, OP_DIV, leaf->operands[0], leaf->operands[1]);
                part = remainder_of(projector, leaf);
            }
            doom(projector, leaf);
        }
        pure = linear_add(projector->arena, pure, sum.summands.at[i].factor, part);
    }
    return pure;
}

static Rational value_of(const Projector *projector, Linear sum)
{
    return solver_value(projector->solved, linear_term(projector->store, sum, SORT_REAL))->value;
}

/* Takes the constraints on `leaf` out of the projector. */
static Bounds take_bounds(Projector *projector, const Term *leaf)
{
    Bounds bounds = {0};
    Constraints others = {0};
    EACH (i, projector->constraints) {
        const Constraint constraint = projector->constraints.at[i];
        const Rational factor = linear_factor(constraint.sum, leaf);
        Constraints *group = !factor                              ? &others
                             : constraint.relation == IS_ZERO     ? &bounds.equations
                             : constraint.relation == IS_MULTIPLE ? &bounds.multiples
                             : mpq_sgn(factor) < 0                ? &bounds.lower
                                                                  : &bounds.upper;
        PUSH(projector->arena, *group, constraint);
    }
    projector->constraints = others;
    return bounds;
}

/* `sum` plus the multiple of `other` that cancels `leaf`. */
static Linear cancel(Arena *arena, Linear sum, Linear other, const Term *leaf)
{
    const Rational ratio =
        op_evaluate(arena, OP_DIVIDE, linear_factor(sum, leaf), linear_factor(other, leaf));
    return linear_add(arena, sum, op_evaluate(arena, OP_NEGATE, ratio, NULL), other);
}

static Rational weight(Arena *arena, Linear sum, const Term *leaf)
{
    return op_evaluate(arena, OP_ABS, linear_factor(sum, leaf), NULL);
}

static void substitute(Projector *projector, Bounds bounds, const Term *leaf, Linear zero)
{
    Arena *arena = projector->arena;
    const Constraints groups[] = {bounds.lower, bounds.upper, bounds.equations, bounds.multiples};
    for (size_t g = 0; g < COUNT_OF(groups); g++) {
        EACH (i, groups[g]) {
            Constraint constraint = groups[g].at[i];
            constraint.sum = cancel(arena, constraint.sum, zero, leaf);
            add(projector, constraint);
        }
    }
    if (leaf->sort == SORT_INT)
        add(projector, (Constraint){cancel(arena, zero, linear_of(arena, leaf), leaf), IS_MULTIPLE,
                                    weight(arena, zero, leaf)});
}

/* The bound that the solution is nearest to. */
static Constraint nearest(const Projector *projector, Constraints side, const Term *leaf)
{
    Arena *arena = projector->arena;
    size_t best = 0;
    Rational most = NULL;
    EACH (i, side) {
        const Rational gap = op_evaluate(arena, OP_DIVIDE, value_of(projector, side.at[i].sum),
                                         weight(arena, side.at[i].sum, leaf));
        const int order = most ? mpq_cmp(gap, most) : 1;
        if (order > 0 || (order == 0 && side.at[i].relation == BELOW_ZERO)) {
            best = i;
            most = gap;
        }
    }
    return side.at[best];
}

static void oppose(Projector *projector, Constraint bound, Constraints far, const Term *leaf)
{
    EACH (i, far) {
        const bool strict = bound.relation == BELOW_ZERO || far.at[i].relation == BELOW_ZERO;
        add(projector, (Constraint){cancel(projector->arena, far.at[i].sum, bound.sum, leaf),
                                    strict ? BELOW_ZERO : AT_MOST_ZERO, NULL});
    }
}

static void cast_shadow(Projector *projector, Constraints near, Constraints far, const Term *leaf)
{
    enum { MOST_PAIRS = 12 };
    if (near.count * far.count <= MOST_PAIRS || far.count == 1) {
        EACH (i, near)
            oppose(projector, near.at[i], far, leaf);
        return;
    }
    const Constraint bound = nearest(projector, near, leaf);
    oppose(projector, bound, far, leaf);
    EACH (i, near) {
        const bool strict = near.at[i].relation == BELOW_ZERO && bound.relation != BELOW_ZERO;
        add(projector, (Constraint){cancel(projector->arena, near.at[i].sum, bound.sum, leaf),
                                    strict ? BELOW_ZERO : AT_MOST_ZERO, NULL});
    }
}

static bool has_unit_factors(Arena *arena, Constraints side, const Term *leaf)
{
    EACH (i, side)
        if (mpq_cmp_ui(weight(arena, side.at[i].sum, leaf), 1, 1) != 0)
            return false;
    return true;
}

/* Puts an integer at the least value that its bounds allow and that has the solution's remainders. */
static void fix_remainder(Projector *projector, Bounds bounds, const Term *leaf)
{
    Arena *arena = projector->arena;
    Linear sum = linear_of(arena, leaf);
    if (bounds.lower.count > 0 && bounds.upper.count > 0)
        sum = linear_scale(arena, number(projector, -1), nearest(projector, bounds.lower, leaf).sum);
    else
        bounds.lower.count = bounds.upper.count = 0;
    mpq_ptr period = rational_new(arena);
    mpq_set_ui(period, 1, 1);
    EACH (i, bounds.multiples)
        mpz_lcm(mpq_numref(period), mpq_numref(period), mpq_numref(bounds.multiples.at[i].modulus));
    mpq_mul(period, period, linear_factor(sum, leaf));
    const Rational slack = op_evaluate(arena, OP_MOD, value_of(projector, sum), period);
    substitute(projector, bounds, leaf,
               linear_add(arena, sum, number(projector, -1), linear_constant(slack)));
}

static void eliminate(Projector *projector, const Term *leaf)
{
    Arena *arena = projector->arena;
    const Bounds bounds = take_bounds(projector, leaf);
    const bool dense = bounds.multiples.count == 0;
    if (bounds.equations.count > 0)
        substitute(projector, bounds, leaf, bounds.equations.at[0].sum);
    else if (leaf->sort == SORT_REAL || (dense && has_unit_factors(arena, bounds.lower, leaf)))
        cast_shadow(projector, bounds.lower, bounds.upper, leaf);
    else if (dense && has_unit_factors(arena, bounds.upper, leaf))
        cast_shadow(projector, bounds.upper, bounds.lower, leaf);
    else
        fix_remainder(projector, bounds, leaf);
}

/* For a whole n, `n + r <= 0` is `n - floor(-r) <= 0`, and `n + r < 0` is `n + floor(r) < 0`. */
static void add_rounded(Projector *projector, Linear sum, Relation relation)
{
    Arena *arena = projector->arena;
    Linear whole = linear_constant(number(projector, 0));
    Linear real = linear_constant(sum.constant);
    EACH (i, sum.summands) {
        Linear *part = sum.summands.at[i].leaf->sort == SORT_INT ? &whole : &real;
        PUSH(arena, part->summands, sum.summands.at[i]);
    }
    const Rational scale = linear_whole_scale(arena, whole);
    const Rational sign = number(projector, relation == BELOW_ZERO ? 1 : -1);
    real = linear_scale(arena, op_evaluate(arena, OP_MULTIPLY, sign, scale), real);
    const Term *rounded =
        term_apply(projector->store, OP_FLOOR, linear_term(projector->store, real, SORT_REAL), NULL);
    add(projector,
        (Constraint){linear_add(arena, linear_scale(arena, scale, whole), sign, linear_of(arena, rounded)),
                     relation, NULL});
}

/* Once the doomed reals are gone, makes each constraint on a doomed integer one over the integers. */
static void round_reals(Projector *projector)
{
    const Constraints constraints = projector->constraints;
    projector->constraints = (Constraints){0};
    EACH (i, constraints) {
        const Constraint constraint = constraints.at[i];
        bool doomed = false;
        EACH (j, projector->doomed)
            doomed |= linear_factor(constraint.sum, projector->doomed.at[j]) != NULL;
        if (!doomed || linear_is_over_integers(constraint.sum)) {
            add(projector, constraint);
            continue;
        }
        add_rounded(projector, constraint.sum, constraint.relation == BELOW_ZERO ? BELOW_ZERO : AT_MOST_ZERO);
        if (constraint.relation == IS_ZERO)
            add_rounded(projector, linear_scale(projector->arena, number(projector, -1), constraint.sum),
                        AT_MOST_ZERO);
    }
}

static bool has_equation(const Projector *projector, const Term *leaf)
{
    EACH (i, projector->constraints)
        if (projector->constraints.at[i].relation == IS_ZERO &&
            linear_factor(projector->constraints.at[i].sum, leaf))
            return true;
    return false;
}

/* Equations go first, as they split no cases. */
static void eliminate_all(Projector *projector, Sort sort)
{
    const Terms doomed = projector->doomed;
    EACH (i, doomed)
        if (doomed.at[i]->sort == sort && has_equation(projector, doomed.at[i]))
            eliminate(projector, doomed.at[i]);
    EACH (i, doomed)
        if (doomed.at[i]->sort == sort)
            eliminate(projector, doomed.at[i]);
}

Cube project_cube(const Logic *logic, Solver *solved, Cube cube, Terms kept)
{
    Arena *arena = logic->store->arena;
    Projector projector = {.store = logic->store, .arena = arena, .solved = solved, .kept = kept};
    Cube shadow = {0};
    EACH (i, cube) {
        if (is_kept(&projector, cube.at[i])) {
            PUSH(arena, shadow, cube.at[i]);
        } else if (is_constraint(cube.at[i])) {
            Constraint constraint = constraint_of(arena, cube.at[i]);
            constraint.sum = purify_sum(&projector, constraint.sum);
            add(&projector, constraint);
        }
    }
    eliminate_all(&projector, SORT_REAL);
    round_reals(&projector);
    eliminate_all(&projector, SORT_INT);
    EACH (i, projector.constraints) {
        const Term *literal = constraint_term(logic->store, projector.constraints.at[i]);
        if (literal != logic->store->yes && !terms_contain(shadow, literal))
            PUSH(arena, shadow, literal);
    }
    return shadow;
}
