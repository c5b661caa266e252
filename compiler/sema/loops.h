/* Building the loops and lets that array arithmetic and the larger built-in functions stand for. */
#ifndef CBSA_SEMA_LOOPS_H
#define CBSA_SEMA_LOOPS_H

#include "sema/checker.h"

/* The expression that one operator or call becomes. */
typedef struct Formula {
    Checker *checker;
    Span at;
    Exprs names, values;
} Formula;

const Expr *whole_constant(Arena *arena, int64_t value, Span at);
const Expr *zero_of(Arena *arena, const Type *numbers, Span at);
const Expr *new_counter(Arena *arena, Name name, int64_t first, size_t count);

/* A new variable, for `fold` to carry. */
const Expr *new_name(const Formula *formula, const char *name, const Type *type);
/* `value` in a form that may be read many times, and is still evaluated once, before the rest. */
const Expr *shared(Formula *formula, const Expr *value);
/* `body` within the lets that `shared` has made; a constant, if it has an exact value. */
const Expr *finished(const Formula *formula, const Expr *body);

const Expr *apply(const Formula *formula, Op op, const Expr *a, const Expr *b);
const Expr *choose(const Formula *formula, const Expr *condition, const Expr *yes, const Expr *no);
/* A counter of the elements of `array`. */
const Expr *positions_of(const Formula *formula, const char *name, const Expr *array);
const Expr *tabulate(const Formula *formula, const Expr *counter, const Expr *element);
const Expr *fold(const Formula *formula, const Expr *counter, const Expr *carried, const Expr *initial,
                 const Expr *next);
/* OP_ADD, OP_AND or OP_OR of `term` over the counter's values, from the first to the last. */
const Expr *combine_over(const Formula *formula, Op op, const Expr *counter, const Expr *term);
/* `op` on each pair of numbers of two shared values. A number stands for an array of it; `b` may be NULL. */
const Expr *each_number(const Formula *formula, Op op, const Expr *a, const Expr *b);

const Expr *equal_in_loops(Checker *checker, Span at, const Expr *a, const Expr *b);
const Expr *extreme_in_loop(Checker *checker, Span at, Op op, const Expr *array);

#endif
