/* For an audit: goals that claim some part of a spec to be dead. Each one that is proved is a finding. */
#include "lower/lowering.h"

#include <inttypes.h>

static bool is_audited(const Lowerer *lowerer)
{
    return lowerer->whole->for_audit && !lowerer->occurrence->scope->part;
}

static const Check *add_probe(const Lowerer *lowerer, Span at, const char *finding, const Code *holds)
{
    const Check shape = {.kind = CHECK_MARKER,
                         .role = ROLE_GOAL,
                         .id = arena_format(lowerer->arena, "%" PRIu32 " %s", at.start, finding),
                         .text = finding,
                         .at = at,
                         .origin =
                             arena_copy(lowerer->arena, &(Probe){.outer = lowerer->probe}, sizeof(Probe))};
    const Check *check = find_check(lowerer, shape);
    add_check(lowerer, check, holds, CBSA_CAUSE_FALSE);
    return check;
}

Lowerer probe_block(const Lowerer *lowerer, Span at, const char *finding)
{
    Lowerer rest = *lowerer;
    if (is_audited(lowerer))
        rest.probe = add_probe(lowerer, at, finding, code_number(lowerer->arena, &type_bool, false));
    return rest;
}

void probe_presumes(const Lowerer *block, const Lowerer *premise)
{
    if (!is_audited(block))
        return;
    const Check *silent = probe_block(premise, block->probe->at, "its premise").probe;
    ((Probe *)silent->origin)->is_premise = true;
    ((Probe *)block->probe->origin)->premise = silent;
}

/* `a implies b` has become `not a or b`, at the place of its operator. */
static void probe_expression(const Lowerer *lowerer, const Clause *clause, const Expr *expr)
{
    Arena *arena = lowerer->arena;
    for (size_t i = 0; expr->op == OP_AND && i < expr->count; i++)
        probe_expression(lowerer, clause, expr->operands[i]);
    if (expr->op != OP_OR || !same(span_text(arena, expr->at), "implies"))
        return;
    const Code *left_fails = settle(lowerer, lower_expr(lowerer, expr->operands[0]));
    const Check *probe =
        add_probe(lowerer, expr->at,
                  arena_format(arena, "the left side of this implication in '%s' never holds", clause->name),
                  left_fails);
    Lowerer right = open_if(lowerer, code_unary(arena, OP_NOT, left_fails), NULL);
    right.probe = probe;
    probe_expression(&right, clause, expr->operands[1]);
}

void probe_implications(const Lowerer *lowerer, const Clause *clause)
{
    if (is_audited(lowerer))
        probe_expression(lowerer, clause, clause->condition);
}

static void probe_members(const Lowerer *lowerer, const Variable *variable)
{
    Arena *arena = lowerer->arena;
    const Rational initial = expr_leaf(variable->initial, 0);
    EACH (i, variable->type->members)
        if (initial ? mpq_cmp_ui(initial, i, 1) != 0 : i != 0)
            add_probe(lowerer, variable->at,
                      arena_format(arena, "'%s' never ends a tick in the mode %s", variable->name,
                                   variable->type->members.at[i]),
                      code_binary(arena, OP_NE, code_cell(arena, variable_cell(lowerer, variable)),
                                  code_number(arena, variable->type, (int64_t)i)));
}

void probe_modes(const Lowerer *lowerer)
{
    const Unit *unit = lowerer->occurrence->scope->unit;
    for (size_t i = 0; is_audited(lowerer) && unit->kind != UNIT_SYSTEM && i < unit->variables.count; i++) {
        const Variable *variable = unit->variables.at[i];
        if (variable->kind != VARIABLE_INPUT && variable->type->kind == TYPE_ENUM &&
            variable->type != &type_controller)
            probe_members(lowerer, variable);
    }
}
