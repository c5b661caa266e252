/* What the baseline can do for good, as long as the plant stays in a region.

   There, one decision multiplies the coordinates, the commands and a 1 by some member of a matrix of
   intervals. Squaring that bounds a run of any length up to 2^62 decisions. If a start's bound is strictly
   inside the region, the run cannot get to the region's edge, and so the bound holds. */
#include "lookahead/rest_frame.h"
#include "lookahead/span_matrix.h"
#include "lookahead/tape.h"

#include <math.h>

enum { MOST_BOXES = 3000, PIECES = 16 };

#define SMALLEST_END 1e-100

typedef struct Rester {
    Arena *arena;
    const RestFrame *frame;
    const cbsa_lookahead *guard;
    size_t size;       /* of the runtime's set; the 1 comes after it */
    cbsa_span *values; /* of the frame's variables */
    bool is_smooth;
} Rester;

static cbsa_span about(Rational value)
{
    return span_of_rationals(value, value);
}

/* From the centre to any point, a slope is the mean of the derivative on the way. That is far from 0 even
   where the baseline has saturated. Adds those towards `end` to `slopes`. */
static void add_mean_slopes(const Rester *rester, const Expansion *expansion, size_t variable, double end,
                            cbsa_span *slopes)
{
    Arena *arena = rester->arena;
    const size_t width = rester->guard->states + rester->guard->commands + 1;
    const cbsa_span whole = rester->values[variable];
    cbsa_span *sums = NEW_ARRAY(arena, cbsa_span, expansion->rows);
    for (int piece = 1; piece <= PIECES; piece++) {
        const cbsa_span shares = {(double)(piece - 1) / PIECES, (double)piece / PIECES};
        const cbsa_span each =
            about(op_evaluate(arena, OP_DIVIDE, rational_of(arena, 1), rational_of(arena, piece)));
        rester->values[variable] = span_product(shares, (cbsa_span){end, end});
        const cbsa_span *results = tape_results(arena, &expansion->formulas, rester->values);
        for (size_t i = 0; i < expansion->rows; i++) {
            sums[i] = span_sum(sums[i], results[i * width + variable]);
            slopes[i] = span_hull(slopes[i], span_product(each, sums[i]));
        }
    }
    rester->values[variable] = whole;
}

static const cbsa_span *evaluate(Rester *rester, const Expansion *expansion)
{
    const size_t width = rester->guard->states + rester->guard->commands + 1;
    cbsa_span *results = tape_results(rester->arena, &expansion->formulas, rester->values);
    for (size_t i = 0; i < expansion->rows; i++)
        results[(i + 1) * width - 1] = span_meet(results[(i + 1) * width - 1], expansion->offsets[i]);
    for (size_t j = 0; j + 1 < width; j++) {
        if (!tape_reads(&expansion->formulas, j))
            continue;
        cbsa_span *slopes = NEW_ARRAY(rester->arena, cbsa_span, expansion->rows);
        for (size_t i = 0; i < expansion->rows; i++)
            slopes[i] = (cbsa_span){INFINITY, -INFINITY};
        add_mean_slopes(rester, expansion, j, rester->values[j].low, slopes);
        add_mean_slopes(rester, expansion, j, rester->values[j].high, slopes);
        for (size_t i = 0; i < expansion->rows; i++)
            results[i * width + j] = span_meet(results[i * width + j], slopes[i]);
    }
    for (size_t i = expansion->rows * width; i < expansion->formulas.result_count; i++)
        rester->is_smooth &= results[i].low == results[i].high;
    return results;
}

/* Adds `factor` times a row of an expansion to a row of `matrix`. */
static void add_to_row(const Rester *rester, SpanMatrix matrix, size_t row, cbsa_span factor,
                       const cbsa_span *expansion, size_t which)
{
    const size_t held = rester->guard->states + rester->guard->commands;
    for (size_t j = 0; j <= held; j++) {
        cbsa_span *entry = span_entry(matrix, row, j < held ? j : rester->size);
        *entry = span_sum(*entry, span_product(factor, expansion[which * (held + 1) + j]));
    }
}

/* Products with such ends would be slow subnormals. */
static cbsa_span without_tiny_ends(cbsa_span span)
{
    if (fabs(span.low) < SMALLEST_END)
        span.low = span.low < 0 ? -SMALLEST_END : 0;
    if (fabs(span.high) < SMALLEST_END)
        span.high = span.high > 0 ? SMALLEST_END : 0;
    return span;
}

static SpanMatrix decision(Rester *rester)
{
    const SpanMatrix matrix = spans_identity(rester->arena, rester->size + 1);
    const cbsa_span *laws = evaluate(rester, &rester->frame->laws);
    const cbsa_span *tolerances = evaluate(rester, &rester->frame->law_tolerances);
    for (size_t i = 0; i < rester->guard->commands; i++) {
        const size_t row = rester->size - rester->guard->commands + i;
        *span_entry(matrix, row, row) = (cbsa_span){0, 0};
        add_to_row(rester, matrix, row, (cbsa_span){1, 1}, laws, i);
        add_to_row(rester, matrix, row, (cbsa_span){-1, 1}, tolerances, i);
    }
    return matrix;
}

/* The commands' part of the region is what the baseline can ask for in the rest of it, and a little more. */
static const cbsa_span *whole_region(const Rester *rester, SpanMatrix decides, const cbsa_span *region)
{
    const size_t n = rester->guard->states;
    cbsa_span *whole = NEW_ARRAY(rester->arena, cbsa_span, rester->size);
    for (size_t i = 0; i < rester->size; i++) {
        const size_t command = i < n ? 0 : (i - n) % rester->guard->commands;
        const size_t row = rester->size - rester->guard->commands + command;
        cbsa_span range = *span_entry(decides, row, rester->size);
        for (size_t j = 0; j < n; j++)
            range = span_sum(range, span_product(*span_entry(decides, row, j), region[j]));
        const double reach =
            1.25 * span_either_sign(range).high + 1e-6 * (fabs(rester->guard->centre[n + command]) + 1e-3);
        whole[i] = i < n ? region[i] : (cbsa_span){-reach, reach};
    }
    return whole;
}

/* A coordinate that the assumptions keep inside the region is taken to be anywhere that they allow. It may
   then drift, or be unstable. */
static SpanMatrix assumption(const Rester *rester, const cbsa_span *region)
{
    const SpanMatrix matrix = spans_identity(rester->arena, rester->size + 1);
    for (size_t i = 0; i < rester->guard->states; i++) {
        const cbsa_span assumed = rester->frame->assumed[i];
        if (assumed.low > region[i].low && assumed.high < region[i].high && assumed.low <= assumed.high) {
            *span_entry(matrix, i, i) = (cbsa_span){0, 0};
            *span_entry(matrix, i, rester->size) = assumed;
        }
    }
    return matrix;
}

static bool one_period(Rester *rester, Powers *period)
{
    const RestFrame *frame = rester->frame;
    const size_t n = rester->guard->states;
    const SpanMatrix rates = spans_zero(rester->arena, rester->size + 1);
    const cbsa_span *slopes = evaluate(rester, &frame->rates);
    const cbsa_span *tolerances = evaluate(rester, &frame->tolerances);
    for (size_t i = 0; i < n; i++)
        add_to_row(rester, rates, i, (cbsa_span){1, 1}, slopes, i);
    if (!spans_exponential(rester->arena, rates, about(frame->recovery->seconds), period))
        return false;
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < frame->tolerances.rows; j++)
            add_to_row(rester, period->last, i, span_either_sign(about(frame->axes[i * n + j])), tolerances,
                       j);
    period->all = spans_hull(rester->arena, period->all, period->last);
    return true;
}

static SpanMatrix handover(const Rester *rester)
{
    const SpanMatrix matrix = spans_identity(rester->arena, rester->size + 1);
    for (size_t i = rester->guard->states; i + rester->guard->commands < rester->size; i++) {
        *span_entry(matrix, i, i) = (cbsa_span){0, 0};
        *span_entry(matrix, i, i + rester->guard->commands) = (cbsa_span){1, 1};
    }
    return matrix;
}

/* At any moment from a decision on. The assumptions come last in each product, as a coordinate's effects
   through the plant and through the baseline may cancel. */
static Eras all_futures(const Rester *rester, SpanMatrix assumes, SpanMatrix decides, Powers period)
{
    Arena *arena = rester->arena;
    Powers step = {decides, decides};
    for (size_t i = 1; i <= rester->guard->periods; i++) {
        step.all = spans_hull(arena, step.all, spans_product(arena, period.all, step.last));
        step.last = spans_product(arena, period.last, step.last);
        if (i == rester->guard->handover)
            step.last = spans_product(arena, handover(rester), step.last);
    }
    const Eras eras = eras_of(arena, spans_product(arena, step.last, assumes));
    const SpanMatrix until_next = spans_product(arena, step.all, assumes);
    EACH (i, eras)
        eras.at[i] = spans_product(arena, until_next, eras.at[i]);
    return eras;
}

static cbsa_span future_entry(const Rester *rester, SpanMatrix era, size_t row, size_t column)
{
    const size_t n = rester->guard->states;
    if (row < rester->size)
        return *span_entry(era, row, column);
    cbsa_span sum = {0, 0};
    for (size_t j = 0; j < n; j++)
        sum = span_sum(sum, span_product(about(rester->frame->inverse[(row - rester->size) * n + j]),
                                         *span_entry(era, j, column)));
    return sum;
}

/* NULL unless they are finite. */
static const cbsa_span *future_tables(const Rester *rester, Eras eras)
{
    const size_t rows = rester->size + rester->guard->states;
    const size_t columns = rester->size - rester->guard->commands + 1;
    cbsa_span *tables = NEW_ARRAY(rester->arena, cbsa_span, eras.count * rows * columns);
    for (size_t i = 0; i < eras.count * rows * columns; i++) {
        const size_t column = i % columns + 1 < columns ? i % columns : rester->size;
        tables[i] =
            without_tiny_ends(future_entry(rester, eras.at[i / columns / rows], i / columns % rows, column));
        if (!(span_either_sign(tables[i]).high < FARTHEST_STATE))
            return NULL;
    }
    return tables;
}

/* Halves the widest side until the formula is true of each box, or `*boxes` run out. */
static bool holds_all_over(const Rester *rester, const cbsa_formulas *formula, size_t *boxes)
{
    Arena scratch = {0};
    const cbsa_span truth = *tape_results(&scratch, formula, rester->values);
    arena_release(&scratch);
    if (truth.low > 0 || truth.high == 0 || *boxes == 0)
        return truth.low > 0;
    --*boxes;
    cbsa_span *side = NULL;
    for (size_t i = 0; i < formula->variable_count; i++)
        if (tape_reads(formula, i) &&
            (!side || rester->values[i].high - rester->values[i].low > side->high - side->low))
            side = &rester->values[i];
    if (!side)
        return false;
    const cbsa_span whole = *side;
    side->high = fmax(whole.low, fmin(whole.high, whole.low / 2 + whole.high / 2));
    bool holds = holds_all_over(rester, formula, boxes);
    *side = (cbsa_span){side->high, whole.high};
    holds = holds && holds_all_over(rester, formula, boxes);
    *side = whole;
    return holds;
}

static cbsa_formulas left_to_keep(const Rester *rester, const char **problem)
{
    const RestFrame *frame = rester->frame;
    TermStore *store = frame->recovery->store;
    Terms left = {0};
    EACH (i, frame->tables.unlimited)
        if (!holds_all_over(rester, &frame->keeps[i], &(size_t){MOST_BOXES}))
            PUSH(rester->arena, left, frame->tables.unlimited.at[i]);
    const Term *all = term_all(store, left);
    return tape_of(store, recovery_variables(frame->recovery), (Terms){&all, left.count > 0, 1}, problem);
}

/* Slopes are taken on the way from the centre. */
static void set_values(const Rester *rester, const cbsa_span *region)
{
    const cbsa_lookahead *guard = rester->guard;
    cbsa_span *others = &rester->values[guard->states + guard->commands];
    for (size_t i = 0; i < guard->states; i++) {
        rester->values[i] = span_hull(region[i], (cbsa_span){0, 0});
        others[guard->disturbances + i] = (cbsa_span){-guard->noise[i], guard->noise[i]};
    }
    for (size_t i = 0; i < guard->disturbances; i++)
        others[i] = guard->disturbance_ranges[i];
}

Tables with_rest(Arena *arena, const RestFrame *frame, const cbsa_span *region)
{
    Tables tables = frame->tables;
    cbsa_lookahead *guard = &tables.guard;
    if (tables.problem)
        return tables;
    Rester rester = {arena,
                     frame,
                     guard,
                     guard->states + guard->commands * (guard->pending + 1),
                     NEW_ARRAY(arena, cbsa_span, frame->rates.formulas.variable_count),
                     true};
    set_values(&rester, region);
    const SpanMatrix decides = decision(&rester);
    guard->region = whole_region(&rester, decides, region);
    bool is_bounded = true;
    for (size_t i = 0; i < rester.size; i++)
        is_bounded &= span_either_sign(guard->region[i]).high < FARTHEST_STATE;
    for (size_t i = guard->states; i < guard->states + guard->commands; i++)
        rester.values[i] = guard->region[i];
    Powers period;
    if (is_bounded && one_period(&rester, &period) && rester.is_smooth) {
        const Eras eras = all_futures(&rester, assumption(&rester, region), decides, period);
        guard->eras = eras.count;
        guard->future = future_tables(&rester, eras);
    }
    if (guard->future)
        guard->rest_keeps = left_to_keep(&rester, &tables.problem);
    else
        tables.problem = rester.is_smooth ? "the baseline was not shown to settle in the rest region"
                                          : "the baseline or the plant jumps within the rest region";
    return tables;
}
