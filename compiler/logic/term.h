/* Formulas. Equal terms are one object, and constants are folded as terms are made, so putting values for
   variables evaluates a term exactly. Enum members are ints.

   Terms use few of the language's operations: IF, AND, OR, NOT, EQ, LT, LE, ADD, MULTIPLY, DIVIDE, DIV, MOD,
   FLOOR, TO_REAL, SQRT, SIN, COS, EXP, LOG, ATAN, TANH, and CALL for a pure function of which nothing else is
   known. Division by 0, and a root or a logarithm outside its domain, are 0, as in the generated C. */
#ifndef CBSA_LOGIC_TERM_H
#define CBSA_LOGIC_TERM_H

#include "base/op.h"
#include "base/vec.h"

typedef enum Sort { SORT_BOOL, SORT_INT, SORT_REAL } Sort;

typedef struct Term Term;
typedef VEC(const Term *) Terms;

struct Term {
    Op op;
    Sort sort;
    uint32_t id; /* an operand's is smaller */
    uint32_t count;
    const Term *const *operands;
    Rational value;
    const char *name; /* of a variable, or of a CALL's function */
    uint8_t choices;  /* how many constants it chooses among, if it is no more than that; else 0 */
    bool nonlinear;
    bool opaque; /* it has a root, a transcendental function or a CALL */

    /* Scratch space, each part with one owner. */
    struct Term *next_in_bucket;
    uint32_t hash, rewritten_in, visited_in;
    const Term *image;
    void *in_solver;
};

typedef struct TermStore {
    Arena *arena;
    Term **buckets;
    size_t capacity;
    uint32_t count, rewriting, visiting;
    const Term *yes, *no;
} TermStore;

TermStore *term_store_new(Arena *arena);

/* Always a new one. */
const Term *term_variable(TermStore *store, Sort sort, const char *name);
const Term *term_constant(TermStore *store, Sort sort, Rational value);
const Term *term_number(TermStore *store, Sort sort, int64_t value);
const Term *term_call(TermStore *store, Sort sort, const char *function, const Term *const *arguments,
                      size_t count);
/* Any operation of the language from OP_AND to OP_FLOOR, and from OP_EXP to OP_POW; `b` is NULL where it has
 * one operand. */
const Term *term_apply(TermStore *store, Op op, const Term *a, const Term *b);
/* A product as it stands, with no rule applied unless a factor is a constant. */
const Term *term_product(TermStore *store, const Term *a, const Term *b);
const Term *term_pi(TermStore *store);
const Term *term_if(TermStore *store, const Term *condition, const Term *yes, const Term *no);
const Term *term_not(TermStore *store, const Term *a);
const Term *term_and(TermStore *store, const Term *a, const Term *b);
const Term *term_or(TermStore *store, const Term *a, const Term *b);
const Term *term_implies(TermStore *store, const Term *a, const Term *b);
void terms_append(Arena *arena, Terms *terms, Terms more);
const Term *term_all(TermStore *store, Terms terms);
const Term *term_any(TermStore *store, Terms terms);
/* `term` with other operands. */
const Term *term_rebuild(TermStore *store, const Term *term, const Term *const *operands);

/* The variable that `assertion` only gives a meaning to, as in `v == e` or `v implies e`; or NULL. */
const Term *defined_by(const Term *assertion);

/* Substitution, one at a time: begin, give the images of some terms, and rewrite any number of others. */
void rewrite_begin(TermStore *store);
void rewrite_set(TermStore *store, const Term *from, const Term *to);
const Term *rewrite(TermStore *store, const Term *term);

/* Traversal, one at a time: appends what no visit since `visit_begin` has, operands first. */
void visit_begin(TermStore *store);
void visit(TermStore *store, const Term *term, Terms *found);
bool was_visited(const TermStore *store, const Term *term);

#endif
