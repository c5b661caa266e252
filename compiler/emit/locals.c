#include "emit/emitter.h"

typedef struct OpenBlock {
    bool open, ghostly;
} OpenBlock;

/* An action, in its block, within the action that has that block. */
typedef struct Position {
    const Action *action;
    const OpenBlock *block;
    const struct Position *parent;
} Position;

Local *find_local(Emitter *emitter, const Cell *cell)
{
    Body *body = emitter->body;
    Local *local = map_get_pair(&body->locals, cell, 0);
    if (!local) {
        local = NEW(emitter->arena, Local);
        *local = (Local){.cell = cell, .name = c_new_local(emitter->names, &body->taken, cell->name)};
        map_put_pair(emitter->arena, &body->locals, cell, 0, local);
        PUSH(emitter->arena, body->in_order, local);
    }
    return local;
}

static void note_use(Emitter *emitter, const Cell *cell, const Position *at, bool written)
{
    if (cell->kind != CELL_LOCAL && cell->kind != CELL_PARAMETER)
        return;
    Local *local = find_local(emitter, cell);
    local->writes += written;
    *(at && at->block->ghostly ? &local->read_by_ghosts : &local->read) |= !written;
    if (cell->kind == CELL_PARAMETER || local->is_counter)
        return;
    local->anchor = local->anchor ? local->anchor : at;
    while (!local->anchor->block->open)
        local->anchor = local->anchor->parent;
}

static void note_code(Emitter *emitter, const Code *code, const Position *at, bool written)
{
    if (code && code->op == OP_VARIABLE)
        note_use(emitter, code->cell, at, written);
    for (size_t i = 0; code && i < code->count; i++)
        note_code(emitter, code->operands[i], at, written && i == 0);
}

void note_reads(Emitter *emitter, const Code *code)
{
    note_code(emitter, code, NULL, false);
}

static void note_block(Emitter *emitter, Actions actions, const Position *parent)
{
    OpenBlock *block = NEW(emitter->arena, OpenBlock);
    *block = (OpenBlock){true, parent && (parent->block->ghostly || parent->action->kind == ACTION_GHOSTLY)};
    EACH (i, actions) {
        const Action *action = actions.at[i];
        Position *at = NEW(emitter->arena, Position);
        *at = (Position){action, block, parent};
        note_code(emitter, action->value, at, false);
        note_code(emitter, action->cause, at, false);
        note_code(emitter, action->target, at, true);
        for (size_t j = 0; action->call && j < action->call->reads.count; j++)
            note_use(emitter, action->call->reads.at[j].cell, at, false);
        if (action->call)
            note_use(emitter, action->call->succeeded, at, true);
        if (action->loop)
            find_local(emitter, action->loop->counter)->is_counter = true;
        note_block(emitter, action->body, at);
        note_block(emitter, action->otherwise, at);
    }
    block->open = false;
}

void plan_locals(Emitter *emitter, Actions actions)
{
    Body *body = emitter->body;
    note_block(emitter, actions, NULL);
    EACH (i, body->in_order) {
        Local *local = body->in_order.at[i];
        if (!local->anchor)
            continue;
        Locals *locals = map_get_pair(&body->declared_before, local->anchor->action, 0);
        locals = locals ? locals : NEW(emitter->arena, Locals);
        PUSH(emitter->arena, *locals, local);
        map_put_pair(emitter->arena, &body->declared_before, local->anchor->action, 0, locals);
    }
}

static void declare(Emitter *emitter, const Local *local, const Code *value)
{
    const Type *type = local->cell->type;
    const char *declaration = c_declaration(emitter->names, type, local->name);
    if (value && type->kind == TYPE_ARRAY) {
        write_line(emitter->out, "%s;", declaration);
        write_copy(emitter, local->name, c_code(emitter, value), type);
    } else if (value) {
        write_line(emitter->out, "%s%s = %s;", local->writes == 1 ? "const " : "", declaration,
                   c_stored(emitter, value));
    } else if (type_is_scalar(type) && type != &type_bounds) {
        write_line(emitter->out, "%s = %s;", declaration, c_scalar(emitter, type, NULL));
    } else {
        write_line(emitter->out, "%s;", declaration);
        write_line(emitter->out, "cbsa_clear(&%s, sizeof %s);", local->name, local->name);
    }
    if (!local->read && !(local->read_by_ghosts && local->anchor->block->ghostly))
        write_line(emitter->out, "(void)%s;", local->name);
}

bool declare_locals(Emitter *emitter, const Action *action)
{
    const Locals *locals = map_get_pair(&emitter->body->declared_before, action, 0);
    const bool assigns_whole = action->kind == ACTION_ASSIGN && action->target->op == OP_VARIABLE &&
                               (type_is_scalar(action->value->type) || !action->value->has_checks);
    const Local *initialised = NULL;
    for (size_t i = 0; locals && i < locals->count; i++) {
        if (assigns_whole && action->target->cell == locals->at[i]->cell)
            initialised = locals->at[i];
        else
            declare(emitter, locals->at[i], NULL);
    }
    if (initialised)
        declare(emitter, initialised, action->value);
    return initialised != NULL;
}
