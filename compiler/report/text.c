#include "report/report.h"

#include "base/terminal.h"
#include "base/text.h"
#include "report/argument.h"
#include "report/premises.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_CONDITIONALS_SHOWN = 20 };

typedef struct Printer {
    Arena *arena;
    FILE *stream;
    Palette colour;
} Printer;

static const char *colour_of(const Printer *printer, Status status)
{
    const Palette *colour = &printer->colour;
    return status == STATUS_PROVED    ? colour->green
           : status == STATUS_REFUTED ? colour->red
           : status == STATUS_TRUSTED ? colour->cyan
                                      : colour->yellow;
}

static bool column_is_blank(Grid grid, size_t column)
{
    for (size_t i = grid.columns + column; i < grid.cells.count; i += grid.columns)
        if (*grid.cells.at[i])
            return false;
    return true;
}

static void print_grid(const Printer *printer, Grid grid)
{
    int *widths = NEW_ARRAY(printer->arena, int, grid.columns);
    EACH (i, grid.cells) {
        const int width = column_is_blank(grid, i % grid.columns) ? 0 : (int)strlen(grid.cells.at[i]);
        widths[i % grid.columns] = width > widths[i % grid.columns] ? width : widths[i % grid.columns];
    }
    EACH (i, grid.cells) {
        const size_t column = i % grid.columns;
        if (column == 0)
            fprintf(printer->stream, "    %s%-*s", i == 0 ? printer->colour.bold : "", widths[0],
                    grid.cells.at[i]);
        else if (widths[column] > 0)
            fprintf(printer->stream, "  %*s", widths[column], grid.cells.at[i]);
        if (column + 1 == grid.columns)
            fprintf(printer->stream, "%s\n", i < grid.columns ? printer->colour.reset : "");
    }
}

static void print_paragraph(const Printer *printer, const char *text)
{
    enum { WIDTH = 108 };
    while (*text) {
        size_t length = strcspn(text, " ");
        while (text[length] && length + 1 + strcspn(text + length + 1, " ") <= WIDTH)
            length += 1 + strcspn(text + length + 1, " ");
        fprintf(printer->stream, "  %.*s\n", (int)length, text);
        text += length + (text[length] == ' ');
    }
}

static void print_headline(const Printer *printer, const Obligation *obligation, const char *more)
{
    fprintf(printer->stream, "%s%s:%s %s%s:%s %s%s\n", printer->colour.bold,
            span_place(printer->arena, obligation->check->at), printer->colour.reset,
            colour_of(printer, status_of(obligation)), status_word(status_of(obligation)),
            printer->colour.reset, obligation->check->id, more);
}

static void print_margin_advice(const Printer *printer, const Obligation *obligation)
{
    fprintf(printer->stream, "  It holds over the reals, and needs a margin for the rounding of %s\n",
            obligation->roundings.count > 0 ? "its constants and of:" : "its constants.");
    EACH (i, obligation->roundings)
        fprintf(printer->stream, "    '%s' at %s\n", span_text(printer->arena, obligation->roundings.at[i]),
                span_place(printer->arena, obligation->roundings.at[i]));
}

static void print_clauses(const Printer *printer, Checks checks)
{
    EACH (i, checks)
        fprintf(printer->stream, "    %s: %s  (%s)\n", checks.at[i]->id,
                printable(printer->arena, claim_text(checks.at[i])),
                span_place(printer->arena, checks.at[i]->at));
}

static void print_leads(const Printer *printer, const Obligation *obligation)
{
    const Checks nearest = nearest_guarantees(printer->arena, obligation);
    if (nearest.count > 0)
        fputs("  Guarantees about the same variables:\n", printer->stream);
    print_clauses(printer, nearest);
    const char *note = replay_note(printer->arena, obligation);
    if (note)
        fprintf(printer->stream, "  %s\n", note);
    if (obligation->not_on_hardware)
        print_paragraph(printer,
                        "This run needs a rounding error that hardware does not make, or an input that is no "
                        "double. Other inputs may still break the clause on hardware, so add a margin.");
}

static void print_search(const Printer *printer, Searched searched)
{
    if (searched.cleared > 0)
        fprintf(printer->stream, "  No run breaks it in the first %llu tick%s.\n",
                (unsigned long long)searched.cleared, plural(searched.cleared));
    if (searched.simulated > 0)
        fprintf(printer->stream, "  It held in simulations of up to %llu tick%s.",
                (unsigned long long)searched.simulated, plural(searched.simulated));
    if (searched.simulated > 0 && searched.has_margin)
        fprintf(printer->stream, " The closest came within %g of breaking it, at tick %llu.", searched.margin,
                (unsigned long long)searched.margin_tick);
    fputs(searched.simulated > 0 ? "\n" : "", printer->stream);
}

/* The instance, if `unit` has the guarantee that a derivation writes for one; else NULL. */
static const char *derived_instance(Arena *arena, const Unit *unit)
{
    EACH (i, unit->variables) {
        const char *name = arena_format(arena, "%s_guarded", unit->variables.at[i]->name);
        for (size_t j = 0; unit->variables.at[i]->type == &type_controller && j < unit->clauses.count; j++)
            if (unit->kind == UNIT_COMPONENT && same(unit->clauses.at[j]->name, name))
                return dotted(arena, unit->id, unit->variables.at[i]->name);
    }
    return NULL;
}

/* Returns whether the obligation's unit, or one of its parts, has a derived guard. */
static bool advise_deriving_again(const Printer *printer, const Obligation *obligation)
{
    const Program *program = obligation->program;
    EACH (i, program->spec->units) {
        const Unit *system = program->spec->units.at[i];
        EACH (j, system->parts) {
            const Unit *part = system->parts.at[j].unit;
            const char *instance = program->unit == system || program->unit == part
                                       ? derived_instance(printer->arena, part)
                                       : NULL;
            if (!instance)
                continue;
            fprintf(printer->stream,
                    "  If the plant, the baseline or a guarantee has changed, derive again:\n"
                    "    cbsa derive %s %s --system %s --write\n",
                    printable(printer->arena, program->spec->source->path), instance, system->name);
            return true;
        }
    }
    return false;
}

static void print_advice(const Printer *printer, const Obligation *obligation)
{
    if (obligation->program->unit->lookaheads.count > 0) {
        print_paragraph(printer,
                        "Try: mending the look-ahead's premises first; or a 'keep' for what this needs.");
        return;
    }
    print_paragraph(
        printer,
        obligation->check->why_in_doubt || obligation->program->has_unsolved_plant
            ? "Try: ranges for the plant's inputs; a shorter period; or a guarantee that bounds its states."
        : obligation->program->features & USES_REALS
            ? "Try: ranges for the reals that it reads; more margin in the claim; an 'invariant' "
              "that says why it holds, such as a Lyapunov function; or a longer --timeout."
            : "Try: an 'invariant' that says why it holds, or a longer --timeout.");
}

static void print_failure(const Printer *printer, const Obligation *obligation)
{
    Arena *arena = printer->arena;
    const Check *check = obligation->check;
    const bool refuted = status_of(obligation) == STATUS_REFUTED;
    print_headline(printer, obligation, failure_detail(arena, obligation));
    print_excerpt(arena, printer->stream, check->at);
    if (check->kind == CHECK_DEFINED || check->kind == CHECK_OVERFLOW || check->kind == CHECK_RANGE ||
        check->kind == CHECK_INPUT_RANGE || check->kind == CHECK_PREMISE)
        fprintf(printer->stream, "  It must hold that %s.\n", check->text);
    /* A search knows nothing of what a look-ahead computes. */
    const bool was_searched = refuted || obligation->program->unit->lookaheads.count == 0;
    const bool has_rows = was_searched && obligation->grid.cells.count > obligation->grid.columns;
    if (!refuted && was_searched)
        print_search(printer, obligation->searched);
    if (refuted)
        fprintf(printer->stream, "  %s\n", refutation_cause(arena, obligation));
    else if (has_rows)
        fputs("  From the state below it can be broken, but no run was found that reaches that state.\n"
              "  If none does, add an 'invariant' that rules it out.\n",
              printer->stream);
    if (has_rows)
        print_grid(printer, obligation->grid);
    if (refuted && obligation->moment)
        fprintf(printer->stream,
                "  It is broken between ticks, %s s into the period that starts at tick %llu.\n",
                obligation->moment, (unsigned long long)obligation->tick);
    if (obligation->may_break_earlier)
        fprintf(printer->stream,
                "  Simulation found this run. Another may break it earlier, though not before tick %llu.\n",
                (unsigned long long)obligation->searched.cleared);
    if (!advise_deriving_again(printer, obligation) && !refuted && check->kind != CHECK_OVERFLOW)
        print_advice(printer, obligation);
    if (!refuted && check->kind == CHECK_OVERFLOW && check->of_int)
        fputs("  An int passes if it has a range, or gains less than 2 a tick. Limit it with min, max or "
              "mod.\n",
              printer->stream);
    if (refuted)
        print_leads(printer, obligation);
    if (obligation->needs_margin)
        print_margin_advice(printer, obligation);
    fputc('\n', printer->stream);
}

void print_remark(Arena *arena, FILE *stream, const Remark *remark)
{
    const Printer printer = {arena, stream, palette_for(stream)};
    fprintf(stream, "%s%s:%s %s%s:%s %s\n", printer.colour.bold, span_place(arena, remark->at),
            printer.colour.reset, printer.colour.yellow, remark->undecided ? "note" : "warning",
            printer.colour.reset, remark->what);
    print_excerpt(arena, stream, remark->at);
    print_paragraph(&printer, remark->why);
    if (remark->run.cells.count > remark->run.columns)
        print_grid(&printer, remark->run);
    fputc('\n', stream);
}

/* Of one of the two; without the blank line at its end. */
static const char *printed_text(Arena *arena, const Obligation *obligation, const Remark *remark)
{
    char *bytes = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&bytes, &length);
    if (!stream)
        out_of_memory();
    if (obligation)
        print_failure(&(Printer){arena, stream, palette_for(stream)}, obligation);
    else
        print_remark(arena, stream, remark);
    if (fclose(stream) != 0)
        out_of_memory();
    const char *text = arena_string(arena, bytes, length - 1);
    free(bytes);
    return text;
}

const char *failure_text(Arena *arena, const Obligation *obligation)
{
    return printed_text(arena, obligation, NULL);
}

const char *remark_text(Arena *arena, const Remark *remark)
{
    return printed_text(arena, NULL, remark);
}

static void print_vacuity(const Printer *printer, const Verdicts *verdicts, const Consistency *consistency)
{
    Strings ids = {0};
    EACH (i, verdicts->obligations)
        if (verdicts->obligations.at[i]->vacuity == consistency)
            PUSH(printer->arena, ids, verdicts->obligations.at[i]->check->id);
    if (ids.count == 0)
        return;
    fprintf(printer->stream, "%s%s:%s %svacuous:%s %s\n", printer->colour.bold,
            span_place(printer->arena, consistency->conflict.at[0]->at), printer->colour.reset,
            colour_of(printer, STATUS_VACUOUS), printer->colour.reset,
            vacuity_cause(printer->arena, consistency));
    print_clauses(printer, consistency->conflict);
    fprintf(printer->stream, "  Anything follows from a contradiction, so this does not prove %s.\n\n",
            join_words(printer->arena, ids, "or"));
}

static void print_horizons(const Printer *printer, const Verdicts *verdicts, Detail detail)
{
    EACH (i, verdicts->consistencies) {
        const Consistency *consistency = verdicts->consistencies.at[i];
        if (consistency->conflict.count == 0 && consistency->ticks != UINT64_MAX &&
            (consistency->cut_short || detail == DETAIL_ALL))
            fprintf(printer->stream, "The search for contradictions in %s covered %llu ticks%s.\n",
                    consistency->unit->id, (unsigned long long)consistency->ticks,
                    consistency->cut_short ? ", and then ran out of time" : "");
    }
}

static void print_conditionals(const Printer *printer, const Verdicts *verdicts, Detail detail)
{
    size_t shown = 0;
    EACH (i, verdicts->obligations) {
        const Obligation *obligation = verdicts->obligations.at[i];
        if (status_of(obligation) != STATUS_CONDITIONAL ||
            (++shown > MOST_CONDITIONALS_SHOWN && detail != DETAIL_ALL))
            continue;
        print_headline(printer, obligation, failure_detail(printer->arena, obligation));
    }
    if (shown > MOST_CONDITIONALS_SHOWN && detail != DETAIL_ALL)
        fprintf(printer->stream, "and %zu more conditional; --verbose lists them\n",
                shown - MOST_CONDITIONALS_SHOWN);
    if (shown > 0)
        fputc('\n', printer->stream);
}

static void print_listed(const Printer *printer, const char *heading, const Check *const *checks,
                         size_t count)
{
    int width = 0;
    for (size_t i = 0; i < count; i++)
        width = (int)strlen(checks[i]->id) > width ? (int)strlen(checks[i]->id) : width;
    if (count > 0)
        fprintf(printer->stream, "%s%s%s\n", printer->colour.bold, heading, printer->colour.reset);
    for (size_t i = 0; i < count; i++)
        fprintf(printer->stream, "  %-*s  %s:%zu\n", width, checks[i]->id,
                printable(printer->arena, checks[i]->at.source->path), span_line(checks[i]->at));
}

static void print_proved(const Printer *printer, const Verdicts *verdicts)
{
    Checks checks = {0};
    EACH (i, verdicts->obligations)
        if (status_of(verdicts->obligations.at[i]) == STATUS_PROVED)
            PUSH(printer->arena, checks, verdicts->obligations.at[i]->check);
    print_listed(printer, "Proved:", checks.at, checks.count);
}

static void print_premises(const Printer *printer, Premises premises)
{
    Checks checks[PREMISE_KINDS] = {{0}};
    EACH (i, premises)
        PUSH(printer->arena, checks[premises.at[i].kind], premises.at[i].check);
    print_listed(printer, "Trusted, and not proved:", checks[PREMISE_TRUSTED].at,
                 checks[PREMISE_TRUSTED].count);
    print_listed(printer, "Assumed of the world:", checks[PREMISE_ASSUMED].at, checks[PREMISE_ASSUMED].count);
    fprintf(printer->stream, "%sThe proofs also assume that:%s\n", printer->colour.bold,
            printer->colour.reset);
    EACH (i, premises)
        if (premises.at[i].kind == PREMISE_GENERAL)
            fprintf(printer->stream, "  %s\n", premises.at[i].text);
}

static void print_warning_counts(const Printer *printer, const Verdicts *verdicts)
{
    const size_t open = count_remarks(verdicts->warnings, true);
    const size_t found = count_remarks(verdicts->warnings, false);
    if (found > 0)
        fprintf(printer->stream, ", %s%zu warning%s%s", printer->colour.yellow, found, plural(found),
                printer->colour.reset);
    if (open > 0)
        fprintf(printer->stream, ", %s%zu open question%s%s", printer->colour.yellow, open, plural(open),
                printer->colour.reset);
    if (verdicts->strict && open + found > 0)
        fputs(", which --strict does not allow", printer->stream);
}

static void print_summary(const Printer *printer, const Verdicts *verdicts)
{
    size_t cached = 0;
    EACH (i, verdicts->obligations)
        cached +=
            verdicts->obligations.at[i]->cached && status_of(verdicts->obligations.at[i]) == STATUS_PROVED;
    if (verdicts->on_doubles && (verdicts->features & USES_REALS))
        fputs("Proofs cover the rounding of doubles.\n", printer->stream);
    Strings unbound = {0};
    EACH (i, verdicts->spec->unbound)
        PUSH(printer->arena, unbound, verdicts->spec->unbound.at[i].name);
    if (unbound.count > 0)
        fprintf(printer->stream, "%sLeft out, with parameters that no system binds:%s %s.\n",
                printer->colour.yellow, printer->colour.reset, join_words(printer->arena, unbound, "and"));
    if (verdicts->partial)
        fprintf(printer->stream, "%sThis run is partial:%s %zu of %zu obligations.\n", printer->colour.yellow,
                printer->colour.reset, verdicts->obligations.count, verdicts->total);
    for (Status status = 0; status < STATUS_COUNT; status++) {
        if (status != STATUS_PROVED && verdicts->counts[status] == 0)
            continue;
        fprintf(printer->stream, "%s%s%zu %s%s", status == STATUS_PROVED ? "" : ", ",
                colour_of(printer, status), verdicts->counts[status], status_word(status),
                printer->colour.reset);
        if (status == STATUS_PROVED && cached > 0)
            fprintf(printer->stream, " (%zu cached)", cached);
    }
    print_warning_counts(printer, verdicts);
    fputc('\n', printer->stream);
}

void report_text(Arena *arena, FILE *stream, const Verdicts *verdicts, Detail detail)
{
    const Printer printer = {arena, stream, palette_for(stream)};
    EACH (i, verdicts->obligations)
        if (status_of(verdicts->obligations.at[i]) == STATUS_REFUTED ||
            status_of(verdicts->obligations.at[i]) == STATUS_UNKNOWN)
            print_failure(&printer, verdicts->obligations.at[i]);
    EACH (i, verdicts->consistencies)
        if (verdicts->consistencies.at[i]->conflict.count > 0)
            print_vacuity(&printer, verdicts, verdicts->consistencies.at[i]);
    print_conditionals(&printer, verdicts, detail);
    EACH (i, verdicts->warnings)
        if (!same(verdicts->warnings.at[i].kind, REMARK_UNCHECKED))
            print_remark(arena, stream, &verdicts->warnings.at[i]);
    if (detail == DETAIL_ALL)
        print_proved(&printer, verdicts);
    print_premises(&printer, premises_of(arena, verdicts));
    print_horizons(&printer, verdicts, detail);
    print_summary(&printer, verdicts);
}
