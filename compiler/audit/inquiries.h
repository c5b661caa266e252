/* The halves of an audit that run in workers. */
#ifndef CBSA_AUDIT_INQUIRIES_H
#define CBSA_AUDIT_INQUIRIES_H

#include "engines/engine.h"

#define INQUIRY(function)                                                        \
    {                                                                            \
        function, ON_REQUEST, GOALS_TOGETHER, .weight = 20, .takes_lemmas = true \
    }

/* contradiction_search.c: whether the facts allow a run. Its news has the ticks that have one, and the facts
   that allow no more. */
void search_for_contradiction(Session *session);
/* fewest_facts.c: the fewest facts with which the shared proof still gives the goal. */
void find_fewest_facts(Session *session);
/* dead_end_search.c: whether the contract at the goal's marker can always be kept. */
void search_for_dead_end(Session *session);

/* drain.c: true, with a tick that no run gets through, if `facts` use something up at a steady rate. */
bool find_drain(const Session *session, Indices facts, uint64_t *dead_tick);
/* leap.c: a run, of any length, that repeats some steps with a steady drift and then breaks `goal`; or NULL.
 */
Run *leap_to(Z3 *z3, const Model *model, size_t goal, uint64_t *tick);

#endif
