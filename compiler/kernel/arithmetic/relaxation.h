/* Linear bounds on a problem's givens over a box, in affine arithmetic. Each variable of the box, and each
   product or function, has a noise: one unknown number in [-1, 1]. Every term is then a linear form in the
   noises, give or take an error. Terms that share a noise keep their likeness, which plain intervals lose. */
#ifndef CBSA_KERNEL_ARITHMETIC_RELAXATION_H
#define CBSA_KERNEL_ARITHMETIC_RELAXATION_H

#include "kernel/arithmetic/lemma.h"
#include "logic/interval.h"

typedef struct Form {
    double centre, error; /* the error is infinite, or NaN, where nothing is known */
    double *noises;
} Form;

/* A variable, a product of two nodes, or a function of a sum. Its position is that of its noise. */
typedef struct Node {
    const Term *term;
    struct Sum *operands[2];
    Form form;
    Interval range;
} Node;

/* For two roots r and s of a and b, r - s = (a - b) / (r + s). That keeps r - s far tighter than either. */
typedef struct RootPair {
    size_t first, second;
} RootPair;

typedef struct Relaxation {
    Problem *problem;
    size_t variables; /* they are the first nodes */
    VEC(Node) nodes;
    /* A row is at most 0, or is 0. The givens come first, and then equations that always hold. */
    VEC(struct Sum *) sums;
    VEC(RootPair) root_pairs;
    size_t row_count;
    Form *rows;
    Interval *row_ranges;
    Interval *box; /* at first, what the givens say of each variable alone */
    Form scratch[4];
    Map node_of;
} Relaxation;

/* NULL if the problem is too large. */
Relaxation *relaxation_new(Problem *problem);
/* Works out the rows for the present box. */
void relax(Relaxation *relaxation);
bool row_is_equation(const Relaxation *relaxation, size_t row);
/* The linear form of an operand of a node, valid until the next call. */
const Form *operand_form(Relaxation *relaxation, size_t node, size_t operand);
Interval operand_range(Relaxation *relaxation, size_t node, size_t operand);
/* Whether the rows, each times its weight, add up to more than 0 all over the box. */
bool rows_are_impossible(Relaxation *relaxation, const double *weights);
/* Whether the plain interval of a given shows that it fails. */
bool given_is_impossible(const Relaxation *relaxation, size_t given);
/* The lemma then rests on the row, and on the givens that bound the box in its variables. */
void use_row(Relaxation *relaxation, size_t row);

#endif
