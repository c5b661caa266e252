/* `cbsa derive --system`, where the plant is an `ode`. */
#include "cli/derive_system.h"

#include "base/clock.h"
#include "base/text.h"
#include "derive/guard_derive.h"
#include "guards/slice.h"
#include "lower/motion.h"
#include "report/report.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const Option share_option = {.name = "share",
                             .argument = "PERCENT",
                             .help = "look only as far ahead as this share of the safe proposals needs"};
const Option budget_option = {
    .name = "budget", .argument = "INSTRUCTIONS", .help = "look no further ahead than about this many allow"};
const Option range_option = {.name = "range",
                             .argument = "NAME=LOW..HIGH",
                             .help = "measure the share over these values of a state or a command"};
const Option correct_option = {.name = "correct",
                               .help = "replace an unsafe proposal by a nearby command that is safe"};
const Option picture_option = {.name = "plot",
                               .argument = "FILE",
                               .help = "draw the accepted states against the recoverable ones, as SVG"};
const Option slice_option = {
    .name = "slice", .argument = "A,B[,C=VALUE...]", .help = "the states to draw, and where the others are"};

typedef struct Asked {
    const Invocation *invocation;
    Arena *arena;
    const GuardParts *parts;
    const char *picture;
    size_t axes[2];
    double *through;
} Asked;

static double read_amount(const Asked *asked, const Option *option, double most)
{
    const char *text = option_value(asked->invocation, option);
    char *end = NULL;
    const double amount = text ? strtod(text, &end) : 0;
    if (text && (*end || !(amount > 0 && amount <= most)))
        error_at(asked->invocation->diagnostics, (Span){0},
                 "--%s takes a number above 0 and up to %g, not '%s'", option->name, most,
                 printable(asked->arena, text));
    return amount;
}

static Strings leaf_names(const Asked *asked, bool with_commands)
{
    Strings names = {0};
    EACH (i, asked->parts->readings)
        PUSH(asked->arena, names, name_of_leaf(asked->arena, asked->parts->readings.at[i].state));
    for (size_t i = 0; with_commands && i < asked->parts->commands.count; i++)
        PUSH(asked->arena, names, name_of_leaf(asked->arena, asked->parts->commands.at[i].leaf.wire));
    return names;
}

/* The position of the name with which `text` starts, or SIZE_MAX after an error. */
static size_t read_name(const Asked *asked, const Option *option, Strings names, const char *text)
{
    const char *name = arena_string(asked->arena, text, strcspn(text, "=,"));
    EACH (i, names)
        if (same(names.at[i], name))
            return i;
    error_at(asked->invocation->diagnostics, (Span){0}, "--%s: '%s' is none of %s", option->name,
             printable(asked->arena, name), join_words(asked->arena, names, "and"));
    return SIZE_MAX;
}

/* Up to the end of `text`, or to the first `stop`. A NaN if that is no finite number. */
static double read_number(Arena *arena, const char *text, const char *stop)
{
    const char *after = strstr(text, stop);
    const char *digits = arena_string(arena, text, after ? (size_t)(after - text) : strlen(text));
    char *end = NULL;
    const double number = strtod(digits, &end);
    return *digits && !*end && fabs(number) < FARTHEST_STATE ? number : NAN;
}

static const cbsa_span *read_box(const Asked *asked)
{
    const Strings names = leaf_names(asked, true);
    const size_t states = asked->parts->readings.count;
    cbsa_span *box = NEW_ARRAY(asked->arena, cbsa_span, names.count);
    EACH (i, names) {
        const Type *range = i < states ? NULL : asked->parts->commands.at[i - states].range;
        box[i] = range && range->low
                     ? (cbsa_span){rational_to_double(range->low), rational_to_double(range->high)}
                     : (cbsa_span){-INFINITY, INFINITY};
    }
    const Strings given = option_values(asked->invocation, &range_option);
    EACH (i, given) {
        const size_t which = read_name(asked, &range_option, names, given.at[i]);
        const char *low = strchr(given.at[i], '=');
        const char *high = low ? strstr(low, "..") : NULL;
        const cbsa_span span = {high ? read_number(asked->arena, low + 1, "..") : NAN,
                                high ? read_number(asked->arena, high + 2, "\n") : NAN};
        if (which != SIZE_MAX && span.low <= span.high)
            box[which] = span;
        else if (which != SIZE_MAX)
            error_at(asked->invocation->diagnostics, (Span){0},
                     "--range takes a name and its ends, as in %s=-1..1, not '%s'", names.at[which],
                     printable(asked->arena, given.at[i]));
    }
    return box;
}

static void read_slice(Asked *asked)
{
    Diagnostics *diagnostics = asked->invocation->diagnostics;
    const Strings names = leaf_names(asked, false);
    const char *text = option_value(asked->invocation, &slice_option);
    if (has_option(asked->invocation, &picture_option))
        asked->picture = output_path(asked->invocation, &picture_option);
    asked->through = NEW_ARRAY(asked->arena, double, names.count);
    EACH (i, names) {
        const Leaf state = asked->parts->readings.at[i].state;
        const Rational initial = expr_leaf(state.variable->initial, state.leaf);
        asked->through[i] = initial ? rational_to_double(initial) : 0;
    }
    asked->axes[1] = names.count > 1;
    size_t axes = 0;
    bool is_sound = true;
    for (const char *at = text; at; at = strchr(at, ',') ? strchr(at, ',') + 1 : NULL) {
        const size_t which = read_name(asked, &slice_option, names, at);
        if (which == SIZE_MAX)
            return;
        const char *rest = at + strlen(names.at[which]);
        if (*rest == '=')
            is_sound = !isnan(asked->through[which] = read_number(asked->arena, rest + 1, ",")) && is_sound;
        else if (axes++ < 2)
            asked->axes[axes - 1] = which;
    }
    if (text &&
        (!is_sound || (axes != 0 && axes != 2) || (asked->axes[0] == asked->axes[1] && names.count > 1)))
        error_at(diagnostics, (Span){0},
                 "--slice takes two states, and values for any others, as in a,b,c=0.5; not '%s'",
                 printable(asked->arena, text));
    else if (text && !has_option(asked->invocation, &picture_option))
        error_at(diagnostics, (Span){0}, "--slice says what --plot draws; give that too");
}

static void tell(void *listener, const char *progress)
{
    const Asked *asked = listener;
    fprintf(stderr, "%s: [%.1f s] %s\n", asked->parts->target->id, seconds_now() - asked->invocation->started,
            progress);
}

static void print_crash(const Asked *asked, const Design *design)
{
    enum { ROWS = 10 };
    const Flight *flight = design->survey.flight;
    const Recovery *recovery = flight->recovery;
    const Situations run = design->crash.decisions;
    Strings weather = {0};
    EACH (i, recovery->disturbances)
        PUSH(asked->arena, weather,
             arena_format(asked->arena, "%s at %.6g", recovery->disturbances.at[i].variable->name,
                          design->crash.weather.disturbances[i]));
    fprintf(stderr,
            "%s: no guard can help: the baseline is itself unsafe. It runs at every step of this "
            "simulation%s%s, and the last row breaks %s.\n",
            asked->parts->target->id, weather.count > 0 ? ", with " : "",
            join_words(asked->arena, weather, "and"), "what must be kept");
    const Strings names = leaf_names(asked, true);
    fprintf(stderr, "%12s", "seconds");
    EACH (i, names)
        fprintf(stderr, " %12s", names.at[i]);
    const double seconds = rational_to_double(recovery->seconds);
    EACH (row, run) {
        const bool is_last = row + 1 == run.count;
        if (!is_last && row % (run.count / ROWS + 1) != 0)
            continue;
        fprintf(stderr, "\n%12.6g", seconds * (double)(row * recovery->periods + recovery->plant_first));
        for (size_t i = 0; i < (is_last ? recovery->states.count : names.count); i++)
            fprintf(stderr, " %12.6g",
                    run.at[row][i < recovery->states.count ? i : flight->size - (names.count - i)]);
    }
    fputc('\n', stderr);
}

static void print_summary(const Asked *asked, const DerivedGuard *guard, const DesignRequest *request)
{
    Arena *arena = asked->arena;
    const Design *design = &guard->design;
    const cbsa_lookahead *tables = &design->tables.guard;
    const Strings names = leaf_names(asked, true);
    const char *id = asked->parts->target->id;
    Strings ranges = {0};
    EACH (i, names)
        PUSH(arena, ranges,
             arena_format(arena, "%s in [%.3g, %.3g]", names.at[i], design->survey.box[i].low,
                          design->survey.box[i].high));
    printf("%s: proved, with a guard that looks up to %zu decision%s ahead\n", id, tables->steps,
           plural(tables->steps));
    if (design->surveyed > 0)
        printf("  It accepts about %.1f%% of the safe proposals, of %zu that were drawn with\n    %s\n",
               100 * design->share, design->surveyed, join(arena, ranges, ", "));
    else
        puts(
            "  No safe proposal was drawn, so its share is unknown; say with --range where the plant works.");
    printf("  A decision takes at most about %.0f thousand instructions.\n",
           ceil(design->instructions * (guard->style.corrects ? CORRECTING_LOOKAHEADS : 1) / 1000));
    fflush(stdout);
    if (design->share < request->share)
        fprintf(stderr, "%s: that is short of the %g%% that were asked for.\n", id, 100 * request->share);
    if (asked->parts->has_other_plants)
        fprintf(stderr, "%s: only the guarantees about %s were proved; run 'cbsa check'.\n", id,
                asked->parts->plant->name);
    if (!guard->style.allows_rounding)
        fprintf(stderr,
                "%s: the guard is for a baseline that does not round, so --rounding will not prove it.\n",
                id);
}

static ExitStatus deliver(const Asked *asked, const DerivedGuard *guard, const SystemRequest *request,
                          const DesignRequest *design)
{
    Diagnostics *diagnostics = asked->invocation->diagnostics;
    const Target *target = asked->parts->target;
    OutputFiles files = {0};
    if (asked->picture) {
        tell((void *)asked, "drawing");
        PUSH(asked->arena, files,
             ((OutputFile){asked->picture, slice_picture(&guard->design, asked->axes, asked->through)}));
    }
    const char *problem = request->writes ? why_not_replaceable(asked->arena, &guard->edit) : NULL;
    if (problem) {
        report_unwritable(diagnostics, target->simplex->at, problem);
        return EXIT_BAD_INPUT;
    }
    if (request->writes)
        PUSH(asked->arena, files, guard->edit.file);
    if (request->writes ? !editor_write(diagnostics, &guard->edit.editor, target->simplex->at, files)
                        : files.count > 0 && !write_files(diagnostics, NULL, files))
        return EXIT_BAD_INPUT;
    print_summary(asked, guard, design);
    if (request->writes)
        printf("  Wrote %s, and its use in %s.\n", guard->edit.file.name, target->unit->name);
    else
        printf("\n// In %s:\n%s\n\n// At the end of its 'advanced' block:\n%s\n\n// As %s:\n%s",
               target->unit->name, guard->text.clauses, guard->text.statements, guard->edit.file.name,
               guard->text.file);
    return EXIT_GOOD;
}

static ExitStatus give_up(const Target *target, const char *reason)
{
    fprintf(stderr, "%s: no guard was derived: %s.\n", target->id, reason);
    return EXIT_NOT_PROVED;
}

ExitStatus derive_from_equations(const Invocation *invocation, const SystemRequest *request)
{
    Arena *arena = invocation->diagnostics->arena;
    const GuardParts parts = find_guard_parts(arena, request->target);
    if (parts.problem)
        return give_up(request->target, parts.problem);
    Asked asked = {.invocation = invocation, .arena = arena, .parts = &parts};
    read_slice(&asked);
    const GuardRequest wanted = {.parts = &parts,
                                 .earlier = request->earlier,
                                 .corrects = has_option(invocation, &correct_option),
                                 .design = {.box = read_box(&asked),
                                            .share = read_amount(&asked, &share_option, 100) / 100,
                                            .budget = read_amount(&asked, &budget_option, 1e15),
                                            .tell = tell,
                                            .listener = &asked},
                                 .options = request->options};
    if (invocation->diagnostics->errors > 0)
        return EXIT_BAD_INPUT;
    const DerivedGuard guard = derive_guard(invocation->diagnostics, &wanted);
    if (guard.design.crash.decisions.count > 0) {
        print_crash(&asked, &guard.design);
        return EXIT_REFUTED;
    }
    if (!guard.failure)
        return deliver(&asked, &guard, request, &wanted.design);
    if (guard.verdicts)
        report_text(arena, stderr, guard.verdicts, DETAIL_USUAL);
    return give_up(request->target, guard.failure);
}
