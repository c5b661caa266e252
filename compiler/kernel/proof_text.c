/* A proof as text, for other workers and for the cache. After the header, each line makes one term from the
   terms on earlier lines, counted from 0, and the last line lists the lemmas among them:

       cbsa-proof 1
       schedule 0
       depth 1
       facts 0 2
       scope 1 3
       goals 3
       var count
       int 0
       le 1 0
       lemmas 2

   Reading trusts nothing: a cache may hold anything. */
#include "kernel/induction.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_NUMBER = 20000, MOST_TERMS = 200000 };

typedef enum Takes { TRUTHS, ALIKE, NUMBERS, INTS, REALS, CHOICE } Takes;

typedef struct Word {
    const char *text;
    Op op;
    Takes takes;
    size_t count;
} Word;

static const Word words[] = {
    {"if", OP_IF, CHOICE, 3},      {"and", OP_AND, TRUTHS, 2},      {"or", OP_OR, TRUTHS, 2},
    {"not", OP_NOT, TRUTHS, 1},    {"eq", OP_EQ, ALIKE, 2},         {"lt", OP_LT, NUMBERS, 2},
    {"le", OP_LE, NUMBERS, 2},     {"add", OP_ADD, NUMBERS, 2},     {"mul", OP_MULTIPLY, NUMBERS, 2},
    {"over", OP_DIVIDE, REALS, 2}, {"div", OP_DIV, INTS, 2},        {"mod", OP_MOD, INTS, 2},
    {"floor", OP_FLOOR, REALS, 1}, {"toreal", OP_TO_REAL, INTS, 1}, {"sqrt", OP_SQRT, REALS, 1},
    {"sin", OP_SIN, REALS, 1},     {"cos", OP_COS, REALS, 1},       {"exp", OP_EXP, REALS, 1},
    {"log", OP_LOG, REALS, 1},     {"atan", OP_ATAN, REALS, 1},     {"tanh", OP_TANH, REALS, 1},
};

static const char *const sort_words[] = {[SORT_BOOL] = "bool", [SORT_INT] = "int", [SORT_REAL] = "real"};

static void write_term(Text *text, const Term *term, const Map *positions)
{
    if (term->op == OP_VARIABLE)
        text_format(text, "var %s", term->name);
    if (term->op == OP_CONSTANT)
        text_format(
            text, "%s %s", sort_words[term->sort],
            mpq_get_str(arena_alloc(text->arena, rational_bits(term->value) / 3 + 8, 1), 10, term->value));
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (words[i].op == term->op)
            text_add(text, words[i].text);
    for (size_t i = 0; i < term->count; i++)
        text_format(text, " %zu", *(const size_t *)map_get_pair(positions, term->operands[i], 0));
    text_add(text, "\n");
}

const char *proof_to_text(const Proof *proof)
{
    const Model *model = proof->model;
    Arena *arena = model->store->arena;
    Text text = {.arena = arena};
    text_format(&text, "cbsa-proof 1\nschedule %d\ndepth %zu\nfacts %s\nscope %s\ngoals %s\n",
                (int)model->schedule, proof->depth, indices_to_text(arena, model->slice.facts),
                indices_to_text(arena, model->slice.goals), indices_to_text(arena, proof->goals));
    Terms terms = {0};
    visit_begin(model->store);
    EACH (i, proof->lemmas)
        visit(model->store, proof->lemmas.at[i], &terms);
    Map positions = {0};
    EACH (i, terms) {
        write_term(&text, terms.at[i], &positions);
        map_put_pair(arena, &positions, terms.at[i], 0, arena_copy(arena, &i, sizeof i));
    }
    text_add(&text, "lemmas");
    EACH (i, proof->lemmas)
        text_format(&text, " %zu", *(const size_t *)map_get_pair(&positions, proof->lemmas.at[i], 0));
    text_add(&text, "\n");
    return text.bytes;
}

typedef struct Reader {
    const Transition *transition;
    Arena *arena;
    const char *rest;
    const char *word, *argument;
    Terms terms;
} Reader;

static bool next_line(Reader *reader)
{
    const size_t length = strcspn(reader->rest, "\n");
    if (reader->rest[length] != '\n')
        return false;
    char *line = arena_string(reader->arena, reader->rest, length);
    char *space = strchr(line, ' ');
    if (space)
        *space = '\0';
    reader->word = line;
    reader->argument = space ? space + 1 : "";
    reader->rest += length + 1;
    return true;
}

static bool read_list(Reader *reader, const char *word, size_t limit, Indices *list)
{
    if (!next_line(reader) || !same(reader->word, word))
        return false;
    *list = indices_from_text(reader->arena, reader->argument);
    indices_sort(list);
    return list->count == 0 || LAST(*list) < limit;
}

static bool read_number(Reader *reader, const char *word, size_t limit, size_t *number)
{
    Indices list = {0};
    if (!read_list(reader, word, limit, &list) || list.count != 1)
        return false;
    *number = list.at[0];
    return true;
}

static const Term *read_constant(const Reader *reader, Sort sort)
{
    mpq_ptr value = rational_new(reader->arena);
    if (strlen(reader->argument) > LONGEST_NUMBER || mpq_set_str(value, reader->argument, 10) != 0 ||
        mpz_sgn(mpq_denref(value)) <= 0)
        return NULL;
    mpq_canonicalize(value);
    if (sort == SORT_BOOL)
        return term_number(reader->transition->store, sort, mpq_sgn(value) != 0);
    return sort == SORT_REAL || rational_is_whole(value)
               ? term_constant(reader->transition->store, sort, value)
               : NULL;
}

static bool fits(Takes takes, const Term *const *x, size_t count)
{
    const Sort sort = x[count - 1]->sort;
    if (takes == CHOICE)
        return x[0]->sort == SORT_BOOL && x[1]->sort == sort;
    return x[0]->sort == sort && (takes == ALIKE || (takes == NUMBERS && sort != SORT_BOOL) ||
                                  sort == (takes == TRUTHS ? SORT_BOOL
                                           : takes == INTS ? SORT_INT
                                                           : SORT_REAL));
}

static const Term *read_operation(const Reader *reader, const Word *word)
{
    const Indices positions = indices_from_text(reader->arena, reader->argument);
    const Term *x[3] = {NULL, NULL, NULL};
    if (positions.count != word->count || positions.count == 0)
        return NULL;
    EACH (i, positions) {
        if (positions.at[i] >= reader->terms.count)
            return NULL;
        x[i] = reader->terms.at[positions.at[i]];
    }
    if (!fits(word->takes, x, word->count))
        return NULL;
    TermStore *store = reader->transition->store;
    return word->op == OP_IF ? term_if(store, x[0], x[1], x[2]) : term_apply(store, word->op, x[0], x[1]);
}

static const Term *read_term(const Reader *reader)
{
    if (same(reader->word, "var"))
        return map_get(&reader->transition->variables_by_name, reader->argument);
    for (size_t i = 0; i < COUNT_OF(sort_words); i++)
        if (same(reader->word, sort_words[i]))
            return read_constant(reader, (Sort)i);
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (same(reader->word, words[i].text))
            return read_operation(reader, &words[i]);
    return NULL;
}

static bool read_lemmas(Reader *reader, Terms *lemmas)
{
    while (!starts_with(reader->rest, "lemmas")) {
        const Term *term = next_line(reader) && reader->terms.count < MOST_TERMS ? read_term(reader) : NULL;
        if (!term)
            return false;
        PUSH(reader->arena, reader->terms, term);
    }
    Indices positions = {0};
    if (!read_list(reader, "lemmas", reader->terms.count, &positions))
        return false;
    EACH (i, positions) {
        if (reader->terms.at[positions.at[i]]->sort != SORT_BOOL)
            return false;
        PUSH(reader->arena, *lemmas, reader->terms.at[positions.at[i]]);
    }
    return true;
}

static bool same_indices(Indices a, Indices b)
{
    return a.count == b.count && (a.count == 0 || memcmp(a.at, b.at, a.count * sizeof(size_t)) == 0);
}

bool proof_from_text(const Transition *transition, const char *text, const Model *likely, Proof *proof)
{
    Reader reader = {.transition = transition, .arena = transition->store->arena, .rest = text};
    const size_t checks = transition->program->checks.count;
    size_t version = 0;
    size_t schedule = 0;
    Slice slice = {0};
    Terms lemmas = {0};
    if (!read_number(&reader, "cbsa-proof", SIZE_MAX, &version) || version != 1 ||
        !read_number(&reader, "schedule", SCHEDULE_PHASED + 1, &schedule) ||
        !read_number(&reader, "depth", DEEPEST_PROOF + 1, &proof->depth) ||
        !read_list(&reader, "facts", checks, &slice.facts) ||
        !read_list(&reader, "scope", checks, &slice.goals) ||
        !read_list(&reader, "goals", checks, &proof->goals) || !read_lemmas(&reader, &lemmas))
        return false;
    /* A goal outside the model would be checked nowhere, and so would seem to hold. */
    EACH (i, proof->goals)
        if (!indices_contain(slice.goals, proof->goals.at[i]))
            return false;
    const bool is_likely = likely && likely->schedule == schedule &&
                           same_indices(likely->slice.facts, slice.facts) &&
                           same_indices(likely->slice.goals, slice.goals);
    if (!is_likely && schedule == SCHEDULE_FOLDED &&
        active_ticks(transition, slice, MOST_FOLDED_TICKS) > MOST_FOLDED_TICKS)
        return false;
    proof->model = is_likely ? likely : model_new(transition, slice, (Schedule)schedule);
    proof->lemmas = model_adopt(proof->model, lemmas);
    return true;
}
