#include "cli/cli.h"

#include "base/suggest.h"
#include "base/text.h"

#include <getopt.h>
#include <string.h>

enum { FIRST_LONG_CODE = 256 };

typedef struct Option {
    const char *name;
    char letter;
    const char *argument, *help;
} Option;

static const Option options[OPTION_COUNT] = {
    [OPTION_OUTPUT] = {"output", 'o', "DIR", "write NAME.h and NAME.c here"},
    [OPTION_TRACE] = {"trace", 0, "CSV", "the trace, one row a tick; - is standard input"},
    [OPTION_SYSTEM] = {"system", 0, "NAME", "the system to use (default: the file's last)"},
    [OPTION_JSON] = {"json", 0, NULL, "print the verdicts as one JSON object"},
    [OPTION_VERBOSE] = {"verbose", 'v', NULL, "list every obligation"},
    [OPTION_TIMEOUT] = {"timeout", 0, "SECONDS", "bound the whole run (default: 60)"},
    [OPTION_JOBS] = {"jobs", 'j', "N", "run N solvers at a time (default: one for each core)"},
    [OPTION_CACHE] = {"cache", 0, "DIR", "keep proofs here, and reuse them"},
    [OPTION_ONLY] = {"only", 0, "PATTERN", "check the obligations whose ids match; may be repeated"},
    [OPTION_SHARD] = {"shard", 0, "I/N", "check the I-th of N shares of the obligations"},
    [OPTION_CERTIFICATES] = {"certificates", 0, "DIR", "write each proof here as SMT-LIB 2"},
    [OPTION_UNPROVED] = {"unproved", 0, NULL, "skip the proof, and say so in the output"},
    [OPTION_HARNESS] = {"harness", 0, NULL, "also write NAME_harness.c, a main that replays a trace"},
    [OPTION_HELP] = {"help", 'h', NULL, "print this help"},
};

static bool takes(const Command *command, size_t option)
{
    return option == OPTION_HELP || (command->options & OPTION_BIT(option));
}

bool has_option(const Invocation *invocation, OptionId option)
{
    return invocation->values[option].count > 0;
}

const char *option_value(const Invocation *invocation, OptionId option)
{
    return has_option(invocation, option) ? LAST(invocation->values[option]) : NULL;
}

void print_command_help(const Command *command)
{
    printf("usage: cbsa %s %s\n\n%s\n\n", command->name, command->usage, command->summary);
    for (size_t i = 0; i < OPTION_COUNT; i++) {
        if (!takes(command, i))
            continue;
        char written[64];
        snprintf(written, sizeof written, "--%s %s", options[i].name,
                 options[i].argument ? options[i].argument : "");
        printf("  %c%c%c %-20s %s\n", options[i].letter ? '-' : ' ',
               options[i].letter ? options[i].letter : ' ', options[i].letter ? ',' : ' ', written,
               options[i].help);
    }
}

static void report_bad_option(const Command *command, Diagnostics *diagnostics, const char *written,
                              bool lacks_value)
{
    Arena *arena = diagnostics->arena;
    Suggestion near = {.written = arena_string(arena, written, strcspn(written, "="))};
    for (size_t i = 0; i < OPTION_COUNT; i++)
        if (takes(command, i))
            suggest(&near, arena_format(arena, "--%s", options[i].name));
    if (lacks_value)
        error_at(diagnostics, (Span){0}, "'%s' needs a value", written);
    else
        error_at(diagnostics, (Span){0}, "'cbsa %s' has no option '%s'%s", command->name, written,
                 suggestion_text(arena, &near));
}

static bool read_options(const Command *command, int count, char **arguments, Invocation *invocation)
{
    Arena *arena = invocation->diagnostics->arena;
    struct option known[OPTION_COUNT + 1] = {{0}};
    Text letters = {.arena = arena};
    text_add(&letters, "-:");
    for (size_t i = 0, next = 0; i < OPTION_COUNT; i++) {
        if (!takes(command, i))
            continue;
        known[next++] =
            (struct option){options[i].name, options[i].argument ? required_argument : no_argument, NULL,
                            FIRST_LONG_CODE + (int)i};
        if (options[i].letter)
            text_format(&letters, "%c%s", options[i].letter, options[i].argument ? ":" : "");
    }
    for (int code = 0; (code = getopt_long(count, arguments, letters.bytes, known, NULL)) != -1;) {
        if (code == '?' || code == ':') {
            const bool is_letter = optopt > 0 && optopt < FIRST_LONG_CODE;
            report_bad_option(command, invocation->diagnostics,
                              is_letter ? arena_format(arena, "-%c", optopt) : arguments[optind - 1],
                              code == ':');
            return false;
        }
        if (code == 1)
            PUSH(arena, invocation->operands, optarg);
        for (size_t i = 0; i < OPTION_COUNT; i++)
            if (code == FIRST_LONG_CODE + (int)i || code == options[i].letter)
                PUSH(arena, invocation->values[i], options[i].argument ? optarg : "yes");
    }
    for (int i = optind; i < count; i++)
        PUSH(arena, invocation->operands, arguments[i]);
    return true;
}

bool parse_arguments(const Command *command, int count, char **arguments, Invocation *invocation)
{
    Diagnostics *diagnostics = invocation->diagnostics;
    if (!read_options(command, count, arguments, invocation) || has_option(invocation, OPTION_HELP))
        return diagnostics->errors == 0;
    if (invocation->operands.count != command->operands)
        error_at(diagnostics, (Span){0}, "too %s arguments; usage: cbsa %s %s",
                 invocation->operands.count < command->operands ? "few" : "many", command->name,
                 command->usage);
    for (OptionId i = 0; i < OPTION_COUNT; i++) {
        if ((command->required & OPTION_BIT(i)) && !has_option(invocation, i))
            error_at(diagnostics, (Span){0}, "'cbsa %s' needs --%s %s", command->name, options[i].name,
                     options[i].argument);
        else if (has_option(invocation, i) && !*option_value(invocation, i))
            error_at(diagnostics, (Span){0}, "'--%s' needs a value", options[i].name);
    }
    return diagnostics->errors == 0;
}
