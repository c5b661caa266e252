#include "kernel/arithmetic/response.h"

#include <math.h>

enum { MOST_VALUES = 64, MOST_DISTURBANCES = 256, MOST_DIRECTIONS = 1024, MOST_STEPS = 200000 };

static void write_rationals(Text *text, Rationals numbers)
{
    EACH (i, numbers)
        write_rational(text, numbers.at[i]);
    text_add(text, "\n");
}

void write_response(Text *text, const Response *response)
{
    const Term *active = response->active;
    text_format(text, "response %zu %zu", response->steps, response->bounds.count);
    write_terms(text, (Terms){&active, 1, 1});
    write_terms(text, response->values);
    write_terms(text, response->disturbances);
    const Rationals tables[] = {response->a,     response->b,          response->ranges,
                                response->start, response->directions, response->bounds};
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        write_rationals(text, tables[i]);
}

static Rationals next_rationals(Words *words, size_t count)
{
    Rationals numbers = {0};
    while (numbers.count < count && !words->failed)
        PUSH(words->arena, numbers, next_rational(words));
    return numbers;
}

static Interval *intervals_of(Arena *arena, Rationals numbers)
{
    Interval *intervals = NEW_ARRAY(arena, Interval, numbers.count);
    EACH (i, numbers)
        intervals[i] = interval_of(numbers.at[i]);
    return intervals;
}

static Interval times_column(const double *row, size_t count, const Interval *matrix, size_t column,
                             size_t columns)
{
    Interval sum = interval_point(0);
    for (size_t i = 0; i < count; i++)
        sum = interval_add(sum, interval_multiply(interval_point(row[i]), matrix[i * columns + column]));
    return sum;
}

static Interval add_product(Interval sum, Interval factor, const Interval *ends)
{
    return interval_add(sum, interval_multiply(factor, (Interval){fmin(ends[0].low, ends[1].low),
                                                                  fmax(ends[0].high, ends[1].high)}));
}

/* Going back one step turns c x into (c A) x + (c B) w. Only the middle of c A is carried on, and the rest is
   paid for at once by the sizes, so that intervals never feed on themselves. At each step the run may have
   begun, and after the last it may have been anywhere within the sizes. */
double response_reach(Arena *arena, const Response *response, size_t direction, const double *sizes)
{
    const size_t n = response->values.count;
    const size_t m = response->disturbances.count;
    const Interval *a = intervals_of(arena, response->a);
    const Interval *b = intervals_of(arena, response->b);
    const Interval *ranges = intervals_of(arena, response->ranges);
    const Interval *start = intervals_of(arena, response->start);
    Interval *exact = intervals_of(arena, (Rationals){response->directions.at + direction * n, n, n});
    double *row = NEW_ARRAY(arena, double, n);
    Interval gathered = interval_point(0);
    double most = -INFINITY;
    for (size_t step = 0; step <= response->steps; step++) {
        Interval begun = interval_point(0);
        for (size_t i = 0; i < n; i++) {
            const Interval anywhere = {-sizes[i], sizes[i]};
            const Interval kept = interval_point(row[i] = interval_middle(exact[i]));
            gathered = interval_add(gathered, interval_multiply(interval_subtract(exact[i], kept), anywhere));
            begun = step < response->steps ? add_product(begun, kept, &start[2 * i])
                                           : interval_add(begun, interval_multiply(kept, anywhere));
        }
        most = fmax(most, interval_add(gathered, begun).high);
        for (size_t j = 0; j < m; j++)
            gathered = add_product(gathered, times_column(row, n, b, j, m), &ranges[2 * j]);
        for (size_t j = 0; j < n; j++)
            exact[j] = times_column(row, n, a, j, n);
    }
    return most;
}

/* By induction on time: the values are within their bounds if they were in all earlier states. Those
   directions are doubles, so nothing is paid for by the present state's sizes. The others may then use them.
 */
static bool bounds_follow(Arena *arena, const Response *response)
{
    const size_t n = response->values.count;
    double *sizes = NEW_ARRAY(arena, double, n);
    for (size_t i = 0; i < 2 * n; i++) {
        for (size_t j = 0; j < n; j++)
            if (mpq_cmp_si(response->directions.at[i * n + j], j != i / 2 ? 0 : i % 2 ? -1 : 1, 1) != 0)
                return false;
        sizes[i / 2] = fmax(sizes[i / 2], interval_size(interval_of(response->bounds.at[i])));
    }
    EACH (i, response->bounds)
        if (!(response_reach(arena, response, i, sizes) < interval_of(response->bounds.at[i]).low))
            return false;
    return response->steps > 0;
}

const Response *checked_response(Words *words, const Model *model)
{
    TermStore *store = model->store;
    Map variables = {0};
    EACH (i, model->states)
        map_put(store->arena, &variables, model->states.at[i].variable->name, model->states.at[i].variable);
    Response *response = NEW(store->arena, Response);
    response->steps = next_count(words, MOST_STEPS + 1);
    const size_t count = next_count(words, MOST_DIRECTIONS);
    const size_t states = variables.count;
    response->active = term_all(store, next_terms(words, store, &variables, SORT_BOOL));
    response->values = next_terms(words, store, &variables, SORT_REAL);
    words->failed |= variables.count != states;
    EACH (i, model->inputs)
        map_put(store->arena, &variables, model->inputs.at[i].variable->name, model->inputs.at[i].variable);
    const size_t known = variables.count;
    response->disturbances = next_terms(words, store, &variables, SORT_REAL);
    const size_t n = response->values.count;
    const size_t m = response->disturbances.count;
    words->failed |= variables.count != known || n > MOST_VALUES || m > MOST_DISTURBANCES || count < 2 * n;
    response->a = next_rationals(words, n * n);
    response->b = next_rationals(words, n * m);
    response->ranges = next_rationals(words, 2 * m);
    response->start = next_rationals(words, 2 * n);
    response->directions = next_rationals(words, count * n);
    response->bounds = next_rationals(words, count);
    return !words->failed && bounds_follow(store->arena, response) ? response : NULL;
}

static const Term *real(TermStore *store, Rational value)
{
    return term_constant(store, SORT_REAL, value);
}

static const Term *row_times(TermStore *store, const Rational *row, Terms values)
{
    const Term *sum = term_number(store, SORT_REAL, 0);
    EACH (i, values)
        sum =
            term_apply(store, OP_ADD, sum, term_apply(store, OP_MULTIPLY, real(store, row[i]), values.at[i]));
    return sum;
}

static const Term *all_within(TermStore *store, Terms values, Rationals ranges)
{
    Terms within = {0};
    EACH (i, values)
        PUSH(store->arena, within,
             term_and(store, term_apply(store, OP_LE, real(store, ranges.at[2 * i]), values.at[i]),
                      term_apply(store, OP_LE, values.at[i], real(store, ranges.at[2 * i + 1]))));
    return term_all(store, within);
}

const Term *response_starts(const Response *response, TermStore *store)
{
    return term_implies(store, response->active, all_within(store, response->values, response->start));
}

const Term *response_law(const Response *response, const Model *model)
{
    TermStore *store = model->store;
    const size_t n = response->values.count;
    Terms moves = {0};
    Terms stays = {0};
    rewrite_begin(store);
    EACH (i, model->states)
        rewrite_set(store, model->states.at[i].variable, model->states.at[i].next);
    EACH (i, response->values) {
        const Term *next = rewrite(store, response->values.at[i]);
        const Term *free = row_times(store, response->a.at + i * n, response->values);
        const Term *forced =
            response->disturbances.count > 0
                ? row_times(store, response->b.at + i * response->disturbances.count, response->disturbances)
                : term_number(store, SORT_REAL, 0);
        PUSH(store->arena, moves, term_apply(store, OP_EQ, next, term_apply(store, OP_ADD, free, forced)));
        PUSH(store->arena, stays, term_apply(store, OP_EQ, next, response->values.at[i]));
    }
    PUSH(store->arena, moves, all_within(store, response->disturbances, response->ranges));
    const Term *goes_on =
        term_and(store, response->active, term_or(store, term_all(store, moves), term_all(store, stays)));
    return term_or(store, goes_on, rewrite(store, response_starts(response, store)));
}

const Term *response_bounds(const Response *response, TermStore *store)
{
    Terms bounds = {0};
    EACH (i, response->bounds)
        PUSH(store->arena, bounds,
             term_apply(
                 store, OP_LE,
                 row_times(store, response->directions.at + i * response->values.count, response->values),
                 real(store, response->bounds.at[i])));
    return term_implies(store, response->active, term_all(store, bounds));
}
