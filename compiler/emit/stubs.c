#include "emit/stubs.h"

#include "emit/plant_stub.h"

/* Parts may share a function, and a component may call one twice, so each line is written once. */
typedef struct Contract {
    Emitter *emitter;
    const Call *call;
    Map written;
} Contract;

static void add_line(Contract *contract, const char *text, Span at)
{
    if (!map_get(&contract->written, text))
        write_comment(contract->emitter->out, text, at);
    map_put(contract->emitter->arena, &contract->written, text, text);
}

static void add_written(Contract *contract, const char *before, Span at)
{
    Arena *arena = contract->emitter->arena;
    add_line(contract, arena_format(arena, "%s%s", before, span_text(arena, at)), at);
}

static const char *ranged_type_text(Arena *arena, const Type *type)
{
    const char *lengths = "";
    for (; type->kind == TYPE_ARRAY; type = type->element)
        lengths = arena_format(arena, "%s[%zu]", lengths, type->length);
    const char *range = type->low ? arena_format(arena, " in %s", type_range_text(arena, type)) : "";
    return arena_format(arena, "%s%s%s", type_text(arena, type_plain(type)), range, lengths);
}

/* An input's cell is that of whatever it is wired to, so its range is found among the unit's variables. */
static const Type *declared_type(const Call *call, const Port *port)
{
    const Variables variables = call->function ? call->function->parameters : call->scope->unit->variables;
    EACH (i, variables)
        if (same(variables.at[i]->name, port->name))
            return variables.at[i]->type;
    return call->function ? call->function->result->type : port->cell->type;
}

static void add_ports(Contract *contract, const Ports *ports, const char *owner)
{
    Arena *arena = contract->emitter->arena;
    EACH (i, *ports) {
        const Port *port = &ports->at[i];
        add_line(contract,
                 arena_format(arena, "%s->%s: %s%s", owner,
                              c_port(contract->emitter->names, contract->call, port),
                              ranged_type_text(arena, declared_type(contract->call, port)),
                              port->ghost ? ", only with CBSA_GHOSTS" : ""),
                 (Span){0});
    }
}

/* Adds the call's `ensures`, and each `require` that comes after it and would undo it. */
static bool add_markers(Contract *contract, Block block, bool called)
{
    EACH (i, block) {
        const Stmt *stmt = block.at[i];
        const bool is_call = stmt->name && same(stmt->name, contract->call->name);
        for (size_t j = 0; is_call && j < stmt->ensures.count; j++)
            add_written(contract, "", stmt->ensures.at[j]->at);
        if (stmt->kind == STMT_REQUIRE && called)
            add_written(contract, "", stmt->at);
        const bool is_simplex = stmt->kind == STMT_SIMPLEX;
        bool within = add_markers(contract, stmt->body, called && !is_simplex) && !is_simplex;
        within |= add_markers(contract, stmt->otherwise, called);
        for (size_t j = 0; stmt->kind == STMT_MATCH && j < stmt->value->type->members.count; j++)
            within |= add_markers(contract, stmt->arms[j], called);
        called |= within || (is_call && stmt->kind == STMT_UNTRUSTED);
    }
    return called;
}

static void add_call(Contract *contract)
{
    static const char *const kinds[] = {
        [CALL_UNTRUSTED] = "Untrusted: if it returns false or a bad value, the baseline runs.",
        [CALL_TRUSTED] = "Trusted: the proof rests on these ranges and each `ensures`.",
        [CALL_FUNCTION] = "Trusted to be pure: the proof rests on these ranges and its `ensures`.",
        [CALL_STEP] = "One step of an extern component: the proof rests on these ranges and guarantees."};
    const Call *call = contract->call;
    const Unit *unit = call->scope->unit;
    add_line(contract, kinds[call->kind], call->function ? call->function->at : call->at);
    add_ports(contract, &call->reads, "in");
    add_ports(contract, &call->writes, "out");
    if (call->function && call->function->body)
        add_written(contract, "ensures ", call->function->body_at);
    for (size_t i = 0; call->kind == CALL_STEP && i < unit->clauses.count; i++)
        add_written(contract, "", unit->clauses.at[i]->at);
    for (size_t i = 0; !call->function && i < unit->steps.count; i++)
        add_markers(contract, unit->steps.at[i].body, false);
}

static void write_stub(Emitter *emitter, const Callback *callback)
{
    Writer *out = emitter->out;
    Contract contract = {.emitter = emitter};
    Strings plants = {0};
    EACH (i, callback->calls)
        PUSH(emitter->arena, plants, write_simulated_plant(emitter, callback, callback->calls.at[i]));
    write_blank(out);
    EACH (i, callback->calls) {
        contract.call = callback->calls.at[i];
        add_call(&contract);
    }
    write_line(out, "%s", c_callback_head(emitter, callback));
    write_open(out, "{");
    write_line(out, "(void)user;");
    write_line(out, "(void)in;");
    write_line(out, "(void)out;");
    EACH (i, plants) {
        if (!plants.at[i])
            continue;
        if (plants.count > 1)
            write_open(out, "if (strcmp(in->cbsa_part, \"%s\") == 0) {", callback->calls.at[i]->scope->path);
        write_line(out, "%s(in, out); /* Put the real plant in its place. */", plants.at[i]);
        write_line(out, "return true;");
        if (plants.count > 1)
            write_close(out, "}");
    }
    if (plants.count > 1 || !plants.at[0])
        write_line(out, "return false; /* Set the fields of `out`, and return true. */");
    write_close(out, "}");
}

OutputFile emit_stubs(Arena *arena, const Program *program)
{
    const char *system = program->unit->name;
    Writer out = {.text.arena = arena};
    Emitter emitter = {
        .arena = arena, .program = program, .names = name_everything(arena, program), .out = &out};
    write_comment(&out,
                  arena_format(arena,
                               "The functions that %s calls. This file is yours: cbsa never writes over it.",
                               system),
                  (Span){0});
    write_directive(&out, "#include \"%s.h\"", system);
    if (program->has_plants) {
        write_blank(&out);
        write_directive(&out, "#include <math.h>");
        write_directive(&out, "#include <string.h>");
    }
    EACH (i, emitter.names->callbacks)
        write_stub(&emitter, emitter.names->callbacks.at[i]);
    return (OutputFile){arena_format(arena, "%s_stubs.c", system),
                        emitter.names->callbacks.count > 0 ? text_string(&out.text) : NULL};
}
