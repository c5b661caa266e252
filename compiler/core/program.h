/* Core: what a unit does in one tick, as guarded assignments and checks in slot order. The prover, the C
   emitter and the interpreter read this and nothing earlier.

   Every value lives in a cell. An expression (Code) is a scalar, or a place: a cell followed by fields and
   indices. Only a place can be a record or an array. Evaluating code changes no cell; it may report checks.
 */
#ifndef CBSA_CORE_PROGRAM_H
#define CBSA_CORE_PROGRAM_H

#include "sema/spec.h"

/* One occurrence of a unit. */
typedef struct Scope {
    const Unit *unit;
    const char *path; /* from the outermost unit, which has an empty one */
    const char *id;   /* what the ids of its checks start with */
    const Part *part;
    struct Cell *const *cells; /* for each of the unit's variables */
} Scope;

typedef enum CellKind {
    CELL_INPUT, /* set from outside at the start of each tick */
    CELL_OUTPUT,
    CELL_STATE,
    CELL_MEMORY, /* kept between ticks for `pre` and the like */
    CELL_LOCAL,  /* zero at the start of each tick */
    CELL_PARAMETER,
    CELL_TABLE, /* a constant record or array */
} CellKind;

typedef struct Cell {
    CellKind kind;
    const char *name;
    const Type *type;
    const Scope *scope;
    bool ghost;
    size_t index, offset;      /* among the program's cells, and of its first leaf among all leaves */
    const Expr *initial;       /* NULL for all zeros */
    const struct Cell *origin; /* it starts as a copy of this one, or as its bounds */
    unsigned lag;              /* of a copy: by how many instants it follows its origin */

    const struct Cell *stands_for; /* it holds that variable as it is at a moment between two ticks */
    Periods written;               /* at which a variable may change */
    const Expr *past_operator;     /* whose memory it is */
    bool is_ring; /* of a long delay: no tick reads a place that is unwritten, or that it writes itself */
    bool should_stay_false; /* a hint for the search, which must prove it */
    bool is_subexpression;  /* it holds part of an expression: a `let`, a temporary, or a past value */
} Cell;

typedef VEC(Cell *) Cells;

typedef enum CheckKind {
    CHECK_ASSUMPTION,
    CHECK_INPUT_RANGE,
    CHECK_GUARANTEE,
    CHECK_INVARIANT,
    CHECK_RANGE,
    CHECK_ENSURES,
    CHECK_CALL,    /* C returns true, with values in their ranges */
    CHECK_DEFINED, /* a divisor, an index, a function's domain, or a range of a function */
    CHECK_OVERFLOW,
    CHECK_ROUNDING,   /* an operation's error lies within its IEEE 754 bound */
    CHECK_ARITHMETIC, /* the processor rounds to nearest, and keeps subnormals; never in a proof */
    CHECK_MARKER,     /* no claim of the spec: it marks a place about which the prover is asked */
    CHECK_PREMISE,    /* of a look-ahead's rule; only in a proof */
} CheckKind;

/* In a proof a check is shown or taken as given; in executable core every check is monitored. */
typedef enum Role { ROLE_MONITOR, ROLE_GOAL, ROLE_GIVEN } Role;

/* Something that must hold wherever it is reached. One check may be reached at several places. */
typedef struct Check {
    CheckKind kind;
    Role role;
    const char *id;
    const char *text;
    Span at;
    size_t index;
    const Scope *scope;
    const void *origin; /* the Clause, or the Variable whose range it is; of a marker, what its maker says */
    bool ghostly;
    bool of_int; /* an overflow, and not that of a double */
    const Chain *by;
    const char
        *why_in_doubt; /* set if it only suffices for what its text says, so that no run refutes that */
} Check;

typedef VEC(const Check *) Checks;

typedef struct Instance {
    const char *id, *path; /* of its selector: with the system's name, and without */
    const Cell *selector;
    bool can_be_forced;
    size_t index;
} Instance;

typedef struct Code Code;
typedef struct Action Action;
typedef VEC(const Code *) Codes;
typedef VEC(Action *) Actions;

/* Runs `before`, sets `result` to `value`, runs `after`. The actions only check ranges. */
typedef struct Procedure {
    const char *name;
    const Function *source;
    const Scope *scope; /* NULL if it has no checks, and so serves every part */
    Cells parameters;
    Actions before, after;
    Cell *result;
    const Code *value;
} Procedure;

/* Beyond the operations of the language:
   OP_DUE        something of period `number` is due
   OP_FORCED     `instance` is being held at its baseline; in a proof, anything
   OP_CALM       no clause has been found broken in this tick so far; never in a proof
   OP_WITHIN     every leaf of the operand lies in its range in `range`, and every enum is a member
   OP_FINITE     no leaf of the operand is a NaN or an infinity; true in a proof
   OP_DOUBT      rounding or a fault could make the operand differ from `number`; only during lowering
   OP_PRIMITIVE  the runtime's function `number` on bounds; never in a proof
   OP_IEEE       doubles round as IEEE 754 has it, tested anew if `number` is 1; never in a proof
   With no `check`, an operation in executable core is known to be defined. */
struct Code {
    Op op;
    const Type *type;
    const Code *const *operands;
    size_t count;
    Rational value;
    double nearest;
    const char *name; /* of a `const` */
    bool computed;
    bool has_checks; /* here or in an operand */
    unsigned depth;
    Cell *cell;
    Procedure *procedure;
    const Check *check;
    const Instance *instance;
    const Type *range;
    int64_t number;
};

typedef enum CallKind {
    CALL_UNTRUSTED,
    CALL_TRUSTED,
    CALL_FUNCTION,  /* an `extern fun` */
    CALL_STEP,      /* an extern component; in a system's proof, any part */
    CALL_ROUNDING,  /* in a proof that covers rounding, the error of one operation. It reads the exact result
                     */
    CALL_LOOKAHEAD, /* never in a proof, nor among the calls. It succeeds if `tables` accept what it reads */
    /* In a proof, for an `ode`. */
    CALL_DISTURBANCE, /* or an offset within a tolerance */
    CALL_MOMENT,      /* in seconds from the period's start */
    CALL_SLACK,       /* the solution's distance from what stands for it */
    CALL_SOLUTION,    /* it reads the arguments of `advance`; and the states, held values and choices */
} CallKind;

typedef struct Port {
    const char *name;
    const Cell *cell;
    bool ghost;
} Port;

typedef VEC(Port) Ports;

typedef struct LocalValue {
    const Variable *variable;
    const Code *value; /* a constant, or a cell */
} LocalValue;

/* Values that come from outside. If the call succeeds, they replace `writes`; in a proof it does. */
typedef struct Call {
    CallKind kind;
    const char *name;
    Span at;
    const Scope *scope;
    const Function *function;
    Ports reads, writes;
    Cell *succeeded;
    bool is_nearest; /* a rounding to the nearest double, which the C library does not promise */
    size_t index;
    /* A solution is near this, and a step that follows one is equal to it, in the leaves that have one. */
    const Cell *nominal;
    const bool *has_nominal; /* NULL for all */
    const struct Advance *advance;
    bool ends_between_ticks;
    bool is_unsolved; /* a step along equations that have no enclosure, so no run through it is sure */
    const struct Tables *tables;
    const Stmt *statement;
    VEC(LocalValue) locals; /* that the `ensures` of that name */
} Call;

typedef enum ActionKind {
    ACTION_COMMENT,
    ACTION_ASSIGN, /* with an index out of bounds, `value` reads as zeros and `target` is not written */
    ACTION_IF,
    ACTION_CHECK, /* where `value` is false, `cause` goes to `check`, if any; a violation sets `target` */
    ACTION_CALL,
    ACTION_GHOSTLY, /* `body` runs only where `ghosts` are known, which in a proof they are */
    ACTION_DECIDED, /* `value` is the cause of what `instance` ran in this step */
    ACTION_LOOP,    /* `body` runs for each value of the counter of `loop`; never in a proof */
} ActionKind;

typedef struct Loop {
    Cell *counter;
    int64_t first;
    size_t count;
    Cells locals; /* those that only its body uses: zero at the start of each round */
} Loop;

struct Action {
    ActionKind kind;
    const char *text;
    Span at;
    const Code *target, *value, *cause;
    Actions body, otherwise;
    const Check *check;
    const Call *call;
    const Instance *instance;
    Loop *loop;
    Cells ghosts;
    Codes arguments;   /* of the extern fun whose result is assigned, which inherits their faults and NaNs */
    bool only_reads;   /* a check that `value`, true or not, reads no NaN and no infinity */
    bool is_enclosure; /* a check that is true of a solution of an `ode`, and of more */
    bool needs_exact_arguments; /* a look-ahead's answer, which says nothing of arguments that have rounded */
    bool unsure;                /* an assignment of a value that only stands in for the right one */
};

/* A component's slot, or what a system does before or after its parts. */
typedef struct Routine {
    const Scope *scope;
    const char *name;
    Actions body;
    /* Unless something was broken in the last tick, it does nothing but in a tick at which one of `due` is
       due, or just after one at which one of `was_due` was. */
    Periods due, was_due;
} Routine;

/* What a program uses, of all that a proof takes something on trust for. */
enum {
    USES_REALS = 1,
    USES_INT_ARITHMETIC = 2,
    USES_SINE_OR_COSINE = 4,
    USES_EXTERN_FUN = 8,
    USES_UNTRUSTED_CALL = 16,
    USES_ELEMENTARY_FUNCTION = 32, /* exp, log, pow, tan, atan, atan2 or tanh */
    USES_LOOKAHEAD = 64,
};

typedef struct Program {
    const Spec *spec;
    const Unit *unit;
    Cells cells;
    size_t leaves;
    VEC(Check *) checks;
    VEC(const Instance *) instances;
    VEC(const Call *) calls;
    VEC(Procedure *) procedures; /* each after those it calls */
    VEC(Routine) routines;
    Periods periods; /* all but 1 */
    unsigned features;
    bool has_loops, has_plants, has_unsolved_plant;
    bool trusts_throughout;        /* so a run must keep a fact at moments that no playback looks at */
    bool on_doubles;               /* a proof that covers rounding */
    bool inputs_start_as_declared; /* in a proof, and not anywhere in their ranges */

    /* If not NULL and true at the start of a tick, `when_well` does all that the routines would. */
    const Code *all_is_well;
    Actions when_well;
} Program;

/* The runtime's cbsa_cause. */
extern const Type type_cause;

typedef VEC(const Program *) Programs;

bool cell_is_variable(const Cell *cell);
/* Whether it is the memory of `once`, `since` or `responds`. */
bool cell_remembers(const Cell *cell);
/* As a trace names it: `left.command`, `Valve.count`. */
const char *cell_path(Arena *arena, const Cell *cell);

#endif
