/* Marks each place at which a trusted contract asks for a result. */
#include "lower/lowering.h"

static void add_marker(const Lowerer *lowerer, TrustedContract contract, Span at, const char *what,
                       const char *name)
{
    Arena *arena = lowerer->arena;
    if (!lowerer->whole->for_dead_ends)
        return;
    contract.call = lowerer->whole->program->calls.count;
    const Check shape = {.kind = CHECK_MARKER,
                         .role = ROLE_GOAL,
                         .id = arena_format(arena, "%s %zu", name, contract.call),
                         .text = arena_format(arena, "the %s '%s'", what, name),
                         .at = at,
                         .origin = arena_copy(arena, &contract, sizeof contract)};
    add_check(lowerer, find_check(lowerer, shape), code_number(arena, &type_bool, false), CBSA_CAUSE_FALSE);
}

void mark_contract(const Lowerer *lowerer, const Stmt *call)
{
    const Unit *unit = lowerer->occurrence->scope->unit;
    if (call)
        add_marker(lowerer, (TrustedContract){.statement = call}, call->at, "trusted call", call->name);
    else
        add_marker(lowerer, (TrustedContract){0}, unit->at, "extern component", unit->name);
}

void mark_function_contract(const Lowerer *lowerer, const Expr *call)
{
    if (call->function->body)
        add_marker(lowerer, (TrustedContract){.function = call->function}, call->at, "extern fun",
                   call->function->name);
}
