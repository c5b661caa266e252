/* The records are read in turn and no index is used, so a file that lost its end reads like any other. */
#include "logs/ros/mcap.h"

#include "logs/ros/cdr.h"
#include "logs/ros/types.h"
#include "logs/ros/unpack.h"

#include <inttypes.h>
#include <zlib.h>

#define MAGIC "\x89MCAP0\r\n"

enum { MAGIC_BYTES = 8, RECORD_HEADER = 9, MESSAGE_HEADER = 22, FOOTER_BYTES = 20 };

typedef enum Opcode {
    OPCODE_NONE,
    OPCODE_HEADER,
    OPCODE_FOOTER,
    OPCODE_SCHEMA,
    OPCODE_CHANNEL,
    OPCODE_MESSAGE,
    OPCODE_CHUNK,
} Opcode;

typedef struct Mcap {
    Recording *recording;
    Map schemas;     /* a RosType for each id */
    Topics channels; /* by id; NULL for one that is not in use */
    Buffer chunk;
} Mcap;

static void report_damage(const Mcap *mcap, const char *what)
{
    recording_error(mcap->recording, "the MCAP file is damaged: %s", what);
}

static Bytes take_string(Bytes *record)
{
    return take_bytes(record, take_number(record, sizeof(uint32_t)));
}

static void read_schema(Mcap *mcap, Bytes record)
{
    Arena *arena = mcap->recording->diagnostics->arena;
    const uint64_t id = take_number(&record, sizeof(uint16_t));
    const Bytes name = take_string(&record);
    const Bytes language = take_string(&record);
    const Bytes text = take_string(&record);
    if (record.overrun) {
        report_damage(mcap, "a length in a schema runs past its end");
    } else if (id != 0 && !map_get_pair(&mcap->schemas, NULL, id)) {
        const RosType type = ros_type(mcap->recording, ros_name(arena, name), language, text);
        map_put_pair(arena, &mcap->schemas, NULL, id, arena_copy(arena, &type, sizeof type));
    }
}

static Topic *channel_of(const Mcap *mcap, size_t id)
{
    return id < mcap->channels.count ? mcap->channels.at[id] : NULL;
}

static void read_channel(Mcap *mcap, Bytes record)
{
    static const RosType no_schema = {.problem = "it has no schema"};
    Arena *arena = mcap->recording->diagnostics->arena;
    const size_t id = (size_t)take_number(&record, sizeof(uint16_t));
    const uint64_t schema = take_number(&record, sizeof(uint16_t));
    const Bytes name = take_string(&record);
    const Bytes encoding = take_string(&record);
    const RosType *type = map_get_pair(&mcap->schemas, NULL, schema);
    if (record.overrun) {
        report_damage(mcap, "a length in a channel runs past its end");
    } else if (!channel_of(mcap, id)) {
        while (mcap->channels.count <= id)
            PUSH(arena, mcap->channels, NULL);
        mcap->channels.at[id] =
            add_ros_topic(mcap->recording, ros_name(arena, name), encoding, type ? *type : no_schema);
    }
}

static void read_message(Mcap *mcap, Bytes record)
{
    Topic *topic = channel_of(mcap, (size_t)take_number(&record, sizeof(uint16_t)));
    take_bytes(&record, sizeof(uint32_t));
    const uint64_t time = take_number(&record, sizeof(uint64_t));
    take_bytes(&record, sizeof(uint64_t));
    if (record.overrun)
        report_damage(mcap, "a message is too short for its own header");
    else if (!topic)
        report_damage(mcap, "a message belongs to no channel");
    else if (time > INT64_MAX)
        report_damage(mcap, "a message's time is more than 292 years from 0");
    else
        recording_note(topic, (int64_t)time, record);
}

static void read_record(Mcap *mcap, uint64_t opcode, Bytes record)
{
    if (opcode == OPCODE_MESSAGE)
        read_message(mcap, record);
    else if (opcode == OPCODE_SCHEMA)
        read_schema(mcap, record);
    else if (opcode == OPCODE_CHANNEL)
        read_channel(mcap, record);
}

static void read_chunk(Mcap *mcap, Bytes record)
{
    take_bytes(&record, 2 * sizeof(uint64_t));
    const uint64_t size = take_number(&record, sizeof(uint64_t));
    const uint64_t checksum = take_number(&record, sizeof(uint32_t));
    const Bytes method = take_string(&record);
    Bytes records = take_bytes(&record, take_number(&record, sizeof(uint64_t)));
    const char *problem = record.overrun ? "is damaged: a length in it runs past its end"
                                         : unpack_chunk(method, size, &mcap->chunk, &records);
    if (!problem && checksum != 0 && !mcap->recording->on_message &&
        crc32_z(0, records.at, records.size) != checksum)
        problem = "is damaged: its checksum is wrong";
    if (problem)
        recording_error(mcap->recording, "this chunk %s", problem);
    while (records.size > 0 && !mcap->recording->failed) {
        const uint64_t opcode = take_number(&records, 1);
        const Bytes inner = take_bytes(&records, take_number(&records, sizeof(uint64_t)));
        if (records.overrun || opcode == OPCODE_NONE)
            report_damage(mcap, "the lengths of the records in this chunk do not add up");
        else
            read_record(mcap, opcode, inner);
    }
}

/* How much of a record must be in memory. Of a message that is not read, that is its header. */
static uint64_t needed_of(Mcap *mcap, uint64_t opcode, uint64_t size)
{
    if (opcode != OPCODE_MESSAGE || size <= MESSAGE_HEADER)
        return opcode >= OPCODE_SCHEMA && opcode <= OPCODE_CHUNK ? size : 0;
    Bytes start = recording_bytes(mcap->recording, mcap->recording->position + RECORD_HEADER, MESSAGE_HEADER);
    const Topic *topic = channel_of(mcap, (size_t)take_number(&start, sizeof(uint16_t)));
    return topic && topic_is_read(topic) ? size : MESSAGE_HEADER;
}

/* A file that has its closing mark was not cut, so a record that runs past it lies. */
static void stop_early(Mcap *mcap)
{
    Recording *recording = mcap->recording;
    if (recording->size > MAGIC_BYTES &&
        bytes_are(recording_bytes(recording, recording->size - MAGIC_BYTES, MAGIC_BYTES), MAGIC))
        report_damage(mcap, "this record runs past the end of the file, so a length is wrong");
    else
        recording_is_cut(recording);
}

/* False after the last. */
static bool read_next(Mcap *mcap)
{
    Recording *recording = mcap->recording;
    const uint64_t left = recording->size - recording->position;
    Bytes header = recording_bytes(recording, recording->position, left < RECORD_HEADER ? 0 : RECORD_HEADER);
    const uint64_t opcode = take_number(&header, 1);
    const uint64_t size = take_number(&header, sizeof(uint64_t));
    if (header.overrun || size > left - RECORD_HEADER ||
        (opcode == OPCODE_NONE && recording_rest_is_blank(recording))) {
        stop_early(mcap);
        return false;
    }
    const uint64_t needed = needed_of(mcap, opcode, size);
    if (opcode == OPCODE_NONE || (opcode == OPCODE_HEADER) != (recording->position == MAGIC_BYTES) ||
        (opcode == OPCODE_FOOTER && size != FOOTER_BYTES))
        report_damage(mcap, "no record starts here, so the length of the one before may be wrong");
    else if (opcode == OPCODE_FOOTER && left > RECORD_HEADER + FOOTER_BYTES + MAGIC_BYTES)
        report_damage(mcap, "it goes on after its footer");
    else if (needed > MAX_RECORD_BYTES)
        recording_error(recording, "this record has %" PRIu64 " bytes, and the limit is %d MiB", size,
                        MAX_RECORD_BYTES >> 20);
    if (recording->failed || opcode == OPCODE_FOOTER)
        return false;
    const Bytes record = recording_bytes(recording, recording->position + RECORD_HEADER, (size_t)needed);
    if (opcode == OPCODE_CHUNK)
        read_chunk(mcap, record);
    else
        read_record(mcap, opcode, record);
    recording->position += RECORD_HEADER + size;
    return !recording->failed;
}

static void scan(Recording *recording)
{
    if (!recording->state)
        recording->state =
            arena_copy(recording->diagnostics->arena, &(Mcap){.recording = recording}, sizeof(Mcap));
    Mcap *mcap = recording->state;
    if (recording->size < MAGIC_BYTES || !bytes_are(recording_bytes(recording, 0, MAGIC_BYTES), MAGIC)) {
        recording_error(recording, "this is not version 0 of MCAP, or it was copied as text");
        return;
    }
    recording->counted_in = "byte";
    recording->position = MAGIC_BYTES;
    while (read_next(mcap))
        continue;
    buffer_free(&mcap->chunk);
}

const Format mcap_format = {.scan = scan, .decode = cdr_decode};
