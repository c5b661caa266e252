/* The static functions and tables that code needs. Each is written once, when it is first asked for, and so
   after all that it needs itself. */
#include "emit/emitter.h"

#include <cbsa/trace.h>
#include <string.h>

static bool is_new(Emitter *emitter, const void *subject)
{
    const bool known = map_get_pair(&emitter->helpers_written, subject, 0) != NULL;
    map_put_pair(emitter->arena, &emitter->helpers_written, subject, 0, subject);
    return !known;
}

static void keep(Emitter *emitter, const Writer *writer)
{
    text_format(&emitter->helpers.text, "%s\n", text_string(&writer->text));
}

static void add_initialiser(const Emitter *emitter, Text *text, const Expr *constant)
{
    if (constant->op == OP_CONSTANT) {
        text_add(text, c_scalar(emitter, constant->type, constant->value));
        return;
    }
    for (size_t i = 0; i < constant->count; i++) {
        text_add(text, i == 0 ? "{" : ", ");
        add_initialiser(emitter, text, constant->operands[i]);
    }
    text_add(text, "}");
}

void need_table(Emitter *emitter, const Cell *table)
{
    if (!is_new(emitter, table))
        return;
    Writer writer = {.text.arena = emitter->arena};
    Text value = {.arena = emitter->arena};
    add_initialiser(emitter, &value, table->initial);
    write_line(&writer, "static const %s CBSA_MAYBE_UNUSED = %s;",
               c_declaration(emitter->names, table->type, c_global(emitter->names, table)), value.bytes);
    keep(emitter, &writer);
}

const char *need_zero_bounds(Emitter *emitter)
{
    static const char name[] = "cbsa_zero";
    if (is_new(emitter, name))
        text_format(&emitter->helpers.text,
                    "static const cbsa_bounds %s CBSA_MAYBE_UNUSED = {0, 0, CBSA_BOUNDS_REAL};\n\n", name);
    return name;
}

static void write_procedure_body(Emitter *emitter, const Procedure *procedure)
{
    Writer *out = emitter->out;
    note_reads(emitter, procedure->value);
    plan_locals(emitter, procedure->before);
    EACH (i, procedure->parameters)
        if (!find_local(emitter, procedure->parameters.at[i])->read)
            write_line(out, "(void)%s;", c_cell(emitter, procedure->parameters.at[i]));
    write_actions(emitter, procedure->before);
    const char *value = c_code(emitter, procedure->value);
    if (procedure->after.count > 0) {
        const char *result = c_cell(emitter, procedure->result);
        write_line(out, "const %s = %s;", c_declaration(emitter->names, procedure->result->type, result),
                   value);
        write_actions(emitter, procedure->after);
        value = result;
    }
    write_line(out,
               procedure->result->type == &type_bounds ? "return cbsa_of_bounds(cbsa_result, %s);"
                                                       : "return %s;",
               value);
}

void need_procedure(Emitter *emitter, const Procedure *procedure)
{
    if (!is_new(emitter, procedure))
        return;
    Arena *arena = emitter->arena;
    Writer writer = {.text.arena = arena};
    Body body = {0};
    Writer *const outer_writer = emitter->out;
    Body *const outer_body = emitter->body;
    Writer statements = {.text.arena = arena, .indent = 1};
    const bool on_bounds = procedure->result->type == &type_bounds;
    emitter->out = &statements;
    emitter->body = &body;
    Strings parameters = {0};
    if (on_bounds)
        PUSH(arena, parameters, "cbsa_bounds *cbsa_result");
    if (procedure->scope)
        PUSH(arena, parameters, arena_format(arena, "%s *self", emitter->names->system));
    EACH (i, procedure->parameters) {
        const Cell *parameter = procedure->parameters.at[i];
        PUSH(arena, parameters, c_parameter(emitter, parameter->type, c_cell(emitter, parameter)));
    }
    write_comment(&writer,
                  arena_format(arena, "%sfun %s", on_bounds ? "Bounds on the exact value of " : "",
                               procedure->source->name),
                  procedure->source->at);
    write_line(&writer, "CBSA_HELPER %s %s%s(%s)", c_type(emitter->names, procedure->result->type),
               on_bounds ? "*" : "", c_global(emitter->names, procedure),
               parameters.count > 0 ? join(arena, parameters, ", ") : "void");
    write_procedure_body(emitter, procedure);
    write_body(emitter, &writer, &statements);
    emitter->out = outer_writer;
    emitter->body = outer_body;
    keep(emitter, &writer);
}

/* Before C23, an array of arrays does not convert to an array of const ones by itself. */
const char *c_argument(const Emitter *emitter, const char *place, const Type *type)
{
    if (type->kind == TYPE_RECORD)
        return arena_format(emitter->arena, "&%s", place);
    if (type->element->kind != TYPE_ARRAY)
        return place;
    return arena_format(emitter->arena, "(const %s)%s", c_declaration(emitter->names, type->element, "(*)"),
                        place);
}

const char *c_leaf_test(Emitter *emitter, Op test, const char *value, const Type *type)
{
    Arena *arena = emitter->arena;
    if (test == OP_FINITE ? !type->has_real : !type->has_range && !type->has_enum)
        return NULL;
    if (!type_is_scalar(type))
        return arena_format(arena, "%s(%s)", need_test(emitter, test, type),
                            c_argument(emitter, value, type));
    if (test == OP_FINITE)
        return arena_format(arena, "cbsa_finite(%s)", value);
    if (type->kind == TYPE_ENUM)
        return arena_format(arena, "(unsigned)%s < %zuU", value, type->members.count);
    return arena_format(arena, "%s >= %s && %s <= %s", value, c_scalar(emitter, type, type->low), value,
                        c_scalar(emitter, type, type->high));
}

/* A real's range has a function of its own, as its two comparisons are long without a floating-point unit. */
static const char *child_test(Emitter *emitter, Op test, const char *value, const Type *type)
{
    return test == OP_WITHIN && type->kind == TYPE_REAL && type->has_range
               ? arena_format(emitter->arena, "%s(%s)", need_test(emitter, test, type), value)
               : c_leaf_test(emitter, test, value, type);
}

static void write_test_body(Emitter *emitter, Writer *writer, Op test, const Type *type)
{
    Arena *arena = emitter->arena;
    if (type->kind == TYPE_ARRAY) {
        write_line(writer, "bool cbsa_all = true;");
        write_open(writer, "for (size_t cbsa_i = 0U; cbsa_i < %zuU; cbsa_i++) {", type->length);
        write_line(writer, "cbsa_all = cbsa_all && %s;",
                   child_test(emitter, test, "value[cbsa_i]", type->element));
        write_close(writer, "}");
        write_line(writer, "return cbsa_all;");
        return;
    }
    Strings tests = {0};
    if (type_is_scalar(type))
        PUSH(arena, tests, c_leaf_test(emitter, test, "value", type));
    EACH (i, type->fields) {
        const char *field = arena_format(arena, "value->%s", c_child(emitter->names, type, i));
        const char *passes = child_test(emitter, test, field, type->fields.at[i].type);
        if (passes)
            PUSH(arena, tests, passes);
    }
    write_line(writer, "return %s;", join(arena, tests, " && "));
}

/* -0.8 becomes m0p8. */
static const char *as_word(const Emitter *emitter, Rational value)
{
    char digits[CBSA_REAL_TEXT_SIZE];
    char *word = arena_format(emitter->arena, "%s", cbsa_real_text(rational_to_double(value), digits));
    for (char *at = strpbrk(word, "-+."); at; at = strpbrk(at, "-+."))
        *at = "m_p"[*at == '-' ? 0 : *at == '+' ? 1 : 2];
    return word;
}

const char *need_test(Emitter *emitter, Op test, const Type *type)
{
    Arena *arena = emitter->arena;
    Writer body = {.text.arena = arena, .indent = 1};
    write_test_body(emitter, &body, test, type);
    const char *parameter = c_parameter(emitter, type, "value");
    const char *key = arena_format(arena, "%s %s", parameter, body.text.bytes);
    const char *name = map_get(&emitter->helpers_written, key);
    if (name)
        return name;
    name = type_is_scalar(type)
               ? arena_format(arena, "cbsa_from_%s_to_%s", as_word(emitter, type->low),
                              as_word(emitter, type->high))
               : arena_format(arena, "cbsa_all_%s_%zu", test == OP_FINITE ? "finite" : "in_range",
                              ++emitter->test_count);
    map_put(arena, &emitter->helpers_written, key, name);
    text_format(&emitter->helpers.text, "CBSA_HELPER bool %s(%s)\n{\n%s}\n\n", name, parameter,
                body.text.bytes);
    return name;
}
