/* What a worker is asked, and what it answers. Both travel as lists of strings. */
#ifndef CBSA_PROVE_JOB_H
#define CBSA_PROVE_JOB_H

#include "prove/prove.h"

typedef enum Strategy {
    STRATEGY_CACHE,          /* confirms the stored proofs */
    STRATEGY_INDUCTION,      /* bounded search and k-induction in turn, with guessed lemmas */
    STRATEGY_OTHER_SCHEDULE, /* the same, folded where that is phased and the other way round */
    STRATEGY_LOCAL,          /* a brief try for each goal, from the facts near it */
    STRATEGY_SEARCH,         /* bounded search alone */
    STRATEGY_SPACER,         /* property-directed reachability, for the first goal */
    STRATEGY_RETRY,          /* the shared proof again from fewer facts, and a little deeper */

    /* Inquiries, which change no goal's status. Each ends with NEWS_SETTLED if it finds out. */
    STRATEGY_CONSISTENCY, /* whether the facts allow a run; it has no real goal */
    STRATEGY_NEEDS,       /* the fewest facts with which the shared proof still gives the goal */
    STRATEGY_PROMISE,     /* whether a call's contract can always be kept */
} Strategy;

/* Checks are known by their positions in the unit's program. */
typedef struct Job {
    Strategy strategy;
    size_t unit;
    Indices goals;
    Indices withheld;   /* facts that may not be used */
    const char *shared; /* a proof of lemmas that another job found, or "" */
} Job;

typedef enum NewsKind {
    NEWS_PROVED,
    NEWS_REFUTED,
    NEWS_STUCK,
    NEWS_LEARNED,
    NEWS_SETTLED,
    NEWS_DONE
} NewsKind;

typedef struct News {
    NewsKind kind;
    Indices goals;
    Indices support;  /* the facts that a proof used */
    const char *text; /* a proof, a refutation as a trace, or why a goal is stuck */
    const char *key;
    bool cached, not_on_hardware;
    uint64_t tick;
    Grid grid;
} News;

Strings job_to_message(Arena *arena, const Job *job);
Job job_from_message(Arena *arena, Strings message);
Strings news_to_message(Arena *arena, const News *news);
News news_from_message(Arena *arena, Strings message);

const char *indices_to_text(Arena *arena, Indices indices);
Indices indices_from_text(Arena *arena, const char *text);

/* Whether `goal` may be proved from `fact`, given its `by`. */
bool may_use(const Check *goal, const Check *fact);

#endif
