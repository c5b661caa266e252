#include "common/options.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_MISSIONS UINT64_C(1000000000)

typedef struct {
    const char *program;
    char **next, **end;
} Words;

static bool refuse(const Words *words, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "%s: error: ", words->program);
    vfprintf(stderr, format, arguments);
    fprintf(stderr, "\nTry '%s --help'.\n", words->program);
    va_end(arguments);
    return false;
}

static bool take_text(Words *words, const char *option, const char **text)
{
    if (words->next == words->end || !**words->next || strncmp(*words->next, "--", 2) == 0)
        return refuse(words, "%s needs a value", option);
    *text = *words->next++;
    return true;
}

static bool take_number(Words *words, const char *option, uint64_t least, uint64_t most, uint64_t *number)
{
    const char *text = "";
    if (!take_text(words, option, &text))
        return false;
    char *end = NULL;
    errno = 0;
    *number = strtoull(text, &end, 10);
    if (isdigit((unsigned char)*text) && !*end && errno == 0 && *number >= least && *number <= most)
        return true;
    return refuse(words, "%s needs a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'", option, least,
                  most, text);
}

static bool take_option(Words *words, Options *options)
{
    const char *option = *words->next++;
    if (strcmp(option, "--missions") == 0)
        return take_number(words, option, 1, MAX_MISSIONS, &options->missions);
    if (strcmp(option, "--seed") == 0)
        return take_number(words, option, 0, UINT64_MAX, &options->seed);
    if (strcmp(option, "--skip") == 0)
        return take_number(words, option, 0, MAX_MISSIONS, &options->skip);
    if (strcmp(option, "--svg") == 0)
        return take_text(words, option, &options->svg);
    if (strcmp(option, "--csv") == 0)
        return take_text(words, option, &options->csv);
    if (strcmp(option, "--hostile") == 0)
        options->hostile = true;
    else if (strcmp(option, "--unguarded") == 0)
        options->unguarded = true;
    else if (strcmp(option, "--help") == 0 || strcmp(option, "-h") == 0)
        options->help = true;
    else
        return refuse(words, "unknown option '%s'", option);
    return true;
}

bool options_parse(Options *options, const char *program, int argc, char **argv)
{
    Words words = {program, argv + 1, argv + argc};
    *options = (Options){.seed = 1};
    while (words.next < words.end)
        if (!take_option(&words, options))
            return false;
    if (options->skip > 0 && options->missions == 0)
        return refuse(&words, "--skip needs --missions");
    if (options->csv && options->unguarded)
        return refuse(&words, "--csv records decisions, and an --unguarded run makes none");
    if (options->csv && options->svg && strcmp(options->csv, options->svg) == 0)
        return refuse(&words, "--csv and --svg name the same file");
    return true;
}

void options_print_help(const char *program, const char *purpose)
{
    printf("usage: %s [OPTION...]\n\n%s\n"
           "Without --missions, runs one fixed scenario and prints each switch.\n\n"
           "  --missions N   run N random missions and print their totals\n"
           "  --seed S       choose the random numbers (default: 1)\n"
           "  --skip K       leave out the first K missions of that seed\n"
           "  --hostile      use advanced controllers that try to do harm\n"
           "  --unguarded    connect the advanced controllers straight to the plant\n"
           "  --svg FILE     draw the first mission\n"
           "  --csv FILE     write the first mission as a trace for 'cbsa run'\n"
           "  -h, --help     print this help\n\n"
           "Exit status: 0 no harm and no broken clause, 1 otherwise, 2 a wrong call.\n",
           program, purpose);
}
