#include "report/report.h"

const char *status_word(Status status)
{
    static const char *const words[] = {[STATUS_PROVED] = "proved",
                                        [STATUS_REFUTED] = "refuted",
                                        [STATUS_UNKNOWN] = "unknown",
                                        [STATUS_CONDITIONAL] = "conditional",
                                        [STATUS_TRUSTED] = "trusted"};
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
