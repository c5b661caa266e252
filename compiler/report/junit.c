/* A test suite for each unit, and a case for each obligation. What is trusted counts as skipped.
   The schema has no attribute for a source position, so a failure's message starts with it. */
#include "report/report.h"

#include "base/text.h"

static const char opening[] = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"cbsa\">\n";

static void add_case(Text *text, const Obligation *obligation)
{
    Arena *arena = text->arena;
    const Check *check = obligation->check;
    text_format(text, "    <testcase classname=\"%s\" name=\"%s\" time=\"0\">", obligation->program->unit->id,
                escaped(arena, check->id));
    if (status_of(obligation) == STATUS_TRUSTED)
        text_add(text, "<skipped message=\"trusted, and not proved\"/>");
    else if (is_failure(obligation))
        text_format(text, "<failure type=\"%s\" message=\"%s\">%s</failure>",
                    status_word(status_of(obligation)),
                    escaped(arena, arena_format(arena, "%s: %s", span_place(arena, check->at),
                                                failure_headline(arena, obligation))),
                    escaped(arena, failure_text(arena, obligation)));
    text_add(text, "</testcase>\n");
}

static void add_warnings(Text *text, Remarks warnings)
{
    Arena *arena = text->arena;
    text_format(text,
                "  <testsuite name=\"--strict\" tests=\"%zu\" failures=\"%zu\" errors=\"0\" skipped=\"0\" "
                "time=\"0\">\n",
                warnings.count, warnings.count);
    EACH (i, warnings) {
        const char *headline = escaped(
            arena, arena_format(arena, "%s: %s", span_place(arena, warnings.at[i].at), warnings.at[i].what));
        text_format(text,
                    "    <testcase classname=\"%s\" name=\"%s\" time=\"0\"><failure type=\"warning\" "
                    "message=\"%s\">%s</failure></testcase>\n",
                    warnings.at[i].kind, headline, headline,
                    escaped(arena, remark_text(arena, &warnings.at[i])));
    }
    text_add(text, "  </testsuite>\n");
}

const char *report_junit(Arena *arena, const Verdicts *verdicts)
{
    Text text = {.arena = arena};
    text_add(&text, opening);
    for (size_t first = 0, end = 0; first < verdicts->obligations.count; first = end) {
        const Program *program = verdicts->obligations.at[first]->program;
        Text cases = {.arena = arena};
        size_t failures = 0;
        size_t skipped = 0;
        for (; end < verdicts->obligations.count && verdicts->obligations.at[end]->program == program;
             end++) {
            add_case(&cases, verdicts->obligations.at[end]);
            failures += is_failure(verdicts->obligations.at[end]);
            skipped += status_of(verdicts->obligations.at[end]) == STATUS_TRUSTED;
        }
        text_format(&text,
                    "  <testsuite name=\"%s\" tests=\"%zu\" failures=\"%zu\" errors=\"0\" skipped=\"%zu\" "
                    "time=\"0\">\n%s  </testsuite>\n",
                    program->unit->id, end - first, failures, skipped, text_string(&cases));
    }
    if (verdicts->strict && verdicts->warnings.count > 0)
        add_warnings(&text, verdicts->warnings);
    text_add(&text, "</testsuites>\n");
    return text_string(&text);
}

const char *report_errors_junit(Arena *arena, const char *spec, DiagnosticList errors)
{
    const char *name = escaped(arena, printable(arena, spec));
    Text text = {.arena = arena};
    text_format(
        &text,
        "%s  <testsuite name=\"%s\" tests=\"%zu\" failures=\"0\" errors=\"%zu\" skipped=\"0\" time=\"0\">\n",
        opening, name, errors.count, errors.count);
    EACH (i, errors) {
        const char *headline = escaped(arena, error_headline(arena, &errors.at[i]));
        text_format(&text,
                    "    <testcase classname=\"%s\" name=\"%s\" time=\"0\"><error type=\"error\" "
                    "message=\"%s\">%s</error></testcase>\n",
                    name, headline, headline, headline);
    }
    text_add(&text, "  </testsuite>\n</testsuites>\n");
    return text_string(&text);
}
