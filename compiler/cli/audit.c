#include "cli/cli.h"

#include "audit/audit.h"
#include "base/text.h"
#include "report/argument.h"
#include "report/premises.h"
#include "report/report.h"

static size_t print_remarks(Arena *arena, Remarks remarks, bool undecided)
{
    EACH (i, remarks)
        if (remarks.at[i].undecided == undecided)
            print_remark(arena, stdout, &remarks.at[i]);
    return count_remarks(remarks, undecided);
}

static void print_safety_case(Arena *arena, const Verdicts *verdicts)
{
    puts("The safety case rests on:");
    EACH (i, verdicts->obligations) {
        const Obligation *obligation = verdicts->obligations.at[i];
        if (is_failure(obligation))
            printf("  %s (NOT PROVED: %s)\n      %s\n", obligation->check->id,
                   status_word(status_of(obligation)), printable(arena, claim_text(obligation->check)));
    }
    const Premises premises = premises_of(arena, verdicts);
    EACH (i, premises)
        printf("  %s (%s; %s)\n      %s\n", premises.at[i].id, premise_kind_word(premises.at[i].kind),
               premises.at[i].at_run_time, printable(arena, premises.at[i].text));
}

static ExitStatus audit(const Invocation *invocation)
{
    Diagnostics *diagnostics = invocation->diagnostics;
    Arena *arena = diagnostics->arena;
    ProveOptions options;
    const Spec *spec = read_prove_options(invocation, &options) ? load_spec(invocation, false) : NULL;
    ProveOptions proving = options;
    proving.wants_needs = true;
    proving.deadline -= options.timeout / 3;
    Verdicts *verdicts = spec ? prove_and_warn(invocation, spec, proving) : NULL;
    if (!verdicts)
        return EXIT_BAD_INPUT;
    options.cache = NULL;
    find_dead_parts(arena, spec, &options, &verdicts->warnings);
    find_unused_clauses(arena, verdicts, &verdicts->warnings);
    find_gaps_in_plants(arena, spec, &verdicts->warnings);
    const size_t findings = print_remarks(arena, verdicts->warnings, false);
    const size_t open = print_remarks(arena, verdicts->warnings, true);
    printf("%zu finding%s, %zu open question%s\n\n", findings, plural(findings), open, plural(open));
    print_safety_case(arena, verdicts);
    return exit_status_of(verdicts);
}

const Command audit_command = {
    .name = "audit",
    .usage = "FILE [OPTION...]",
    .summary = "Looks for dead code, idle clauses and contracts that cannot be kept.",
    .operands = 1,
    .options = (const Option *const[]){&strict_option, &timeout_option, &jobs_option, &cache_option, NULL},
    .run = audit,
};
