/* Branch and bound. The box is halved again and again, and in each piece either one given fails or a weighted
   sum of rows does. All of this rounds outwards. */
#include "kernel/arithmetic/relaxation.h"

#include <string.h>

enum { DEEPEST = 1000 };

typedef struct Checker {
    Relaxation *relaxation;
    Words *words;
    double *weights;
    bool *is_used;
} Checker;

static bool check_piece(Checker *checker)
{
    Relaxation *relaxation = checker->relaxation;
    Words *words = checker->words;
    relax(relaxation);
    if (take_word(words, "fails")) {
        const size_t given = next_count(words, relaxation->sums.count);
        return !words->failed && (checker->is_used[given] = given_is_impossible(relaxation, given));
    }
    words->failed |= !take_word(words, "sum");
    memset(checker->weights, 0, relaxation->row_count * sizeof(double));
    for (size_t count = next_count(words, relaxation->row_count + 1); count > 0 && !words->failed; count--) {
        const size_t row = next_count(words, relaxation->row_count);
        checker->weights[row] = next_double(words);
        checker->is_used[row] = true;
    }
    return !words->failed && rows_are_impossible(relaxation, checker->weights);
}

static bool check_tree(Checker *checker, size_t depth)
{
    if (!take_word(checker->words, "halve"))
        return check_piece(checker);
    const size_t variable = next_count(checker->words, checker->relaxation->variables);
    if (checker->words->failed || depth == DEEPEST ||
        !interval_is_bounded(checker->relaxation->box[variable]))
        return false;
    Interval *side = &checker->relaxation->box[variable];
    const Interval whole = *side;
    const double middle = interval_middle(whole);
    *side = (Interval){whole.low, middle};
    bool is_right = whole.low <= middle && middle <= whole.high && check_tree(checker, depth + 1);
    *side = (Interval){middle, whole.high};
    is_right = is_right && check_tree(checker, depth + 1);
    *side = whole;
    return is_right;
}

bool check_boxes(Problem *problem, Words *words)
{
    Arena *arena = problem->store->arena;
    Relaxation *relaxation = relaxation_new(problem);
    if (!relaxation)
        return false;
    Checker checker = {relaxation, words, NEW_ARRAY(arena, double, relaxation->row_count),
                       NEW_ARRAY(arena, bool, relaxation->row_count)};
    if (!check_tree(&checker, 0))
        return false;
    for (size_t row = 0; row < relaxation->row_count; row++)
        if (checker.is_used[row])
            use_row(relaxation, row);
    return true;
}
