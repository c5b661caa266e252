/* One page for a design review. It has no script, and loads nothing. */
#include "report/report.h"

#include "report/argument.h"
#include "report/charts.h"
#include "report/premises.h"

#include <string.h>

static const char style[] =
    "body{font:15px/1.45 sans-serif;color:#1c2430;max-width:900px;margin:2em auto;padding:0 1em}"
    "h2{border-bottom:1px solid #b8c0cc;margin-top:2em}h2,h3{break-after:avoid}"
    "table{border-collapse:collapse;width:100%;margin:.8em 0}"
    "td,th{border-top:1px solid #dde2e8;padding:.3em .6em .3em 0;text-align:left;vertical-align:top}"
    "tr,svg,article{break-inside:avoid}article{border-top:1px solid #dde2e8;padding:.5em 0}"
    "pre,code{font:13px monospace;white-space:pre-wrap;overflow-wrap:anywhere}"
    "pre{background:#f4f6f8;padding:.4em .6em;margin:.3em 0}p{margin:.3em 0}small{color:#596575}"
    "b{color:#9a6200}b.proved{color:#17702f}b.refuted{color:#b3261e}b.trusted{color:#0b6a87}"
    "svg{max-width:100%;display:block;margin:.8em 0;font-size:12px;fill:#1c2430}.name{font-weight:bold}"
    ".part{fill:#e6effa;stroke:#33527a}.extern{fill:#f3f0e6}.wire,.signal{fill:none;stroke:#33527a}"
    ".signal{stroke-width:2}.delayed{stroke-dasharray:5 3}.slot{fill:#5b84b8}.broken{fill:#fbe3e1}"
    "@media print{body{margin:0;max-width:none;font-size:10pt}}";

static void add_instances(Text *page, Block block)
{
    Block instances = {0};
    find_instances(page->arena, block, &instances);
    EACH (i, instances) {
        const Stmt *instance = instances.at[i];
        text_format(page, "<ul><li>simplex <code>%s</code>", instance->variable->name);
        EACH (j, instance->leaders)
            text_format(page, ", follows <code>%s</code>", instance->leaders.at[j]->name);
        if (instance->switch_when)
            text_format(page, ", switches when <code>%s</code>",
                        escaped(page->arena, span_text(page->arena, instance->switch_at)));
        add_instances(page, instance->body);
        add_instances(page, instance->otherwise);
        text_add(page, "</li></ul>");
    }
}

static void add_equations(Text *page, const Part *part)
{
    Arena *arena = page->arena;
    EACH (i, part->unit->clauses) {
        const Clause *clause = part->unit->clauses.at[i];
        if (!clause->ode)
            continue;
        const Strings disturbances = disturbance_texts(arena, clause->ode);
        text_format(page,
                    "<p>%s is a plant. It moves between ticks by these equations%s%s:</p><pre>%s</pre>\n",
                    part->name, disturbances.count > 0 ? ", disturbed by " : "",
                    escaped(arena, join_words(arena, disturbances, "and")),
                    escaped(arena, span_text(arena, clause->at)));
    }
}

static void add_system(Text *page, const Spec *spec, const Unit *system)
{
    Arena *arena = page->arena;
    const Wires wires = wires_of(arena, system);
    text_format(page, "<h2>Architecture of %s</h2>\n", system->id);
    if (draw_architecture(page, system, wires))
        text_add(
            page,
            "<p><small>Parts run from top to bottom. A dashed wire is delayed by one tick.</small></p>\n");
    text_add(page, "<table><tr><th>Wire<th>From<th>To<th>Variables (ghosts)");
    EACH (i, wires)
        text_format(page, "\n<tr><td>%zu%s<td>%s<td>%s<td><code>%s</code>", i + 1,
                    wires.at[i].delayed ? ", delayed" : "",
                    wires.at[i].from == FROM_OUTSIDE ? "outside" : system->parts.at[wires.at[i].from].name,
                    system->parts.at[wires.at[i].to].name, join(arena, wires.at[i].names, ", "));
    text_add(page, "</table>\n");
    EACH (i, system->parts) {
        Text instances = {.arena = arena};
        EACH (j, system->parts.at[i].unit->steps)
            add_instances(&instances, system->parts.at[i].unit->steps.at[j].body);
        if (instances.length > 0)
            text_format(page, "<p>In %s:</p>%s\n", system->parts.at[i].name, text_string(&instances));
        add_equations(page, &system->parts.at[i]);
    }
    text_format(page, "<h3>Schedule, in ticks of %s s</h3>\n", rational_text(arena, spec->tick));
    draw_schedule(page, system);
}

static const char *place_of(Arena *arena, const Check *check)
{
    return escaped(arena, span_place(arena, check->at));
}

static void add_trust(Text *page, const Verdicts *verdicts)
{
    Arena *arena = page->arena;
    const Premises premises = premises_of(arena, verdicts);
    text_add(page, "<h2>What is trusted</h2>\n<table><tr><th>Premise<th>Says<th>At run time");
    EACH (i, premises) {
        const Premise *premise = &premises.at[i];
        text_format(page,
                    premise->check ? "\n<tr><td>%s<br><small>%s</small><td><code>%s</code><td>%s"
                                   : "\n<tr><td>%s<br><small>%s</small><td>%s<td>%s",
                    escaped(arena, premise->id), premise_kind_word(premise->kind),
                    escaped(arena, premise->text), premise->at_run_time);
    }
    text_add(page, "</table>\n");
}

static void add_warnings(Text *page, const Verdicts *verdicts)
{
    EACH (i, verdicts->warnings) {
        text_format(page, "%s<pre>%s</pre>\n", i == 0 ? "<h2>Warnings</h2>\n" : "",
                    escaped(page->arena, remark_text(page->arena, &verdicts->warnings.at[i])));
        draw_run(page, verdicts->warnings.at[i].run);
    }
}

static void add_failures(Text *page, const Verdicts *verdicts)
{
    const char *heading = "<h2>Failures</h2>\n";
    EACH (i, verdicts->obligations) {
        const Obligation *obligation = verdicts->obligations.at[i];
        if (!is_failure(obligation) || status_of(obligation) == STATUS_CONDITIONAL)
            continue;
        text_format(page, "%s<h3>%s</h3>\n<pre>%s</pre>\n", heading,
                    escaped(page->arena, obligation->check->id),
                    escaped(page->arena, failure_text(page->arena, obligation)));
        heading = "";
        if (status_of(obligation) != STATUS_REFUTED)
            continue;
        draw_path(page, obligation);
        draw_run(page, obligation->grid);
    }
}

/* Makes a link of each "(12)" that a justification has. */
static void add_linked(Text *page, const char *text)
{
    for (const char *at = text; *at; at++) {
        if (at[0] == '(' && at[1] >= '0' && at[1] <= '9')
            text_format(page, "<a href=\"#n%.*s\">", (int)strspn(at + 1, "0123456789"), at + 1);
        text_add_bytes(page, at, 1);
        if (at[0] == ')' && at > text && at[-1] >= '0' && at[-1] <= '9')
            text_add(page, "</a>");
    }
}

static void add_triple(Text *page, const Triple *triple)
{
    Arena *arena = page->arena;
    const Check *check = triple->check;
    const char *status = status_word(triple->obligation ? status_of(triple->obligation) : STATUS_TRUSTED);
    text_format(page,
                "<article id=\"n%zu\"><p>(%zu) <strong>%s</strong> <b class=\"%s\">%s</b> "
                "<small>%s</small></p>\n<pre>%s</pre>\n<p>%s: ",
                triple->number, triple->number, escaped(arena, check->id), status, status,
                place_of(arena, check), escaped(arena, check->text),
                escaped(arena, triple_text(arena, triple)));
    add_linked(page, escaped(arena, justification(arena, triple)));
    text_add(page, "</p></article>\n");
}

/* Systems come first, so that each component's triples have their assumptions discharged. */
static void add_obligations(Text *page, const Verdicts *verdicts)
{
    Argument argument = {.arena = page->arena, .verdicts = verdicts};
    for (size_t i = verdicts->obligations.count; i-- > 0;)
        argue(&argument, verdicts->obligations.at[i]);
    text_add(page, "<h2>Obligations and their derivations</h2>\n<p><small>⟨p⟩ M [s] ⟨q⟩: while p holds, M "
                   "keeps q at every s-th tick.</small></p>\n");
    EACH (i, argument.triples)
        add_triple(page, argument.triples.at[i]);
    const Strings sentences = circles(&argument);
    EACH (i, sentences) {
        text_add(page, i == 0 ? "<h3>Circular reasoning</h3>\n<p>" : "<p>");
        add_linked(page, escaped(page->arena, sentences.at[i]));
        text_add(page, "</p>\n");
    }
}

static Text new_page(Arena *arena, const char *spec)
{
    const char *title = escaped(arena, printable(arena, base_name(spec)));
    Text page = {.arena = arena};
    text_format(&page,
                "<!DOCTYPE html>\n<html lang=\"en\"><meta charset=\"utf-8\">\n<meta name=\"viewport\" "
                "content=\"width=device-width\">\n"
                "<title>%s: design review</title>\n<style>%s</style>\n<h1>%s</h1>\n<p>",
                title, style, title);
    return page;
}

const char *report_errors_html(Arena *arena, const char *spec, DiagnosticList errors)
{
    Text page = new_page(arena, spec);
    text_add(&page, "<b class=\"refuted\">The check ended with an error, and has no verdicts.</b></p>\n");
    EACH (i, errors)
        text_format(&page, "<pre>%s</pre>\n", escaped(arena, error_headline(arena, &errors.at[i])));
    text_add(&page, "</html>\n");
    return text_string(&page);
}

const char *report_html(Arena *arena, const Verdicts *verdicts)
{
    const Spec *spec = verdicts->spec;
    Text page = new_page(arena, spec->source->path);
    for (Status status = 0; status < STATUS_COUNT; status++)
        if (status == STATUS_PROVED || verdicts->counts[status] > 0)
            text_format(&page, "%s<b class=\"%s\">%zu %s</b>", status == STATUS_PROVED ? "" : ", ",
                        status_word(status), verdicts->counts[status], status_word(status));
    if (verdicts->partial)
        text_format(&page, ". This run is partial: %zu of %zu obligations.", verdicts->obligations.count,
                    verdicts->total);
    text_add(&page, "</p>\n");
    for (size_t i = spec->units.count; i-- > 0;)
        if (spec->units.at[i]->parts.count > 0)
            add_system(&page, spec, spec->units.at[i]);
    add_failures(&page, verdicts);
    add_warnings(&page, verdicts);
    add_trust(&page, verdicts);
    add_obligations(&page, verdicts);
    text_add(&page, "</html>\n");
    return text_string(&page);
}
