/* Between term.c, which keeps terms unique, and simplify.c, which decides what to make. */
#ifndef CBSA_LOGIC_TERM_STORE_H
#define CBSA_LOGIC_TERM_STORE_H

#include "logic/term.h"

const Term *term_intern(TermStore *store, Term shape);

#endif
