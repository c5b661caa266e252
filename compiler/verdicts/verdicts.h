/* What became of each obligation of a spec, for reports and audits to read. */
#ifndef CBSA_VERDICTS_VERDICTS_H
#define CBSA_VERDICTS_VERDICTS_H

#include "base/map.h"
#include "base/searched.h"
#include "kernel/chain.h"

/* Contradictions are looked for in this many of a unit's ticks that have anything due. */
enum { VACUITY_HORIZON = 256 };

/* Whether what a unit takes as given allows any run. */
typedef struct Consistency {
    const Unit *unit;
    uint64_t ticks;  /* so many have a run; UINT64_MAX if an endless one was found */
    bool cut_short;  /* time ran out before the horizon */
    Checks conflict; /* or: these, and no fewer, allow no run through tick `ticks` */
} Consistency;

typedef enum Replayability {
    REPLAY_UNTRIED,
    REPLAY_SAME,
    REPLAY_ONLY_EXACT,
    REPLAY_ONLY_CONTRACTS,
    REPLAY_SEVERAL_RESULTS,
    REPLAY_TOO_LONG,
    REPLAY_BETWEEN_TICKS
} Replayability;

typedef struct Obligation {
    const Check *check;
    const Program *program;
    const Verdict *verdict;
    const Theorem *theorem;
    bool cached;
    uint64_t tick;             /* refuted: at which it is broken */
    bool may_break_earlier;    /* refuted: that is not ruled out */
    const char *moment, *path; /* refuted: as in a Counterexample */
    Searched searched;
    Grid grid; /* refuted: the run; unknown: the state from which induction failed, if one was found */
    const char *reason;                      /* unknown: why */
    VEC(const struct Obligation *) rests_on; /* conditional: the nearest obligations that are not proved */
    bool not_on_hardware;       /* on doubles, refuted: with true rounding, the same inputs keep it */
    bool needs_margin;          /* on doubles, not proved: it is proved over the reals */
    VEC(Span) roundings;        /* and these operations bear on it */
    const Consistency *vacuity; /* vacuous: why */

    /* Where the options ask for them. */
    const char *trace, *trace_path; /* refuted: the run as CSV, and where it was written */
    Replayability replay;
    Checks needs;          /* the facts, and other goals, that its proof takes; if trusted, its assumptions */
    bool needs_are_fewest; /* else time ran out, and some may be needless */
} Obligation;

typedef VEC(Obligation *) Obligations;

/* Something that a proof does not rule out, and that may make it worthless. */
typedef struct Remark {
    const char *kind; /* for programs; NULL for what only an audit looks for */
    Span at;
    const char *what, *why;
    Grid run;
    bool undecided; /* it may or may not be so */
} Remark;

typedef VEC(Remark) Remarks;

/* Reading the spec has warned of these already. */
#define REMARK_UNCHECKED "unchecked unit"

typedef struct Verdicts {
    const Spec *spec;
    Obligations obligations;    /* the selected ones, unit by unit, each unit after its parts */
    VEC(const Check *) assumed; /* what the outermost units, and the system to build, assume of the world */
    VEC(const Consistency *) consistencies;
    Map by_check, by_origin; /* every obligation, selected or not */
    size_t counts[STATUS_COUNT];
    size_t total; /* selected or not */
    bool partial, on_doubles;
    bool trusts;       /* anything, in any unit */
    unsigned features; /* of all the programs */
    Remarks warnings;
    bool strict; /* a warning is a failure */
} Verdicts;

/* The kernel's verdict, except that a proof counts for less if it is vacuous or rests on one that is. */
Status status_of(const Obligation *obligation);
size_t count_remarks(Remarks remarks, bool undecided);
/* Of one that has a `moment`. */
double moment_seconds(const Obligation *obligation);
bool is_failure(const Obligation *obligation);
/* Refuted if any obligation is, proved if none is a failure, and else unknown. */
Status overall_status(const Verdicts *verdicts);
/* NULL for a check that is only a fact. */
const Obligation *obligation_of_check(const Verdicts *verdicts, const Check *check);
/* For a clause or a range: in its own unit with no `part`, or else its discharge in that part's system. */
const Obligation *obligation_of_origin(const Verdicts *verdicts, const void *origin, const Part *part);
#endif
