/* An engine searches for proofs and for runs, and hands what it finds to the kernel. Nothing that it does is
   believed. It runs in a worker process, which may be stopped or ended at any moment. */
#ifndef CBSA_ENGINES_ENGINE_H
#define CBSA_ENGINES_ENGINE_H

#include "kernel/induction.h"
#include "kernel/kernel.h"

typedef struct Session Session;

/* When an engine is started. The stages up to STAGE_COUNT follow one another, the longer a goal stays open.
 */
typedef enum Stage {
    STAGE_CACHE,
    STAGE_LOCAL,
    STAGE_INDUCTION,
    STAGE_SPACER,
    STAGE_SEARCH,
    STAGE_OTHER_VIEWS,
    STAGE_ALONE,
    STAGE_COUNT,
    ON_LEMMAS,    /* an engine has shared new ones; this ends the tasks that earlier ones started */
    ON_INVARIANT, /* one that `gives_invariants` has proved a goal, and others are open */
    ON_RETRY,     /* a proof has lost some of its facts */
    ON_REQUEST,   /* it is in no table, and answers an inquiry with NEWS_SETTLED if it finds out */
} Stage;

typedef enum Grouping { GOALS_TOGETHER, GOALS_ONE_BY_ONE, GOALS_IN_BATCHES } Grouping;

/* What must be so for an engine to be started. */
enum {
    IF_CACHE = 1,
    IF_LARGE = 2,
    IF_SMALL = 4,
    IF_SEVERAL_RATES = 8,
    IF_SEVERAL_CHECKS = 16,
    IF_SEVERAL_OPEN = 32,
    IF_REALS = 64,
    IF_PLANT = 128,
    IF_NO_PLANT = 256
};

typedef struct Engine {
    void (*run)(Session *session);
    Stage stage;
    Grouping grouping;
    double weight;      /* its share of time; goals that go one by one divide it */
    double late_weight; /* from STAGE_ALONE on, where that is another */
    unsigned conditions;
    bool takes_lemmas, gives_invariants, is_local;
    bool finds_any_run; /* and not always the earliest */
} Engine;

typedef struct Engines {
    const Engine *at;
    size_t count;
} Engines;

/* table.c */
extern const Engines all_engines;

/* Checks are known by their positions in the unit's program. */
typedef struct Job {
    const Engine *engine;
    size_t unit;
    Indices goals;      /* they may all use the same facts */
    Indices withheld;   /* facts that may not be used */
    const char *shared; /* a proof of lemmas that another job found, or "" */
} Job;

typedef enum NewsKind {
    NEWS_THEOREM,
    NEWS_STUCK,
    NEWS_LEARNED,
    NEWS_SEARCHED,  /* no run breaks the goals in so many ticks */
    NEWS_SIMULATED, /* for runs of so many ticks; the text has the least margin and its tick, or nothing */
    NEWS_SETTLED
} NewsKind;

typedef struct News {
    NewsKind kind;
    Indices goals;
    const Theorem *theorem;
    const char *key;  /* of the unit, in the cache */
    const char *text; /* a proof of lemmas, or why a goal is stuck */
    Indices facts;    /* these three as each inquiry says */
    uint64_t tick;
    Grid grid;
} News;

/* An engine at one job. */
struct Session {
    Z3 *z3;
    const Transition *transition;
    const Job *job;
    Indices open;   /* the job's goals that it has not decided */
    Kernel *kernel; /* NULL in a trial, which reports nothing */
    void (*send)(void *context, const News *news);
    void *context;
    const char *cache, *key;
    struct Neighbours *neighbours; /* local.c keeps them from job to job */
    bool wants_traces;
};

void run_job(Session *session);
/* A session that only finds out whether `*goal` can be proved: it is open until then. */
Session trial_of(const Session *session, size_t *goal);

/* Whether its goals are first tried one by one, on the facts near them. */
bool is_large(const Program *program);
bool is_allowed(const Session *session, size_t goal, size_t fact);
Indices allowed_facts(const Session *session, size_t goal);
/* The open goals, with all the facts that they may use. */
Slice whole_slice(const Session *session);
/* Up to FOLD_FIRST ticks, folding is cheap and needs no lemma about phases. */
enum { FOLD_FIRST = 64 };
Schedule better_schedule(const Transition *transition, Slice slice);
void drop_goal(Indices *goals, size_t goal);

/* Each closes the open goals that the kernel confirms, and returns whether there were any. */
bool report_proof(Session *session, const Proof *proof, unsigned milliseconds);
bool report_proof_text(Session *session, const char *proof, unsigned milliseconds);
bool report_run(Session *session, Refutation *refutation);

void report_stuck(const Session *session, size_t goal, const char *reason, Grid state);
void send_news(const Session *session, News news);

#endif
