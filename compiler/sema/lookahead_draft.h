/* What the two files that check a `lookahead` share. */
#ifndef CBSA_SEMA_LOOKAHEAD_DRAFT_H
#define CBSA_SEMA_LOOKAHEAD_DRAFT_H

#include "sema/checker.h"
#include "sema/lookahead.h"

/* `applied WIRE = pre(COMMAND, lag);` */
typedef struct Application {
    Leaf wire, command;
    size_t lag;
    Span at;
} Application;

typedef struct LookaheadDraft {
    Context context;
    const AstItem *item;
    Lookahead *lookahead;
    VEC(Reading) noisy;
    VEC(Application) applications;
    Exprs at_baseline, readings_hold, applications_hold;
} LookaheadDraft;

/* lookahead_wiring.c: finds the plant, the guard and their timing from the lines that have been read, and
   checks the arguments, which it returns. None after an error. */
Exprs wire_lookahead(LookaheadDraft *draft);

#endif
