/* The options that say which logs to read, and how. */
#ifndef CBSA_CLI_TRACES_H
#define CBSA_CLI_TRACES_H

#include "cli/cli.h"
#include "replay/feed.h"

extern const Option trace_option, map_option, map_file_option, time_option, time_unit_option, msg_path_option;

/* Each returns false after an error. */
bool read_trace_options(const Invocation *invocation, Trace *trace);
/* The files close with the arena. A folder stands for the parts of the bag in it. */
bool open_traces(const Invocation *invocation, Trace *trace);
/* It is an error if the option `output` names a file that is read. */
bool spares_inputs(const Invocation *invocation, const Trace *trace, const Option *output);

#endif
