/* One leaf, as running code holds it. */
#ifndef CBSA_LOGS_VALUE_H
#define CBSA_LOGS_VALUE_H

#include <cbsa/bounds.h>

typedef union Value {
    int64_t whole; /* an int, a truth value or an enum member */
    double real;
    cbsa_bounds bounds;
} Value;

#endif
