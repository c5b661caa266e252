#include "cli/cli.h"

#include "base/suggest.h"
#include "base/text.h"

#include <getopt.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_LONG_CODE = 256 };

typedef VEC(const Option *) Options;

const Option help_option = {.name = "help", .letter = 'h', .help = "print this help"};

static Options options_of(Arena *arena, const Command *command)
{
    Options options = {0};
    for (const Option *const *option = command->options; option && *option; option++)
        PUSH(arena, options, *option);
    PUSH(arena, options, &help_option);
    return options;
}

Strings option_values(const Invocation *invocation, const Option *option)
{
    const Strings *values = map_get_pair(&invocation->values, option, 0);
    return values ? *values : (Strings){0};
}

bool has_option(const Invocation *invocation, const Option *option)
{
    return option_values(invocation, option).count > 0;
}

const char *option_value(const Invocation *invocation, const Option *option)
{
    const Strings values = option_values(invocation, option);
    return values.count > 0 ? LAST(values) : NULL;
}

size_t read_count(const char *text, const char **rest, size_t most)
{
    *rest = text + strspn(text, "0123456789");
    const unsigned long count = *rest == text ? 0 : strtoul(text, NULL, 10);
    return count <= most ? count : 0;
}

void print_command_help(const Command *command)
{
    Arena arena = {0};
    const Options options = options_of(&arena, command);
    printf("usage: cbsa %s %s\n\n%s\n\n", command->name, command->usage, command->summary);
    EACH (i, options) {
        const Option *option = options.at[i];
        printf("  %s %-24s %s\n", option->letter ? arena_format(&arena, "-%c,", option->letter) : "   ",
               arena_format(&arena, "--%s %s", option->name, option->argument ? option->argument : ""),
               option->help);
    }
    arena_release(&arena);
}

static void report_bad_option(const Command *command, Diagnostics *diagnostics, const char *written)
{
    Arena *arena = diagnostics->arena;
    const Options options = options_of(arena, command);
    Suggestion near = {.written = arena_string(arena, written, strcspn(written, "="))};
    EACH (i, options)
        suggest(&near, arena_format(arena, "--%s", options.at[i]->name));
    error_at(diagnostics, (Span){0}, "'cbsa %s' has no option '%s'%s", command->name, written,
             suggestion_text(arena, &near));
}

static void add_value(Invocation *invocation, const Option *option, const char *value)
{
    Arena *arena = invocation->diagnostics->arena;
    Strings values = option_values(invocation, option);
    PUSH(arena, values, value);
    map_put_pair(arena, &invocation->values, option, 0, arena_copy(arena, &values, sizeof values));
    if (!*value)
        error_at(invocation->diagnostics, (Span){0}, "'--%s' needs a value", option->name);
}

static void read_options(const Command *command, int count, char **arguments, Invocation *invocation)
{
    Arena *arena = invocation->diagnostics->arena;
    const Options options = options_of(arena, command);
    struct option *known = NEW_ARRAY(arena, struct option, options.count + 1);
    Text letters = {.arena = arena};
    text_add(&letters, "-:");
    EACH (i, options) {
        const Option *option = options.at[i];
        known[i] = (struct option){option->name, option->argument ? required_argument : no_argument, NULL,
                                   FIRST_LONG_CODE + (int)i};
        if (option->letter)
            text_format(&letters, "%c%s", option->letter, option->argument ? ":" : "");
    }
    for (int code = 0; (code = getopt_long(count, arguments, letters.bytes, known, NULL)) != -1;) {
        const bool is_letter = optopt > 0 && optopt < FIRST_LONG_CODE;
        if (code == '?')
            report_bad_option(command, invocation->diagnostics,
                              is_letter ? arena_format(arena, "-%c", optopt) : arguments[optind - 1]);
        if (code == 1)
            PUSH(arena, invocation->operands, optarg);
        const int meant = code == ':' ? optopt : code;
        EACH (i, options)
            if (meant == FIRST_LONG_CODE + (int)i || meant == options.at[i]->letter)
                add_value(invocation, options.at[i],
                          code == ':'               ? ""
                          : options.at[i]->argument ? optarg
                                                    : "yes");
    }
    for (int i = optind; i < count; i++)
        PUSH(arena, invocation->operands, arguments[i]);
}

bool parse_arguments(const Command *command, int count, char **arguments, Invocation *invocation)
{
    Diagnostics *diagnostics = invocation->diagnostics;
    read_options(command, count, arguments, invocation);
    if (diagnostics->errors > 0 || has_option(invocation, &help_option))
        return diagnostics->errors == 0;
    const size_t given = invocation->operands.count;
    if (given < command->operands || given - command->operands > command->optional_operands)
        error_at(diagnostics, (Span){0}, "too %s arguments; usage: cbsa %s %s",
                 given < command->operands ? "few" : "many", command->name, command->usage);
    for (const Option *const *option = command->options; option && *option; option++)
        if ((*option)->required && !has_option(invocation, *option))
            error_at(diagnostics, (Span){0}, "'cbsa %s' needs --%s %s", command->name, (*option)->name,
                     (*option)->argument);
    return diagnostics->errors == 0;
}
