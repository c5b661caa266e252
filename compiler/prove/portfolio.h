/* Decides goals by setting more and more engines on them the longer they stay open. */
#ifndef CBSA_PROVE_PORTFOLIO_H
#define CBSA_PROVE_PORTFOLIO_H

#include "prove/pool.h"

/* What was found for one goal. */
typedef struct Finding {
    size_t goal;
    Status status;  /* proved, refuted or unknown */
    News news;      /* the proof or the refutation; while unknown, what is known of why */
    bool was_local; /* proved from the facts near it */
    bool timed_out, lost_worker;
} Finding;

typedef VEC(Finding *) Findings;

/* Goals of one unit that may all use the same facts. */
typedef struct Question {
    size_t unit;
    Findings findings; /* in the order of their goals */
    Indices withheld;
    bool brief;          /* only its first stage is tried */
    const char *retries; /* or NULL: the proof that these goals had before facts were withheld */
    Strategy inquiry;    /* unless STRATEGY_CACHE: the one job to run, whose last news is the answer */
} Question;

typedef VEC(Question *) Questions;
typedef struct Portfolio Portfolio;

/* A question of one goal, for `shape.inquiry`. Until there is an answer its news is NEWS_STUCK, and empty. */
Question *inquiry_new(Arena *arena, Question shape, size_t goal);

Portfolio *portfolio_new(Arena *arena, Programs programs, const ProveOptions *options);
/* Returns when every goal is decided, or given up, or only so much of the run's time is left. */
void portfolio_answer(Portfolio *portfolio, Questions questions, double seconds_to_leave);
void portfolio_close(Portfolio *portfolio);
/* Whether its goals are first tried one by one on the facts near them. */
bool is_large(const Program *program);

#endif
