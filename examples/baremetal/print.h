/* Output without stdio, which would bring a heap with it. */
#ifndef BAREMETAL_PRINT_H
#define BAREMETAL_PRINT_H

#include <stdint.h>

void print_number(const char *before, uint64_t number, const char *after);

#endif
