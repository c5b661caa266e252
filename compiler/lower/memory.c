#include "lower/memory.h"

static uint64_t key_of(const Lowerer *lowerer, bool is_operator)
{
    return 4 * (uint64_t)lowerer->period + (is_operator ? lowerer->arithmetic : 0);
}

Memory *find_memory(const Lowerer *lowerer, const void *subject, bool is_operator)
{
    return map_get_pair(&lowerer->occurrence->memories, subject, key_of(lowerer, is_operator));
}

Memory *new_memory(const Lowerer *lowerer, const void *subject, Cell shape)
{
    Occurrence *occurrence = lowerer->occurrence;
    shape.kind = CELL_MEMORY;
    shape.scope = occurrence->scope;
    Memory *memory = NEW(lowerer->arena, Memory);
    memory->cell = cell_new(lowerer->arena, lowerer->whole->program, shape);
    if (shape.past_operator && lowerer->in_monitor)
        note_use(lowerer->arena, &lowerer->whole->uses, memory->cell, USE_MONITOR_ONLY);
    map_put_pair(lowerer->arena, &occurrence->memories, subject, key_of(lowerer, subject && !shape.origin),
                 memory);
    map_put_pair(lowerer->arena, &occurrence->memories, memory->cell, 0, memory);
    return memory;
}

Lowerer at_instant(const Lowerer *lowerer, Actions *out, Cells ghosts, unsigned lag)
{
    Lowerer inner = into(lowerer, out);
    inner.lag = lag;
    inner.guarded = false;
    inner.exact_constants = false;
    return open_ghostly(&inner, ghosts);
}

void keep_update(const Lowerer *lowerer, Actions actions)
{
    PUSH(lowerer->arena, lowerer->occurrence->updates, ((Update){lowerer->period, actions}));
}

Cell *first_instant(const Lowerer *lowerer)
{
    Arena *arena = lowerer->arena;
    const Memory *memory = find_memory(lowerer, NULL, false);
    if (memory)
        return memory->cell;
    const Expr *yes = expr_constant(arena, &type_bool, rational_of(arena, 1), (Span){0});
    memory = new_memory(lowerer, NULL, (Cell){.name = "first", .type = &type_bool, .initial = yes});
    Actions update = {0};
    const Lowerer inner = into(lowerer, &update);
    add_assign(&inner, code_cell(arena, memory->cell), code_number(arena, &type_bool, false));
    keep_update(lowerer, update);
    return memory->cell;
}

void keep_prologue(const Lowerer *lowerer, Memory *memory, Actions actions)
{
    const Action start = {
        .kind = ACTION_IF, .value = code_cell(lowerer->arena, first_instant(lowerer)), .body = actions};
    action_add(lowerer->arena, &lowerer->occurrence->prologue, start);
    memory->has_prologue = true;
}

void add_updates(const Lowerer *lowerer)
{
    const Occurrence *occurrence = lowerer->occurrence;
    Periods periods = {0};
    EACH (i, occurrence->updates)
        add_period(lowerer->arena, &periods, occurrence->updates.at[i].period);
    if (periods.count > 0)
        add_comment(lowerer, "Remember this instant.", (Span){0});
    EACH (i, periods) {
        const Lowerer inner = open_if(lowerer, due(lowerer, periods.at[i]), NULL);
        for (size_t j = occurrence->updates.count; j-- > 0;)
            if (occurrence->updates.at[j].period == periods.at[i])
                actions_append(lowerer->arena, inner.out, occurrence->updates.at[j].actions);
    }
}
