#include "engines/numeric/multipliers.h"

#include <math.h>

static void note_scale(Polynomials *polynomials, const Term *atom, double size, unsigned rank)
{
    const double *before = map_get_pair(&polynomials->scales, atom, rank);
    if (size > 0 && isfinite(size) && (!before || size > *before))
        map_put_pair(polynomials->arena, &polynomials->scales, atom, rank,
                     arena_copy(polynomials->arena, &size, sizeof size));
}

/* A bound on an atom alone says most, and then a square that is set against a constant. */
static void note_scales(Polynomials *polynomials, Linear sum)
{
    EACH (i, sum.summands) {
        const Terms factors = factors_of(polynomials->arena, sum.summands.at[i].leaf);
        const double ratio =
            fabs(rational_to_double(sum.constant) / rational_to_double(sum.summands.at[i].factor));
        if (factors.count == 1 && sum.summands.count == 1)
            note_scale(polynomials, factors.at[0], ratio, 0);
        if (factors.count == 2 && factors.at[0] == factors.at[1] && mpq_sgn(sum.summands.at[i].factor) > 0)
            note_scale(polynomials, factors.at[0], sqrt(ratio), 1);
    }
}

Polynomials polynomials_of(Problem *problem)
{
    Polynomials polynomials = {.problem = problem, .store = problem->store, .arena = problem->store->arena};
    Map seen = {0};
    EACH (i, problem->givens) {
        const Linear sum = problem->givens.at[i].constraint.sum;
        if (constraint_literal(problem->store, problem->givens.at[i].constraint) == problem->store->yes)
            continue;
        Indices *kind = polynomial_degree(sum) <= 1 ? &polynomials.linear : &polynomials.nonlinear;
        PUSH(polynomials.arena, *kind, i);
        note_scales(&polynomials, sum);
        EACH (j, sum.summands) {
            const Terms factors = factors_of(polynomials.arena, sum.summands.at[j].leaf);
            EACH (k, factors) {
                if (!map_get_pair(&seen, factors.at[k], 0))
                    PUSH(polynomials.arena, polynomials.atoms, factors.at[k]);
                map_put_pair(polynomials.arena, &seen, factors.at[k], 0, problem);
            }
        }
    }
    return polynomials;
}

double scale_of(const Polynomials *polynomials, const Term *monomial)
{
    if (monomial && is_product(monomial))
        return scale_of(polynomials, monomial->operands[0]) * scale_of(polynomials, monomial->operands[1]);
    const double *bound = map_get_pair(&polynomials->scales, monomial, 0);
    const double *square = map_get_pair(&polynomials->scales, monomial, 1);
    return bound && square ? fmin(*bound, *square) : bound ? *bound : square ? *square : 1;
}

Summands summands_of(Arena *arena, Linear polynomial)
{
    Summands summands = {0};
    if (mpq_sgn(polynomial.constant) != 0)
        PUSH(arena, summands, ((Summand){NULL, polynomial.constant}));
    EACH (i, polynomial.summands)
        PUSH(arena, summands, polynomial.summands.at[i]);
    return summands;
}

double magnitude_of(const Polynomials *polynomials, Linear polynomial)
{
    double most = fabs(mpq_get_d(polynomial.constant));
    EACH (i, polynomial.summands)
        most = fmax(most, fabs(mpq_get_d(polynomial.summands.at[i].factor)) *
                              scale_of(polynomials, polynomial.summands.at[i].leaf));
    return most > 0 ? most : 1;
}

Terms monomials_to(const Polynomials *polynomials, size_t degree)
{
    Terms monomials = {0};
    PUSH(polynomials->arena, monomials, NULL);
    for (size_t i = 0; degree > 0 && i < polynomials->atoms.count; i++) {
        PUSH(polynomials->arena, monomials, polynomials->atoms.at[i]);
        for (size_t j = 0; degree > 1 && j <= i; j++)
            PUSH(polynomials->arena, monomials,
                 monomial_product(polynomials->store, polynomials->atoms.at[j], polynomials->atoms.at[i]));
    }
    return monomials;
}

void add_multiplier(Polynomials *polynomials, size_t first, size_t second, Terms basis)
{
    Arena *arena = polynomials->arena;
    Multiplier multiplier = {.product = polynomial_number(arena, 1),
                             .is_strict = basis.count == 0,
                             .basis = basis.count > 0 ? basis : monomials_to(polynomials, 0)};
    const size_t givens[] = {first, second};
    bool has_equation = false;
    for (size_t i = 0; i < COUNT_OF(givens) && givens[i] != SIZE_MAX; i++) {
        const Constraint given = polynomials->problem->givens.at[givens[i]].constraint;
        PUSH(arena, multiplier.givens, givens[i]);
        multiplier.product =
            polynomial_product(polynomials->store, multiplier.product, polynomial_negated(arena, given.sum));
        multiplier.is_strict &= given.relation == BELOW_ZERO;
        has_equation |= given.relation == IS_ZERO;
    }
    PUSH(arena, polynomials->multipliers, multiplier);
    multiplier.product = polynomial_negated(arena, multiplier.product);
    multiplier.is_negated = true;
    if (has_equation)
        PUSH(arena, polynomials->multipliers, multiplier);
}

Linear multiplied_out(const Polynomials *polynomials, const Multiplier *multiplier)
{
    Arena *arena = polynomials->arena;
    const Terms basis = multiplier->basis;
    Linear form = polynomial_number(arena, 0);
    EACH (i, basis)
        EACH (j, basis)
            form = linear_add(
                arena, form,
                multiplier->matrix ? multiplier->matrix[i * basis.count + j] : rational_of(arena, 1),
                polynomial_of_monomial(arena,
                                       monomial_product(polynomials->store, basis.at[i], basis.at[j])));
    return polynomial_product(polynomials->store, multiplier->product, form);
}

/* Equations over the factors of one entry, for which variables stand. */
typedef struct Balance {
    Map row_of, multiplier_of;
    VEC(Linear *) rows;
} Balance;

static Balance balance_of(Polynomials *polynomials, const Map *allowed)
{
    Arena *arena = polynomials->arena;
    Balance balance = {0};
    EACH (i, polynomials->multipliers) {
        Multiplier *multiplier = &polynomials->multipliers.at[i];
        if (!multiplier->matrix)
            continue;
        const Term *factor =
            multiplier->basis.count == 1 ? term_variable(polynomials->store, SORT_REAL, "factor") : NULL;
        map_put_pair(arena, &balance.multiplier_of, factor, 0, multiplier);
        /* The variable is the ratio of the new factor to the old. */
        const Summands summands = summands_of(arena, multiplied_out(polynomials, multiplier));
        EACH (j, summands) {
            if (map_get_pair(allowed, summands.at[j].leaf, 0))
                continue;
            Linear *row = map_get_pair(&balance.row_of, summands.at[j].leaf, 0);
            if (!row) {
                *(row = NEW(arena, Linear)) = polynomial_number(arena, 0);
                map_put_pair(arena, &balance.row_of, summands.at[j].leaf, 0, row);
                PUSH(arena, balance.rows, row);
            }
            *row = linear_add(arena, *row, summands.at[j].factor, polynomial_of_monomial(arena, factor));
        }
    }
    return balance;
}

static Summand largest_in(Linear row)
{
    Summand largest = row.summands.at[0];
    EACH (i, row.summands)
        if (fabs(mpq_get_d(row.summands.at[i].factor)) > fabs(mpq_get_d(largest.factor)))
            largest = row.summands.at[i];
    return largest;
}

bool cancel_exactly(Polynomials *polynomials, const Map *allowed)
{
    Arena *arena = polynomials->arena;
    const Balance balance = balance_of(polynomials, allowed);
    const Term **pivots = NEW_ARRAY(arena, const Term *, balance.rows.count);
    EACH (i, balance.rows) {
        Linear *row = balance.rows.at[i];
        if (row->summands.count == 0 && !polynomial_is_zero(*row))
            return false;
        if (row->summands.count == 0)
            continue;
        const Summand pivot = largest_in(*row);
        pivots[i] = pivot.leaf;
        *row = linear_scale(arena, op_evaluate(arena, OP_DIVIDE, rational_of(arena, -1), pivot.factor), *row);
        EACH (j, balance.rows)
            if (j != i && linear_factor(*balance.rows.at[j], pivot.leaf))
                *balance.rows.at[j] = linear_add(arena, *balance.rows.at[j],
                                                 linear_factor(*balance.rows.at[j], pivot.leaf), *row);
    }
    EACH (i, balance.rows) {
        Rational ratio = balance.rows.at[i]->constant;
        EACH (j, balance.rows.at[i]->summands)
            if (balance.rows.at[i]->summands.at[j].leaf != pivots[i])
                ratio = op_evaluate(arena, OP_ADD, ratio, balance.rows.at[i]->summands.at[j].factor);
        const Multiplier *multiplier = pivots[i] ? map_get_pair(&balance.multiplier_of, pivots[i], 0) : NULL;
        if (multiplier)
            multiplier->matrix[0] = op_evaluate(arena, OP_MULTIPLY, multiplier->matrix[0], ratio);
    }
    return true;
}

static void write_multiplier(TermStore *store, const Multiplier *multiplier, Text *text)
{
    Terms basis = {0};
    EACH (i, multiplier->basis)
        PUSH(store->arena, basis,
             multiplier->basis.at[i] ? multiplier->basis.at[i] : term_number(store, SORT_REAL, 1));
    text_format(text, "\n%zu %s", multiplier->givens.count,
                indices_to_text(store->arena, multiplier->givens));
    write_terms(text, basis);
    EACH (i, basis) {
        for (size_t j = i; j < basis.count; j++) {
            const Rational entry = multiplier->matrix[i * basis.count + j];
            write_rational(text, multiplier->is_negated ? op_evaluate(store->arena, OP_NEGATE, entry, NULL)
                                                        : entry);
        }
    }
}

bool write_multipliers(const Polynomials *polynomials, Text *text)
{
    size_t count = 0;
    EACH (i, polynomials->multipliers)
        count += polynomials->multipliers.at[i].matrix != NULL;
    Text body = {.arena = polynomials->arena};
    text_format(&body, "%zu", count);
    EACH (i, polynomials->multipliers)
        if (polynomials->multipliers.at[i].matrix)
            write_multiplier(polynomials->store, &polynomials->multipliers.at[i], &body);
    const bool is_right =
        check_squares(polynomials->problem, &(Words){polynomials->arena, body.bytes, false});
    if (is_right)
        text_format(text, "squares %s\n", body.bytes);
    for (size_t i = 0; !is_right && i < polynomials->problem->givens.count; i++)
        polynomials->problem->givens.at[i].is_used = false;
    return is_right;
}
