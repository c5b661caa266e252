/* A formula's value over the rationals, and how far doubles may fairly be from it. */
#ifndef ROUNDING_EXACT_H
#define ROUNDING_EXACT_H

#include "decide.h"

#include <gmp.h>

typedef struct {
    long double error; /* infinite near an overflow, a zero divisor or a negative root */
    double rounded;    /* as doubles compute it */
    mpq_t exact;
    bool squared; /* `exact` is the square of the value */
    bool fault;   /* it reads a NaN or an infinity, or is undefined */
} Value;

/* `words` is in postfix and ends with NULL. The result lasts until the next call. */
const Value *evaluate(char *const *words, const double operands[OPERANDS]);
/* The sign of the exact value less `limit`, which is finite. */
int compare(const Value *value, double limit);
/* A double within an ulp or two of the exact value. */
double approximate(const Value *value);

#endif
