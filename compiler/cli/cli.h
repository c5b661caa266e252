/* The command line. */
#ifndef CBSA_CLI_CLI_H
#define CBSA_CLI_CLI_H

#include "prove/prove.h"

typedef enum ExitStatus { EXIT_GOOD, EXIT_REFUTED, EXIT_BAD_INPUT, EXIT_NOT_PROVED } ExitStatus;

typedef enum OptionId {
    OPTION_OUTPUT,
    OPTION_TRACE,
    OPTION_SYSTEM,
    OPTION_JSON,
    OPTION_VERBOSE,
    OPTION_TIMEOUT,
    OPTION_JOBS,
    OPTION_CACHE,
    OPTION_ONLY,
    OPTION_SHARD,
    OPTION_CERTIFICATES,
    OPTION_UNPROVED,
    OPTION_HARNESS,
    OPTION_HELP,
    OPTION_COUNT,
} OptionId;

#define OPTION_BIT(id) (UINT64_C(1) << (id))

typedef struct Invocation {
    Diagnostics *diagnostics;
    double started;
    Strings operands;             /* the spec comes first */
    Strings values[OPTION_COUNT]; /* one for each time that an option was given */
} Invocation;

typedef struct Command {
    const char *name, *usage, *summary;
    size_t operands;
    uint64_t options, required;
    ExitStatus (*run)(const Invocation *invocation);
} Command;

extern const Command check_command, build_command, run_command;

/* options.c. `arguments` start with the command's name. */
bool parse_arguments(const Command *command, int count, char **arguments, Invocation *invocation);
void print_command_help(const Command *command);
bool has_option(const Invocation *invocation, OptionId option);
/* The last that was given, or NULL. */
const char *option_value(const Invocation *invocation, OptionId option);

/* pipeline.c. Each returns NULL, or false, after an error. */
const Spec *load_spec(const Invocation *invocation, bool needs_system);
bool read_prove_options(const Invocation *invocation, ProveOptions *options);
ExitStatus exit_status_of(const Verdicts *verdicts);

#endif
