/* The lint lets no file outside the kernel include this. */
#ifndef CBSA_KERNEL_PRIVATE_H
#define CBSA_KERNEL_PRIVATE_H

#include "kernel/theorem.h"

struct Theorem {
    const Program *program;
    Indices goals, facts;
    const char *proof; /* NULL where `run` breaks the one goal */
    Counterexample run;
};

#endif
