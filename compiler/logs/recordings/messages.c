#include "logs/recordings/messages.h"

#include "logs/recordings/sorter.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { BATCH_BYTES = 1 << 20, LONGEST_TEXT = 255 };

/* A topic that is read. */
typedef struct Reading {
    const Topic *topic;
    uint32_t index;
    Row row;
    uint64_t *lacking; /* for each pick, the messages that have no such element */
    size_t spare;
} Reading;

/* An item for the sorter is a reading's index, then for each pick a kind, and a text or 8 bytes. */
typedef struct Messages {
    Stream stream;
    Diagnostics *diagnostics;
    VEC(Reading *) readings;
    Map by_topic;
    Reading *latest;
    Sorter *sorter;
    uint8_t *item;
} Messages;

static int by_path(const void *left, const void *right)
{
    const Indices a = ((const Pick *)left)->path;
    const Indices b = ((const Pick *)right)->path;
    for (size_t i = 0; i < a.count && i < b.count; i++)
        if (a.at[i] != b.at[i])
            return a.at[i] < b.at[i] ? -1 : 1;
    return (a.count > b.count) - (a.count < b.count);
}

static void add_reading(Messages *messages, Topic *topic)
{
    Arena *arena = messages->diagnostics->arena;
    const size_t picks = topic->picks.count;
    Reading *reading = NEW(arena, Reading);
    qsort(topic->picks.at, picks, sizeof(Pick), by_path);
    *reading = (Reading){.topic = topic,
                         .index = (uint32_t)messages->readings.count,
                         .row = {NEW_ARRAY(arena, Datum, picks), NEW_ARRAY(arena, size_t, picks), 0},
                         .lacking = NEW_ARRAY(arena, uint64_t, picks)};
    PUSH(arena, messages->readings, reading);
    map_put_pair(arena, &messages->by_topic, topic, 0, reading);
    while (messages->stream.entries.count < picks)
        PUSH(arena, messages->stream.entries, (Entry){0});
}

static uint8_t *write_datum(uint8_t *out, Datum datum, size_t length)
{
    *out++ = (uint8_t)datum.kind;
    if (datum.kind != DATUM_TEXT) {
        memcpy(out, &datum.huge, sizeof datum.huge);
        return out + sizeof datum.huge;
    }
    length = strnlen(datum.text, length < LONGEST_TEXT ? length : LONGEST_TEXT);
    memcpy(out, datum.text, length);
    out[length] = '\0';
    return out + length + 1;
}

static const uint8_t *read_datum(const uint8_t *in, Datum *datum)
{
    datum->kind = *in++;
    if (datum->kind != DATUM_TEXT) {
        memcpy(&datum->huge, in, sizeof datum->huge);
        return in + sizeof datum->huge;
    }
    datum->text = (const char *)in;
    return in + strlen(datum->text) + 1;
}

static void report_sorter(const Messages *messages)
{
    if (sorter_failure(messages->sorter) != 0)
        error_at(messages->diagnostics, (Span){0}, "cannot use a temporary file: %s",
                 strerror(sorter_failure(messages->sorter)));
}

static void on_message(void *context, Topic *topic, int64_t time, Bytes message)
{
    Messages *messages = context;
    if (!messages->latest || messages->latest->topic != topic)
        messages->latest = map_get_pair(&messages->by_topic, topic, 0);
    Reading *reading = messages->latest;
    const char *problem = topic->recording->format->decode(topic, message, &reading->row);
    if (problem) {
        recording_error(topic->recording, "the message of '%s' at %s %s", topic->name,
                        seconds_text(messages->diagnostics->arena, time), problem);
        return;
    }
    reading->spare = reading->row.spare > reading->spare ? reading->row.spare : reading->spare;
    memcpy(messages->item, &reading->index, sizeof reading->index);
    uint8_t *out = messages->item + sizeof reading->index;
    EACH (i, topic->picks) {
        reading->lacking[i] += reading->row.values[i].kind == DATUM_NONE;
        out = write_datum(out, reading->row.values[i], reading->row.lengths[i]);
    }
    sorter_add(messages->sorter, time, (Bytes){messages->item, (size_t)(out - messages->item), false});
    report_sorter(messages);
    topic->recording->failed |= sorter_failure(messages->sorter) != 0;
}

static bool next(Stream *stream)
{
    Messages *messages = (Messages *)stream;
    Bytes item;
    if (!sorter_next(messages->sorter, &stream->time, &item)) {
        report_sorter(messages);
        return false;
    }
    uint32_t index = 0;
    memcpy(&index, item.at, sizeof index);
    const Topic *topic = messages->readings.at[index]->topic;
    const uint8_t *in = item.at + sizeof index;
    stream->place = (Place){&topic->recording->log, stream->time};
    stream->entries.count = topic->picks.count;
    EACH (i, topic->picks) {
        stream->entries.at[i].column = topic->picks.at[i].column;
        in = read_datum(in, &stream->entries.at[i].datum);
    }
    return true;
}

static void warn_of_oddities(Diagnostics *diagnostics, const Reading *reading)
{
    const Topic *topic = reading->topic;
    const char *path = topic->recording->log.path;
    if (topic->steps_back > 0 && topic->recording->format->promises_order)
        warning_at(diagnostics, (Span){0},
                   "the time of '%s' in '%s' goes back in %" PRIu64
                   " message%s; each is read at its own time",
                   topic->name, path, topic->steps_back, plural(topic->steps_back));
    if (reading->spare > 0)
        warning_at(
            diagnostics, (Span){0},
            "messages of '%s' in '%s' are up to %zu bytes longer than their definition; is it the right one?",
            topic->name, path, reading->spare);
    EACH (i, topic->picks) {
        if (reading->lacking[i] == 0 || reading->lacking[i] == topic->messages)
            continue;
        warning_at(diagnostics, (Span){0},
                   "%" PRIu64
                   " of the messages in '%s' are too short to have '%s', which then keeps its last value",
                   reading->lacking[i], path, topic->picks.at[i].name);
        return;
    }
}

Stream *message_stream(Diagnostics *diagnostics, Recordings recordings)
{
    Arena *arena = diagnostics->arena;
    Messages *messages = NEW(arena, Messages);
    *messages =
        (Messages){.stream.next = next, .diagnostics = diagnostics, .sorter = sorter_new(arena, BATCH_BYTES)};
    bool *is_read = NEW_ARRAY(arena, bool, recordings.count);
    EACH (i, recordings) {
        EACH (j, recordings.at[i]->topics) {
            Topic *topic = recordings.at[i]->topics.at[j];
            is_read[i] |= topic->picks.count > 0;
            if (topic->picks.count > 0)
                add_reading(messages, topic);
        }
    }
    messages->item = arena_alloc(arena, messages->stream.entries.count + 1, LONGEST_TEXT + 2);
    EACH (i, recordings) {
        Recording *recording = recordings.at[i];
        recording->on_message = on_message;
        recording->context = messages;
        if (is_read[i])
            recording_scan(recording);
        if (recording->failed)
            return NULL;
    }
    EACH (i, messages->readings)
        warn_of_oddities(diagnostics, messages->readings.at[i]);
    return &messages->stream;
}
