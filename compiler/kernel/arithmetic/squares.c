/* A sum of squares. Each given `p <= 0` makes -p not negative, and so is any product of those with a form
   z'Qz whose matrix Q is positive semidefinite. If such products add up to 0 as polynomials, and one is
   surely positive, the givens cannot all hold. All of this is exact. */
#include "kernel/arithmetic/lemma.h"

enum { MOST_PRODUCTS = 100000, MOST_FACTORS = 8, LARGEST_MATRIX = 200 };

/* By elimination, on the upper triangle, which it changes. */
static bool is_semidefinite(Arena *arena, mpq_ptr *matrix, size_t size)
{
    mpq_ptr ratio = rational_new(arena);
    mpq_ptr change = rational_new(arena);
    for (size_t k = 0; k < size; k++) {
        const Rational pivot = matrix[k * size + k];
        if (mpq_sgn(pivot) < 0)
            return false;
        for (size_t i = k + 1; i < size; i++) {
            if (mpq_sgn(matrix[k * size + i]) == 0)
                continue;
            if (mpq_sgn(pivot) == 0)
                return false;
            mpq_div(ratio, matrix[k * size + i], pivot);
            for (size_t j = i; j < size; j++) {
                mpq_mul(change, ratio, matrix[k * size + j]);
                mpq_sub(matrix[i * size + j], matrix[i * size + j], change);
            }
        }
    }
    return true;
}

/* Reads z, and the upper triangle of Q by rows. */
static Linear read_form(Problem *problem, Words *words, bool *is_square)
{
    Arena *arena = problem->store->arena;
    const Terms basis = next_terms(words, problem->store, &problem->variables, SORT_REAL);
    words->failed |= basis.count > LARGEST_MATRIX;
    const size_t size = words->failed ? 0 : basis.count;
    mpq_ptr *matrix = NEW_ARRAY(arena, mpq_ptr, size * size);
    Linear form = polynomial_number(arena, 0);
    for (size_t i = 0; i < size; i++) {
        Linear row = polynomial_number(arena, 0);
        for (size_t j = i; j < size; j++) {
            const Rational entry = next_rational(words);
            mpq_set(matrix[i * size + j] = rational_new(arena), entry);
            row = linear_add(arena, row, i == j ? entry : op_evaluate(arena, OP_ADD, entry, entry),
                             polynomial_of(&problem->normaliser, basis.at[j]));
        }
        form = linear_add(
            arena, form, rational_of(arena, 1),
            polynomial_product(problem->store, polynomial_of(&problem->normaliser, basis.at[i]), row));
    }
    *is_square = is_semidefinite(arena, matrix, size);
    return form;
}

bool check_squares(Problem *problem, Words *words)
{
    Arena *arena = problem->store->arena;
    Linear total = polynomial_number(arena, 0);
    bool is_positive = false;
    for (size_t products = next_count(words, MOST_PRODUCTS); products > 0; products--) {
        Linear product = polynomial_number(arena, 1);
        bool is_strict = true;
        bool is_zero = false;
        for (size_t factors = next_count(words, MOST_FACTORS); factors > 0; factors--) {
            const size_t place = next_count(words, problem->givens.count);
            if (words->failed)
                return false;
            const Constraint given = use_given(problem, place);
            product = polynomial_product(problem->store, product, polynomial_negated(arena, given.sum));
            is_strict &= given.relation == BELOW_ZERO;
            is_zero |= given.relation == IS_ZERO;
        }
        bool is_square = false;
        const Linear form = read_form(problem, words, &is_square);
        if (words->failed || !(is_square || is_zero))
            return false;
        is_positive |= is_strict && form.summands.count == 0 && mpq_sgn(form.constant) > 0;
        total = linear_add(arena, total, rational_of(arena, 1),
                           polynomial_product(problem->store, product, form));
    }
    return is_positive && polynomial_is_zero(total);
}
