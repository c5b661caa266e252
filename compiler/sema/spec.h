/* A checked spec: every name resolved, every type and constant known, every part wired. A unit with
   parameters stands here once for each binding. */
#ifndef CBSA_SEMA_SPEC_H
#define CBSA_SEMA_SPEC_H

#include "base/diagnostics.h"
#include "sema/expr.h"
#include "syntax/tree.h"

typedef enum ClauseKind { CLAUSE_ASSUME, CLAUSE_GUARANTEE, CLAUSE_INVARIANT, CLAUSE_ENSURES } ClauseKind;

typedef struct Clause Clause;
typedef struct Part Part;

/* A guarantee named after `by`. With no part, it is a clause of the system itself. */
typedef struct Link {
    const Part *part;
    const Clause *clause;
} Link;

typedef struct Chain {
    VEC(Link) links;
} Chain;

/* The rate of the leaves of an output from `leaf` on. */
typedef struct RateEquation {
    const Variable *variable;
    size_t leaf;
    const Expr *rate, *tolerance; /* the second may be NULL, or one number for all */
} RateEquation;

typedef struct Ode {
    VEC(RateEquation) equations;
    Variables disturbances;
    size_t states, disturbed_leaves;
    uint32_t period;
} Ode;

struct Clause {
    ClauseKind kind;
    const char *name;
    Span at;
    uint32_t period;
    const Expr *condition;
    const Chain *by;
    const Ode *ode;  /* if it is one; it is then a guarantee whose condition is `true` */
    Leaves watched;  /* if it holds throughout: what it names that has a rate */
    bool names_held; /* and whether it names anything else */
};

typedef VEC(const Clause *) Clauses;

typedef enum StmtKind {
    STMT_ASSIGN,
    STMT_LET,
    STMT_REQUIRE,
    STMT_IF,
    STMT_MATCH,
    STMT_UNTRUSTED,
    STMT_TRUSTED,
    STMT_SIMPLEX,
    STMT_FOR, /* with no counter, its body is already written out and runs once */
} StmtKind;

typedef struct Stmt Stmt;
typedef VEC(const Stmt *) Block;

struct Stmt {
    StmtKind kind;
    Span at;
    const char *name;         /* of a call */
    const Variable *variable; /* a `let`, a counter, or a Simplex instance's selector */
    const Expr *target, *value;
    Block body, otherwise; /* the sides of an `if`, or `advanced` and `baseline` */
    const Block *arms;     /* in the order of the enum's members */
    Variables reads, writes;
    Clauses ensures;
    Variables leaders;
    const Expr *switch_when, *resume_when;
    Span switch_at, resume_at;
    bool can_fail; /* an `untrusted` call or a `require` belongs to this instance */
};

typedef struct Step {
    Span at;
    uint32_t period;
    Block body;
} Step;

/* A `discharge`: `what` is the part's assumption, or the input whose range it is. */
typedef struct Discharge {
    const void *what;
    const Chain *by;
} Discharge;

struct Part {
    const char *name;
    bool labelled;
    Span at;
    const struct Unit *unit;
    const Variable **wires; /* the system's variable for each of the unit's; NULL for its state */
    VEC(Discharge) discharges;
};

/* What a unit asks of the variable that one of its inputs is wired to, on behalf of a component within it. */
typedef struct Demand {
    const Variable *input;
    const char *reader;
    const Type *initial_range; /* the initial value must lie in it */
    uint32_t follower_period;  /* or: a Simplex instance of this period follows it */
    const char *held_by;       /* or: this guarantee holds throughout, and takes it to stand still */
} Demand;

typedef enum UnitKind { UNIT_COMPONENT, UNIT_EXTERN, UNIT_SYSTEM } UnitKind;

typedef struct Unit {
    UnitKind kind;
    const char *name;
    const char
        *id; /* what its obligations' ids start with: its name, or the path that binds its parameters */
    Span at;
    uint32_t period;
    Variables variables;
    Clauses clauses;
    VEC(Step) steps;
    VEC(Part) parts;
    VEC(Demand) demands;
    VEC(const struct Lookahead *) lookaheads;
    size_t size; /* how many units it is made of, itself included */
    unsigned depth;
    bool is_part;      /* of a unit that is proved */
    size_t operations; /* with each part counted as often as it occurs */
} Unit;

/* A unit that has no obligations, since nothing binds its parameters. */
typedef struct Unbound {
    const char *name;
    Span at;
    const char *why;
} Unbound;

typedef struct Spec {
    const Source *source;
    Rational tick;           /* in seconds */
    VEC(const Unit *) units; /* each after its parts */
    Exprs constants;         /* the named scalars */
    VEC(const Type *) types; /* the enums and records, each after those it contains */
    VEC(Unbound) unbound;
    const Unit *system; /* the one to build or run */
} Spec;

typedef struct SpecRequest {
    bool needs_system;
    const char *system; /* NULL for the file's last */
} SpecRequest;

/* It is no part of another unit, or it is the system to build. */
bool runs_outermost(const Spec *spec, const Unit *unit);
/* NULL after any error. */
const Spec *spec_check(Diagnostics *diagnostics, const Source *source, AstItems items, SpecRequest request);

#endif
