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

   In version 2 a certificate follows, as docs/certificates.md has it. Reading trusts nothing: a cache may
   hold anything. */
#include "kernel/induction.h"

#include "base/text.h"
#include "logic/term_text.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_TERMS = 200000 };

static void write_term(Text *text, const Term *term, const Map *positions)
{
    if (term->op == OP_VARIABLE)
        text_format(text, "var %s", term->name);
    else
        text_add(text, term->op == OP_CONSTANT ? sort_word(term->sort)
                       : term->op == OP_CALL   ? "call"
                                               : operation_word(term->op));
    if (term->op == OP_CONSTANT)
        write_rational(text, term->value);
    for (size_t i = 0; i < term->count; i++)
        text_format(text, " %zu", *(const size_t *)map_get_pair(positions, term->operands[i], 0));
    text_add(text, "\n");
}

const char *proof_to_text(const Proof *proof)
{
    const Model *model = proof->model;
    Arena *arena = model->store->arena;
    Text text = {.arena = arena};
    text_format(&text, "cbsa-proof %d\nschedule %d\ndepth %zu\nfacts %s\nscope %s\ngoals %s\n",
                proof->certificate ? 2 : 1, (int)model->schedule, proof->depth,
                indices_to_text(arena, model->slice.facts), indices_to_text(arena, model->slice.goals),
                indices_to_text(arena, proof->goals));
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
    if (proof->certificate)
        text_add(&text, proof->certificate);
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

static const Term *read_term(const Reader *reader)
{
    TermStore *store = reader->transition->store;
    if (same(reader->word, "var"))
        return map_get(&reader->transition->variables_by_name, reader->argument);
    const Term *constant = constant_from_words(store, reader->word, reader->argument);
    const Indices positions = indices_from_text(reader->arena, reader->argument);
    const Term *operands[3] = {NULL, NULL, NULL};
    if (constant || positions.count > COUNT_OF(operands))
        return constant;
    EACH (i, positions) {
        if (positions.at[i] >= reader->terms.count)
            return NULL;
        operands[i] = reader->terms.at[positions.at[i]];
    }
    return term_from_word(store, reader->word, operands, positions.count);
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
    if (!read_number(&reader, "cbsa-proof", SIZE_MAX, &version) || version < 1 || version > 2 ||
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
    proof->certificate = version == 2 ? reader.rest : NULL;
    return true;
}
