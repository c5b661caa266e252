/* Terms, and what goes with them, as words between spaces or line ends. A term is its operation and then its
   operands: `le var real x real 1/2`. Its subterms are numbered as they end, from 0, and `#3` is one that has
   been written. Reading trusts nothing. After a fault it sets `failed`, and gives harmless values. */
#ifndef CBSA_LOGIC_TERM_TEXT_H
#define CBSA_LOGIC_TERM_TEXT_H

#include "base/map.h"
#include "base/text.h"
#include "logic/term.h"

typedef struct Words {
    Arena *arena;
    const char *rest;
    bool failed;
} Words;

/* Takes the next word only if it is this one. */
bool take_word(Words *words, const char *word);
const char *next_word(Words *words);
bool has_no_more_words(const Words *words);
/* Below `limit`. */
size_t next_count(Words *words, size_t limit);
Rational next_rational(Words *words);
double next_double(Words *words);
void write_rational(Text *text, Rational value);

void write_terms(Text *text, Terms terms);
/* A name that is not among `variables` makes a new one, which is added. */
Terms next_terms(Words *words, TermStore *store, Map *variables, Sort sort);

/* For a format with one operation on each line. Each is NULL where there is no such thing. */
const char *operation_word(Op op);
const char *sort_word(Sort sort);
const Term *term_from_word(TermStore *store, const char *word, const Term *const *operands, size_t count);
const Term *constant_from_words(TermStore *store, const char *sort, const char *value);

#endif
