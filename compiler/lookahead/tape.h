/* Terms as the runtime's formulas on intervals. */
#ifndef CBSA_LOOKAHEAD_TAPE_H
#define CBSA_LOOKAHEAD_TAPE_H

#include "lookahead/recovery.h"

/* Sets `*problem` if the runtime cannot evaluate them, and then the formulas must not be used. */
cbsa_formulas tape_of(TermStore *store, Terms variables, Terms results, const char **problem);
bool tape_reads(const cbsa_formulas *tape, size_t variable);

/* The conditions at which one of these numbers may jump. Where each is decided, a number's `derivative`
   bounds its slopes. */
Terms jumps_of(TermStore *store, Terms numbers);

#endif
