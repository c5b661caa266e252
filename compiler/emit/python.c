/* NAME.py: the part that all bindings share, and then this system's types, callbacks and variables. */
#include "emit/emitter.h"

#include "base/embedded.h"
#include "emit/reserved.h"

extern const EmbeddedFile python_files[];

typedef struct Module {
    const Emitter *emitter;
    Arena *arena;
    Text *text;
    Map globals, names; /* those that are taken; and the one for each type, constant and callback */
    Map places;         /* of the variables */
    size_t views;
} Module;

static const char keywords[] =
    " False None True and as assert async await break class continue def del elif else except finally for "
    "from global "
    "if import in is lambda nonlocal not or pass raise return try while with yield self ghosts property ";
static const char own_globals[] = " annotations collections ctypes enum hashlib numbers os pathlib shlex "
                                  "subprocess sys tempfile typing controller "
                                  "Decision Failure Shield shield PROVED dict list set tuple float int bool "
                                  "str bytes len sum next iter zip map range "
                                  "type sorted isinstance issubclass hasattr getattr callable enumerate "
                                  "super Exception BaseException TypeError "
                                  "RuntimeError OSError AttributeError KeyboardInterrupt ";

/* A name that Python has a use for gets an underscore. One that starts with an underscore gets a v before it.
 */
static const char *claim(Arena *arena, Map *taken, const char *wanted, const char *also_reserved)
{
    const char *name = arena_format(arena, "%s%s", wanted[0] == '_' ? "v" : "", wanted);
    while (is_listed(name, keywords) || is_listed(name, also_reserved) || map_get(taken, name))
        name = arena_format(arena, "%s_", name);
    map_put(arena, taken, name, name);
    return name;
}

static const char *global(Module *module, const void *subject, const char *wanted)
{
    const char *name = map_get_pair(&module->names, subject, 0);
    name = name ? name : claim(module->arena, &module->globals, wanted, own_globals);
    map_put_pair(module->arena, &module->names, subject, 0, name);
    return name;
}

/* As an annotation; or else as the shared part describes it. */
static const char *type_in_python(Module *module, const Type *type, bool as_annotation)
{
    if (type->kind == TYPE_ARRAY)
        return as_annotation
                   ? arena_format(module->arena, "list[%s]", type_in_python(module, type->element, true))
                   : arena_format(module->arena, "(%s, %zu)", type_in_python(module, type->element, false),
                                  type->length);
    if (type->kind == TYPE_ENUM || type->kind == TYPE_RECORD)
        return type == &type_controller ? "controller" : global(module, type, type->name);
    return type->kind == TYPE_REAL ? "float" : type->name;
}

static void write_type(Module *module, const Type *type)
{
    Map taken = {0};
    text_format(module->text, "\n\nclass %s(%s):\n", type_in_python(module, type, true),
                type->kind == TYPE_ENUM ? "enum.Enum" : "typing.NamedTuple");
    EACH (i, type->members)
        text_format(module->text, "    %s = %zu\n",
                    claim(module->arena, &taken, type->members.at[i], " name value mro "), i);
    EACH (i, type->fields)
        text_format(module->text, "    %s: %s\n",
                    claim(module->arena, &taken, type->fields.at[i].name, " count index "),
                    type_in_python(module, type->fields.at[i].type, true));
}

static void write_constants(Module *module)
{
    const Exprs constants = module->emitter->program->spec->constants;
    text_format(module->text, "\n\nPROVED = %s\n", module->emitter->options.proved ? "True" : "False");
    EACH (i, constants) {
        const Expr *constant = constants.at[i];
        const char *name = global(module, constant, constant->name);
        if (constant->type->kind == TYPE_REAL)
            text_format(module->text, "%s = float('%.17g')\n", name, rational_to_double(constant->value));
        else
            text_format(module->text, "%s = %s(%s)\n", name, type_in_python(module, constant->type, true),
                        rational_text(module->arena, constant->value));
    }
}

/* The same ports as the shared part reads them, and as parameters. */
typedef struct Spelled {
    Strings names, parameters;
    const char *table;
} Spelled;

static Spelled spell(Module *module, Ports ports, bool are_results)
{
    Arena *arena = module->arena;
    Map taken = {0};
    Spelled spelled = {0};
    Strings rows = {0};
    EACH (i, ports) {
        const Port port = ports.at[i];
        const char *name = are_results ? port.name : claim(arena, &taken, port.name, "");
        const char *annotation =
            type_is_scalar(port.cell->type) ? type_in_python(module, port.cell->type, true) : "typing.Any";
        PUSH(arena, spelled.names, name);
        PUSH(arena, spelled.parameters,
             port.ghost ? arena_format(arena, "%s: typing.Any = None", name)
                        : arena_format(arena, "%s: %s", name, annotation));
        PUSH(arena, rows,
             arena_format(arena, "_Port('%s', %s, %s)", name, type_in_python(module, port.cell->type, false),
                          port.ghost ? "True" : "False"));
    }
    spelled.table = arena_format(arena, "[%s]", join(arena, rows, ", "));
    return spelled;
}

static const char *keyword_parameters(Arena *arena, Strings parameters)
{
    return arena_format(arena, "%s%s", parameters.count > 0 ? ", *, " : "", join(arena, parameters, ", "));
}

/* Returns its row for the layout. */
static const char *write_protocol(Module *module, const Callback *callback)
{
    const Call *call = callback->calls.at[0];
    const char *name = global(module, callback, callback->name);
    const Spelled reads = spell(module, call->reads, false);
    const Spelled writes = spell(module, call->writes, true);
    Strings parameters = {0};
    EACH (i, call->reads)
        if (!call->reads.at[i].ghost)
            PUSH(module->arena, parameters, reads.parameters.at[i]);
    /* Where one call of it is trusted, what it raises must be heard. */
    bool is_untrusted = true;
    EACH (i, callback->calls)
        is_untrusted &= callback->calls.at[i]->kind == CALL_UNTRUSTED;
    text_format(module->text,
                "\n\nclass %s(typing.Protocol):\n    \"\"\"%s. It returns a dict of: %s.\"\"\"\n\n"
                "    def __call__(self%s) -> typing.Mapping[str, typing.Any]:\n        ...\n",
                name, is_untrusted ? "Untrusted" : "Trusted",
                writes.names.count > 0 ? join(module->arena, writes.names, ", ") : "nothing",
                keyword_parameters(module->arena, parameters));
    return arena_format(module->arena, "_Call('%s', '%s', %s, %s)", name,
                        is_untrusted              ? "untrusted"
                        : call->kind == CALL_STEP ? "step"
                                                  : "trusted",
                        reads.table, writes.table);
}

/* Returns the class's name. */
static const char *write_view(Module *module, const Member *parent)
{
    Arena *arena = module->arena;
    Text body = {.arena = arena};
    Map taken = {0};
    EACH (i, parent->children) {
        const Member *member = parent->children.at[i];
        const size_t *place = map_get_pair(&module->places, member->subject, 0);
        const char *type = place ? type_in_python(module, member->type, true) : write_view(module, member);
        text_format(&body, "\n    @property\n    def %s(self) -> %s:\n",
                    claim(arena, &taken, member->written, " float int bool list typing "), type);
        if (place)
            text_format(&body, "        return typing.cast('%s', self._loop._read(%zu))\n", type, *place);
        else
            text_format(&body, "        return %s(self._loop)\n", type);
    }
    const char *name = arena_format(arena, "_View%zu", ++module->views);
    text_format(module->text, "\n\nclass %s(_View):\n    \"\"\"Variables, as last written.\"\"\"\n%s", name,
                text_string(&body));
    return name;
}

static const char *write_root_view(Module *module, const char *name)
{
    const Member *root = map_get(&module->emitter->names->system_members.children_by_name, name);
    return write_view(module, root ? root : &(Member){0});
}

bool is_from_plant(const Program *program, const Cell *cell)
{
    EACH (i, program->calls)
        for (size_t j = 0; program->calls.at[i]->kind == CALL_STEP && j < program->calls.at[i]->writes.count;
             j++)
            if (program->calls.at[i]->writes.at[j].cell == cell)
                return true;
    return false;
}

static void write_layout(Module *module, Ports variables, Spelled inputs, Strings calls)
{
    Arena *arena = module->arena;
    const Program *program = module->emitter->program;
    Strings from_plants = {0};
    Strings records = {0};
    EACH (i, variables)
        if (is_from_plant(program, variables.at[i].cell))
            PUSH(arena, from_plants, number_text(arena, i));
    EACH (i, program->spec->types) {
        const Type *type = program->spec->types.at[i];
        Strings fields = {0};
        EACH (j, type->fields)
            PUSH(arena, fields, type_in_python(module, type->fields.at[j].type, false));
        if (type->kind == TYPE_RECORD)
            PUSH(arena, records,
                 arena_format(arena, "%s: [%s]", type_in_python(module, type, false),
                              join(arena, fields, ", ")));
    }
    text_format(module->text,
                "    _layout = _Layout(\n        '%s', '%s',\n        %s,\n        %s,\n        set([%s]),\n "
                "       [%s],\n        {%s})\n",
                program->unit->name, module->emitter->stamp, inputs.table,
                spell(module, variables, true).table, join(arena, from_plants, ", "),
                join(arena, calls, ",\n         "), join(arena, records, ", "));
}

static void write_system(Module *module, const char *name, Ports variables, Ports input_ports)
{
    Arena *arena = module->arena;
    const CNames *names = module->emitter->names;
    Strings calls = {0};
    Strings callbacks = {0};
    Strings parameters = {0};
    EACH (i, names->callbacks) {
        const char *row = write_protocol(module, names->callbacks.at[i]);
        PUSH(arena, calls, row);
        PUSH(arena, callbacks, global(module, names->callbacks.at[i], NULL));
        PUSH(arena, parameters, arena_format(arena, "%s: %s", LAST(callbacks), LAST(callbacks)));
    }
    PUSH(arena, parameters, "ghosts: bool = False");
    const char *views[] = {write_root_view(module, "vars"), write_root_view(module, "state")};
    const Spelled inputs = spell(module, input_ports, false);
    Strings entries = {0};
    EACH (i, inputs.names)
        PUSH(arena, entries, arena_format(arena, "'%s': %s", inputs.names.at[i], inputs.names.at[i]));
    text_format(module->text,
                "\n\nclass %s(_Loop):\n    \"\"\"One running system. It compiles the C beside this file, "
                "once.\"\"\"\n",
                name);
    write_layout(module, variables, inputs, calls);
    text_format(module->text,
                "\n    def __init__(self%s) -> None:\n        super().__init__([%s], ghosts)\n"
                "        self.vars = %s(self)\n        self.state = %s(self)\n\n"
                "    def tick(self%s) -> list[str]:\n        \"\"\"Returns the ids of the clauses that were "
                "found broken.\"\"\"\n"
                "        return self._tick({%s})\n",
                keyword_parameters(arena, parameters), join(arena, callbacks, ", "), views[0], views[1],
                keyword_parameters(arena, inputs.parameters), join(arena, entries, ", "));
}

void write_python_module(Emitter *emitter)
{
    Arena *arena = emitter->arena;
    const Program *program = emitter->program;
    Module module = {.emitter = emitter, .arena = arena, .text = &emitter->out->text};
    const char *name = global(&module, program, program->unit->name);
    text_format(
        module.text,
        "\"\"\"The system %s, as its generated C runs it. Generated by cbsa: do not edit.%s\"\"\"\n%s",
        program->unit->name, emitter->options.proved ? "" : " UNPROVED: no obligation was checked.",
        (const char *)python_files[0].bytes);
    Ports variables = {0};
    Ports inputs = {0};
    EACH (i, program->cells) {
        const Cell *cell = program->cells.at[i];
        if (!cell_is_variable(cell))
            continue;
        map_put_pair(arena, &module.places, cell, 0, arena_copy(arena, &variables.count, sizeof(size_t)));
        PUSH(arena, variables, ((Port){cell_path(arena, cell), cell, cell->ghost}));
        if (cell->kind == CELL_INPUT)
            PUSH(arena, inputs, LAST(variables));
    }
    EACH (i, program->spec->types)
        write_type(&module, program->spec->types.at[i]);
    write_constants(&module);
    write_system(&module, name, variables, inputs);
    text_format(module.text,
                "\n\ndef shield(env: typing.Any, *, propose: typing.Callable[[typing.Any], typing.Any],\n"
                "           act: typing.Callable[..., typing.Any], observe: typing.Callable[[typing.Any], "
                "typing.Any],\n"
                "           **callbacks: typing.Any) -> Shield:\n"
                "    \"\"\"`propose` makes an action into the untrusted call's result, `act` the plant's "
                "inputs into an action,\n"
                "    and `observe` an observation into the plant's outputs.\"\"\"\n"
                "    return _shield(env, %s, propose, act, observe, callbacks)\n",
                name);
}
