/* Makes random inputs keep the facts. Each comparison in a fact that is linear in some real input becomes a
   bound on that input, or its value, wherever the fact needs it. */
#ifndef CBSA_ENGINES_NUMERIC_SHAPING_H
#define CBSA_ENGINES_NUMERIC_SHAPING_H

#include "kernel/run.h"
#include "logic/interval.h"

typedef struct Shaping {
    const Transition *transition;
    const Term **formulas; /* for each input, over the choices; its own variable if it is free */
    Interval *ranges;      /* for each input, of the choices that are worth making */
    Map shaped;
    struct Limits *limits;
    bool follows_nominals; /* else the solution of an `ode` stays a variable, for the kernel to work out */
} Shaping;

Shaping *shaping_of(const Transition *transition, Terms facts, bool follows_nominals);
/* A term over the transition's variables, with each input's formula put for it. */
const Term *shaped(Shaping *shaping, const Term *term);

#endif
