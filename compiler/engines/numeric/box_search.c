/* For each box, a linear program looks for the sum of rows that fails by most. If none does, its weights
   still say which variable's width is to blame, and that is halved. */
#include "engines/numeric/searches.h"

#include "solver/lp.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { DEEPEST = 150, BOXES_TO_A_SAMPLE = 4 };

typedef struct BoxSearch {
    Relaxation *relaxation;
    Text text;
    Lp *lp; /* it has each row both ways round; its columns are the noises, then the violations of
               inequalities and of equations */
    size_t boxes_left;
    Interval *first_box, *saved_box;
    double *factors, *scales, *weights, *blame;
    bool *is_used, *was_on;
} BoxSearch;

static double total_noise(const Form *form, size_t count)
{
    double total = 0;
    for (size_t i = 0; i < count; i++)
        total += fabs(form->noises[i]);
    return total;
}

static void set_row(BoxSearch *search, size_t row, size_t side)
{
    const Relaxation *relaxation = search->relaxation;
    const size_t count = relaxation->nodes.count;
    const Form *form = &relaxation->rows[row];
    const double sign = side == 0 ? 1 : -1;
    const double scale = search->scales[row] = total_noise(form, count);
    const bool is_on = (side == 0 || row_is_equation(relaxation, row)) && isfinite(form->error) &&
                       scale > 0 && sign * form->centre - form->error + scale > 1e-9 * scale &&
                       form->error < 1e6 * scale &&
                       (row_is_equation(relaxation, row) || relaxation->row_ranges[row].high > 0);
    if (!is_on && !search->was_on[2 * row + side])
        return;
    search->was_on[2 * row + side] = is_on;
    for (size_t i = 0; i < count; i++)
        search->factors[i] =
            is_on && fabs(form->noises[i]) > 1e-10 * scale ? sign * form->noises[i] / scale : 0;
    search->factors[count] = -(double)(is_on && !row_is_equation(relaxation, row));
    search->factors[count + 1] = -(double)(is_on && row_is_equation(relaxation, row));
    lp_set_row(search->lp, 2 * row + side, search->factors, -INFINITY,
               is_on ? (form->error - sign * form->centre) / scale : INFINITY);
}

static bool find_weights(BoxSearch *search)
{
    const Relaxation *relaxation = search->relaxation;
    for (size_t row = 0; row < 2 * relaxation->row_count; row++)
        set_row(search, row / 2, row % 2);
    const bool solved = lp_minimise(search->lp);
    for (size_t row = 0; row < relaxation->row_count; row++) {
        const double dual =
            solved ? fabs(lp_dual(search->lp, 2 * row)) - fabs(lp_dual(search->lp, 2 * row + 1)) : 0;
        search->weights[row] = fabs(dual) > 1e-9 ? dual / search->scales[row] : 0;
    }
    return solved;
}

static bool write_sum(BoxSearch *search)
{
    Relaxation *relaxation = search->relaxation;
    if (!rows_are_impossible(relaxation, search->weights))
        return false;
    size_t count = 0;
    for (size_t row = 0; row < relaxation->row_count; row++)
        count += search->weights[row] != 0;
    text_format(&search->text, "\nsum %zu", count);
    for (size_t row = 0; row < relaxation->row_count; row++) {
        if (search->weights[row] != 0)
            text_format(&search->text, " %zu %.17g", row, search->weights[row]);
        search->is_used[row] |= search->weights[row] != 0;
    }
    return true;
}

static bool all_seem_to_hold(Relaxation *relaxation)
{
    relax(relaxation);
    EACH (i, relaxation->sums) {
        const Interval range = relaxation->row_ranges[i];
        const bool is_strict = relaxation->problem->givens.at[i].constraint.relation == BELOW_ZERO;
        if (!interval_is_bounded(range) || given_is_impossible(relaxation, i) ||
            (is_strict && range.high >= 0))
            return false;
    }
    return true;
}

bool seems_to_hold_at(Problem *problem, const double *point)
{
    Relaxation *relaxation = relaxation_new(problem);
    for (size_t i = 0; relaxation && i < relaxation->variables; i++)
        relaxation->box[i] = interval_point(point[number_in(relaxation->nodes.at[i].term->name + 1)]);
    return relaxation && all_seem_to_hold(relaxation);
}

static bool solution_is_a_counterexample(BoxSearch *search)
{
    Relaxation *relaxation = search->relaxation;
    const size_t size = relaxation->variables * sizeof(Interval);
    memcpy(search->saved_box, relaxation->box, size);
    for (size_t i = 0; i < relaxation->variables; i++) {
        const Interval side = relaxation->box[i];
        relaxation->box[i] =
            interval_point(interval_middle(side) + lp_value(search->lp, i) * (side.high - side.low) / 2);
    }
    const bool holds = all_seem_to_hold(relaxation);
    memcpy(relaxation->box, search->saved_box, size);
    return holds;
}

static void pass_blame_on(BoxSearch *search, size_t node)
{
    Relaxation *relaxation = search->relaxation;
    for (size_t operand = 0;
         operand < 2 && relaxation->nodes.at[node].operands[operand] && search->blame[node] > 0; operand++) {
        const Form *form = operand_form(relaxation, node, operand);
        const double total = total_noise(form, node);
        for (size_t i = 0; total > 0 && i < node; i++)
            search->blame[i] += search->blame[node] * fabs(form->noises[i]) / total;
    }
}

/* SIZE_MAX if there is none that can be halved. */
static size_t variable_to_halve(BoxSearch *search)
{
    const Relaxation *relaxation = search->relaxation;
    EACH (i, relaxation->nodes) {
        double total = 0;
        for (size_t row = 0; row < relaxation->row_count; row++)
            total += search->weights[row] == 0 ? 0 : search->weights[row] * relaxation->rows[row].noises[i];
        const Node *node = &relaxation->nodes.at[i];
        search->blame[i] = i < relaxation->variables     ? 0
                           : !isfinite(node->form.error) ? 1e-3
                                                         : fabs(total) + 1e-12;
    }
    EACH (i, relaxation->root_pairs) {
        const size_t row = relaxation->sums.count + i;
        if (search->weights[row] != 0)
            search->blame[relaxation->root_pairs.at[i].first] +=
                fabs(search->weights[row]) * relaxation->rows[row].error;
    }
    for (size_t i = relaxation->nodes.count; i-- > relaxation->variables;)
        pass_blame_on(search, i);
    size_t chosen = SIZE_MAX;
    double most = 0;
    for (size_t i = 0; i < relaxation->variables; i++) {
        const double share = (relaxation->box[i].high - relaxation->box[i].low) /
                             (search->first_box[i].high - search->first_box[i].low);
        const double claim = share > 1e-12 ? search->blame[i] * pow(share, 0.1) : 0;
        chosen = claim > most ? i : chosen;
        most = fmax(most, claim);
    }
    return chosen;
}

static Outcome search_box(BoxSearch *search, size_t depth)
{
    Relaxation *relaxation = search->relaxation;
    if (search->boxes_left == 0 || depth == DEEPEST)
        return OUTCOME_GAVE_UP;
    search->boxes_left--;
    relax(relaxation);
    EACH (i, relaxation->sums) {
        if (given_is_impossible(relaxation, i)) {
            text_format(&search->text, "\nfails %zu", i);
            search->is_used[i] = true;
            return OUTCOME_SHOWN;
        }
    }
    const bool solved = find_weights(search);
    if (solved && write_sum(search))
        return OUTCOME_SHOWN;
    const size_t variable = variable_to_halve(search);
    if (solved && (variable == SIZE_MAX || search->boxes_left % BOXES_TO_A_SAMPLE == 0) &&
        solution_is_a_counterexample(search))
        return OUTCOME_FALSE;
    if (variable == SIZE_MAX)
        return OUTCOME_GAVE_UP;
    text_format(&search->text, " halve %zu", variable);
    Interval *side = &relaxation->box[variable];
    const Interval whole = *side;
    *side = (Interval){whole.low, interval_middle(whole)};
    Outcome outcome = search_box(search, depth + 1);
    *side = (Interval){interval_middle(whole), whole.high};
    outcome = outcome == OUTCOME_SHOWN ? search_box(search, depth + 1) : outcome;
    *side = whole;
    return outcome;
}

Outcome search_boxes(Problem *problem, size_t most_boxes, Text *text)
{
    Arena *arena = problem->store->arena;
    Relaxation *relaxation = relaxation_new(problem);
    if (!relaxation)
        return OUTCOME_GAVE_UP;
    const size_t rows = relaxation->row_count;
    const size_t noises = relaxation->nodes.count;
    BoxSearch search = {.relaxation = relaxation,
                        .text.arena = arena,
                        .lp = lp_new(arena, 2 * rows, noises + 2),
                        .boxes_left = most_boxes,
                        .first_box =
                            arena_copy(arena, relaxation->box, relaxation->variables * sizeof(Interval)),
                        .saved_box = NEW_ARRAY(arena, Interval, relaxation->variables),
                        .factors = NEW_ARRAY(arena, double, noises + 2),
                        .scales = NEW_ARRAY(arena, double, rows),
                        .weights = NEW_ARRAY(arena, double, rows),
                        .blame = NEW_ARRAY(arena, double, noises),
                        .is_used = NEW_ARRAY(arena, bool, rows),
                        .was_on = NEW_ARRAY(arena, bool, 2 * rows)};
    for (size_t i = 0; i < noises; i++)
        lp_set_column(search.lp, i, -1, 1, 0);
    lp_set_column(search.lp, noises, -2, INFINITY, 1);
    lp_set_column(search.lp, noises + 1, 0, INFINITY, 1000);
    const Outcome outcome = search_box(&search, 0);
    if (outcome != OUTCOME_SHOWN)
        return outcome;
    text_format(text, "boxes%s\n", search.text.bytes);
    for (size_t row = 0; row < rows; row++)
        if (search.is_used[row])
            use_row(relaxation, row);
    return outcome;
}
