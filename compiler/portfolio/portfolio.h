/* Decides goals by setting more and more engines on them the longer they stay open. */
#ifndef CBSA_PORTFOLIO_PORTFOLIO_H
#define CBSA_PORTFOLIO_PORTFOLIO_H

#include "base/searched.h"
#include "engines/engine.h"

typedef struct ProveOptions {
    double timeout, deadline; /* in seconds: for the whole run, and when that ends by `seconds_now` */
    size_t workers;
    const char *cache;
    Strings only;
    size_t shard, shards; /* from 1; none if `shards` is 0 */
    bool on_doubles;      /* cover the rounding of what steps compute */
    bool show_progress;
    bool wants_traces, wants_needs;
    Engines engines; /* none stands for all of them */
} ProveOptions;

/* What was found for one goal. */
typedef struct Finding {
    const Check *goal;
    const Theorem *theorem; /* NULL while it is open */
    const Engine *found_by;
    News news; /* that brought the theorem; while it is open, what is known of why */
    Searched searched;
    bool timed_out, lost_worker;
    /* The portfolio's own: a run that may not be the earliest, and until when an earlier one is waited for.
     */
    const Theorem *late_run;
    const Engine *late_run_by;
    double waits_until;
} Finding;

typedef VEC(Finding *) Findings;

/* Goals of one unit that may all use the same facts. */
typedef struct Question {
    const Program *program;
    Findings findings; /* in the order of their goals */
    Indices withheld;
    bool brief;            /* only its first stage is tried */
    const char *retries;   /* or NULL: the proof that these goals had before facts were withheld */
    const Engine *inquiry; /* or NULL: the one job to run, whose last news is the answer */
} Question;

typedef VEC(Question *) Questions;
typedef struct Portfolio Portfolio;

/* A question of one goal, for `shape.inquiry`. Until there is an answer its news is NEWS_STUCK, and empty. */
Question *inquiry_new(Arena *arena, Question shape, const Check *goal);

/* Every question must be about one of `programs`, which must be in `arena`. */
Portfolio *portfolio_new(Arena *arena, Programs programs, const ProveOptions *options);
/* Returns when every goal is decided, or given up, or only so much of the run's time is left. */
void portfolio_answer(Portfolio *portfolio, Questions questions, double seconds_to_leave);
void portfolio_close(Portfolio *portfolio);

#endif
