/* Values of a run that are no short fractions. Each becomes a variable that stands for that very number, and
   has an interval. So a long run makes no long terms, and an equation that defines a value still holds
   exactly. */
#ifndef CBSA_KERNEL_INEXACT_H
#define CBSA_KERNEL_INEXACT_H

#include "logic/enclosure.h"

typedef struct Inexact {
    TermStore *store;
    Map enclosures, settled, named;
    long precision;
} Inexact;

Inexact *inexact_new(TermStore *store, long precision);
bool is_surely(Inexact *inexact, const Term *formula, bool truth);
/* With every choice made whose condition is beyond doubt. */
const Term *settled(Inexact *inexact, const Term *term);
/* A constant or a variable for the same value; NULL if nothing is known of it. */
const Term *shortened(Inexact *inexact, const Term *value);
/* A constant near it, for people to read. */
const Term *approximated(Inexact *inexact, const Term *value);

#endif
