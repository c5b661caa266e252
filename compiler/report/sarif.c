/* SARIF 2.1.0: a result for each obligation that is neither proved nor trusted, for each warning, and for
   each error. */
#include "report/report.h"

#include "base/output.h"
#include "base/text.h"

#include <ctype.h>
#include <inttypes.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>

/* GitHub requires all three texts. */
static const struct {
    const char *id, *summary, *description, *help;
} rules[] = {
    {"refuted", "A run breaks this obligation.",
     "cbsa found a run that keeps every assumption and trusted clause, and breaks this obligation.",
     "'cbsa check' prints the run, and says whether the code fails or the contracts are too weak. With "
     "--counterexamples DIR it writes the run as a trace, which 'cbsa run' replays."},
    {"unknown", "This obligation was neither proved nor refuted.",
     "No proof and no counterexample was found in the time given, so this obligation may or may not hold.",
     "Raise --timeout. If 'cbsa check' prints a state from which induction failed, add an invariant that "
     "rules that state out."},
    {"conditional", "This obligation rests on one that is not proved.",
     "This obligation has a proof, but the proof uses another obligation that is not proved.",
     "Mend the obligations that the message names. 'cbsa explain' shows how the proof uses them."},
    {"vacuous", "The assumptions and trusted clauses contradict each other.",
     "What this obligation takes as given allows no run beyond some tick, so its proof says nothing.",
     "Weaken or remove one of the clauses that the message names."},
    {"warning", "The spec may be proved, and mean less than it seems to.",
     "A trusted contract can be left with no result, a ghost never changes, or a unit is not checked.",
     "'cbsa check' prints the details, and 'cbsa audit' looks further. With --strict, a warning fails the "
     "check."},
    {"error", "The check ended with an error.",
     "The spec could not be read, or the check could not be finished, so there are no verdicts.",
     "Mend what the message names, and check again. Until then no obligation counts as proved."}};

typedef struct Log {
    Arena *arena;
    json_t *results;
    Map uses; /* of each identity */
} Log;

typedef struct Result {
    const char *rule, *level, *message;
    Span at;
    const char *identity; /* the same in each run that finds it, wherever its line has moved */
} Result;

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

/* GitHub tells results apart by rule, file and `primaryLocationLineHash` alone. Left to itself it hashes the
   line, which two instances of one component share. Returns the result's fingerprints. */
static json_t *add_result(Log *log, Result result)
{
    Arena *arena = log->arena;
    if (!map_get(&log->uses, result.identity))
        map_put(arena, &log->uses, result.identity, NEW(arena, size_t));
    size_t *uses = map_get(&log->uses, result.identity);
    const uint64_t hash = hash_bytes(result.identity, strlen(result.identity));
    json_t *fingerprints = json_pack("{s:s}", "primaryLocationLineHash",
                                     arena_format(arena, "%016" PRIx64 ":%zu", hash, ++*uses));
    const char *message = without_links(arena, printable(arena, result.message));
    if (json_array_append_new(log->results,
                              json_pack("{s:s, s:s, s:{s:s}, s:[o], s:o}", "ruleId", result.rule, "level",
                                        result.level, "message", "text", message, "locations",
                                        location_of(arena, result.at), "partialFingerprints", fingerprints)))
        out_of_memory();
    return fingerprints;
}

static void add_failure(Log *log, const Obligation *obligation)
{
    const Status status = status_of(obligation);
    const Check *check = obligation->check;
    const char *message = failure_headline(log->arena, obligation);
    if (status == STATUS_REFUTED)
        message = arena_format(log->arena, "%s. %s", message, refutation_cause(log->arena, obligation));
    const char *level = status == STATUS_CONDITIONAL ? "warning" : "error";
    json_t *fingerprints =
        add_result(log, (Result){status_word(status), level, message, check->at, check->id});
    json_object_set_new(fingerprints, "obligation/v1", json_string(check->id));
}

static void add_warning(Log *log, const Remark *warning, bool strict)
{
    const char *level = strict ? "error" : warning->undecided ? "note" : "warning";
    const char *message = arena_format(log->arena, "%s. %s", warning->what, warning->why);
    add_result(log, (Result){"warning", level, message, warning->at, warning->what});
}

static const char *finish(const Log *log)
{
    json_t *described = json_array();
    for (size_t i = 0; i < COUNT_OF(rules); i++)
        json_array_append_new(described,
                              json_pack("{s:s, s:{s:s}, s:{s:s}, s:{s:s}}", "id", rules[i].id,
                                        "shortDescription", "text", rules[i].summary, "fullDescription",
                                        "text", rules[i].description, "help", "text", rules[i].help));
    json_t *whole = json_pack(
        "{s:s, s:s, s:[{s:{s:{s:s, s:s, s:o}}, s:s, s:o}]}", "$schema",
        "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
        "version", "2.1.0", "runs", "tool", "driver", "name", "cbsa", "version", PACKAGE_VERSION, "rules",
        described, "columnKind", "unicodeCodePoints", "results", log->results);
    char *dumped = whole ? json_dumps(whole, JSON_INDENT(1)) : NULL;
    if (!dumped)
        out_of_memory();
    const char *text = arena_format(log->arena, "%s\n", dumped);
    free(dumped);
    json_decref(whole);
    return text;
}

const char *report_sarif(Arena *arena, const Verdicts *verdicts)
{
    Log log = {.arena = arena, .results = json_array()};
    EACH (i, verdicts->obligations)
        if (is_failure(verdicts->obligations.at[i]))
            add_failure(&log, verdicts->obligations.at[i]);
    EACH (i, verdicts->warnings)
        add_warning(&log, &verdicts->warnings.at[i], verdicts->strict);
    return finish(&log);
}

/* GitHub refuses a result with no place, so such an error stands at the start of the spec. It also drops all
   the results of a run with `executionSuccessful: false`, so that is left unsaid. */
const char *report_errors_sarif(Arena *arena, const char *spec, DiagnosticList errors)
{
    Log log = {.arena = arena, .results = json_array()};
    const char *problem = NULL;
    const Span start = {source_from_bytes(arena, spec, "", 0, &problem), 0, 0};
    EACH (i, errors) {
        const Diagnostic *error = &errors.at[i];
        const Span at = error->at.source ? error->at : start;
        add_result(&log, (Result){"error", "error", error->message, at, error->message});
    }
    return finish(&log);
}
