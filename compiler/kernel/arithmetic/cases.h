/* Formulas that are to be shown impossible together, simplified before any solver sees them: in normal form,
   with what each one says put into the others, and with each variable that an equation defines written out.
 */
#ifndef CBSA_KERNEL_ARITHMETIC_CASES_H
#define CBSA_KERNEL_ARITHMETIC_CASES_H

#include "logic/normal_form.h"

typedef struct Definitions {
    Terms variables, values;
    const struct Definitions *earlier;
} Definitions;

typedef struct Case {
    TermStore *store;
    Terms conjuncts;
    Terms squares; /* of sums: that they are not negative is hard to see once they are multiplied out */
    const Definitions *definitions;
} Case;

Case case_of(TermStore *store, Terms formulas);
Case case_split(const Case *whole, const Term *condition, bool truth);
/* The term in normal form, with the case's definitions written out. */
const Term *case_apply(const Case *whole, const Term *term);
/* Each Boolean variable that only ever helps when it is true, or only when it is false, is made so. That is
 * impossible only if the case is. */
Case case_at_its_easiest(const Case *whole);
bool case_is_impossible(const Case *whole);
/* Less each conjunct that has one of the `terms` in it. If that is impossible, so is the whole. */
Case case_without(const Case *whole, Terms terms);

#endif
