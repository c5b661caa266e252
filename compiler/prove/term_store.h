/* Between term.c, which keeps terms unique, and simplify.c, which decides what to make. */
#ifndef CBSA_PROVE_TERM_STORE_H
#define CBSA_PROVE_TERM_STORE_H

#include "prove/term.h"

const Term *term_intern(TermStore *store, Term shape);

#endif
