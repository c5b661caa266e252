/* SARIF 2.1.0: a result for each obligation that is neither proved nor trusted, and for each warning. */
#include "report/report.h"

#include "base/output.h"
#include "base/text.h"

#include <ctype.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    Status status;
    const char *meaning;
} rules[] = {{STATUS_REFUTED, "A run breaks this obligation."},
             {STATUS_UNKNOWN, "This obligation was neither proved nor refuted."},
             {STATUS_CONDITIONAL, "This obligation rests on one that is not proved."},
             {STATUS_VACUOUS, "The assumptions and trusted clauses contradict each other."}};

/* A code host finds a file only by its plain path from the root, which is where CI jobs run. */
static const char *from_here(Arena *arena, const char *path)
{
    const char *here = arena_format(arena, "%s/", resolved_path(arena, "."));
    const char *whole = resolved_path(arena, path);
    return starts_with(whole, here) ? whole + strlen(here) : whole;
}

static const char *uri_of(Arena *arena, const char *path)
{
    Text uri = {.arena = arena};
    path = from_here(arena, path);
    text_add(&uri, *path == '/' ? "file://" : "");
    for (; *path; path++)
        text_format(&uri, isalnum((unsigned char)*path) || strchr("/-._~", *path) ? "%c" : "%%%02X",
                    (unsigned char)*path);
    return text_string(&uri);
}

static json_t *location_of(Arena *arena, Span at)
{
    const Span end = {at.source, at.end, at.end};
    return json_pack("{s:{s:{s:s}, s:{s:I, s:I, s:I, s:I}}}", "physicalLocation", "artifactLocation", "uri",
                     uri_of(arena, at.source->path), "region", "startLine", (json_int_t)span_line(at),
                     "startColumn", (json_int_t)span_column(at), "endLine", (json_int_t)span_line(end),
                     "endColumn", (json_int_t)span_column(end));
}

/* In a message, square brackets would make a link. */
static const char *without_links(Arena *arena, const char *message)
{
    Text text = {.arena = arena};
    for (; *message; message++)
        text_format(&text, *message == '[' || *message == ']' ? "\\%c" : "%c", *message);
    return text_string(&text);
}

static json_t *result_of(Arena *arena, const Obligation *obligation)
{
    const char *message = failure_headline(arena, obligation);
    if (status_of(obligation) == STATUS_REFUTED)
        message = arena_format(arena, "%s. %s", message, refutation_cause(arena, obligation));
    return json_pack("{s:s, s:s, s:{s:s}, s:[o], s:{s:s}}", "ruleId", status_word(status_of(obligation)),
                     "level", status_of(obligation) == STATUS_CONDITIONAL ? "warning" : "error", "message",
                     "text", without_links(arena, message), "locations",
                     location_of(arena, obligation->check->at), "partialFingerprints", "obligation/v1",
                     obligation->check->id);
}

static json_t *warning_of(Arena *arena, const Remark *warning, bool strict)
{
    return json_pack("{s:s, s:s, s:{s:s}, s:[o]}", "ruleId", "warning", "level",
                     strict               ? "error"
                     : warning->undecided ? "note"
                                          : "warning",
                     "message", "text",
                     without_links(arena, arena_format(arena, "%s. %s", warning->what, warning->why)),
                     "locations", location_of(arena, warning->at));
}

const char *report_sarif(Arena *arena, const Verdicts *verdicts)
{
    json_t *described = json_array();
    for (size_t i = 0; i < COUNT_OF(rules); i++)
        json_array_append_new(described, json_pack("{s:s, s:{s:s}}", "id", status_word(rules[i].status),
                                                   "shortDescription", "text", rules[i].meaning));
    json_array_append_new(described, json_pack("{s:s, s:{s:s}}", "id", "warning", "shortDescription", "text",
                                               "The spec may be proved, and mean less than it seems to."));
    json_t *results = json_array();
    EACH (i, verdicts->obligations)
        if (is_failure(verdicts->obligations.at[i]))
            json_array_append_new(results, result_of(arena, verdicts->obligations.at[i]));
    EACH (i, verdicts->warnings)
        json_array_append_new(results, warning_of(arena, &verdicts->warnings.at[i], verdicts->strict));
    json_t *log = json_pack(
        "{s:s, s:s, s:[{s:{s:{s:s, s:s, s:o}}, s:s, s:o}]}", "$schema",
        "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
        "version", "2.1.0", "runs", "tool", "driver", "name", "cbsa", "version", PACKAGE_VERSION, "rules",
        described, "columnKind", "unicodeCodePoints", "results", results);
    char *dumped = log ? json_dumps(log, JSON_INDENT(1)) : NULL;
    if (!dumped)
        out_of_memory();
    const char *text = arena_format(arena, "%s\n", dumped);
    free(dumped);
    json_decref(log);
    return text;
}
