/* A binary log: messages, each with a time, on topics. It is read twice: for its topics, then for values. */
#ifndef CBSA_LOGS_RECORDINGS_RECORDING_H
#define CBSA_LOGS_RECORDINGS_RECORDING_H

#include "logs/recordings/bytes.h"
#include "logs/recordings/shape.h"

enum {
    MAX_RECORD_BYTES = 64 << 20, /* a message or a chunk, packed or not */
    MAX_CATALOGUE_BYTES = 32 << 20,
    MAX_RECORDING_COLUMNS = 250000,
    SIGNATURE_BYTES = 16,
};

typedef struct Recording Recording;

typedef struct Topic {
    Recording *recording;
    const char *name, *key;
    const char *alias;   /* another exact name, or NULL */
    const Shape *shape;  /* NULL if it cannot be decoded */
    const char *problem; /* why its columns cannot be read, or NULL */
    uint64_t messages;
    int64_t first, last; /* the earliest time, and the latest */
    uint64_t steps_back; /* messages that come after a later one */
    Picks picks;
} Topic;

typedef VEC(Topic *) Topics;

/* A value for each of a topic's picks. A text may lack its NUL, and has its length in `lengths`. */
typedef struct Row {
    Datum *values;
    size_t *lengths;
    size_t spare; /* bytes at the end of the message that its shape does not account for */
} Row;

typedef struct Format {
    /* Goes through the file, and calls `recording_note` for each message. */
    void (*scan)(Recording *recording);
    /* Fills in the topic's picks, which are in the order of their paths. Returns what is wrong, or NULL. */
    const char *(*decode)(const Topic *topic, Bytes message, Row *row);
    bool promises_order; /* within a topic */
} Format;

struct Recording {
    Diagnostics *diagnostics;
    Log log;
    const Format *format;
    void *state; /* the format's */
    Strings definition_folders;
    Window window;
    uint64_t size;
    Buffer unpacked_message;
    Topics topics;
    size_t columns, spent_before;
    bool failed;
    /* Where the scan is, for errors: "byte" or "row", and which. */
    const char *counted_in;
    uint64_t position;
    /* NULL in the first scan. */
    void (*on_message)(void *context, Topic *topic, int64_t time, Bytes message);
    void *context;
};

typedef VEC(Recording *) Recordings;

/* Whether a file that starts so is no table. */
bool is_recording(Bytes signature);
/* `signature` has been read from `file`. NULL after an error. */
Recording *recording_open(Diagnostics *diagnostics, FILE *file, const char *path, Bytes signature,
                          Strings definition_folders);
void recording_scan(Recording *recording);

/* For the formats. */
void recording_error(Recording *recording, const char *format, ...) PRINTF_LIKE(2, 3);
/* Warns, once, that the file stops at the present position. */
void recording_is_cut(Recording *recording);
/* Whether the file has only erased bytes from the present position on, as after a loss of power. */
bool recording_rest_is_blank(Recording *recording);
/* False, and reported, once the topics and their types take too much memory. */
bool recording_has_room(Recording *recording);
Topic *recording_add_topic(Recording *recording, const char *name, const Shape *shape, const char *problem);
Bytes recording_cannot_read(Recording *recording);

/* Overrun, and reported, if the file cannot be read. */
static inline Bytes recording_bytes(Recording *recording, uint64_t offset, size_t size)
{
    const uint8_t *bytes = window_at(&recording->window, offset, size);
    return bytes ? (Bytes){bytes, size, false} : recording_cannot_read(recording);
}

/* Whether `recording_note` needs the bytes of this topic's messages. */
static inline bool topic_is_read(const Topic *topic)
{
    return topic->picks.count > 0 && topic->recording->on_message;
}

static inline void recording_note(Topic *topic, int64_t time, Bytes message)
{
    const Recording *recording = topic->recording;
    if (recording->on_message) {
        if (topic->picks.count > 0)
            recording->on_message(recording->context, topic, time, message);
        return;
    }
    const bool is_first = topic->messages++ == 0;
    topic->steps_back += !is_first && time < topic->last;
    topic->first = is_first || time < topic->first ? time : topic->first;
    topic->last = is_first || time > topic->last ? time : topic->last;
}

#endif
