#include "cli/cli.h"

#include "report/report.h"

static ExitStatus graph(const Invocation *invocation)
{
    const Spec *spec = load_spec(invocation, true);
    if (spec)
        fputs(report_graph(invocation->diagnostics->arena, spec->system), stdout);
    return spec ? EXIT_GOOD : EXIT_BAD_INPUT;
}

const Command graph_command = {
    .name = "graph",
    .usage = "FILE [OPTION...]",
    .summary = "Prints a system's parts, wires and Simplex instances for Graphviz.",
    .operands = 1,
    .options = (const Option *const[]){&system_option, NULL},
    .run = graph,
};
