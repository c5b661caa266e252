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
    bool only_locally;
    double patience; /* in seconds of its workers' time; 0 for as long as the run may take */
} Question;

typedef VEC(Question *) Questions;
typedef struct Portfolio Portfolio;

Portfolio *portfolio_new(Arena *arena, Programs programs, const ProveOptions *options);
/* Returns when every goal is decided, or given up, or the run's time is over. */
void portfolio_answer(Portfolio *portfolio, Questions questions);
void portfolio_close(Portfolio *portfolio);
/* Whether its goals are first tried one by one on the facts near them. */
bool is_large(const Program *program);

#endif
