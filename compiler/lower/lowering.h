/* What the files that lower a spec to core share. */
#ifndef CBSA_LOWER_LOWERING_H
#define CBSA_LOWER_LOWERING_H

#include "base/text.h"
#include "core/code.h"
#include "lower/lower.h"
#include "lower/markers.h"
#include "rounding/rounding.h"

#include <cbsa/cbsa.h>

/* State for the whole program. */
typedef struct Lowering {
    Program *program;
    bool for_proof, on_doubles, for_audit, for_dead_ends;
    Monitors monitors;
    Map checks, tables, procedures, locals, lookaheads, sums;
    CellUses uses;
} Lowering;

typedef struct Update {
    uint32_t period;
    Actions actions;
} Update;

typedef VEC(struct Plant *) Plants;

/* State for one occurrence of a unit. */
typedef struct Occurrence {
    Scope *scope;
    Cell **cells; /* for each of the unit's variables */
    Map memories, rings;
    Actions prologue;    /* gives memories the first values that are not constants */
    VEC(Update) updates; /* to run last first, as each reads only those before it */
    Cell *assumption_broken;
    Plants plants;
    Map moments, kept_outputs; /* of a system, for what holds throughout */
    bool
        owns_definedness; /* a part's divisors and the like are shown in its own proof, not in its system's */
} Occurrence;

/* The error of a result that underflows is below 2^-1074. This larger bound keeps the solver's numbers short.
 */
enum { UNDERFLOW_EXPONENT = -256 };

/* How a proof on doubles reads an expression. Everywhere else, it is as written. */
typedef enum Arithmetic {
    ARITHMETIC_AS_WRITTEN,
    ARITHMETIC_ROUNDED,
    ARITHMETIC_ROUNDED_ANYHOW, /* where an overflow only leads to the baseline or to a closer look */
} Arithmetic;

/* Where in a unit code is being made. Copied to enter a block or an operand. */
typedef struct Lowerer {
    Arena *arena;
    Lowering *whole;
    Occurrence *occurrence;
    Actions *out;
    uint32_t period;
    unsigned lag;         /* how many instants the `pre` that enclose this go back */
    bool guarded;         /* within the guarded side of `and`, `or` or `if` */
    bool written_out;     /* within a loop whose counter is a constant in each round */
    bool in_monitor;      /* within a clause */
    bool knows_ghosts;    /* within a block that has tested for them */
    const Check *monitor; /* that clause's, if it is monitored */
    Arithmetic arithmetic;
    bool exact_constants; /* under arithmetic, or compared with it */
    Cell *failure;        /* the cause of the innermost instance whose `advanced` block this is in */
    struct Nest *nest;
    const Check *probe; /* of the innermost block that has one */
} Lowerer;

/* actions.c */
Lowerer into(const Lowerer *lowerer, Actions *out);
/* Adds an `if` and returns the lowerer for its body; `otherwise` may be NULL. */
Lowerer open_if(const Lowerer *lowerer, const Code *condition, Lowerer *otherwise);
/* For a block that names ghosts; `lowerer` itself if it names none. */
Lowerer open_ghostly(const Lowerer *lowerer, Cells ghosts);
Cells ghosts_of(const Lowerer *lowerer, const Expr *expr);
/* `cell` if it is a ghost, or else none. */
Cells if_ghost(Arena *arena, Cell *cell);
void add_assign(const Lowerer *lowerer, const Code *target, const Code *value);
void add_comment(const Lowerer *lowerer, const char *text, Span at);
Action *add_check(const Lowerer *lowerer, const Check *check, const Code *condition, cbsa_cause cause);
void add_call(const Lowerer *lowerer, Call call, const Code **succeeded);
/* `shape.id` is completed by the scope; a check that exists already is returned as it is. */
const Check *find_check(const Lowerer *lowerer, Check shape);
const Code *new_local(const Lowerer *lowerer, const char *name, const Type *type);
/* A local that holds part of an expression. */
const Code *new_temporary(const Lowerer *lowerer, const char *name, const Type *type);
/* `value` in a form that is cheap, and harmless, to read many times. */
const Code *settle(const Lowerer *lowerer, const Code *value);
const Code *due(const Lowerer *lowerer, uint32_t period);
/* In a proof on doubles, the range ends at the nearest doubles. */
const Code *within(const Lowerer *lowerer, const Code *value, const Type *range);
const char *range_text(Arena *arena, const Variable *variable);

/* expr.c */
const Code *lower_expr(const Lowerer *lowerer, const Expr *expr);
void lower_operands(const Lowerer *lowerer, const Expr *expr, const Code **operands);
/* `expr` is an OP_INDEX whose operands are lowered already. */
const Code *lower_element(const Lowerer *lowerer, const Expr *expr, const Code *array, const Code *index);
Cell *variable_cell(const Lowerer *lowerer, const Variable *variable);
void bind_local(const Lowerer *lowerer, const Variable *variable, const Code *value);
/* For exact arithmetic, and for rounded. */
void bind_both_ways(const Lowerer *lowerer, const Variable *variable, const Code *value);
/* A check that is named after the place of an operator. */
const Check *check_at(const Lowerer *lowerer, const Expr *expr, CheckKind kind, const char *word,
                      const char *text);
/* Whether evaluating it may fail an obligation or call C. */
bool may_be_undefined(const Expr *expr);

/* doubles.c: for a proof on doubles. Otherwise each changes nothing. */
Lowerer as_it_runs(const Lowerer *lowerer);
/* For a clause or a decision, which are exact. */
const Code *lower_condition(const Lowerer *lowerer, const Expr *expr);
bool takes_exact_constants(const Lowerer *lowerer, const Expr *parent);
void note_if_computed(const Lowerer *lowerer, const Variable *local, const Expr *value);
const Code *with_rounding_error(const Lowerer *lowerer, const Expr *expr, const Code *exact);
const Type *type_as_stored(const Lowerer *lowerer, const Type *type);
const Expr *constant_as_stored(const Lowerer *lowerer, const Expr *constant);
const Check *rounding_check(const Lowerer *lowerer, const Expr *expr);
const Code *real_number(Arena *arena, double value);
/* In size. */
const Code *at_most(Arena *arena, const Code *value, const Code *bound);

/* sum_error.c: after each operation on reals that a proof on doubles takes as rounded. */
void bound_error_of_sum(const Lowerer *lowerer, const Expr *expr, const Code *exact, const Code *rounded);

/* overflow.c */
/* Whether the outermost operation of `expr` is one on ints that can overflow. */
bool may_pass_64_bits(const Expr *expr);
/* Whether it has such an operation anywhere, and also rounds, which may change what that is given. */
bool rounding_bears_on_ints(const Expr *expr);
const Check *int_overflow_at(const Lowerer *lowerer, const Expr *expr);
/* In a proof on doubles, obliges the result to fit. */
const Code *within_64_bits(const Lowerer *lowerer, const Expr *expr, const Code *exact);

/* call.c */
const Code *lower_call(const Lowerer *lowerer, const Expr *expr);

/* loops.c */
const Code *lower_let_in(const Lowerer *lowerer, const Expr *expr);
const Code *lower_tabulate(const Lowerer *lowerer, const Expr *expr);
const Code *lower_fold(const Lowerer *lowerer, const Expr *expr);
/* Sets `chosen` to one of two places. */
void assign_choice_in_loops(const Lowerer *lowerer, const Code *chosen, const Code *condition,
                            const Code *yes, const Code *no);
/* `lower_round` is called once for a loop, or once for each value of the counter if it is written out. */
typedef void RoundLowerer(const Lowerer *lowerer, const Code *counter, void *context);
void lower_rounds(const Lowerer *lowerer, const Variable *counter, bool calls_c, RoundLowerer *lower_round,
                  void *context);

/* past.c */
const Code *lower_past(const Lowerer *lowerer, const Expr *expr);
/* delay.c: `cell` as it was `lowerer->lag` instants ago. */
const Code *read_lagged(const Lowerer *lowerer, Cell *cell);
/* memory.c */
void add_updates(const Lowerer *lowerer);

/* clause.c */
void lower_clause(const Lowerer *lowerer, const Clause *clause, Role role);
void lower_range(const Lowerer *lowerer, const Variable *variable, Role role);
/* For reals that come from C, where no range and no proved clause is monitored in their place. */
bool needs_finite_check(const Lowerer *lowerer, const Type *from_c);
void check_finite(const Lowerer *lowerer, const Check *check, Cell *cell);
void lower_finite_input(const Lowerer *lowerer, const Variable *input);

/* plant.c: around the step of an extern component. `system` is NULL where that stands alone. */
void begin_plants(const Lowerer *part, const Lowerer *system);
/* For a proof, as the output is written. */
void follow_solution(const Lowerer *lowerer, const Variable *output, Call *call);
void end_plants(const Lowerer *part, const Lowerer *system);

/* lookahead.c */
/* For execution. The arguments are those of the function. */
const Code *look_ahead(const Lowerer *lowerer, const Function *function, const Code *const *arguments);
/* In a system's proof: the premises about its start, and those that end a part's slot. */
void begin_lookaheads(const Lowerer *system);
void check_decisions(const Lowerer *part, const Lowerer *system);
/* What suffices for a guarantee that a look-ahead keeps; NULL for any other clause. */
const Code *kept_by_rule(const Lowerer *system, const Clause *clause, const char **why_in_doubt);

/* stmt.c */
void lower_block(const Lowerer *lowerer, Block block);
/* Runs the rest of the block only if `condition` is false; else sets `cause_cell` to `cause`. `at` is the
 * part of the spec that calls for this. */
void refuse_if(Lowerer *lowerer, const Code *condition, Cell *cause_cell, cbsa_cause cause, Span at);
const Code *in_doubt(const Lowerer *lowerer, const Code *condition, bool found);
const Code *lacks_cause(const Lowerer *lowerer, Cell *cause_cell);

/* float_mode.c: for execution. */
void refuse_if_misrounding(Lowerer *lowerer, Cell *cause_cell, Span at);
/* Once all else is lowered, and so it is known whether there are any reals. */
void monitor_float_mode(const Lowerer *outermost);

/* simplex.c */
void lower_simplex(const Lowerer *lowerer, const Stmt *stmt);

/* probes.c: for an audit. Otherwise each does nothing. */
/* Holds if no run gets here. Returns the lowerer for the rest of the block. */
Lowerer probe_block(const Lowerer *lowerer, Span at, const char *finding);
/* The probe of `block` is no finding where the block `premise` is never reached. */
void probe_presumes(const Lowerer *block, const Lowerer *premise);
void probe_implications(const Lowerer *lowerer, const Clause *clause);
void probe_modes(const Lowerer *lowerer);

/* trusted_contracts.c: in a search for dead ends. Otherwise each does nothing. */
/* `call` is a trusted one, or NULL for the step of an extern component. */
void mark_contract(const Lowerer *lowerer, const Stmt *call);
void mark_function_contract(const Lowerer *lowerer, const Expr *call);

/* flatten.c */
void flatten_deep_blocks(Arena *arena, Program *program);

#endif
