#include "cli/cli.h"

#include "base/text.h"
#include "cli/derive_system.h"
#include "derive/derive.h"
#include "report/report.h"

#include <string.h>

static const Option over_option = {
    .name = "over", .argument = "A,B,...", .help = "read only these (default: all that the step may read)"};
static const Option for_option = {
    .name = "for", .argument = "CLAUSE,...", .help = "keep only these guarantees (default: all)"};
static const Option goal_system_option = {
    .name = "system", .argument = "NAME", .help = "derive the contract too, for this system's guarantees"};
static const Option write_option = {.name = "write", .help = "put the result in the spec"};
static const Option compare_option = {.name = "compare", .help = "judge the condition that the spec has"};

static Strings listed_names(const Invocation *invocation, const Option *option)
{
    Arena *arena = invocation->diagnostics->arena;
    const char *list = join(arena, option_values(invocation, option), ",");
    Strings names = {0};
    for (bool more = has_option(invocation, option); more; list += strcspn(list, ",") + more) {
        list += strspn(list, " ");
        size_t length = strcspn(list, ",");
        more = list[length] == ',';
        while (length > 0 && list[length - 1] == ' ')
            length--;
        if (length == 0) {
            error_at(invocation->diagnostics, (Span){0}, "--%s takes names with commas between them",
                     option->name);
            break;
        }
        PUSH(arena, names, arena_string(arena, list, length));
    }
    return names;
}

/* It keeps the syntax tree, in which one component will be replaced. */
static const Target *load_target(const Invocation *invocation, Spans *earlier)
{
    AstItems items = {0};
    const char *system = option_value(invocation, &goal_system_option);
    const Source *source = load_tree(invocation, &items);
    if (system && invocation->diagnostics->errors == 0)
        *earlier = strip_earlier_guard(invocation->diagnostics->arena, &items, invocation->operands.at[1]);
    const Spec *spec =
        source ? check_tree(invocation, source, items, (SpecRequest){system != NULL, system}) : NULL;
    return spec ? target_find(invocation->diagnostics, items, spec, invocation->operands.at[1]) : NULL;
}

static bool read_request(const Invocation *invocation, DeriveRequest *request)
{
    Diagnostics *diagnostics = invocation->diagnostics;
    const bool writes = has_option(invocation, &write_option);
    const Strings clauses = listed_names(invocation, &for_option);
    *request = (DeriveRequest){.over = listed_names(invocation, &over_option),
                               .compare = has_option(invocation, &compare_option)};
    if (writes && request->compare)
        error_at(diagnostics, (Span){0},
                 "--compare judges the condition that --write would replace; give only one");
    request->target =
        read_prove_options(invocation, &request->options) ? load_target(invocation, NULL) : NULL;
    if (!request->target)
        return false;
    if (request->compare && !request->target->simplex->switch_when) {
        error_at(diagnostics, request->target->simplex->at,
                 "--compare: this instance has no 'switch when' to judge");
        return false;
    }
    return target_goals(diagnostics, request->target, clauses, &request->goals) &&
           (!writes || check_writable(diagnostics, request->target));
}

static void print_limits(const Target *target, const Proposal *proposal)
{
    if (proposal->permissiveness == PERMISSIVE_PERHAPS)
        fprintf(stderr, "%s: the derived condition is proved safe, but may not be the most permissive: %s.\n",
                target->id, proposal->reason);
    else if (proposal->permissiveness == PERMISSIVE_IN_VIEW)
        fprintf(
            stderr,
            "%s: the derived condition cannot read %s, and allows for the worst that the contract permits.\n",
            target->id, proposal->reason);
}

static void print_invariant(Arena *arena, const Target *target, Change change)
{
    if (change.invariant && same(change.invariant, "true") && target_invariant(target))
        fprintf(stderr,
                "%s: the proof does without the invariant %s, which may not hold with this condition.\n",
                target->id, target->invariant);
    else if (change.invariant && !same(change.invariant, "true"))
        fprintf(stderr, "%s: the proof uses the recoverable region, as this member of %s:\n    %s\n",
                target->id, target->unit->name, invariant_text(arena, target, change.invariant));
}

static ExitStatus report_derived(const Invocation *invocation, const Target *target,
                                 const Derivation *derivation)
{
    Arena *arena = invocation->diagnostics->arena;
    const Trial *trial = &derivation->derived;
    if (trial->status == STATUS_REFUTED) {
        fprintf(stderr,
                "%s: no condition can help: the baseline is itself unsafe. It runs at every step here.\n",
                target->id);
        report_text(arena, stderr, trial->verdicts, DETAIL_USUAL);
        return EXIT_REFUTED;
    }
    if (trial->status != STATUS_PROVED) {
        fprintf(stderr, "%s: no condition was derived: %s.\n", target->id, derivation->proposal.reason);
        if (trial->status == STATUS_VACUOUS)
            report_text(arena, stderr, trial->verdicts, DETAIL_USUAL);
        return EXIT_NOT_PROVED;
    }
    if (has_option(invocation, &write_option) &&
        !write_change(invocation->diagnostics, target, trial->change))
        return EXIT_BAD_INPUT;
    printf("switch when %s;\n", trial->change.condition);
    fflush(stdout);
    print_limits(target, &derivation->proposal);
    print_invariant(arena, target, trial->change);
    if (has_option(invocation, &write_option) && has_option(invocation, &for_option))
        fprintf(stderr,
                "%s: only the clauses named after --for were proved with this condition; run 'cbsa check'.\n",
                target->id);
    return EXIT_GOOD;
}

static ExitStatus report_comparison(Arena *arena, const Target *target, const Derivation *derivation)
{
    const Proposal *proposal = &derivation->proposal;
    const Status safety = derivation->written.status;
    const bool derived = derivation->derived.status == STATUS_PROVED;
    const bool cautious = derived && proposal->comparison == COMPARISON_CAUTIOUS;
    const bool tight =
        derived && proposal->comparison == COMPARISON_TIGHT && proposal->permissiveness != PERMISSIVE_PERHAPS;
    printf("%s: %s\n", target->id,
           safety == STATUS_REFUTED  ? "unsafe"
           : safety != STATUS_PROVED ? "unknown: the written condition is neither proved nor refuted"
           : cautious                ? "cautious"
           : tight                   ? "exactly tight"
                                     : "proved safe, but whether it could be more permissive is unknown");
    if (safety == STATUS_PROVED && (cautious || tight))
        fputs(proposal->details, stdout);
    if (derived && !(tight && safety == STATUS_PROVED))
        printf("  derived: switch when %s;\n", derivation->derived.change.condition);
    if (derivation->derived.status == STATUS_REFUTED)
        puts("  no condition can help: the baseline is itself unsafe");
    if (safety != STATUS_PROVED && derivation->written.verdicts)
        report_text(arena, stdout, derivation->written.verdicts, DETAIL_USUAL);
    const Trial *own = &derivation->own_invariant;
    const bool is_stale = safety == STATUS_PROVED && own->verdicts && own->status != STATUS_PROVED;
    if (is_stale) {
        printf("  but the spec's own invariant %s is %s; --write replaces it\n", target->invariant,
               status_word(own->status));
        report_text(arena, stdout, own->verdicts, DETAIL_USUAL);
    }
    fflush(stdout);
    if (derived)
        print_limits(target, proposal);
    if (safety == STATUS_PROVED &&
        !(derivation->written.change.invariant && same(derivation->written.change.invariant, "true")))
        print_invariant(arena, target, derivation->written.change);
    if (is_stale)
        return exit_status_of(own->verdicts);
    return safety == STATUS_REFUTED                         ? EXIT_REFUTED
           : safety == STATUS_PROVED && (cautious || tight) ? EXIT_GOOD
                                                            : EXIT_NOT_PROVED;
}

static bool read_system_request(const Invocation *invocation, SystemRequest *request)
{
    static const Option *const for_one_component[] = {&over_option, &for_option, &compare_option};
    Diagnostics *diagnostics = invocation->diagnostics;
    for (size_t i = 0; i < COUNT_OF(for_one_component); i++)
        if (has_option(invocation, for_one_component[i]))
            error_at(diagnostics, (Span){0}, "--%s is for a component alone, and does not go with --system",
                     for_one_component[i]->name);
    *request = (SystemRequest){.writes = has_option(invocation, &write_option)};
    request->target =
        read_prove_options(invocation, &request->options) ? load_target(invocation, &request->earlier) : NULL;
    return request->target && check_in_system(diagnostics, request->target) &&
           (!request->writes || check_writable(diagnostics, request->target));
}

static bool has_no_guard_option(const Invocation *invocation)
{
    static const Option *const for_equations[] = {&share_option,   &budget_option,  &range_option,
                                                  &correct_option, &picture_option, &slice_option,
                                                  &rounding_option};
    for (size_t i = 0; i < COUNT_OF(for_equations); i++)
        if (has_option(invocation, for_equations[i]))
            error_at(invocation->diagnostics, (Span){0},
                     "--%s goes with --system, and a plant that is an 'ode'", for_equations[i]->name);
    return invocation->diagnostics->errors == 0;
}

static ExitStatus derive_for_system(const Invocation *invocation)
{
    SystemRequest request;
    if (!read_system_request(invocation, &request))
        return EXIT_BAD_INPUT;
    if (guards_equations(request.target))
        return derive_from_equations(invocation, &request);
    return has_no_guard_option(invocation) ? derive_from_contracts(invocation, &request) : EXIT_BAD_INPUT;
}

static ExitStatus run_derive(const Invocation *invocation)
{
    if (has_option(invocation, &goal_system_option))
        return derive_for_system(invocation);
    DeriveRequest request;
    Derivation derivation;
    if (!has_no_guard_option(invocation) || !read_request(invocation, &request) ||
        !derive(invocation->diagnostics, &request, &derivation))
        return EXIT_BAD_INPUT;
    return request.compare ? report_comparison(invocation->diagnostics->arena, request.target, &derivation)
                           : report_derived(invocation, request.target, &derivation);
}

const Command derive_command = {
    .name = "derive",
    .usage = "FILE Component.selector [OPTION...]",
    .summary = "Derives an instance's switching condition, or its whole guard and contract.",
    .operands = 2,
    .options = (const Option *const[]){&goal_system_option, &over_option, &for_option, &write_option,
                                       &compare_option, &share_option, &budget_option, &range_option,
                                       &correct_option, &picture_option, &slice_option, &rounding_option,
                                       &timeout_option, &jobs_option, NULL},
    .run = run_derive,
};
