/* Actions as C statements. */
#include "emit/emitter.h"

void write_copy(Emitter *emitter, const char *target, const char *source, const Type *type)
{
    if (type->kind == TYPE_ARRAY)
        write_line(emitter->out, "cbsa_copy(%s, %s, sizeof %s);", target, source, target);
    else
        write_line(emitter->out, "%s = %s;", target, source);
}

static void write_assignment(Emitter *emitter, const Action *action)
{
    const Type *type = action->target->type;
    const char *writable = NULL;
    const char *readable = NULL;
    const char *target = c_place(emitter, action->target, &writable);
    const char *value =
        type_is_scalar(type) ? c_stored(emitter, action->value) : c_place(emitter, action->value, &readable);
    if (writable || readable)
        write_open(emitter->out, "if (%s) {", writable ? writable : readable);
    write_copy(emitter, target, value, type);
    if (readable) {
        write_else(emitter->out, NULL);
        write_line(emitter->out, "cbsa_clear(&%s, sizeof %s);", target, target);
    }
    if (writable || readable)
        write_close(emitter->out, "}");
}

static bool is_else_if(const Emitter *emitter, Actions otherwise)
{
    return otherwise.count == 1 && otherwise.at[0]->kind == ACTION_IF &&
           !map_get_pair(&emitter->body->declared_before, otherwise.at[0], 0);
}

static void write_if(Emitter *emitter, const Action *action)
{
    const bool only_else = action->body.count == 0 && action->otherwise.count > 0;
    write_open(emitter->out, "if (%s) {",
               only_else ? c_negation(emitter, action->value) : c_code(emitter, action->value));
    write_actions(emitter, only_else ? action->otherwise : action->body);
    while (!only_else && is_else_if(emitter, action->otherwise)) {
        action = action->otherwise.at[0];
        write_else(emitter->out, c_code(emitter, action->value));
        write_actions(emitter, action->body);
    }
    if (!only_else && action->otherwise.count > 0) {
        write_else(emitter->out, NULL);
        write_actions(emitter, action->otherwise);
    }
    write_close(emitter->out, "}");
}

static void write_for(Emitter *emitter, const Action *action)
{
    Arena *arena = emitter->arena;
    const Loop *loop = action->loop;
    const char *counter = c_cell(emitter, loop->counter);
    write_open(emitter->out, "for (int64_t %s = %s; %s < %s; %s++) {", counter,
               c_scalar(emitter, &type_int, rational_of(arena, loop->first)), counter,
               c_scalar(emitter, &type_int, rational_of(arena, loop->first + (int64_t)loop->count)), counter);
    write_actions(emitter, action->body);
    write_close(emitter->out, "}");
}

static void write_check(Emitter *emitter, const Action *action)
{
    Writer *out = emitter->out;
    const bool always = code_is(action->value, false);
    if (!always)
        write_open(out, "if (%s) {", c_negation(emitter, action->value));
    const char *cause = c_code(emitter, action->cause);
    const char *broken = action->check ? arena_format(emitter->arena, "cbsa_report(%s, %s)",
                                                      c_report_to(emitter, action->check), cause)
                                       : arena_format(emitter->arena, "(%s) != CBSA_CAUSE_NONE", cause);
    const bool may_be_excused = action->target && action->cause->op != OP_CONSTANT;
    if (may_be_excused)
        write_open(out, "if (%s) {", broken);
    else if (action->check || !action->target)
        write_line(out, action->check ? "(void)%s;" : "(void)(%s);", broken);
    if (action->target)
        write_line(out, "%s = true;", c_code(emitter, action->target));
    if (may_be_excused)
        write_close(out, "}");
    if (!always)
        write_close(out, "}");
}

static bool has_leaf_of(const Type *type, TypeKind kind)
{
    EACH (i, type->fields)
        if (has_leaf_of(type->fields.at[i].type, kind))
            return true;
    return type->kind == TYPE_ARRAY ? has_leaf_of(type->element, kind) : type->kind == kind;
}

/* C has more bools than true and false, and two zeros. Gives each leaf of that `kind` the form that a proof
 * knows. */
static void normalise(Emitter *emitter, const char *value, const Type *type, TypeKind kind)
{
    Arena *arena = emitter->arena;
    if (type->kind == kind && kind == TYPE_BOOL)
        write_line(emitter->out, "cbsa_normalise(&%s);", value);
    else if (type->kind == kind)
        write_line(emitter->out, "%s = cbsa_unsigned_zero(%s);", value, value);
    EACH (i, type->fields)
        normalise(emitter, dotted(arena, value, c_child(emitter->names, type, i)), type->fields.at[i].type,
                  kind);
    if (type->kind != TYPE_ARRAY || !has_leaf_of(type, kind))
        return;
    const char *index = write_loop(emitter->out, type->length);
    normalise(emitter, arena_format(arena, "%s[%s]", value, index), type->element, kind);
    write_close(emitter->out, "}");
}

static void pass_ports(Emitter *emitter, const Call *call, const Ports *ports, const char *record, bool back)
{
    EACH (i, *ports) {
        const Port *port = &ports->at[i];
        open_ghosts(emitter->out, port->ghost);
        const char *field = dotted(emitter->arena, record, c_port(emitter->names, call, port));
        const char *cell = c_cell(emitter, port->cell);
        if (back)
            normalise(emitter, field, port->cell->type, TYPE_BOOL);
        write_copy(emitter, back ? cell : field, back ? field : cell, port->cell->type);
        if (call->kind == CALL_FUNCTION && ports == &call->reads)
            normalise(emitter, field, port->cell->type, TYPE_REAL);
        close_ghosts(emitter->out, port->ghost);
    }
}

static void write_call(Emitter *emitter, const Call *call)
{
    Writer *out = emitter->out;
    const Callback *callback = c_callback(emitter->names, call);
    const char *succeeded = c_cell(emitter, call->succeeded);
    emitter->body->uses_self |= out->ghost_depth == 0;
    write_open(out, "{");
    write_line(out, "%s in;", callback->in_type);
    write_line(out, "%s out;", callback->out_type);
    write_line(out, "in.cbsa_part = \"%s\";", call->scope->path);
    pass_ports(emitter, call, &call->reads, "in", false);
    pass_ports(emitter, call, &call->writes, "out", false);
    if (call->kind == CALL_UNTRUSTED) {
        const char *hook = c_path(emitter->names, callback);
        write_open(out, "if (self->%s.divert != NULL) {", hook);
        write_line(out, "%s = self->%s.divert(self->%s.context, &in, &out);", succeeded, hook, hook);
        write_else(out, NULL);
    }
    write_line(out, "%s = %s(self->run.user, &in, &out);", succeeded, callback->name);
    if (call->kind == CALL_UNTRUSTED)
        write_close(out, "}");
    if (emitter->options.recorder) {
        write_line(out, "cbsa_copy(&self->%s, &out, sizeof out);", c_answer(emitter->names, call, false));
        write_line(out, "self->%s = !%s;", c_answer(emitter->names, call, true), succeeded);
    }
    if (call->writes.count > 0) {
        write_open(out, "if (%s) {", succeeded);
        pass_ports(emitter, call, &call->writes, "out", true);
        write_close(out, "}");
    }
    write_close(out, "}");
}

static void write_action(Emitter *emitter, const Action *action)
{
    Writer *out = emitter->out;
    switch (action->kind) {
    case ACTION_COMMENT: write_comment(out, action->text, action->at); break;
    case ACTION_ASSIGN: write_assignment(emitter, action); break;
    case ACTION_IF: write_if(emitter, action); break;
    case ACTION_LOOP: write_for(emitter, action); break;
    case ACTION_CHECK: write_check(emitter, action); break;
    case ACTION_CALL:
        if (action->call->kind == CALL_LOOKAHEAD)
            write_line(out, "%s = %s(%s);", c_cell(emitter, action->call->succeeded),
                       need_lookahead(emitter, action->call),
                       c_cell(emitter, action->call->reads.at[0].cell));
        else
            write_call(emitter, action->call);
        break;
    case ACTION_GHOSTLY:
        open_ghosts(out, true);
        write_actions(emitter, action->body);
        close_ghosts(out, true);
        break;
    case ACTION_DECIDED:
        write_line(out, "cbsa_decided(&self->run, &self->%s, %s);", c_path(emitter->names, action->instance),
                   c_code(emitter, action->value));
        break;
    }
}

void write_actions(Emitter *emitter, Actions actions)
{
    EACH (i, actions) {
        const Action *action = actions.at[i];
        if (i > 0 && action->kind == ACTION_COMMENT && actions.at[i - 1]->kind != ACTION_COMMENT)
            write_blank(emitter->out);
        if (!declare_locals(emitter, action))
            write_action(emitter, action);
    }
}

void write_function(Emitter *emitter, const char *head, Actions actions)
{
    Body body = {0};
    emitter->body = &body;
    plan_locals(emitter, actions);
    Writer *const file = emitter->out;
    Writer statements = {.text.arena = emitter->arena, .indent = 1};
    emitter->out = &statements;
    write_actions(emitter, actions);
    if (!body.uses_self)
        write_line(&statements, "(void)self;");
    emitter->out = file;
    write_line(file, "%s", head);
    write_body(emitter, file, &statements);
    emitter->body = NULL;
}
