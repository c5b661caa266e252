/* Marks each place at which a trusted contract asks for a result. */
#include "core/lowering.h"

static void add_promise(const Lowerer *lowerer, Promise promise, Span at, const char *what, const char *name)
{
    Arena *arena = lowerer->arena;
    if (!lowerer->whole->for_dead_ends)
        return;
    promise.call = lowerer->whole->program->calls.count;
    const Check shape = {.kind = CHECK_PROMISE,
                         .role = ROLE_GOAL,
                         .id = arena_format(arena, "%s %zu", name, promise.call),
                         .text = arena_format(arena, "the %s '%s'", what, name),
                         .at = at,
                         .origin = arena_copy(arena, &promise, sizeof promise)};
    add_check(lowerer, find_check(lowerer, shape), code_number(arena, &type_bool, false), CBSA_CAUSE_FALSE);
}

void mark_promise(const Lowerer *lowerer, const Stmt *call)
{
    const Unit *unit = lowerer->occurrence->scope->unit;
    if (call)
        add_promise(lowerer, (Promise){.statement = call}, call->at, "trusted call", call->name);
    else
        add_promise(lowerer, (Promise){0}, unit->at, "extern component", unit->name);
}

void mark_function_promise(const Lowerer *lowerer, const Expr *call)
{
    if (call->function->body)
        add_promise(lowerer, (Promise){.function = call->function}, call->at, "extern fun",
                    call->function->name);
}
