#include "kernel/run_path.h"

#include "base/text.h"
#include "plant/flow.h"

#include <math.h>

enum { MOST_PERIODS = 120, MOST_PLANTS = 8 };

typedef struct Period {
    uint64_t tick;
    const Advance *advance;
    double *point; /* the states, the held values and the choices */
} Period;

typedef struct Track {
    const Scope *scope;
    const Sketcher *sketcher;
    Period periods[MOST_PERIODS]; /* a ring */
    size_t count;
    Period to_moment; /* the latest */
} Track;

struct RunPath {
    Arena *arena;
    Map *enclosures;
    VEC(Track *) tracks;
};

RunPath *run_path_new(Arena *arena, Map *enclosures)
{
    return arena_copy(arena, &(RunPath){.arena = arena, .enclosures = enclosures}, sizeof(RunPath));
}

static Track *track_of(RunPath *path, const Call *call)
{
    EACH (i, path->tracks)
        if (path->tracks.at[i]->sketcher == call->advance->sketcher)
            return path->tracks.at[i];
    if (path->tracks.count == MOST_PLANTS)
        return NULL;
    Track *track = NEW(path->arena, Track);
    track->scope = call->scope;
    track->sketcher = call->advance->sketcher;
    PUSH(path->arena, path->tracks, track);
    return track;
}

void run_path_note(RunPath *path, const Executor *executor, const Call *call, uint64_t tick)
{
    Track *track = path ? track_of(path, call) : NULL;
    if (!track)
        return;
    const Cell *point = LAST(call->reads).cell;
    Period *period =
        call->advance->moment ? &track->to_moment : &track->periods[track->count++ % MOST_PERIODS];
    *period = (Period){tick, call->advance,
                       period->point ? period->point : NEW_ARRAY(path->arena, double, point->type->leaves)};
    for (size_t i = 0; i < point->type->leaves; i++) {
        const Enclosure bounds = enclose(path->arena, path->enclosures, executor->leaves[point->offset + i]);
        period->point[i] = bounds.low ? rational_to_double(bounds.low) : NAN;
    }
}

/* `lines` has one for each state, and then one for each disturbance. */
static void sketch_period(const Sketcher *sketcher, const Period *period, double start, Text *lines)
{
    Arena scratch = {0};
    const size_t n = sketcher->equations->states.count;
    const size_t m = sketcher->equations->disturbances.count;
    const size_t first_choice = sketcher->rates.variables - m;
    double *point = arena_copy(&scratch, period->point, sketcher->rates.variables * sizeof *point);
    double *room = sketch_room(&scratch, sketcher);
    bool is_followed = true;
    for (size_t step = 0; step < SKETCH_STEPS && is_followed; step++) {
        const double time = start + (double)step * sketcher->step;
        const size_t stretch = step * period->advance->stretches / SKETCH_STEPS;
        for (size_t j = 0; j < m; j++) {
            const double value = point[first_choice + j] = period->point[first_choice + stretch * m + j];
            text_format(&lines[n + j], " %.12g %.9g %.12g %.9g", time, value, time + sketcher->step, value);
        }
        for (size_t i = 0; step == 0 && i < n; i++)
            text_format(&lines[i], " %.12g %.12g", time, point[i]);
        is_followed = sketch_step(sketcher, point, room);
        for (size_t i = 0; is_followed && i < n; i++)
            text_format(&lines[i], " %.12g %.12g", time + sketcher->step, point[i]);
    }
    arena_release(&scratch);
}

static void write_track(Text *text, const Track *track, double tick_seconds, const Period *last)
{
    Arena *arena = text->arena;
    const Equations *equations = track->sketcher->equations;
    const size_t n = equations->states.count;
    const size_t count = n + equations->disturbances.count;
    Text *lines = NEW_ARRAY(arena, Text, count);
    for (size_t i = 0; i < count; i++) {
        const Term *variable = i < n ? equations->states.at[i] : equations->disturbances.at[i - n].variable;
        lines[i].arena = arena;
        text_add(&lines[i],
                 dotted(arena, track->scope->part->labelled ? track->scope->path : "", variable->name));
    }
    for (size_t i = track->count > MOST_PERIODS ? track->count - MOST_PERIODS : 0; i < track->count; i++) {
        const Period *period = &track->periods[i % MOST_PERIODS];
        if (!last || period->tick != last->tick)
            sketch_period(track->sketcher, period, (double)period->tick * tick_seconds, lines);
    }
    if (last)
        sketch_period(track->sketcher, last, (double)last->tick * tick_seconds, lines);
    for (size_t i = 0; i < count; i++)
        text_format(text, "%s\n", text_string(&lines[i]));
}

const char *run_path_text(const RunPath *path, const Spec *spec, uint64_t tick, bool at_moment)
{
    Text text = {.arena = path->arena};
    EACH (i, path->tracks) {
        const Track *track = path->tracks.at[i];
        const bool ends_at_moment = at_moment && track->to_moment.point && track->to_moment.tick == tick;
        write_track(&text, track, rational_to_double(spec->tick), ends_at_moment ? &track->to_moment : NULL);
    }
    return text_string(&text);
}
