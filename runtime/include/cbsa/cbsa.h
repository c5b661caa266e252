/* libcbsa: what the code that cbsa generates has in common. See libcbsa(3). */
#ifndef CBSA_CBSA_H
#define CBSA_CBSA_H

#include <cbsa/platform.h>

/* Generated code needs a runtime that still serves the interface it was written for. */
#define CBSA_INTERFACE 2
#define CBSA_OLDEST_INTERFACE 1

CBSA_BEGIN_C

typedef enum { CBSA_AC, CBSA_BC } cbsa_controller;

typedef enum {
    CBSA_CAUSE_NONE,

    /* Why a baseline ran. */
    CBSA_CAUSE_LEADER,
    CBSA_CAUSE_CONDITION,
    CBSA_CAUSE_WAITING,
    CBSA_CAUSE_DOUBT,
    CBSA_CAUSE_ASSUMPTION,
    CBSA_CAUSE_FORCED,
    CBSA_CAUSE_REQUIRE,

    /* Why a baseline ran, or why a clause is broken. */
    CBSA_CAUSE_CALL_FAILED,
    CBSA_CAUSE_OUT_OF_RANGE,
    CBSA_CAUSE_NOT_FINITE,

    /* Why a clause is broken. */
    CBSA_CAUSE_FALSE,
    CBSA_CAUSE_OVERFLOW,
    CBSA_CAUSE_ZERO_DIVISOR,
    CBSA_CAUSE_BAD_INDEX,
    CBSA_CAUSE_NEGATIVE_ROOT,

    /* A nested instance did not run, or its step was undone. Never in an event. */
    CBSA_CAUSE_SKIPPED,
    /* Why a baseline ran, and why the clause `arithmetic@init` is broken. */
    CBSA_CAUSE_ARITHMETIC,
    /* Why a clause is broken: the argument of log, or the base of pow, is not above 0. */
    CBSA_CAUSE_DOMAIN
} cbsa_cause;

typedef enum { CBSA_VIOLATION, CBSA_SWITCH } cbsa_event_kind;

typedef struct {
    cbsa_event_kind kind;
    const char *id; /* of the clause, or of the Simplex instance */
    uint64_t tick;
    cbsa_cause cause;
    cbsa_controller controller; /* after a switch, the one now in control */
} cbsa_event;

typedef void (*cbsa_listener)(void *user, const cbsa_event *event);

/* One running system. */
typedef struct {
    void *user;
    cbsa_listener listener;
    uint64_t tick; /* the one under way; between ticks, the next */
    uint64_t violations;
    uint64_t switches;
    unsigned broken; /* clauses found broken in this tick */
    bool troubled;   /* some were in the last, so even the parts that are not due must look again */
    bool misrounds;  /* flush-to-zero, or another rounding mode, has been found since the init */
} cbsa_run;

typedef struct {
    const char *id;
    uint64_t violations; /* ticks in which it was broken */
    uint64_t last_tick;
} cbsa_clause;

typedef struct {
    const char *id;
    uint64_t switches;
    uint64_t advanced_steps;
    uint64_t baseline_steps;
    cbsa_controller controller;
    cbsa_cause cause; /* of its last step */
    bool can_be_forced;
    bool forced;
} cbsa_simplex;

/* A function of the user's that is called as `untrusted`. While `divert` is set, it is called instead. */
typedef struct {
    bool (*invoke)(void *user, const void *in, void *out);
    size_t in_size;
    size_t out_size;
    bool (*divert)(void *context, const void *in, void *out);
    void *context;
} cbsa_untrusted;

void cbsa_listen(cbsa_run *run, cbsa_listener listener);
/* Holds an instance at its baseline from its next step on, or lets it go. Returns false, and does nothing,
   for an instance that only follows its leaders: the proof does not cover forcing it. */
bool cbsa_force_baseline(cbsa_simplex *simplex, bool forced);
const char *cbsa_cause_text(cbsa_cause cause);

/* The rest is for generated code. */

/* Returns whether `cause` is a violation. A clause counts once in a tick. */
CBSA_RARE bool cbsa_report(cbsa_run *run, cbsa_clause *clause, cbsa_cause cause);
void cbsa_decided(cbsa_run *run, cbsa_simplex *simplex, cbsa_cause cause);

void cbsa_clear(void *object, size_t size);
void cbsa_copy(void *to, const void *from, size_t size);

/* Gives each of `clauses` the next id. Each id ends with a NUL, and the last is followed by another. */
static inline void cbsa_name_clauses(cbsa_clause clauses[], const char ids[])
{
    size_t at = 0U;
    size_t named = 0U;
    while (ids[at] != '\0') {
        clauses[named].id = &ids[at];
        named++;
        while (ids[at] != '\0') {
            at++;
        }
        at++;
    }
}

/* Makes a valid bool of whatever bytes a controller left in one. */
static inline void cbsa_normalise(bool *flag)
{
    *flag = *(const unsigned char *)flag != 0U;
}

static inline unsigned cbsa_end_quiet_tick(cbsa_run *run)
{
    run->tick++;
    return 0U;
}

static inline unsigned cbsa_end_tick(cbsa_run *run)
{
    const unsigned broken = run->broken;
    run->broken = 0U;
    run->tick++;
    return broken;
}

CBSA_END_C

#endif
