/* A worker at one job, and the engines that it runs. */
#ifndef CBSA_PROVE_SESSION_H
#define CBSA_PROVE_SESSION_H

#include "base/clock.h"
#include "prove/job.h"
#include "prove/playback.h"
#include "prove/proof.h"

typedef struct Session {
    Z3 *z3;
    const Transition *transition;
    const char *key; /* of the unit, in the cache */
    const char *cache;
    struct Neighbours *neighbours;
    const Job *job;
    Indices open; /* the job's goals that it has not decided */
    int channel;  /* negative for a trial whose results are not reported */
    bool wants_traces, on_doubles;
} Session;

/* session.c */
void send_news(const Session *session, News news);
void close_goal(Session *session, size_t goal);
bool is_allowed(const Session *session, size_t goal, size_t fact);
Indices allowed_facts(const Session *session, size_t goal);
/* Reports the open goals that a proof has, after confirming it. Returns whether there were any. */
bool report_proof(Session *session, const Proof *proof, bool cached, unsigned milliseconds);
void report_stuck(const Session *session, size_t goal, const char *reason, Grid state);

/* search.c: looks for the earliest run that breaks each of `goals`. A goal leaves that list once it is
   broken, or once nothing can be said of some step. */
typedef struct Search {
    Session *session;
    Unrolling *base;
    Indices goals;
    size_t cleared; /* the goals hold for this many steps */
    bool refutes;   /* the model has every fact that is allowed, or there is a `remainder` */
    unsigned milliseconds;
    Remainder *remainder; /* or NULL */
} Search;

void search_to(Search *search, size_t steps);
void drop_goal(Indices *goals, size_t goal);

/* simplest.c: leaves the solver at a run that breaks `occasion`, with few fallbacks forced and round numbers.
 */
bool solve_simply(const Search *search, const Occasion *occasion);

/* describe_state.c: the state before step `frame` in the solver's solution, as far as it bears on `goal`. */
Grid describe_state(const Unrolling *unrolling, size_t frame, const Check *goal);

/* induction.c */
typedef struct Induction {
    Search search;
    Unrolling *step;
    Proof proof; /* all that is known so far */
    unsigned milliseconds;
} Induction;

Induction *induction_new(Session *session, const Model *model, bool refutes, unsigned milliseconds);
void induction_free(Induction *induction);
/* Adds to the proof the largest set of open goals and `candidates` that is inductive at `depth`. */
void induct(Induction *induction, size_t depth, Terms candidates);

/* strategies.c, local.c, spacer.c */
void run_job(Session *session);
Schedule better_schedule(const Transition *transition, Slice slice);
/* The cheap families of guesses, or all of them, as long as any goal is open. */
void induct_with_guesses(Induction *induction, bool all);
/* Tries the open goals from the facts of `slice`, with the lemmas of an earlier proof. */
void prove_again(Session *session, const Proof *before, Slice slice, unsigned milliseconds);
void prove_locally(Session *session, size_t goal);
/* An invariant that, with what `known` has, implies `goal`. False if none is found. */
bool find_invariant(Z3 *z3, const Proof *known, size_t goal, Terms *lemmas);

/* consistency.c, essentials.c, dead_end_search.c: the inquiries. */
void check_consistency(Session *session);
void find_essentials(Session *session);
void check_promise(Session *session);
/* drain.c: true, with a tick that no run gets through, if `facts` use something up at a steady rate. */
bool find_drain(const Session *session, Indices facts, uint64_t *dead_tick);
/* leap.c: a run, of any length, that repeats some steps with a steady drift and then breaks `goal`; or NULL.
 */
Run *leap_to(Z3 *z3, const Model *model, size_t goal, uint64_t *tick);

#endif
