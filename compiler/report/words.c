#include "report/report.h"

#include "base/text.h"

#include <ctype.h>
#include <string.h>

const char *status_word(Status status)
{
    static const char *const words[] = {
        [STATUS_PROVED] = "proved",           [STATUS_REFUTED] = "refuted", [STATUS_UNKNOWN] = "unknown",
        [STATUS_CONDITIONAL] = "conditional", [STATUS_VACUOUS] = "vacuous", [STATUS_TRUSTED] = "trusted"};
    return words[status];
}

const char *refutation_cause(Arena *arena, const Obligation *obligation)
{
    const Unit *unit = obligation->program->unit;
    if (unit->kind != UNIT_SYSTEM)
        return arena_format(arena,
                            "The code of %s fails: this run keeps its assumptions and all that it trusts.",
                            unit->name);
    if (unit->parts.count == 0)
        return arena_format(arena, "The assumptions of %s are too weak: they allow this run.", unit->name);
    if (obligation->check->by)
        return "The contracts are too weak: the guarantees named after 'by' allow this run.";
    return "The contracts are too weak: the parts' guarantees allow this run, whatever their code does.";
}

const char *vacuity_cause(Arena *arena, const Consistency *consistency)
{
    Strings ids = {0};
    EACH (i, consistency->conflict)
        PUSH(arena, ids, consistency->conflict.at[i]->id);
    return arena_format(arena, "no run of %s gets through tick %llu, as %s cannot hold%s",
                        consistency->unit->id, (unsigned long long)consistency->ticks,
                        join_words(arena, ids, "and"), ids.count > 1 ? " together" : "");
}

static const char *shell_word(Arena *arena, const char *word)
{
    bool is_plain = true;
    Text quoted = {.arena = arena};
    for (const char *at = word; *at; at++) {
        is_plain &= isalnum((unsigned char)*at) || strchr("_./+-:@", *at);
        if (*at == '\'')
            text_add(&quoted, "'\\''");
        else
            text_add_bytes(&quoted, at, 1);
    }
    return is_plain ? word : arena_format(arena, "'%s'", text_string(&quoted));
}

const char *replay_note(Arena *arena, const Obligation *obligation)
{
    const char *path = obligation->trace_path ? printable(arena, obligation->trace_path) : NULL;
    switch (obligation->replay) {
    case REPLAY_SAME:
        return arena_format(arena, "Replay it: cbsa run %s --unit %s --trace %s",
                            shell_word(arena, printable(arena, obligation->program->spec->source->path)),
                            shell_word(arena, obligation->program->unit->id), shell_word(arena, path));
    case REPLAY_ONLY_EXACT:
        return arena_format(
            arena,
            "%s has this run. It exists only in exact arithmetic: on doubles it does not show the violation.",
            path);
    case REPLAY_ONLY_CONTRACTS:
        return arena_format(
            arena, "%s has this run. It exists only in the contracts: the parts' code does not follow it.",
            path);
    case REPLAY_SEVERAL_RESULTS:
        return arena_format(arena,
                            "%s has only part of this run: one function is called more than once in a tick, "
                            "and a trace has one column for it.",
                            path);
    case REPLAY_BETWEEN_TICKS:
        return arena_format(
            arena, "%s has this run. It is broken between ticks, where a trace has no values.", path);
    case REPLAY_TOO_LONG: return "The run is too long to write as a trace.";
    default: return NULL;
    }
}

const char *failure_detail(Arena *arena, const Obligation *obligation)
{
    Strings reasons = {0};
    EACH (i, obligation->rests_on)
        PUSH(arena, reasons, obligation->rests_on.at[i]->check->id);
    switch (status_of(obligation)) {
    case STATUS_REFUTED: return arena_format(arena, ", at tick %llu", (unsigned long long)obligation->tick);
    case STATUS_VACUOUS: return arena_format(arena, ": %s", vacuity_cause(arena, obligation->vacuity));
    case STATUS_UNKNOWN: return arena_format(arena, ": %s", obligation->reason);
    default: return arena_format(arena, " rests on %s", join_words(arena, reasons, "and"));
    }
}

const char *failure_headline(Arena *arena, const Obligation *obligation)
{
    return arena_format(arena, "%s: %s%s", status_word(status_of(obligation)), obligation->check->id,
                        failure_detail(arena, obligation));
}

const char *error_headline(Arena *arena, const Diagnostic *error)
{
    return arena_format(arena, "%s: error: %s",
                        error->at.source ? span_place(arena, error->at) : printable(arena, error->place),
                        printable(arena, error->message));
}

const char *escaped(Arena *arena, const char *text)
{
    Text safe = {.arena = arena};
    for (size_t left = strlen(text), length = 0; left > 0; text += length, left -= length) {
        length = utf8_length(text, left);
        const bool no_character = starts_with(text, "\xEF\xBF\xBE") || starts_with(text, "\xEF\xBF\xBF");
        if (length == 0 || no_character || ((unsigned char)*text < ' ' && *text != '\n'))
            text_add(&safe, *text == '\t' ? " " : "?");
        else if (strchr("&<>\"'", *text))
            text_format(&safe, "&#%d;", *text);
        else
            text_add_bytes(&safe, text, length);
        length += length == 0;
    }
    return text_string(&safe);
}
