#include "sim/picture.h"

#include "replay/rows.h"
#include "sim/tally.h"

#include <inttypes.h>
#include <math.h>

enum { MOST_BARS = 8, MOST_STRIPS = 16, SHADES = 8 };

typedef struct TickGroup {
    uint32_t ticks;
    uint32_t baseline[MOST_BARS];
    bool is_broken;
} TickGroup;

struct Picture {
    const World *world;
    SimOptions options;
    size_t bars, count;
    uint64_t ticks;
    TickGroup *columns;
};

static double seconds_of(const Picture *picture)
{
    return (double)picture->options.ticks * mpq_get_d(picture->world->machine->program->spec->tick);
}

Picture *picture_new(World *world, SimOptions options)
{
    Arena *arena = world->easel.arena;
    const size_t instances = world->machine->program->instances.count;
    const size_t count = options.ticks < STRIPS_COLUMNS ? options.ticks : STRIPS_COLUMNS;
    const Picture picture = {world, options, instances < MOST_BARS ? instances : MOST_BARS,
                             count, 0,       NEW_ARRAY(arena, TickGroup, count)};
    world->easel.column_seconds = seconds_of(&picture) / STRIPS_COLUMNS;
    return arena_copy(arena, &picture, sizeof picture);
}

void picture_add_tick(Picture *picture)
{
    const Machine *machine = picture->world->machine;
    TickGroup *column = &picture->columns[picture->ticks++ * picture->count / picture->options.ticks];
    column->ticks++;
    for (size_t i = 0; i < picture->bars; i++)
        column->baseline[i] += machine->instances[i].controller == CBSA_BC;
    EACH (i, machine->program->checks)
        column->is_broken |= was_just_broken(machine, i);
}

/* Neighbours of one strength are one band. */
static void add_column(const Picture *picture, Bands *bands, const char *kind, size_t column, double strength)
{
    const double width = seconds_of(picture) / (double)picture->count;
    const Band band = {kind, (double)column * width, (double)(column + 1) * width,
                       ceil(strength * SHADES) / SHADES};
    if (bands->count > 0 && same(LAST(*bands).kind, kind) && LAST(*bands).to == band.from &&
        LAST(*bands).strength == band.strength)
        LAST(*bands).to = band.to;
    else if (strength > 0)
        PUSH(picture->world->easel.arena, *bands, band);
}

static void add_baseline(const Picture *picture, Bands *bands, const char *kind, size_t instance)
{
    for (size_t i = 0; i < picture->count && picture->columns[i].ticks > 0; i++)
        add_column(picture, bands, kind, i,
                   (double)picture->columns[i].baseline[instance] / picture->columns[i].ticks);
}

static Strip gauge_strip(const Picture *picture, const Gauge *gauge)
{
    Arena *arena = picture->world->easel.arena;
    Strip strip = {.title = arena_format(arena, "%s: %s, %s %s", gauge->id, gauge->quantity,
                                         gauge->is_either_way ? "either way within"
                                         : gauge->is_upper    ? "at most"
                                                              : "at least",
                                         gauge->limit)};
    const Points limit = gauge->trails[1].points;
    Points mirrored = {0};
    for (size_t i = 0; gauge->is_either_way && i < limit.count; i++)
        PUSH(arena, mirrored, ((Point){limit.at[i].time, -limit.at[i].value}));
    PUSH(arena, strip.lines, ((Line){"limit", limit}));
    PUSH(arena, strip.lines, ((Line){"limit", mirrored}));
    PUSH(arena, strip.lines, ((Line){"value", gauge->trails[0].points}));
    if (picture->bars == 1)
        add_baseline(picture, &strip.bands, "shade", 0);
    if (is_breach(gauge->nearest))
        PUSH(arena, strip.bands, ((Band){"harm", gauge->nearest.time, gauge->nearest.time, 1}));
    return strip;
}

const char *picture_svg(const Picture *picture, uint64_t seed)
{
    const World *world = picture->world;
    const Program *program = world->machine->program;
    Arena *arena = world->easel.arena;
    Strips strips = {.title = arena_format(arena, "%s: a %s run, with seed %" PRIu64, program->unit->id,
                                           picture->options.is_hostile ? "hostile" : "random", seed),
                     .to = seconds_of(picture)};
    PUSH(arena, strips.notes,
         "Green: the advanced controller (AC). Orange: the baseline (BC). Dashed: a limit.");
    for (size_t i = 0; i < picture->bars; i++) {
        Strip bar = {.title = program->instances.at[i]->id};
        PUSH(arena, bar.bands,
             ((Band){"ac", 0, strips.to * (double)picture->ticks / (double)picture->options.ticks, 1}));
        add_baseline(picture, &bar.bands, "bc", i);
        PUSH(arena, strips.strips, bar);
    }
    Strip harm = {.title = "A monitor reports a broken clause"};
    for (size_t i = 0; i < picture->count; i++)
        add_column(picture, &harm.bands, "harm", i, picture->columns[i].is_broken);
    if (harm.bands.count > 0)
        PUSH(arena, strips.strips, harm);
    EACH (i, world->gauges) {
        const Gauge *gauge = world->gauges.at[i];
        if (i < MOST_STRIPS)
            PUSH(arena, strips.strips, gauge_strip(picture, gauge));
        if (gauge->trails[0].points.count > 0)
            strips.to = fmax(strips.to, LAST(gauge->trails[0].points).time);
    }
    if (world->gauges.count > MOST_STRIPS || program->instances.count > MOST_BARS)
        PUSH(arena, strips.notes, "Only the first instances and guarantees are drawn.");
    Text svg = {.arena = arena};
    draw_strips(&svg, &strips);
    return text_string(&svg);
}
