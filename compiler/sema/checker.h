/* What the files of sema share. A function that returns NULL has reported why, or relies on an earlier
   report: one fault gives one message. */
#ifndef CBSA_SEMA_CHECKER_H
#define CBSA_SEMA_CHECKER_H

#include "base/suggest.h"
#include "base/text.h"
#include "sema/references.h"

enum {
    MAX_EXPANSION = 500000, /* operations in one expression, with functions and quantifiers expanded */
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
    const AstExpr *quantifier;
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
} Symbol;

typedef enum Setting { IN_CONSTANT, IN_FUNCTION, IN_CONTRACT, IN_INVARIANT, IN_STEP, IN_ENSURES } Setting;

typedef struct Context {
    Checker *checker;
    Namespace *symbols; /* may be NULL */
    Setting setting;
    uint32_t period;  /* 0 after an error */
    const char *past; /* the enclosing past-time operator */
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
bool check_whole(const Context *context, const AstExpr *ast, const char *what, int64_t *result);
/* A count, or a duration as a count of steps of `period` ticks. */
bool check_span_of_time(const Context *context, const AstExpr *ast, uint32_t period, const char *what,
                        int64_t *result);
uint32_t check_period(const Context *context, const AstExpr *ast);
const Expr *check_number(Checker *checker, const AstExpr *ast);
bool check_representable(Checker *checker, const Expr *expr, Span at);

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

/* check_quantifier.c */
const Expr *check_quantifier(const Context *context, const AstExpr *ast);
void warn_of_empty_ranges(Checker *checker);

/* check_call.c */
const Expr *check_call(const Context *context, const AstExpr *ast);
bool is_builtin_function(const char *name);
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
