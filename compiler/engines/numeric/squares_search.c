/* Looks for multipliers that leave a sum of squares with as much room as can be. The room absorbs their
   rounding to fractions. Atoms are divided by their scales, and products by their magnitudes, so that CSDP
   sees numbers near 1. */
#include "engines/numeric/multipliers.h"

#include "solver/sdp.h"

#include <math.h>

enum { LARGEST_BASIS = 45, MOST_PAIRED = 24, DIGITS = 10 };

#define LEAST_ROOM 1e-9
/* A multiplier that is so much smaller than the room is left out. */
#define UNUSED_SHARE 1e-4

enum { SEEN_POSITIVE = 1, SEEN_NEGATIVE = 2 };

typedef struct Search {
    Polynomials polynomials;
    Terms basis; /* of the sum of squares that is left */
    Map in_form; /* the monomials that it can have */
    Map signs;   /* with which the multipliers can give each monomial */
    Sdp sdp;
    Map row_of;
} Search;

static bool has_sign(const Search *search, const Term *monomial, unsigned sign)
{
    return map_get_pair(&search->signs, monomial, sign) != NULL;
}

typedef void EntryVisitor(Search *search, size_t multiplier, size_t i, size_t j, Summand summand);

static void visit_entries(Search *search, size_t place, EntryVisitor *visit_entry)
{
    TermStore *store = search->polynomials.store;
    const Multiplier *multiplier = &search->polynomials.multipliers.at[place];
    const Summands summands = summands_of(store->arena, multiplier->product);
    EACH (i, multiplier->basis) {
        for (size_t j = 0; j <= i; j++) {
            const Term *pair = monomial_product(store, multiplier->basis.at[i], multiplier->basis.at[j]);
            EACH (k, summands)
                visit_entry(
                    search, place, i, j,
                    (Summand){pair ? monomial_product(store, pair, summands.at[k].leaf) : summands.at[k].leaf,
                              summands.at[k].factor});
        }
    }
}

static void note_sign(Search *search, size_t multiplier, size_t i, size_t j, Summand summand)
{
    (void)multiplier;
    for (unsigned sign = SEEN_POSITIVE; sign <= SEEN_NEGATIVE; sign++)
        if (i != j || (mpq_sgn(summand.factor) > 0) == (sign == SEEN_POSITIVE))
            map_put_pair(search->polynomials.arena, &search->signs, summand.leaf, sign, search);
}

/* A square that nothing can cancel must have the factor 0, which would leave no room. */
static bool prune_basis(Search *search)
{
    TermStore *store = search->polynomials.store;
    Map crossed = {0};
    search->in_form = (Map){0};
    EACH (i, search->basis) {
        for (size_t j = 0; j <= i; j++) {
            const Term *product = monomial_product(store, search->basis.at[i], search->basis.at[j]);
            map_put_pair(store->arena, &search->in_form, product, 0, search);
            map_put_pair(store->arena, &crossed, product, i != j, search);
        }
    }
    const Terms before = search->basis;
    search->basis = (Terms){0};
    EACH (i, before) {
        const Term *square = monomial_product(store, before.at[i], before.at[i]);
        if (has_sign(search, square, SEEN_NEGATIVE) || map_get_pair(&crossed, square, true))
            PUSH(store->arena, search->basis, before.at[i]);
    }
    return search->basis.count < before.count;
}

static bool can_be_cancelled(const Search *search, const Multiplier *multiplier)
{
    const Summands summands = summands_of(search->polynomials.arena, multiplier->product);
    EACH (i, summands)
        if (!map_get_pair(&search->in_form, summands.at[i].leaf, 0) &&
            !has_sign(search, summands.at[i].leaf,
                      mpq_sgn(summands.at[i].factor) > 0 ? SEEN_NEGATIVE : SEEN_POSITIVE))
            return false;
    return true;
}

static void prune(Search *search)
{
    Multipliers *multipliers = &search->polynomials.multipliers;
    for (bool changed = true; changed;) {
        search->signs = (Map){0};
        EACH (i, *multipliers)
            visit_entries(search, i, note_sign);
        while (prune_basis(search))
            continue;
        size_t kept = 0;
        EACH (i, *multipliers)
            if (can_be_cancelled(search, &multipliers->at[i]))
                multipliers->at[kept++] = multipliers->at[i];
        changed = kept < multipliers->count;
        multipliers->count = kept;
    }
}

static size_t row_for(Search *search, const Term *monomial)
{
    const size_t *known = map_get_pair(&search->row_of, monomial, 0);
    const size_t row = known ? *known : sdp_add_row(&search->sdp, 0);
    if (known)
        return row;
    map_put_pair(search->sdp.arena, &search->row_of, monomial, 0,
                 arena_copy(search->sdp.arena, &row, sizeof row));
    /* Rows that the form does not reach may follow from each other. A slack at a high price keeps them apart.
     */
    for (int sign = -1; sign <= 1 && !map_get_pair(&search->in_form, monomial, 0); sign += 2) {
        const size_t slack = sdp_add_block(&search->sdp, 1);
        sdp_add(&search->sdp, row, slack, 0, 0, sign);
        sdp_add(&search->sdp, SDP_OBJECTIVE, slack, 0, 0, -1e3);
    }
    return row;
}

static double unit_of(const Polynomials *polynomials, const Multiplier *multiplier, size_t i, size_t j)
{
    return magnitude_of(polynomials, multiplier->product) * scale_of(polynomials, multiplier->basis.at[i]) *
           scale_of(polynomials, multiplier->basis.at[j]);
}

static void add_entry(Search *search, size_t multiplier, size_t i, size_t j, Summand summand)
{
    const Polynomials *polynomials = &search->polynomials;
    const double weight = mpq_get_d(summand.factor) * scale_of(polynomials, summand.leaf) /
                          unit_of(polynomials, &polynomials->multipliers.at[multiplier], i, j);
    sdp_add(&search->sdp, row_for(search, summand.leaf), multiplier, i, j, i == j ? weight : 2 * weight);
}

/* The blocks are the multipliers, the form, and the room plus SHIFT. */
enum { SHIFT = 4 };

static double **solve(Search *search)
{
    Sdp *sdp = &search->sdp;
    const Multipliers multipliers = search->polynomials.multipliers;
    const size_t total = sdp_add_row(sdp, 1);
    EACH (i, multipliers) {
        sdp_add_block(sdp, multipliers.at[i].basis.count);
        EACH (j, multipliers.at[i].basis)
            sdp_add(sdp, total, i, j, j, 1);
    }
    const size_t form = sdp_add_block(sdp, search->basis.count);
    const size_t room = sdp_add_block(sdp, 1);
    sdp_add(sdp, SDP_OBJECTIVE, room, 0, 0, 1);
    EACH (i, multipliers)
        visit_entries(search, i, add_entry);
    EACH (i, search->basis) {
        for (size_t j = 0; j <= i; j++) {
            const size_t row = row_for(search, monomial_product(search->polynomials.store,
                                                                search->basis.at[i], search->basis.at[j]));
            sdp_add(sdp, row, form, i, j, i == j ? 1 : 2);
            sdp_add(sdp, row, room, 0, 0, i == j);
            sdp->values.at[row] += i == j ? SHIFT : 0;
        }
    }
    return sdp_solve(sdp);
}

static void round_matrix(const Polynomials *polynomials, Multiplier *multiplier, const double *found,
                         double lift)
{
    const size_t size = multiplier->basis.count;
    multiplier->matrix = NEW_ARRAY(polynomials->arena, Rational, size * size);
    for (size_t i = 0; i < size; i++)
        for (size_t j = 0; j <= i; j++)
            multiplier->matrix[i * size + j] = multiplier->matrix[j * size + i] = rational_near(
                polynomials->arena,
                (found[i * size + j] + (i == j ? lift : 0)) / unit_of(polynomials, multiplier, i, j), DIGITS);
}

/* Each monomial that is left over goes into the first entry of the last multiplier that can take it. */
static void absorb_remainder(Polynomials *polynomials)
{
    Arena *arena = polynomials->arena;
    Linear total = polynomial_number(arena, 0);
    EACH (i, polynomials->multipliers)
        if (polynomials->multipliers.at[i].matrix)
            total = linear_add(arena, total, rational_of(arena, 1),
                               multiplied_out(polynomials, &polynomials->multipliers.at[i]));
    const Multiplier *form = &LAST(polynomials->multipliers);
    const size_t size = form->basis.count;
    Map absorbed = {0};
    for (size_t i = 0; i < size; i++) {
        for (size_t j = 0; j <= i; j++) {
            const Term *monomial = monomial_product(polynomials->store, form->basis.at[i], form->basis.at[j]);
            const Rational excess = monomial ? linear_factor(total, monomial) : total.constant;
            if (!excess || map_get_pair(&absorbed, monomial, 0))
                continue;
            map_put_pair(arena, &absorbed, monomial, 0, form);
            form->matrix[i * size + j] = form->matrix[j * size + i] =
                op_evaluate(arena, OP_SUBTRACT, form->matrix[i * size + j],
                            op_evaluate(arena, OP_DIVIDE, excess, rational_of(arena, i == j ? 1 : 2)));
        }
    }
}

static bool find(Polynomials polynomials, size_t degree, Text *text)
{
    Search search = {.polynomials = polynomials,
                     .basis = monomials_to(&polynomials, degree / 2),
                     .sdp.arena = polynomials.arena};
    prune(&search);
    const size_t count = search.polynomials.multipliers.count;
    double **found =
        count > 0 && search.basis.count > 0 && search.basis.count <= LARGEST_BASIS ? solve(&search) : NULL;
    const double room = found ? found[count + 1][0] - SHIFT : 0;
    if (!(room > LEAST_ROOM))
        return false;
    polynomials = search.polynomials;
    EACH (i, polynomials.multipliers) {
        Multiplier *multiplier = &polynomials.multipliers.at[i];
        double trace = 0;
        EACH (j, multiplier->basis)
            trace += found[i][j * multiplier->basis.count + j];
        if (trace > room * UNUSED_SHARE)
            round_matrix(&polynomials, multiplier, found[i], multiplier->basis.count > 1 ? trace * 1e-8 : 0);
    }
    if (!cancel_exactly(&polynomials, &search.in_form))
        return false;
    if (!search.basis.at[0]) {
        add_multiplier(&polynomials, SIZE_MAX, SIZE_MAX, (Terms){0});
        round_matrix(&polynomials, &LAST(polynomials.multipliers), &(double){room / 4}, 0);
    }
    add_multiplier(&polynomials, SIZE_MAX, SIZE_MAX, search.basis);
    round_matrix(&polynomials, &LAST(polynomials.multipliers), found[count], room);
    absorb_remainder(&polynomials);
    return write_multipliers(&polynomials, text);
}

/* A given that is false by itself, such as (a - b)^2 < 0, leaves no room; but its own matrix is the
 * certificate. */
static bool is_false_alone(Polynomials polynomials, size_t given, Text *text)
{
    add_multiplier(&polynomials, given, SIZE_MAX, (Terms){0});
    polynomials.multipliers.count = 1;
    const Rational one = rational_of(polynomials.arena, 1);
    polynomials.multipliers.at[0].matrix = arena_copy(polynomials.arena, &one, sizeof one);
    add_multiplier(&polynomials, SIZE_MAX, SIZE_MAX, monomials_to(&polynomials, 1));
    const size_t size = LAST(polynomials.multipliers).basis.count;
    round_matrix(&polynomials, &LAST(polynomials.multipliers),
                 NEW_ARRAY(polynomials.arena, double, size *size), 0);
    absorb_remainder(&polynomials);
    return write_multipliers(&polynomials, text);
}

static bool are_opposite(Arena *arena, Linear a, Linear b)
{
    return a.summands.count > 0 && b.summands.count > 0 &&
           mpq_sgn(a.summands.at[0].factor) != mpq_sgn(b.summands.at[0].factor) &&
           linear_add(
               arena, a,
               op_evaluate(arena, OP_NEGATE,
                           op_evaluate(arena, OP_DIVIDE, a.summands.at[0].factor, b.summands.at[0].factor),
                           NULL),
               b)
                   .summands.count == 0;
}

typedef enum Pairing { PAIR_NONE, PAIR_OPPOSITES, PAIR_ALL } Pairing;

static Polynomials with_multipliers(Polynomials polynomials, size_t degree, Pairing pairing)
{
    const Problem *problem = polynomials.problem;
    const Terms spare = degree > 2 ? monomials_to(&polynomials, 1) : (Terms){0};
    EACH (i, polynomials.nonlinear) {
        const size_t own = polynomial_degree(problem->givens.at[polynomials.nonlinear.at[i]].constraint.sum);
        if (own <= degree)
            add_multiplier(&polynomials, polynomials.nonlinear.at[i], SIZE_MAX,
                           own == 2 ? spare : (Terms){0});
        /* Only a product with no form can be the one that is surely positive. */
        if (own == 2 && degree > 2)
            add_multiplier(&polynomials, polynomials.nonlinear.at[i], SIZE_MAX, (Terms){0});
    }
    EACH (i, polynomials.linear) {
        const size_t first = polynomials.linear.at[i];
        add_multiplier(&polynomials, first, SIZE_MAX, (Terms){0});
        for (size_t j = 0; pairing != PAIR_NONE && j < i; j++) {
            const size_t second = polynomials.linear.at[j];
            if (are_opposite(polynomials.arena, problem->givens.at[first].constraint.sum,
                             problem->givens.at[second].constraint.sum))
                add_multiplier(&polynomials, first, second, spare);
            else if (pairing == PAIR_ALL && i < MOST_PAIRED)
                add_multiplier(&polynomials, first, second, (Terms){0});
        }
    }
    return polynomials;
}

bool search_squares(Problem *problem, size_t degree, Text *text)
{
    const Polynomials polynomials = polynomials_of(problem);
    if (polynomials.nonlinear.count == 0 ||
        polynomials.atoms.count > (degree > 2 ? 8U : (size_t)LARGEST_BASIS))
        return false;
    for (size_t i = 0; degree == 2 && i < polynomials.nonlinear.count; i++) {
        const Constraint given = problem->givens.at[polynomials.nonlinear.at[i]].constraint;
        if (given.relation == BELOW_ZERO && mpq_sgn(given.sum.constant) >= 0 &&
            is_false_alone(polynomials, polynomials.nonlinear.at[i], text))
            return true;
    }
    size_t tried = 0;
    for (Pairing pairing = degree > 2 ? PAIR_OPPOSITES : PAIR_NONE;
         pairing <= (degree > 2 ? PAIR_OPPOSITES : PAIR_ALL); pairing++) {
        const Polynomials attempt = with_multipliers(polynomials, degree, pairing);
        if (attempt.multipliers.count > tried && find(attempt, degree, text))
            return true;
        tried = attempt.multipliers.count;
    }
    return false;
}
