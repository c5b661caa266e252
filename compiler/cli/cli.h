/* The command line. */
#ifndef CBSA_CLI_CLI_H
#define CBSA_CLI_CLI_H

#include "prove/prove.h"

typedef enum ExitStatus { EXIT_GOOD, EXIT_REFUTED, EXIT_BAD_INPUT, EXIT_NOT_PROVED } ExitStatus;

typedef struct Option {
    const char *name;
    char letter;
    const char *argument; /* NULL for a flag */
    const char *help;
    bool required;
} Option;

typedef struct Invocation {
    Diagnostics *diagnostics;
    double started;
    Strings operands; /* the spec comes first */
    Map values;       /* for each option that was given, its Strings */
} Invocation;

typedef struct Command {
    const char *name, *usage, *summary;
    size_t operands, optional_operands; /* how many it needs, and how many more it takes */
    const Option *const *options;       /* ends with NULL */
    ExitStatus (*run)(const Invocation *invocation);
} Command;

extern const Command check_command, build_command, run_command, sim_command, explain_command, audit_command,
    graph_command, derive_command, init_command, fmt_command, lsp_command;
extern const Option help_option, system_option, timeout_option, jobs_option, cache_option, rounding_option,
    strict_option;

/* options.c. `arguments` start with the command's name. */
bool parse_arguments(const Command *command, int count, char **arguments, Invocation *invocation);
void print_command_help(const Command *command);
bool has_option(const Invocation *invocation, const Option *option);
/* One for each time that it was given. */
Strings option_values(const Invocation *invocation, const Option *option);
/* The last that was given, or NULL. */
const char *option_value(const Invocation *invocation, const Option *option);
/* Reads a number from 1 to `most` at the start of `text`, or returns 0. */
size_t read_count(const char *text, const char **rest, size_t most);

/* pipeline.c. Each returns NULL, or false, after an error. */
const Spec *load_spec(const Invocation *invocation, bool needs_system);
/* Its two halves. */
const Source *load_tree(const Invocation *invocation, AstItems *items);
const Spec *check_tree(const Invocation *invocation, const Source *source, AstItems items,
                       SpecRequest request);
bool read_prove_options(const Invocation *invocation, ProveOptions *options);
/* Proves the spec, then finds its warnings and, on doubles, what each failure is due to. */
Verdicts *prove_and_warn(const Invocation *invocation, const Spec *spec, ProveOptions options);
ExitStatus exit_status_of(const Verdicts *verdicts);
/* The option's value. It is an error if that is a file of the spec. */
const char *output_path(const Invocation *invocation, const Option *option);

#endif
