/* The readers of ULog, MCAP and SQLite bags: a file is either refused with a message, or each column that it
   lists can be found, and all the messages of those come out in the order of time. */
#include "target.h"

#include "logs/recordings/messages.h"
#include "logs/spelling.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_TOPICS = 8, MOST_PICKS = 40, MOST_COLUMNS = 2000 };

typedef struct Picker {
    Arena *arena;
    Topic *topic;
} Picker;

static void pick(void *context, const char *listed, const Shape *shape)
{
    const Picker *picker = context;
    Topic *topic = picker->topic;
    (void)shape;
    if (topic->picks.count >= MOST_PICKS)
        return;
    const char *rest = listed + strlen(topic->name);
    const char *open = strstr(rest, "[]");
    const char *name =
        open ? arena_format(picker->arena, "%.*s[1]%s", (int)(open - rest), rest, open + 2) : rest;
    const size_t before = topic->picks.count;
    shape_find(picker->arena, topic->shape, topic->name, name, false, &topic->picks);
    if (topic->picks.count == before && !strstr(name, "[]") && !strstr(name, "[0.."))
        abort();
    shape_find(picker->arena, topic->shape, topic->name, spelling_key(picker->arena, name), true,
               &topic->picks);
}

/* Returns how many messages they have. */
static uint64_t pick_columns(Arena *arena, Topics topics)
{
    uint64_t messages = 0;
    for (size_t i = 0; i < topics.count && i < MOST_TOPICS; i++) {
        Topic *topic = topics.at[i];
        if (!topic->shape && !topic->problem)
            abort();
        if (topic->problem || topic->shape->columns > MOST_COLUMNS)
            continue;
        Text name = {.arena = arena};
        text_add(&name, topic->name);
        shape_list(topic->shape, &name, pick, &(Picker){arena, topic});
        messages += topic->picks.count > 0 ? topic->messages : 0;
    }
    return messages;
}

/* SQLite may find other rows by a query than by a scan, in a damaged file. */
static void read_all(Diagnostics *diagnostics, Recording *recording, bool counts_agree)
{
    uint64_t expected = pick_columns(diagnostics->arena, recording->topics);
    Stream *stream = message_stream(diagnostics, (Recordings){&recording, 1, 1});
    for (int64_t last = INT64_MIN; stream && stream->next(stream); last = stream->time, expected--)
        if (stream->time < last)
            abort();
    if (stream ? expected != 0 && counts_agree : diagnostics->errors == 0)
        abort();
}

/* SQLite needs a file with a name. */
static FILE *open_named(char *path, const uint8_t *bytes, size_t size)
{
    FILE *file = fdopen(mkstemp(path), "w+b");
    if (!file || fwrite(bytes, 1, size, file) != size)
        abort();
    return file;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    const Bytes signature = {bytes, size < SIGNATURE_BYTES ? size : SIGNATURE_BYTES, false};
    if (size == 0 || !is_recording(signature))
        return 0;
    Arena arena = {0};
    Diagnostics diagnostics = {.arena = &arena};
    const bool is_database = bytes[0] == 'S';
    char *path = arena_format(&arena, "%s/cbsa-fuzz-XXXXXX", getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp");
    FILE *file =
        is_database ? open_named(path, bytes, size) : fmemopen(arena_copy(&arena, bytes, size), size, "rb");
    if (!file || fseeko(file, (off_t)signature.size, SEEK_SET) != 0)
        abort();
    Recording *recording = recording_open(&diagnostics, file, path, signature, (Strings){0});
    if (recording)
        read_all(&diagnostics, recording, !is_database);
    else if (diagnostics.errors == 0)
        abort();
    fclose(file);
    if (is_database)
        unlink(path);
    arena_release(&arena);
    return 0;
}
