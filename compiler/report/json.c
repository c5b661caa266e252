#include "report/report.h"

#include "base/text.h"
#include "report/premises.h"

#include <jansson.h>

static json_t *describe(Arena *arena, const Check *check)
{
    return json_pack("{s:s, s:s, s:I, s:I, s:s}", "id", check->id, "file",
                     printable(arena, check->at.source->path), "line", (json_int_t)span_line(check->at),
                     "column", (json_int_t)span_column(check->at), "text", check->text);
}

static json_t *grid_to_json(Grid grid)
{
    json_t *rows = json_array();
    EACH (i, grid.cells) {
        if (i % grid.columns == 0)
            json_array_append_new(rows, json_array());
        json_array_append_new(json_array_get(rows, i / grid.columns), json_string(grid.cells.at[i]));
    }
    return rows;
}

static json_t *searched_to_json(Searched searched)
{
    json_t *object = json_pack("{s:I, s:I}", "ticks", (json_int_t)searched.cleared, "simulated_ticks",
                               (json_int_t)searched.simulated);
    if (searched.has_margin)
        json_object_set_new(
            object, "closest",
            json_pack("{s:f, s:I}", "margin", searched.margin, "tick", (json_int_t)searched.margin_tick));
    return object;
}

static json_t *obligation_to_json(Arena *arena, const Obligation *obligation)
{
    json_t *object = describe(arena, obligation->check);
    json_object_set_new(object, "status", json_string(status_word(status_of(obligation))));
    if (obligation->needs_margin) {
        json_t *places = json_array();
        EACH (i, obligation->roundings)
            json_array_append_new(places, json_string(span_place(arena, obligation->roundings.at[i])));
        json_object_set_new(object, "needs_margin_for", places);
    }
    static const char *const replays[] = {[REPLAY_SAME] = "same",
                                          [REPLAY_ONLY_EXACT] = "exact arithmetic only",
                                          [REPLAY_ONLY_CONTRACTS] = "contracts only",
                                          [REPLAY_SEVERAL_RESULTS] = "several results",
                                          [REPLAY_TOO_LONG] = "too long",
                                          [REPLAY_BETWEEN_TICKS] = "between ticks"};
    if (obligation->replay != REPLAY_UNTRIED)
        json_object_set_new(object, "replay", json_string(replays[obligation->replay]));
    if (obligation->trace_path)
        json_object_set_new(object, "trace", json_string(printable(arena, obligation->trace_path)));
    if (obligation->not_on_hardware)
        json_object_set_new(object, "not_on_hardware", json_true());
    if (obligation->cached)
        json_object_set_new(object, "cached", json_true());
    if (status_of(obligation) == STATUS_REFUTED) {
        json_object_set_new(object, "tick", json_integer((json_int_t)obligation->tick));
        json_object_set_new(
            object, "fault",
            json_string(obligation->program->unit->kind == UNIT_SYSTEM ? "contracts" : "code"));
        json_object_set_new(object, "run", grid_to_json(obligation->grid));
        json_object_set_new(object, "earliest", json_boolean(!obligation->may_break_earlier));
        if (obligation->moment)
            json_object_set_new(object, "moment", json_real(moment_seconds(obligation)));
    } else if (status_of(obligation) == STATUS_UNKNOWN) {
        json_object_set_new(object, "reason", json_string(obligation->reason));
        json_object_set_new(object, "state", grid_to_json(obligation->grid));
        json_object_set_new(object, "searched", searched_to_json(obligation->searched));
    } else if (status_of(obligation) == STATUS_VACUOUS) {
        json_t *conflict = json_array();
        EACH (i, obligation->vacuity->conflict)
            json_array_append_new(conflict, json_string(obligation->vacuity->conflict.at[i]->id));
        json_object_set_new(object, "conflict", conflict);
        json_object_set_new(object, "reason", json_string(vacuity_cause(arena, obligation->vacuity)));
    } else if (status_of(obligation) == STATUS_CONDITIONAL) {
        json_t *reasons = json_array();
        EACH (i, obligation->rests_on)
            json_array_append_new(reasons, json_string(obligation->rests_on.at[i]->check->id));
        json_object_set_new(object, "rests_on", reasons);
    }
    return object;
}

static json_t *horizons_to_json(const Verdicts *verdicts)
{
    json_t *horizons = json_object();
    EACH (i, verdicts->consistencies) {
        const Consistency *consistency = verdicts->consistencies.at[i];
        json_object_set_new(horizons, consistency->unit->id,
                            consistency->ticks == UINT64_MAX ? json_string("all")
                                                             : json_integer((json_int_t)consistency->ticks));
    }
    return horizons;
}

static json_t *warnings_to_json(Arena *arena, Remarks warnings)
{
    json_t *list = json_array();
    EACH (i, warnings) {
        const Remark *warning = &warnings.at[i];
        json_array_append_new(list, json_pack("{s:s, s:b, s:s, s:I, s:I, s:s, s:s, s:o}", "kind",
                                              warning->kind, "settled", !warning->undecided, "file",
                                              printable(arena, warning->at.source->path), "line",
                                              (json_int_t)span_line(warning->at), "column",
                                              (json_int_t)span_column(warning->at), "text", warning->what,
                                              "reason", warning->why, "run", grid_to_json(warning->run)));
    }
    return list;
}

static json_t *premises_to_json(Premises premises)
{
    json_t *list = json_array();
    EACH (i, premises)
        json_array_append_new(list,
                              json_pack("{s:s, s:s, s:s, s:s}", "id", premises.at[i].id, "kind",
                                        premise_kind_word(premises.at[i].kind), "text", premises.at[i].text,
                                        "at_run_time", premises.at[i].at_run_time));
    return list;
}

void report_json(Arena *arena, FILE *stream, const Verdicts *verdicts)
{
    json_t *obligations = json_array();
    json_t *assumed = json_array();
    json_t *unbound = json_array();
    json_t *counts = json_object();
    EACH (i, verdicts->obligations)
        json_array_append_new(obligations, obligation_to_json(arena, verdicts->obligations.at[i]));
    EACH (i, verdicts->assumed)
        json_array_append_new(assumed, describe(arena, verdicts->assumed.at[i]));
    EACH (i, verdicts->spec->unbound)
        json_array_append_new(unbound, json_string(verdicts->spec->unbound.at[i].name));
    for (Status status = 0; status < STATUS_COUNT; status++)
        json_object_set_new(counts, status_word(status), json_integer((json_int_t)verdicts->counts[status]));
    json_t *report =
        json_pack("{s:s, s:b, s:o, s:o, s:o, s:o, s:o, s:o, s:o}", "arithmetic",
                  verdicts->on_doubles ? "double" : "real", "partial", verdicts->partial, "counts", counts,
                  "obligations", obligations, "assumed", assumed, "unbound", unbound, "consistent_ticks",
                  horizons_to_json(verdicts), "warnings", warnings_to_json(arena, verdicts->warnings),
                  "premises", premises_to_json(premises_of(arena, verdicts)));
    if (!report)
        out_of_memory();
    json_dumpf(report, stream, JSON_INDENT(1));
    fputc('\n', stream);
    json_decref(report);
}
