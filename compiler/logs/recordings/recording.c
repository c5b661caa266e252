#include "logs/recordings/recording.h"

#include "logs/recordings/definitions.h"
#include "logs/recordings/ulog.h"
#include "logs/ros/database.h"
#include "logs/ros/mcap.h"
#include "logs/spelling.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

enum { BLOCK = 1 << 16 };

typedef struct Signature {
    const char *start;
    const Format *format;
    const char *refusal; /* where there is no format */
} Signature;

static const Signature signatures[] = {
    {"ULog\x01\x12\x35", &ulog_format, NULL},
    {"\x89MCAP", &mcap_format, NULL},
    {"SQLite format 3", &database_format, NULL},
    {"ULogEnc", NULL, "this ULog is encrypted; decrypt it first"},
    {"#ROSBAG V", NULL, "this is a ROS 1 bag; convert it to a ROS 2 bag, or export it as CSV"},
    {"\x28\xB5\x2F\xFD", NULL, "this file is compressed whole; unpack it first, with 'zstd -d'"},
    {"\x1F\x8B", NULL, "this file is compressed whole; unpack it first, with 'gzip -d'"},
};

static const Signature *signature_of(Bytes bytes)
{
    for (size_t i = 0; i < COUNT_OF(signatures); i++) {
        Bytes rest = bytes;
        if (bytes_are(take_bytes(&rest, strlen(signatures[i].start)), signatures[i].start))
            return &signatures[i];
    }
    return NULL;
}

bool is_recording(Bytes signature)
{
    return signature_of(signature) != NULL;
}

void recording_error(Recording *recording, const char *format, ...)
{
    if (recording->failed)
        return;
    Arena *arena = recording->diagnostics->arena;
    va_list arguments;
    va_start(arguments, format);
    const char *message = arena_vformat(arena, format, arguments);
    va_end(arguments);
    error_in(recording->diagnostics,
             recording->counted_in ? arena_format(arena, "%s: %s %" PRIu64, recording->log.path,
                                                  recording->counted_in, recording->position)
                                   : recording->log.path,
             message);
    recording->failed = true;
}

void recording_is_cut(Recording *recording)
{
    if (!recording->on_message && !recording->failed)
        warning_at(recording->diagnostics, (Span){0},
                   "'%s' is cut short, as by a crash; it is read up to byte %" PRIu64 " of %" PRIu64,
                   recording->log.path, recording->position, recording->size);
}

Bytes recording_cannot_read(Recording *recording)
{
    recording_error(recording, "cannot read the file: %s", strerror(errno));
    return (Bytes){(const uint8_t *)"", 0, true};
}

bool recording_rest_is_blank(Recording *recording)
{
    uint8_t blank = 0;
    for (uint64_t at = recording->position; at < recording->size && !recording->failed; at += BLOCK) {
        const uint64_t left = recording->size - at;
        const Bytes block = recording_bytes(recording, at, left < BLOCK ? (size_t)left : BLOCK);
        blank = at == recording->position && block.size > 0 && block.at[0] == UINT8_MAX ? UINT8_MAX : blank;
        for (size_t i = 0; i < block.size; i++)
            if (block.at[i] != blank)
                return false;
    }
    return true;
}

bool recording_has_room(Recording *recording)
{
    if (recording->diagnostics->arena->spent - recording->spent_before > MAX_CATALOGUE_BYTES)
        recording_error(recording, "the topics and their types take more than %d MiB",
                        MAX_CATALOGUE_BYTES >> 20);
    return !recording->failed;
}

Topic *recording_add_topic(Recording *recording, const char *name, const Shape *shape, const char *problem)
{
    Arena *arena = recording->diagnostics->arena;
    Topic *topic = NEW(arena, Topic);
    *topic = (Topic){.recording = recording,
                     .name = name,
                     .key = spelling_key(arena, name),
                     .shape = shape,
                     .problem = problem};
    PUSH(arena, recording->topics, topic);
    recording->columns += shape ? shape->columns : 1;
    if (strlen(name) > MAX_NAME_BYTES)
        recording_error(recording, "a topic's name has more than %d bytes", MAX_NAME_BYTES);
    if (recording->columns > MAX_RECORDING_COLUMNS)
        recording_error(recording, "the topics have more than %d columns", MAX_RECORDING_COLUMNS);
    recording_has_room(recording);
    return topic;
}

void recording_scan(Recording *recording)
{
    recording->spent_before = recording->diagnostics->arena->spent;
    recording->format->scan(recording);
    buffer_free(&recording->window.buffer);
    buffer_free(&recording->unpacked_message);
    recording->window.length = 0;
}

static void close_file(void *file)
{
    fclose(file);
}

/* A pipe cannot be read twice. */
static void copy_to_temporary(Recording *recording, Bytes signature)
{
    FILE *copy = temporary_file();
    if (copy) {
        arena_defer(recording->diagnostics->arena, close_file, copy);
        fwrite(signature.at, 1, signature.size, copy);
        uint8_t block[BLOCK];
        for (size_t count = 0; !ferror(copy) && (count = fread(block, 1, BLOCK, recording->window.file)) > 0;)
            fwrite(block, 1, count, copy);
    }
    if (!copy || fflush(copy) != 0 || ferror(copy) || ferror(recording->window.file))
        recording_error(recording, "cannot copy this to a temporary file: %s", strerror(errno));
    recording->window.file = copy;
}

Recording *recording_open(Diagnostics *diagnostics, FILE *file, const char *path, Bytes signature,
                          Strings definition_folders)
{
    const Signature *known = signature_of(signature);
    Recording *recording = NEW(diagnostics->arena, Recording);
    *recording = (Recording){.diagnostics = diagnostics,
                             .log.path = path,
                             .format = known->format,
                             .definition_folders = definition_folders,
                             .window.file = file};
    if (!known->format)
        recording_error(recording, "%s", known->refusal);
    else if (ftello(file) != (off_t)signature.size || fseeko(file, 0, SEEK_END) != 0)
        copy_to_temporary(recording, signature);
    if (recording->failed)
        return NULL;
    recording->size = (uint64_t)ftello(recording->window.file);
    recording_scan(recording);
    return recording->failed ? NULL : recording;
}
