#include "logic/term_text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_NUMBER = 20000, DEEPEST = 5000, MOST_TERMS = 1000000, MOST_ARGUMENTS = 70000 };

#define SPACE " \n"

typedef enum Takes { TRUTHS, ALIKE, NUMBERS, INTS, REALS, CHOICE } Takes;

typedef struct Word {
    const char *text;
    Op op;
    Takes takes;
    size_t count;
} Word;

static const Word operations[] = {
    {"if", OP_IF, CHOICE, 3},      {"and", OP_AND, TRUTHS, 2},      {"or", OP_OR, TRUTHS, 2},
    {"not", OP_NOT, TRUTHS, 1},    {"eq", OP_EQ, ALIKE, 2},         {"lt", OP_LT, NUMBERS, 2},
    {"le", OP_LE, NUMBERS, 2},     {"add", OP_ADD, NUMBERS, 2},     {"mul", OP_MULTIPLY, NUMBERS, 2},
    {"over", OP_DIVIDE, REALS, 2}, {"div", OP_DIV, INTS, 2},        {"mod", OP_MOD, INTS, 2},
    {"floor", OP_FLOOR, REALS, 1}, {"toreal", OP_TO_REAL, INTS, 1}, {"sqrt", OP_SQRT, REALS, 1},
    {"sin", OP_SIN, REALS, 1},     {"cos", OP_COS, REALS, 1},       {"exp", OP_EXP, REALS, 1},
    {"log", OP_LOG, REALS, 1},     {"atan", OP_ATAN, REALS, 1},     {"tanh", OP_TANH, REALS, 1},
};

static const char *const sort_words[] = {[SORT_BOOL] = "bool", [SORT_INT] = "int", [SORT_REAL] = "real"};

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

static const Word *operation_named(const char *word)
{
    for (size_t i = 0; i < COUNT_OF(operations); i++)
        if (same(word, operations[i].text))
            return &operations[i];
    return NULL;
}

const char *operation_word(Op op)
{
    for (size_t i = 0; i < COUNT_OF(operations); i++)
        if (operations[i].op == op)
            return operations[i].text;
    return NULL;
}

const char *sort_word(Sort sort)
{
    return sort_words[sort];
}

const Term *term_from_word(TermStore *store, const char *word, const Term *const *operands, size_t count)
{
    const Word *operation = operation_named(word);
    if (!operation || count != operation->count || !fits(operation->takes, operands, count))
        return NULL;
    if (operation->op == OP_IF)
        return term_if(store, operands[0], operands[1], operands[2]);
    return operation->op == OP_MULTIPLY
               ? term_product(store, operands[0], operands[1])
               : term_apply(store, operation->op, operands[0], count > 1 ? operands[1] : NULL);
}

static Rational rational_in(Arena *arena, const char *text)
{
    mpq_ptr value = rational_new(arena);
    if (strlen(text) > LONGEST_NUMBER || mpq_set_str(value, text, 10) != 0 || mpz_sgn(mpq_denref(value)) <= 0)
        return NULL;
    mpq_canonicalize(value);
    return value;
}

static bool sort_named(const char *word, Sort *sort)
{
    for (*sort = SORT_BOOL; *sort < SORT_REAL && !same(word, sort_words[*sort]);)
        ++*sort;
    return same(word, sort_words[*sort]);
}

const Term *constant_from_words(TermStore *store, const char *sort, const char *value)
{
    Sort found = SORT_BOOL;
    const Rational number = sort_named(sort, &found) ? rational_in(store->arena, value) : NULL;
    if (number && found == SORT_BOOL)
        return term_number(store, found, mpq_sgn(number) != 0);
    return number && (found == SORT_REAL || rational_is_whole(number)) ? term_constant(store, found, number)
                                                                       : NULL;
}

bool take_word(Words *words, const char *word)
{
    const char *start = words->rest + strspn(words->rest, SPACE);
    const size_t length = strcspn(start, SPACE);
    const bool matches = !words->failed && length == strlen(word) && memcmp(start, word, length) == 0;
    words->rest = matches ? start + length : words->rest;
    return matches;
}

const char *next_word(Words *words)
{
    const char *start = words->rest + strspn(words->rest, SPACE);
    const size_t length = strcspn(start, SPACE);
    words->failed |= length == 0;
    words->rest = start + length;
    return words->failed ? "" : arena_string(words->arena, start, length);
}

bool has_no_more_words(const Words *words)
{
    return !words->failed && words->rest[strspn(words->rest, SPACE)] == '\0';
}

static size_t count_in(Words *words, const char *word, size_t limit)
{
    char *end = NULL;
    const unsigned long long count = strtoull(word, &end, 10);
    words->failed |= *end != '\0' || end == word || count >= limit;
    return words->failed ? 0 : (size_t)count;
}

size_t next_count(Words *words, size_t limit)
{
    return count_in(words, next_word(words), limit);
}

Rational next_rational(Words *words)
{
    const Rational value = rational_in(words->arena, next_word(words));
    words->failed |= !value;
    return value ? value : rational_of(words->arena, 0);
}

double next_double(Words *words)
{
    char *end = NULL;
    const double value = strtod(next_word(words), &end);
    words->failed |= *end != '\0' || !isfinite(value);
    return words->failed ? 0 : value;
}

void write_rational(Text *text, Rational value)
{
    text_format(text, " %s",
                mpq_get_str(arena_alloc(text->arena, rational_bits(value) / 3 + 8, 1), 10, value));
}

typedef struct Writer {
    Text *text;
    Map numbers;
    size_t count;
} Writer;

static void write_term(Writer *writer, const Term *term)
{
    Text *text = writer->text;
    const size_t *number = map_get_pair(&writer->numbers, term, 0);
    if (number) {
        text_format(text, " #%zu", *number);
        return;
    }
    if (term->op == OP_VARIABLE)
        text_format(text, " var %s %s", sort_words[term->sort], term->name);
    else if (term->op == OP_CALL)
        text_format(text, " call %s %s %u", sort_words[term->sort], term->name, (unsigned)term->count);
    else
        text_format(text, " %s", term->op == OP_CONSTANT ? sort_words[term->sort] : operation_word(term->op));
    if (term->op == OP_CONSTANT)
        write_rational(text, term->value);
    for (size_t i = 0; i < term->count; i++)
        write_term(writer, term->operands[i]);
    map_put_pair(text->arena, &writer->numbers, term, 0,
                 arena_copy(text->arena, &writer->count, sizeof(size_t)));
    writer->count++;
}

void write_terms(Text *text, Terms terms)
{
    Writer writer = {.text = text};
    text_format(text, " %zu", terms.count);
    EACH (i, terms) {
        text_add(text, "\n");
        write_term(&writer, terms.at[i]);
    }
    text_add(text, "\n");
}

typedef struct Reader {
    Words *words;
    TermStore *store;
    Map *variables;
    Terms read;
} Reader;

static const Term *read_term(Reader *reader, size_t depth);

static const Term *read_named(Reader *reader, bool is_call, size_t depth)
{
    Arena *arena = reader->store->arena;
    Sort sort = SORT_BOOL;
    reader->words->failed |= !sort_named(next_word(reader->words), &sort);
    const char *word = next_word(reader->words);
    const char *name = arena_string(arena, word, strlen(word));
    if (is_call) {
        Terms arguments = {0};
        for (size_t count = next_count(reader->words, MOST_ARGUMENTS); count > 0; count--)
            PUSH(arena, arguments, read_term(reader, depth + 1));
        return term_call(reader->store, sort, name, arguments.at, arguments.count);
    }
    if (!map_get(reader->variables, name))
        map_put(arena, reader->variables, name, term_variable(reader->store, sort, name));
    const Term *variable = map_get(reader->variables, name);
    return variable->sort == sort ? variable : NULL;
}

static const Term *read_term(Reader *reader, size_t depth)
{
    Words *words = reader->words;
    const char *word = next_word(words);
    words->failed |= depth > DEEPEST;
    const size_t earlier = word[0] == '#' ? count_in(words, word + 1, reader->read.count) : 0;
    if (words->failed || word[0] == '#')
        return words->failed ? reader->store->no : reader->read.at[earlier];
    const Word *operation = operation_named(word);
    const Term *operands[3] = {NULL, NULL, NULL};
    for (size_t i = 0; operation && i < operation->count; i++)
        operands[i] = read_term(reader, depth + 1);
    const Term *term = operation ? term_from_word(reader->store, word, operands, operation->count)
                       : same(word, "var") || same(word, "call")
                           ? read_named(reader, same(word, "call"), depth)
                           : constant_from_words(reader->store, word, next_word(words));
    words->failed |= !term;
    PUSH(reader->store->arena, reader->read, term ? term : reader->store->no);
    return LAST(reader->read);
}

Terms next_terms(Words *words, TermStore *store, Map *variables, Sort sort)
{
    Reader reader = {.words = words, .store = store, .variables = variables};
    Terms terms = {0};
    for (size_t count = next_count(words, MOST_TERMS); count > 0 && !words->failed; count--) {
        PUSH(store->arena, terms, read_term(&reader, 0));
        words->failed |= LAST(terms)->sort != sort;
    }
    return words->failed ? (Terms){0} : terms;
}
