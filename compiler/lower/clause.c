/* Clauses and ranges, as checks. */
#include "lower/lowering.h"

static const Chain *discharged_by(const Scope *scope, const void *what)
{
    for (size_t i = 0; scope->part && i < scope->part->discharges.count; i++)
        if (scope->part->discharges.at[i].what == what)
            return scope->part->discharges.at[i].by;
    return NULL;
}

/* A broken assumption sends its component's instances to their baselines, unless it names a ghost. */
static void note_if_broken(const Lowerer *lowerer, Action *check, bool ghostly)
{
    if (lowerer->occurrence->assumption_broken && !ghostly)
        check->target = code_cell(lowerer->arena, lowerer->occurrence->assumption_broken);
}

static bool is_left_out(const Lowerer *lowerer, Role role)
{
    return lowerer->whole->monitors == MONITORS_TRUSTED && role == ROLE_GOAL;
}

/* What is proved need not be monitored, but an assumption is still evaluated where it steers an instance. */
static bool is_needless(const Lowerer *lowerer, Role role, bool steers)
{
    return is_left_out(lowerer, role) && !(steers && lowerer->occurrence->assumption_broken);
}

void lower_clause(const Lowerer *lowerer, const Clause *clause, Role role)
{
    static const CheckKind kinds[] = {[CLAUSE_ASSUME] = CHECK_ASSUMPTION,
                                      [CLAUSE_GUARANTEE] = CHECK_GUARANTEE,
                                      [CLAUSE_INVARIANT] = CHECK_INVARIANT,
                                      [CLAUSE_ENSURES] = CHECK_ENSURES};
    const Scope *scope = lowerer->occurrence->scope;
    const Cells ghosts = ghosts_of(lowerer, clause->condition);
    const char *why_in_doubt = NULL;
    const Code *by_rule = kept_by_rule(lowerer, clause, &why_in_doubt);
    const Check shape = {.kind = kinds[clause->kind],
                         .why_in_doubt = why_in_doubt,
                         .ghostly = ghosts.count > 0,
                         .role = role,
                         .id = clause->name,
                         .at = clause->at,
                         .origin = clause,
                         .text = span_text(lowerer->arena, clause->at),
                         .by = scope->part ? discharged_by(scope, clause) : clause->by};
    /* The monitor would double the cost of each decision. */
    const bool is_too_dear = !lowerer->whole->for_proof && role == ROLE_GOAL &&
                             clause->kind != CLAUSE_ASSUME && expr_calls(clause->condition, true);
    /* The proof trusts each call of an extern fun, so those are made and monitored. */
    if ((is_too_dear || is_needless(lowerer, role, clause->kind == CLAUSE_ASSUME && ghosts.count == 0)) &&
        !expr_calls(clause->condition, false))
        return;
    const Check *check = is_left_out(lowerer, role) ? NULL : find_check(lowerer, shape);
    Lowerer inner = lowerer->knows_ghosts ? *lowerer : open_ghostly(lowerer, ghosts);
    inner.period = clause->period;
    inner.in_monitor = true;
    inner.monitor = lowerer->whole->for_proof ? NULL : check;
    add_comment(&inner, shape.text, clause->at);
    Action *action = add_check(&inner, check, by_rule ? by_rule : lower_condition(&inner, clause->condition),
                               CBSA_CAUSE_FALSE);
    if (clause->kind == CLAUSE_ASSUME)
        note_if_broken(lowerer, action, ghosts.count > 0);
    probe_implications(&inner, clause);
}

void lower_range(const Lowerer *lowerer, const Variable *variable, Role role)
{
    Arena *arena = lowerer->arena;
    const bool is_input = variable->kind == VARIABLE_INPUT;
    const Check shape = {.kind = is_input ? CHECK_INPUT_RANGE : CHECK_RANGE,
                         .role = role,
                         .at = variable->at,
                         .id = dotted(arena, variable->name, "range"),
                         .origin = variable,
                         .ghostly = variable->ghost,
                         .text = range_text(arena, variable),
                         .by = discharged_by(lowerer->occurrence->scope, variable)};
    if (is_needless(lowerer, role, is_input && !variable->ghost))
        return;
    const Check *check = is_left_out(lowerer, role) ? NULL : find_check(lowerer, shape);
    Cell *cell = variable_cell(lowerer, variable);
    Cells ghosts = {0};
    if (variable->ghost)
        PUSH(arena, ghosts, cell);
    const Lowerer inner = open_ghostly(lowerer, ghosts);
    add_comment(&inner, shape.text, variable->at);
    Action *action = add_check(&inner, check, within(&inner, code_cell(arena, cell), variable->type),
                               CBSA_CAUSE_OUT_OF_RANGE);
    if (is_input)
        note_if_broken(lowerer, action, variable->ghost);
}

/* A proof knows no NaN and no infinity. With all monitors, each clause that one spoils reports it. */
bool needs_finite_check(const Lowerer *lowerer, const Type *from_c)
{
    return lowerer->whole->monitors == MONITORS_TRUSTED && type_has_unranged_real(from_c);
}

void check_finite(const Lowerer *lowerer, const Check *check, Cell *cell)
{
    if (!needs_finite_check(lowerer, cell->type))
        return;
    const Lowerer inner = open_ghostly(lowerer, if_ghost(lowerer->arena, cell));
    add_check(&inner, check, code_unary(lowerer->arena, OP_FINITE, code_cell(lowerer->arena, cell)),
              CBSA_CAUSE_NOT_FINITE);
}

void lower_finite_input(const Lowerer *lowerer, const Variable *input)
{
    if (!needs_finite_check(lowerer, input->type))
        return;
    const Check shape = {.kind = CHECK_INPUT_RANGE,
                         .role = ROLE_GIVEN,
                         .at = input->at,
                         .id = dotted(lowerer->arena, input->name, "finite"),
                         .ghostly = input->ghost,
                         .text = arena_format(lowerer->arena, "%s is finite", input->name)};
    add_comment(lowerer, shape.text, input->at);
    check_finite(lowerer, find_check(lowerer, shape), variable_cell(lowerer, input));
}
