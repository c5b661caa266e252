/* The generated code under test. test_rounding.py writes the function. */
#ifndef ROUNDING_DECIDE_H
#define ROUNDING_DECIDE_H

#include <stdbool.h>

enum { OPERANDS = 4 };
/* How the shape's value must stand to the limit for each instance's advanced block to be allowed. */
enum { ABOVE, AT_MOST, AT_LEAST, APART, BELOW, RELATIONS };

typedef struct {
    bool advanced[RELATIONS];
} Decisions;

Decisions decide(int shape, const double operands[OPERANDS], double limit);

#endif
