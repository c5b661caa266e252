/* A linear program finds which products add up to 0. Its solution uses few, and those are then balanced
 * exactly. */
#include "engines/numeric/multipliers.h"

#include "solver/lp.h"

#include <math.h>

enum { MOST_PAIRED = 32, MOST_CELLS = 1500000, MOST_POLISHED_ROWS = 40, DIGITS = 6 };

static void add_pairs(Polynomials *polynomials, Indices firsts, Indices seconds)
{
    for (size_t i = 0; i < firsts.count && i < MOST_PAIRED; i++)
        for (size_t j = firsts.at == seconds.at ? i : 0; j < seconds.count && j < MOST_PAIRED; j++)
            add_multiplier(polynomials, firsts.at[i], seconds.at[j], (Terms){0});
}

static void add_quadratic_columns(Polynomials *polynomials)
{
    add_pairs(polynomials, polynomials->linear, polynomials->linear);
    EACH (i, polynomials->atoms)
        add_multiplier(polynomials, SIZE_MAX, SIZE_MAX, (Terms){&polynomials->atoms.at[i], 1, 1});
}

/* An identity such as sin^2 + cos^2 = 1 is needed times a square. */
static void add_higher_columns(Polynomials *polynomials)
{
    add_pairs(polynomials, polynomials->nonlinear, polynomials->linear);
    EACH (i, polynomials->nonlinear)
        EACH (j, polynomials->atoms)
            add_multiplier(polynomials, polynomials->nonlinear.at[i], SIZE_MAX,
                           (Terms){&polynomials->atoms.at[j], 1, 1});
}

static bool take_solution(Polynomials *polynomials, const Lp *lp, const double *magnitudes, Text *text)
{
    Arena *arena = polynomials->arena;
    EACH (i, polynomials->multipliers) {
        const Rational factor =
            lp_value(lp, i) > 0 ? rational_near(arena, lp_value(lp, i) / magnitudes[i], DIGITS) : NULL;
        polynomials->multipliers.at[i].matrix = factor ? arena_copy(arena, &factor, sizeof factor) : NULL;
    }
    return cancel_exactly(polynomials, &(Map){0}) && write_multipliers(polynomials, text);
}

static bool solve(Polynomials *polynomials, size_t certain, Text *text)
{
    Arena *arena = polynomials->arena;
    const size_t columns = polynomials->multipliers.count;
    double *magnitudes = NEW_ARRAY(arena, double, columns);
    double *strict = NEW_ARRAY(arena, double, columns);
    VEC(double *) rows = {0};
    Map row_of = {0};
    EACH (i, polynomials->multipliers) {
        polynomials->multipliers.at[i].matrix = NULL;
        const Linear product = multiplied_out(polynomials, &polynomials->multipliers.at[i]);
        const Summands summands = summands_of(arena, product);
        magnitudes[i] = magnitude_of(polynomials, product);
        strict[i] = polynomials->multipliers.at[i].is_strict;
        EACH (j, summands) {
            const Term *monomial = summands.at[j].leaf;
            if (rows.count * columns > MOST_CELLS)
                return false;
            if (!map_get_pair(&row_of, monomial, 0)) {
                PUSH(arena, rows, NEW_ARRAY(arena, double, columns));
                map_put_pair(arena, &row_of, monomial, 0, LAST(rows));
            }
            ((double *)map_get_pair(&row_of, monomial, 0))[i] =
                mpq_get_d(summands.at[j].factor) * scale_of(polynomials, monomial) / magnitudes[i];
        }
    }
    Lp *lp = lp_new(arena, rows.count + 1, columns);
    EACH (i, rows)
        lp_set_row(lp, i, rows.at[i], 0, 0);
    lp_set_row(lp, rows.count, strict, 1, 1);
    EACH (i, polynomials->multipliers) {
        const Indices givens = polynomials->multipliers.at[i].givens;
        lp_set_column(lp, i, 0, INFINITY,
                      givens.count > 0 && LAST(givens) < certain ? 1e-3 : 1 + (double)givens.count);
    }
    if (!lp_minimise(lp))
        return false;
    /* Within GLPK's tolerance, a very small multiplier may be missing. */
    return take_solution(polynomials, lp, magnitudes, text) ||
           (rows.count <= MOST_POLISHED_ROWS && lp_polish(lp) &&
            take_solution(polynomials, lp, magnitudes, text));
}

static Polynomials with_linear_columns(Problem *problem)
{
    Polynomials polynomials = polynomials_of(problem);
    add_multiplier(&polynomials, SIZE_MAX, SIZE_MAX, (Terms){0});
    EACH (i, polynomials.linear)
        add_multiplier(&polynomials, polynomials.linear.at[i], SIZE_MAX, (Terms){0});
    return polynomials;
}

bool search_sums(Problem *problem, size_t certain, Text *text)
{
    Polynomials polynomials = with_linear_columns(problem);
    return solve(&polynomials, certain, text);
}

bool search_products(Problem *problem, Text *text)
{
    Polynomials polynomials = with_linear_columns(problem);
    size_t degree = 0;
    EACH (i, polynomials.nonlinear) {
        const size_t own = polynomial_degree(problem->givens.at[polynomials.nonlinear.at[i]].constraint.sum);
        degree = own > degree ? own : degree;
        add_multiplier(&polynomials, polynomials.nonlinear.at[i], SIZE_MAX, (Terms){0});
    }
    if (solve(&polynomials, 0, text))
        return true;
    add_quadratic_columns(&polynomials);
    if (degree >= 2 && solve(&polynomials, 0, text))
        return true;
    if (degree < 3)
        return false;
    add_higher_columns(&polynomials);
    return solve(&polynomials, 0, text);
}
