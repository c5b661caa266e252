#include "logs/binding.h"

#include "logs/spelling.h"

#include <string.h>

/* `pose#2` and `.x` make `pose.x#2`. */
static const char *with_part(Arena *arena, const char *column, const char *part)
{
    const size_t mark = position_mark(column);
    return arena_format(arena, "%.*s%s%s", (int)mark, column, part, column + mark);
}

Binding *want_column(Bindings *bindings, const char *variable, const Type *type, bool loose)
{
    Arena *arena = bindings->arena;
    const Rename *rename = rename_of(arena, &bindings->renames, variable);
    Binding *binding = NEW(arena, Binding);
    *binding = (Binding){
        .variable = variable, .type = type, .rename = rename, .name = variable, .loose = loose || rename};
    if (rename) {
        const char *part = variable + strlen(rename->variable);
        binding->name = with_part(arena, rename->column, part);
        binding->verbatim = arena_format(arena, "%s%s", rename->written, part);
        PUSH(arena, bindings->wanted.exactly, binding->verbatim);
        PUSH(arena, bindings->mapped, binding);
    }
    PUSH(arena, bindings->wanted.exactly, binding->name);
    if (binding->loose)
        PUSH(arena, bindings->wanted.loosely, binding->name);
    return binding;
}

/* What the user did not ask for, and may not want. */
static void warn_of_guess(const Logs *logs, const Binding *binding)
{
    const Column *column = binding->column;
    if (!binding->rename && unit_in_name(logs->diagnostics->arena, column->name))
        warning_at(logs->diagnostics, (Span){0}, "'%s' is read from '%s' as it is; --map can scale it",
                   binding->variable, column->name);
    if (binding->name[0] == '#' && is_value(column->name))
        warning_at(logs->diagnostics, (Span){0},
                   "the first row of '%s' is taken for its header, and is not checked",
                   column->place.log->path);
}

bool bind_column(Logs *logs, Binding *binding)
{
    if (binding->column)
        return true;
    binding->column = binding->verbatim ? logs_column(logs, binding->verbatim, false) : NULL;
    if (!binding->column) {
        binding->column = logs_column(logs, binding->name, binding->loose);
        binding->conversion = binding->rename ? binding->rename->conversion : NULL;
    }
    if (!binding->column)
        return false;
    binding->column->holds_numbers |= binding->conversion ? conversion_needs_numbers(binding->conversion)
                                                          : binding->type->kind != TYPE_ENUM;
    warn_of_guess(logs, binding);
    return true;
}

/* Such as `-z` and `mm/1000`, for which the nearest name alone would be bad advice. */
static bool looks_like_a_conversion(const char *column)
{
    bool ends_in_a_step = false;
    for (const char *sign = column; (sign = strpbrk(sign, "/+-")); sign++)
        ends_in_a_step |= is_value(sign + 1);
    return ends_in_a_step || *column == '-' || strpbrk(column, "*{") || strstr(column, " / ") ||
           strstr(column, " + ") || strstr(column, " - ");
}

static void bind_mapped_column(Logs *logs, Binding *binding)
{
    Arena *arena = logs->diagnostics->arena;
    const Rename *rename = binding->rename;
    if (!bind_column(logs, binding)) {
        logs_report_missing(
            logs, binding->name,
            arena_format(arena, ", which %s names%s", rename_origin(rename),
                         looks_like_a_conversion(rename->column)
                             ? "; a conversion is like 'a * -2 + 1', '(a - 32) / 1.8' or 'a {0: Off, 1: On}'"
                             : ""));
        return;
    }
    const char *misfit =
        binding->conversion ? conversion_misfit(arena, binding->conversion, binding->type) : NULL;
    if (misfit)
        error_in(logs->diagnostics, rename->place ? rename->place : "cbsa",
                 arena_format(arena, "in the mapping of '%s', %s", binding->variable, misfit));
}

void bind_mapped_columns(Logs *logs, const Bindings *bindings)
{
    for (size_t i = 0; i < bindings->mapped.count && logs->diagnostics->errors == 0; i++)
        bind_mapped_column(logs, bindings->mapped.at[i]);
}

bool read_binding(Logs *logs, const Binding *binding, Value *value)
{
    return read_converted(&logs->reader, binding->column, binding->conversion, binding->type, value);
}
