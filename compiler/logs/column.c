#include "logs/column.h"

#include <cbsa/trace.h>
#include <inttypes.h>

/* Reals are compared by their bits, so that a NaN that stays is no change. */
bool same_datum(Datum left, Datum right)
{
    return left.kind == right.kind &&
           (left.kind == DATUM_TEXT ? same(left.text, right.text) : left.whole == right.whole);
}

const char *datum_text(Arena *arena, Datum datum)
{
    switch (datum.kind) {
    case DATUM_TEXT: return datum.text;
    case DATUM_WHOLE: return arena_format(arena, "%" PRId64, datum.whole);
    case DATUM_HUGE: return number_text(arena, datum.huge);
    case DATUM_REAL: return cbsa_real_text(datum.real, arena_alloc(arena, CBSA_REAL_TEXT_SIZE, 1));
    default: return "";
    }
}

const char *seconds_text(Arena *arena, int64_t nanoseconds)
{
    const uint64_t magnitude = nanoseconds < 0 ? 0 - (uint64_t)nanoseconds : (uint64_t)nanoseconds;
    uint64_t fraction = magnitude % NANOSECONDS;
    int places = 9;
    for (; places > 0 && fraction % 10 == 0; places--)
        fraction /= 10;
    return arena_format(arena, "%s%" PRIu64 "%s%.*" PRIu64 " s", nanoseconds < 0 ? "-" : "",
                        magnitude / NANOSECONDS, places > 0 ? "." : "", places, fraction);
}

const char *place_text(Arena *arena, Place place)
{
    return place.log->separator ? arena_format(arena, "line %" PRId64, place.at)
                                : arena_format(arena, "at %s", seconds_text(arena, place.at));
}

void error_at_place(Diagnostics *diagnostics, Place place, size_t field, const char *format, ...)
{
    if (diagnostics->errors > 0)
        return;
    Arena *arena = diagnostics->arena;
    va_list arguments;
    va_start(arguments, format);
    const char *message = arena_vformat(arena, format, arguments);
    va_end(arguments);
    error_in(diagnostics,
             place.log->separator
                 ? arena_format(arena, "%s:%" PRId64 ":%zu", place.log->path, place.at, field + 1)
                 : arena_format(arena, "%s: %s", place.log->path, place_text(arena, place)),
             message);
}
