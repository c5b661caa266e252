#include "cli/cli.h"

#include "audit/audit.h"
#include "base/text.h"
#include "report/argument.h"
#include "report/report.h"

static const Option strict_option = {.name = "strict",
                                     .help = "exit with 1 on a finding, and 3 on an open question"};

static size_t print_remarks(Arena *arena, Remarks remarks, bool undecided)
{
    size_t count = 0;
    EACH (i, remarks) {
        const Remark *remark = &remarks.at[i];
        if (remark->undecided != undecided)
            continue;
        count++;
        printf("%s: %s %s\n", span_place(arena, remark->at),
               undecided ? "note: it is open whether" : "warning:", remark->what);
        print_excerpt(arena, stdout, remark->at);
        printf("  %s\n\n", remark->why);
    }
    return count;
}

static void print_basis(Arena *arena, const Check *check, const char *how)
{
    printf("  %s (%s; %s)\n      %s\n", check->id, how, monitoring_of(check),
           printable(arena, claim_text(check)));
}

static void print_safety_case(Arena *arena, const Verdicts *verdicts)
{
    puts("The safety case rests on:");
    EACH (i, verdicts->obligations) {
        const Obligation *obligation = verdicts->obligations.at[i];
        if (obligation->status != STATUS_PROVED)
            print_basis(arena, obligation->check,
                        arena_format(arena, "%s%s", is_failure(obligation) ? "NOT PROVED: " : "",
                                     status_word(obligation->status)));
    }
    EACH (i, verdicts->assumed)
        print_basis(arena, verdicts->assumed.at[i], "assumed of the world");
    puts("  each real that comes from C being finite (monitored)");
    puts("  doubles behaving as the reals do, unless `cbsa check --rounding` passes (monitored only by its "
         "effects)\n"
         "  each tick being run on time (monitored by cbsa_run_loop, where that is used)\n"
         "  cbsa, Z3, libcbsa and the C compiler (NOT monitored)");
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
    const Verdicts *verdicts = spec ? prove(diagnostics, spec, &proving) : NULL;
    if (!verdicts)
        return EXIT_BAD_INPUT;
    Remarks remarks = {0};
    options.cache = NULL;
    find_dead_parts(arena, spec, &options, &remarks);
    find_unused_clauses(arena, verdicts, &remarks);
    const size_t findings = print_remarks(arena, remarks, false);
    const size_t open = print_remarks(arena, remarks, true);
    printf("%zu finding%s, %zu open question%s\n\n", findings, plural(findings), open, plural(open));
    print_safety_case(arena, verdicts);
    const bool strict = has_option(invocation, &strict_option);
    const ExitStatus status = strict && findings > 0 ? EXIT_REFUTED : exit_status_of(verdicts);
    return strict && open > 0 && status == EXIT_GOOD ? EXIT_NOT_PROVED : status;
}

const Command audit_command = {
    .name = "audit",
    .usage = "FILE [OPTION...]",
    .summary = "Looks for dead code, idle clauses and contracts that cannot be kept.",
    .operands = 1,
    .options = (const Option *const[]){&strict_option, &timeout_option, &jobs_option, &cache_option, NULL},
    .run = audit,
};
