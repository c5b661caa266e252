/* A quantity that moves between stores and may leak, such as fuel or tokens: the stores add up to at most
   what there was. Every sum with factors of 1 and -1 is tried on the samples. */
#include "engines/lemmas/guess.h"

#include <math.h>

enum { MOST_NUMBERS = 8, LEAST_SUMMANDS = 3, MOST_MODES = 6, MOST_SUMS = 400 };

typedef struct Table {
    const Guesser *guesser;
    Indices numbers; /* positions among the model's states */
    VEC(const double *) rows;
} Table;

/* `code` has a digit in base 3 for each number. */
static int factor_at(size_t code, size_t place)
{
    for (size_t i = 0; i < place; i++)
        code /= 3;
    return code % 3 == 2 ? -1 : (int)(code % 3);
}

/* One that is seldom 0 is too weak to help. */
static bool peaks_at_zero(const Table *table, size_t code)
{
    double factors[MOST_NUMBERS];
    size_t summands = 0;
    EACH (i, table->numbers)
        summands += (factors[i] = factor_at(code, i)) != 0;
    size_t zeros = 0;
    for (size_t row = 0; summands >= LEAST_SUMMANDS && row < table->rows.count; row++) {
        double sum = 0;
        EACH (i, table->numbers)
            sum += factors[i] * table->rows.at[row][i];
        if (sum > 0)
            return false;
        zeros += sum == 0;
    }
    return zeros > table->rows.count / 2;
}

static const Term *is_not_positive(const Table *table, size_t code)
{
    TermStore *store = table->guesser->store;
    const State *states = table->guesser->model->states.at;
    const Term *zero = term_number(store, states[table->numbers.at[0]].variable->sort, 0);
    const Term *sum = zero;
    EACH (i, table->numbers)
        if (factor_at(code, i) != 0)
            sum = term_apply(store, factor_at(code, i) > 0 ? OP_ADD : OP_SUBTRACT, sum,
                             states[table->numbers.at[i]].variable);
    return term_apply(store, OP_LE, sum, zero);
}

/* `flag` is the position of a Boolean state, or SIZE_MAX for all states. */
static void guess_in_mode(Table table, size_t flag, Terms *guesses)
{
    const Guesser *guesser = table.guesser;
    TermStore *store = guesser->store;
    EACH (i, guesser->samples) {
        if (flag != SIZE_MAX && mpq_sgn(guesser->samples.at[i][flag]) == 0)
            continue;
        double *row = NEW_ARRAY(store->arena, double, table.numbers.count);
        EACH (j, table.numbers)
            row[j] = mpq_get_d(guesser->samples.at[i][table.numbers.at[j]]);
        PUSH(store->arena, table.rows, row);
    }
    const Term *excuse =
        flag == SIZE_MAX
            ? guesser->at_start
            : term_or(store, guesser->at_start, term_not(store, guesser->model->states.at[flag].variable));
    const size_t codes = (size_t)pow(3, (double)table.numbers.count);
    for (size_t code = 0; code < codes && guesses->count < MOST_SUMS; code++)
        if (peaks_at_zero(&table, code))
            PUSH(store->arena, *guesses, term_or(store, excuse, is_not_positive(&table, code)));
}

Terms guess_sums(const Guesser *guesser)
{
    const States states = guesser->model->states;
    Terms guesses = {0};
    for (size_t kind = 0; kind < 2; kind++) {
        Table table = {.guesser = guesser};
        EACH (i, states)
            if (states.at[i].cell && states.at[i].variable->sort == (kind == 0 ? SORT_INT : SORT_REAL) &&
                type_is_number(type_leaf(states.at[i].cell->type, states.at[i].leaf)))
                PUSH(guesser->store->arena, table.numbers, i);
        if (table.numbers.count < LEAST_SUMMANDS || table.numbers.count > MOST_NUMBERS)
            continue;
        guess_in_mode(table, SIZE_MAX, &guesses);
        for (size_t i = 0, modes = 0; i < states.count && modes < MOST_MODES; i++) {
            if (!states.at[i].cell || states.at[i].variable->sort != SORT_BOOL)
                continue;
            guess_in_mode(table, i, &guesses);
            modes++;
        }
    }
    return guesses;
}
