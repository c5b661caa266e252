#include "cli/cli.h"

#include "base/suggest.h"
#include "base/text.h"
#include "report/argument.h"

static bool is_system_guarantee(const Obligation *obligation)
{
    return obligation->program->unit->kind == UNIT_SYSTEM && !obligation->check->scope->part &&
           obligation->check->kind == CHECK_GUARANTEE;
}

/* An id may leave out its system's name. */
static bool is_wanted(const Obligation *obligation, const char *id)
{
    if (!id)
        return is_system_guarantee(obligation);
    return same(obligation->check->id, id) ||
           (is_system_guarantee(obligation) && same(((const Clause *)obligation->check->origin)->name, id));
}

static ExitStatus explain(const Invocation *invocation)
{
    Diagnostics *diagnostics = invocation->diagnostics;
    ProveOptions options;
    const Spec *spec = read_prove_options(invocation, &options) ? load_spec(invocation, false) : NULL;
    options.wants_needs = true;
    const Verdicts *verdicts = spec ? prove(diagnostics, spec, &options) : NULL;
    if (!verdicts)
        return EXIT_BAD_INPUT;
    const char *id = invocation->operands.count > 1 ? invocation->operands.at[1] : NULL;
    Suggestion near = {.written = id ? id : ""};
    Verdicts shown = {0};
    EACH (i, verdicts->obligations) {
        Obligation *obligation = verdicts->obligations.at[i];
        suggest(&near, obligation->check->id);
        if (!is_wanted(obligation, id))
            continue;
        fputs(shown.obligations.count > 0 ? "\n" : "", stdout);
        print_explanation(diagnostics->arena, stdout, verdicts, obligation);
        PUSH(diagnostics->arena, shown.obligations, obligation);
    }
    if (shown.obligations.count > 0)
        return exit_status_of(&shown);
    if (id)
        error_at(diagnostics, (Span){0}, "the spec has no obligation '%s'%s", id,
                 suggestion_text(diagnostics->arena, &near));
    else
        error_at(diagnostics, (Span){0},
                 "no system of the spec has a guarantee; name an obligation that 'cbsa check -v' lists");
    return EXIT_BAD_INPUT;
}

const Command explain_command = {
    .name = "explain",
    .usage = "FILE [ID] [OPTION...]",
    .summary = "Prints the derivation of each system guarantee, or of one obligation.",
    .operands = 1,
    .optional_operands = 1,
    .options = (const Option *const[]){&timeout_option, &jobs_option, &cache_option, NULL},
    .run = explain,
};
