/* What the files of sema share. A function that returns NULL has reported why, or relies on an earlier
   report: one fault gives one message. */
#ifndef CBSA_SEMA_CHECKER_H
#define CBSA_SEMA_CHECKER_H

#include "base/suggest.h"
#include "base/text.h"
#include "sema/references.h"

enum {
    MAX_EXPANSION = 500000, /* operations in one expression, with functions and quantifiers expanded */
    MAX_REPEATS = 2000000,  /* and those that its loops add */
    MAX_EXPANDED_DEPTH = 4000,
    MAX_TOTAL_EXPANSION = 4000000,
    MAX_CHECKING_BYTES = 160 << 20,
    MAX_DEFINITION_DEPTH = 10000,
    MAX_UNITS = 20000,
    MAX_SYSTEM_DEPTH = 32,
    MAX_PERIOD = 1000000000,
};

typedef enum Progress { NOT_STARTED, STARTED, FINISHED } Progress;

/* Definitions come in any order, so each is checked when it is first needed. */
typedef struct Definition {
    Name name;
    const AstItem *item; /* NULL for what is built in */
    Progress progress;
    const Expr *value;
    const Type *type;
    const Function *function;
    const Unit *unit;
    bool is_part;   /* some system names it */
    bool is_proved; /* for some binding of its parameters */
} Definition;

typedef struct Namespace {
    Map by_name;
    Strings names;
} Namespace;

typedef struct EmptyRange {
    const void *loop;
    Name counter;
    const char *outcome;
    int64_t low, high;
} EmptyRange;

typedef struct Checker {
    Arena *arena;
    Diagnostics *diagnostics;
    Spec *spec;
    Namespace values, types, units; /* functions stand among the types, as records are called too */
    size_t depth, expansion, quantified, unit_count;
    bool too_large;
    References *references; /* NULL where they are not kept */
    Map referred;
    Map indices; /* for `index_of` */
    Map quantifiers_seen;
    VEC(EmptyRange) empty_ranges;
    VEC(const AstItem *) lookaheads;
} Checker;

/* A name inside a unit or a function. */
typedef struct Symbol {
    Name name;
    Variable *variable;
    const Expr *value; /* a parameter, a quantifier's variable, or a `let` of a constant */
    bool is_label;
    /* A parameter is checked when first needed. */
    const AstDeclaration *parameter;
    Progress progress;
    const Expr *bound;
    bool is_bound;
    /* In a call that is written out: what gave a parameter its `value`, and a `let` that it names. */
    const AstExpr *argument;
    const Variable *let;
} Symbol;

typedef enum Setting {
    IN_CONSTANT,
    IN_FUNCTION,
    IN_CONTRACT,
    IN_INVARIANT,
    IN_STEP,
    IN_ENSURES,
    IN_RATE,
    IN_TOLERANCE,
    IN_THROUGHOUT,
    IN_LOOKAHEAD
} Setting;

typedef struct Context {
    Checker *checker;
    Namespace *symbols; /* may be NULL */
    Setting setting;
    uint32_t period;  /* 0 after an error */
    const char *past; /* the enclosing past-time operator */
    unsigned past_depth;
    bool *looks_back; /* of the fun that is being defined, if it may */
} Context;

#define ERROR(checker, at, ...) error_at((checker)->diagnostics, at, __VA_ARGS__)

/* spec.c */
/* Counts `operations` against the limits on the whole spec. Past those, it is false from then on. */
bool spend(Checker *checker, size_t operations, Span at);

/* definitions.c */
void declare_definitions(Checker *checker, AstItems items);
Definition *find_definition(Checker *checker, Namespace *space, Name name);
void check_definition(Checker *checker, Definition *definition, Span use);
bool is_builtin_value(const char *name);
/* A table of the names in `owner`, empty until its user fills it: there may be thousands. */
Map *index_of(Checker *checker, const void *owner);
Symbol *find_symbol(const Context *context, const char *name);
/* NULL if the name is taken. */
Symbol *declare_symbol(const Context *context, Name name);
void forget_symbol(const Context *context, const char *name);
void report_redefinition(Checker *checker, Name again, Name first);

/* references.c */
void note_reference(Checker *checker, Reference reference);
void note_binding(Checker *checker, const AstMember *member, Name use);
void note_field(Checker *checker, Name use, const Type *record, const Type *type);

/* check_type.c */
const Type *check_type(const Context *context, const AstType *ast);
const Type *check_record(Checker *checker, const AstItem *item);
/* The position of a record's field or an enum's member, or SIZE_MAX. */
size_t find_child(Checker *checker, const Type *type, const char *name);
bool check_type_size(Checker *checker, const Type *type, Span at);

/* check_constant.c */
/* May be irrational, and so not folded. With a type, a scalar fills an array and the range is checked. */
const Expr *check_closed(const Context *context, const AstExpr *ast, const Type *type, const char *what);
const Expr *fit_closed(Checker *checker, const Expr *value, Span at, const Type *type, const char *what);
const Expr *check_constant(const Context *context, const AstExpr *ast, const Type *type, const char *what);
/* As `check_constant`, but a number made with pi becomes a short decimal on that side, or its nearest double.
 */
typedef enum Direction { DOWNWARD = -1, TO_NEAREST, UPWARD } Direction;
const Expr *check_stored_constant(const Context *context, const AstExpr *ast, const Type *type,
                                  const char *what, Direction direction);
bool check_whole(const Context *context, const AstExpr *ast, const char *what, int64_t *result);
/* A count, or a duration as a count of steps of `period` ticks. */
bool check_span_of_time(const Context *context, const AstExpr *ast, uint32_t period, const char *what,
                        int64_t *result);
uint32_t check_period(const Context *context, const AstExpr *ast);
const Expr *check_number(Checker *checker, const AstExpr *ast);
bool check_representable(Checker *checker, const Expr *expr, Span at);

/* pi.c */
/* `value`, with a fraction for each number in it that + - * / make of pi and constants. */
const Expr *with_pi_rounded(Arena *arena, const Expr *value, Direction direction);
/* `low` and `high` may be NULL. */
const Type *with_exact_ends(Arena *arena, const Type *ranged, const Expr *low, const Expr *high);

/* check_name.c */
const Expr *check_name(const Context *context, Name name);
/* `left.speed` as one name, where `ast` starts with a part's label; else no text. */
Name labelled_name(const Context *context, const AstExpr *ast);
const Variable *check_variable(const Context *context, Name name);
void check_parameter(const Context *context, Symbol *symbol);

/* check_expr.c */
const Expr *check_expr(const Context *context, const AstExpr *ast);
/* A whole expression of a clause or a statement, which is counted against the limits. */
const Expr *check_whole_expr(const Context *context, const AstExpr *ast, const Type *type, const char *what);
const Expr *expect_type(Checker *checker, const Expr *expr, Span at, const Type *type, const char *what);
/* Gives all of `items` one type. */
bool unify(Checker *checker, const Expr **items, AstExpr *const *written, size_t count, const char *what);
bool expect_number(Checker *checker, const Expr *expr, Span at, const char *what);

/* counters.c */
/* The values of a name in `forall`, `exists`, `sum`, `array` or `for`. */
typedef struct Counting {
    Name name;
    bool known; /* false after an error, or for want of a parameter */
    int64_t first;
    size_t count;
    bool can_loop; /* nothing in the body needs the counter as a constant */
} Counting;

/* A name that hides any other of its spelling, until `leave_name`. */
typedef struct InnerName {
    Context context;
    Name name;
    Symbol *symbol, *hidden;
} InnerName;

Counting count_expr(const Context *context, const AstExpr *ast);
Counting count_stmt(const Context *context, const AstStmt *ast);
/* Counts a body that is about to be written out against the limits. */
bool may_write_out(Checker *checker, Counting counting, size_t body_size);
/* `symbol` is NULL if the name is built in. */
InnerName enter_name(const Context *context, Name name);
void leave_name(const InnerName *inner);
void warn_of_empty_ranges(Checker *checker);

/* counter_uses.c */
bool expr_needs_constant(Checker *checker, const AstExpr *body, const char *counter);
bool block_needs_constant(Checker *checker, AstBlock body, const char *counter);

/* check_quantifier.c */
/* `forall`, `exists`, `sum` or `array`. */
const Expr *check_quantifier(const Context *context, const AstExpr *ast);
const Expr *check_let_in(const Context *context, const AstExpr *ast);

/* check_arrays.c */
/* The type of the numbers in a number, or in an array of them of any depth; else NULL. */
const Type *number_within(const Type *type);
const char *operand_of(Arena *arena, const AstExpr *ast);
const Expr *expect_reals(Checker *checker, const AstExpr *ast, size_t operand, const Expr *value);
/* Makes the operands of `ast` hold only ints, or only reals. */
bool agree_on_numbers(Checker *checker, const AstExpr *ast, const Expr **operands, bool need_reals);
/* Returns NULL. */
const Expr *report_shapes(Checker *checker, const AstExpr *ast, const Expr *const *operands,
                          const char *rule);
/* `ast` is - or one of + - * /, and an operand is an array. */
const Expr *check_array_operator(Checker *checker, const AstExpr *ast, Op op, const Expr *const *operands);
const Expr *check_dot(Checker *checker, const AstExpr *ast, const Expr **arguments);
const Expr *check_norm(Checker *checker, const AstExpr *ast, const Expr **arguments);
const Expr *check_transpose(Checker *checker, const AstExpr *ast, const Expr **arguments);

/* check_maths.c: the built-in functions whose names a spec may take for its own. */
typedef struct MathsFunction {
    const char *name;
    size_t arity;
    Op op;
    const Expr *(*check)(Checker *checker, const AstExpr *ast, const Expr **arguments); /* or NULL for `op` */
} MathsFunction;

const MathsFunction *find_maths_function(const char *name);
void suggest_maths_functions(Suggestion *near);
const Expr *check_maths(Checker *checker, const AstExpr *ast, const MathsFunction *function,
                        const Expr **arguments);

/* check_past.c */
const Expr *check_past(const Context *context, const AstExpr *ast, Op op);
bool may_look_back(const Context *context, Name name);

/* past_functions.c */
const Expr *write_out_call(const Context *context, const AstExpr *ast, const Definition *definition,
                           const Expr *const *arguments);
bool may_name_argument(const Context *context, const Symbol *symbol);
/* A past-time operator, or a fun that uses one. */
bool names_what_looks_back(Checker *checker, Name name);

/* check_call.c */
/* With no `type`, it may have any. */
const Expr *check_argument(const Context *context, const AstExpr *ast, size_t i, const Type *type);
const Expr *check_call(const Context *context, const AstExpr *ast);
bool is_builtin_function(const char *name);
bool is_past_operator(const char *name);
const Function *check_function(Checker *checker, const AstItem *item);

/* check_unit.c */
typedef struct UnitDraft {
    Context context;
    const AstItem *item;
    Unit *unit;
    Map clause_names;
    bool incomplete; /* a parameter has no value: it is checked as far as can be, and not kept */
    bool lacks_part;
    size_t spent_on_parts;
} UnitDraft;

typedef struct Argument {
    Name name;
    const Expr *value; /* NULL if it could not be checked */
} Argument;

typedef struct Instantiation {
    const char *id;
    Map arguments; /* by name */
    Span at;       /* of the part; with no source, the unit stands alone */
    bool incomplete;
} Instantiation;

const Unit *check_unit(Checker *checker, Definition *definition, Instantiation how);
const AstMember *find_member(Checker *checker, const AstItem *item, const char *name);
bool has_parameters(const AstItem *item);
Clause *check_clause(UnitDraft *draft, const Context *context, ClauseKind kind, const AstClause *ast);

/* check_ode.c */
void check_disturbance(UnitDraft *draft, const AstDeclaration *ast, Variable *variable);
const Ode *check_ode(UnitDraft *draft, const AstMember *member);
void check_throughout(const UnitDraft *draft, Clause *clause, Span at);

/* check_lookahead.c */
const Function *declare_lookahead(Checker *checker, const AstItem *item);
/* Those that are for this system, once its clauses are checked. */
void check_lookaheads(UnitDraft *draft);

/* check_step.c */
void check_steps(UnitDraft *draft);

/* wiring.c */
/* False if a part could not be checked. */
bool check_parts(UnitDraft *draft);
void check_outermost(Checker *checker, const Unit *system);
void check_follower_period(Checker *checker, Span at, const char *follower, uint32_t period,
                           const Variable *leader);

/* chains.c */
void check_chains(UnitDraft *draft);

#endif
