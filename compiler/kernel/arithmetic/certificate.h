/* Checks a proof that comes with a certificate; docs/certificates.md has the format. For each claim it gives
   a tree of cases, and for each last case the lemmas with which its linear abstraction is impossible. */
#ifndef CBSA_KERNEL_ARITHMETIC_CERTIFICATE_H
#define CBSA_KERNEL_ARITHMETIC_CERTIFICATE_H

#include "kernel/induction.h"

bool certificate_is_valid(const Proof *proof, Z3 *z3, unsigned milliseconds);
/* The linear formulas that a solver must still find impossible. False if any other part is wrong. */
bool certificate_queries(const Proof *proof, Terms *queries);

#endif
