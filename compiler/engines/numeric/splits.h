/* Conditions on which a case may be split. Each is NULL if there is none. */
#ifndef CBSA_ENGINES_NUMERIC_SPLITS_H
#define CBSA_ENGINES_NUMERIC_SPLITS_H

#include "kernel/arithmetic/cases.h"

/* Of a choice inside a product or a function, such as that between two controllers, that no reals alone
 * decide. */
const Term *discrete_condition(const Case *whole);
/* The same, of any choice. */
const Term *any_discrete_condition(const Case *whole);
/* Of a choice, such as a saturation, that is added to variables inside another choice. */
const Term *buried_condition(const Case *whole);

#endif
