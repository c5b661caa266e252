#include "lower/excerpt.h"

#include "lower/lowering.h"

static Cell *add_cell(const Lowerer *lowerer, CellKind kind, const char *name, const Type *type)
{
    const Cell shape = {.kind = kind, .name = name, .type = type, .scope = lowerer->occurrence->scope};
    return cell_new(lowerer->arena, lowerer->whole->program, shape);
}

Excerpt lower_excerpt(Arena *arena, const Spec *spec, const Unit *unit, Variables locals, Quotes quotes)
{
    Program *program = arena_copy(arena, &(Program){.spec = spec, .unit = unit}, sizeof *program);
    Occurrence occurrence = {.scope =
                                 arena_copy(arena, &(Scope){unit, "", unit->id, NULL, NULL}, sizeof(Scope)),
                             .cells = NEW_ARRAY(arena, Cell *, unit->variables.count),
                             .owns_definedness = true};
    Actions actions = {0};
    Lowerer lowerer = {.arena = arena,
                       .whole = &(Lowering){.program = program, .for_proof = true},
                       .occurrence = &occurrence,
                       .out = &actions};
    Excerpt excerpt = {.program = program};
    for (size_t i = 0; i < unit->variables.count + locals.count; i++) {
        const bool is_local = i >= unit->variables.count;
        const Variable *variable = is_local ? locals.at[i - unit->variables.count] : unit->variables.at[i];
        Cell *cell = add_cell(&lowerer, CELL_INPUT, variable->name, variable->type);
        PUSH(arena, excerpt.variables, variable);
        PUSH(arena, excerpt.cells, cell);
        if (is_local)
            bind_local(&lowerer, variable, code_cell(arena, cell));
        else
            occurrence.cells[i] = cell;
    }
    EACH (i, quotes) {
        lowerer.period = quotes.at[i].period;
        const Code *value = lower_expr(&lowerer, quotes.at[i].expr);
        PUSH(arena, excerpt.results, add_cell(&lowerer, CELL_STATE, "result", type_plain(value->type)));
        add_assign(&lowerer, code_cell(arena, LAST(excerpt.results)), value);
    }
    add_updates(&lowerer);
    actions_append(arena, &occurrence.prologue, actions);
    PUSH(arena, program->routines, ((Routine){.scope = occurrence.scope, .body = occurrence.prologue}));
    return excerpt;
}

Cell *excerpt_cell(const Excerpt *excerpt, const Variable *variable)
{
    size_t i = variable->kind == VARIABLE_LOCAL ? excerpt->program->unit->variables.count : variable->index;
    while (excerpt->variables.at[i] != variable)
        i++;
    return excerpt->cells.at[i];
}
