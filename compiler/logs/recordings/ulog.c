#include "logs/recordings/ulog.h"

#include "logs/recordings/definitions.h"

#include <inttypes.h>
#include <string.h>

enum { FILE_HEADER = 16, MESSAGE_HEADER = 3, ID_BYTES = 2, APPENDED_PARTS = 3, FLAG_APPENDED = 1 };

typedef struct Subscription {
    Topic *topic;        /* NULL for an id that is not in use */
    size_t least, most;  /* bytes of data: padding at the end may be left out */
    const Member *clock; /* or NULL */
    uint64_t stamp;      /* the last one, with its wraps undone */
} Subscription;

typedef struct Ulog {
    Recording *recording;
    Definitions formats;
    Map topics;
    VEC(Subscription) subscriptions; /* by id */
    uint64_t appended[APPENDED_PARTS];
    uint64_t end; /* of the present part of the file */
    uint64_t dropouts, dropped_milliseconds;
} Ulog;

static void report_damage(Ulog *ulog, const char *what)
{
    recording_error(ulog->recording, "the ULog is damaged: %s; its first %" PRIu64 " bytes can be read alone",
                    what, ulog->recording->position);
}

/* ULog has C's names for the scalars. */
static const char *type_named(Arena *arena, const char *text, size_t length)
{
    const char *name = arena_string(arena, text, length);
    const char *stem =
        length > 2 && same(name + length - 2, "_t") ? arena_string(arena, text, length - 2) : name;
    return same(name, "float")    ? "float32"
           : same(name, "double") ? "float64"
           : shape_scalar(stem)   ? stem
                                  : name;
}

/* `float[3] gyro_rad` */
static void read_member(Ulog *ulog, Definition *format, const char *text, size_t length)
{
    Arena *arena = ulog->formats.arena;
    const char *rest = text + strcspn(text, "[ ;");
    Declaration member = {.type = type_named(arena, text, (size_t)(rest - text))};
    const size_t elements = read_array_length(&rest);
    if (elements > 0)
        PUSH(arena, member.lengths, elements);
    if (*rest != ' ' || rest + 1 >= text + length || same(member.type, "string")) {
        refuse_member(&ulog->formats, format, text, length);
        return;
    }
    rest++;
    member.name =
        starts_with(rest, "_padding") ? "" : arena_string(arena, rest, (size_t)(text + length - rest));
    declare(&ulog->formats, format, member);
}

static void read_format(Ulog *ulog, Bytes body)
{
    Arena *arena = ulog->formats.arena;
    const char *text = bytes_text(arena, body);
    const size_t name_length = strcspn(text, ":");
    if (!text[name_length]) {
        report_damage(ulog, "a format has no name");
        return;
    }
    Definition *format = define(&ulog->formats, arena_string(arena, text, name_length));
    for (text += name_length + 1; *text && !format->problem;) {
        const size_t length = strcspn(text, ";");
        if (length > 0)
            read_member(ulog, format, text, length);
        text += length + (text[length] == ';');
    }
    recording_has_room(ulog->recording);
}

/* Data may be appended to a part of the file that stops in mid-message. */
static void find_end(Ulog *ulog)
{
    ulog->end = ulog->recording->size;
    for (size_t i = 0; i < APPENDED_PARTS; i++)
        if (ulog->appended[i] > ulog->recording->position && ulog->appended[i] < ulog->end)
            ulog->end = ulog->appended[i];
}

static void read_flags(Ulog *ulog, Bytes body)
{
    uint64_t before = FILE_HEADER + MESSAGE_HEADER + body.size;
    take_bytes(&body, sizeof(uint64_t));
    const uint64_t incompatible = take_number(&body, sizeof(uint64_t));
    for (size_t i = 0; i < APPENDED_PARTS; i++) {
        const uint64_t offset = take_number(&body, sizeof(uint64_t));
        ulog->appended[i] = incompatible & FLAG_APPENDED ? offset : 0;
        if (ulog->appended[i] > 0 && offset < before)
            report_damage(ulog, "the offsets of its appended data are out of order");
        before = offset > before ? offset : before;
    }
    if (!ulog->recording->failed)
        find_end(ulog);
    if (body.overrun)
        report_damage(ulog, "its flags are too short");
    if (incompatible & ~(uint64_t)FLAG_APPENDED)
        recording_error(ulog->recording, "this ULog needs features that cbsa lacks: its flags are %#" PRIx64,
                        incompatible);
}

static Topic *topic_named(Ulog *ulog, const char *format, unsigned instance)
{
    Arena *arena = ulog->formats.arena;
    const char *numbered = arena_format(arena, "%s.%u", format, instance);
    Topic *topic = map_get(&ulog->topics, numbered);
    if (topic)
        return topic;
    const char *problem = NULL;
    const Shape *shape = defined_shape(&ulog->formats, format, &problem);
    topic = recording_add_topic(ulog->recording, instance == 0 ? format : numbered, shape, problem);
    topic->alias = instance == 0 ? numbered : NULL;
    map_put(arena, &ulog->topics, numbered, topic);
    return topic;
}

static Subscription subscription_to(Topic *topic)
{
    Subscription subscription = {.topic = topic, .most = topic->shape ? topic->shape->size : UINT16_MAX};
    for (size_t i = 0; topic->shape && i < topic->shape->members.count; i++) {
        const Member *member = &topic->shape->members.at[i];
        subscription.least = *member->name ? member->offset + member->shape->size : subscription.least;
        if (same(member->name, "timestamp") && member->shape->kind == SHAPE_UNSIGNED)
            subscription.clock = member;
    }
    if (topic->shape && !subscription.clock)
        topic->problem = "it has no timestamp";
    return subscription;
}

static void read_subscription(Ulog *ulog, Bytes body)
{
    Arena *arena = ulog->formats.arena;
    const unsigned instance = (unsigned)take_number(&body, 1);
    const size_t id = (size_t)take_number(&body, ID_BYTES);
    if (body.size == 0 || body.size > MAX_NAME_BYTES) {
        report_damage(ulog, "a subscription names no topic");
        return;
    }
    while (ulog->subscriptions.count <= id)
        PUSH(arena, ulog->subscriptions, (Subscription){0});
    ulog->subscriptions.at[id] = subscription_to(topic_named(ulog, bytes_text(arena, body), instance));
    recording_has_room(ulog->recording);
}

/* A stamp of less than 64 bits wraps round. One of 8 bits counts milliseconds, and any other microseconds. */
static int64_t time_of(Subscription *subscription, Bytes data)
{
    const size_t size = subscription->clock->shape->size;
    const uint64_t stamp = little_endian(data.at + subscription->clock->offset, size);
    const uint64_t mask = UINT64_MAX >> (64 - 8 * size);
    const int64_t unit = size == 1 ? 1000000 : 1000;
    subscription->stamp += (stamp - subscription->stamp) & mask;
    if (subscription->stamp <= (size == 1 ? INT64_MAX / 1000000 : INT64_MAX / 1000))
        return (int64_t)subscription->stamp * unit;
    subscription->topic->problem = "it has a timestamp more than 292 years from 0";
    return 0;
}

/* `size` is what the header claims; `body` is less where the file ends before that. */
static void read_data(Ulog *ulog, Bytes body, size_t size)
{
    const bool is_whole = body.size == size;
    const size_t id = (size_t)take_number(&body, ID_BYTES);
    if (body.overrun && !is_whole)
        return;
    Subscription *subscription = id < ulog->subscriptions.count ? &ulog->subscriptions.at[id] : NULL;
    if (body.overrun || !subscription || !subscription->topic)
        report_damage(ulog, "this data belongs to no topic");
    else if (size - ID_BYTES < subscription->least || size - ID_BYTES > subscription->most)
        report_damage(ulog, arena_format(ulog->formats.arena,
                                         "a message of '%s' claims %zu bytes, and should have %zu",
                                         subscription->topic->name, size - ID_BYTES, subscription->least));
    else if (is_whole && (!ulog->recording->on_message || topic_is_read(subscription->topic)))
        recording_note(subscription->topic, subscription->clock ? time_of(subscription, body) : 0, body);
}

static void read_message(Ulog *ulog, uint8_t type, Bytes body, size_t size)
{
    if (body.size < size)
        return;
    if (type == 'A') {
        read_subscription(ulog, body);
    } else if (type == 'F' && !ulog->recording->on_message) {
        read_format(ulog, body);
    } else if (type == 'B' && ulog->recording->position == FILE_HEADER) {
        read_flags(ulog, body);
    } else if (type == 'O') {
        ulog->dropouts++;
        ulog->dropped_milliseconds += take_number(&body, sizeof(uint16_t));
    }
}

/* The bytes that a scalar's or an array's key, such as `char[5] sys_name`, promises; else SIZE_MAX. */
static size_t promised_by(Bytes key)
{
    Arena scratch = {0};
    const char *text = bytes_text(&scratch, key);
    const char *rest = text + strcspn(text, "[ ");
    const Shape *scalar = shape_scalar(type_named(&scratch, text, (size_t)(rest - text)));
    const size_t elements = *rest == '[' ? read_array_length(&rest) : 1;
    arena_release(&scratch);
    return scalar ? scalar->size * elements : SIZE_MAX;
}

/* In a text, that is the end of a length, and a type. */
static bool has_message_header(Bytes text)
{
    for (size_t i = 0; i + 1 < text.size; i++)
        if (text.at[i] == 0 && text.at[i + 1] >= 'A' && text.at[i + 1] <= 'Z')
            return true;
    return false;
}

/* Whether a message's `size` takes in what follows it, by what there is of its `body`. */
static bool is_too_long(uint8_t type, size_t size, Bytes body)
{
    enum { LOG_HEADER = 9, TAGGED_LOG_HEADER = 11, NAME_START = 3, SYNC_BYTES = 8, FLAG_BYTES = 40 };
    if (strchr("ORS", type))
        return size > (type == 'S' ? SYNC_BYTES : sizeof(uint16_t));
    if (strchr("IMPQ", type)) {
        const size_t flags = take_bytes(&body, type == 'M' || type == 'Q').size;
        const Bytes key = take_bytes(&body, take_number(&body, 1));
        const size_t value = size - flags - 1 - key.size;
        return !body.overrun && value >= MESSAGE_HEADER && value - MESSAGE_HEADER >= promised_by(key);
    }
    if (!strchr("ACFL", type))
        return body.size < size && (type != 'B' || size > FLAG_BYTES);
    take_bytes(&body, type == 'L'   ? LOG_HEADER
                      : type == 'C' ? TAGGED_LOG_HEADER
                      : type == 'A' ? NAME_START
                                    : 0);
    return !body.overrun && has_message_header(body);
}

/* False where the part stops before the message does. */
static bool read_next(Ulog *ulog)
{
    const uint64_t end = ulog->end;
    Recording *recording = ulog->recording;
    if (end - recording->position < MESSAGE_HEADER)
        return false;
    Bytes header = recording_bytes(recording, recording->position, MESSAGE_HEADER);
    const size_t size = (size_t)take_number(&header, sizeof(uint16_t));
    const uint8_t type = (uint8_t)take_number(&header, 1);
    /* Later versions may add types, which are to be passed over; all are letters. */
    if ((type | 0x20) < 'a' || (type | 0x20) > 'z') {
        if (!recording_rest_is_blank(recording))
            report_damage(ulog, "no message starts here, so the length of the one before may be wrong");
        return false;
    }
    const uint64_t left = end - recording->position - MESSAGE_HEADER;
    const Bytes body =
        recording_bytes(recording, recording->position + MESSAGE_HEADER, size < left ? size : (size_t)left);
    if (type == 'D')
        read_data(ulog, body, size);
    else if (recording->on_message || !is_too_long(type, size, body))
        read_message(ulog, type, body, size);
    else
        report_damage(
            ulog, arena_format(ulog->formats.arena, "a message claims %zu bytes, which it has not", size));
    recording->position += body.size == size ? MESSAGE_HEADER + size : 0;
    return body.size == size;
}

static void warn_of_losses(Ulog *ulog, bool is_cut)
{
    Recording *recording = ulog->recording;
    for (size_t i = 0; i < APPENDED_PARTS; i++)
        is_cut |= ulog->appended[i] > recording->size;
    if (is_cut)
        recording_is_cut(recording);
    if (ulog->dropouts > 0 && !recording->on_message && !recording->failed)
        warning_at(recording->diagnostics, (Span){0},
                   "the logger of '%s' lost data %" PRIu64 " time%s, for %" PRIu64
                   " ms in all; each column keeps its last value through such a dropout",
                   recording->log.path, ulog->dropouts, plural(ulog->dropouts), ulog->dropped_milliseconds);
}

static void scan(Recording *recording)
{
    Arena *arena = recording->diagnostics->arena;
    if (!recording->state)
        recording->state =
            arena_copy(arena, &(Ulog){.recording = recording, .formats.arena = arena}, sizeof(Ulog));
    Ulog *ulog = recording->state;
    if (recording->size < FILE_HEADER)
        recording_error(recording, "the ULog ends within its header");
    ulog->subscriptions.count = 0;
    recording->counted_in = "byte";
    recording->position = FILE_HEADER;
    bool is_cut = false;
    find_end(ulog);
    while (recording->position < recording->size && !recording->failed && !is_cut) {
        if (read_next(ulog))
            continue;
        is_cut = recording->position < ulog->end && ulog->end == recording->size;
        recording->position = is_cut ? recording->position : ulog->end;
        find_end(ulog);
    }
    warn_of_losses(ulog, is_cut);
}

static const char *decode(const Topic *topic, Bytes message, Row *row)
{
    EACH (i, topic->picks) {
        const Pick *pick = &topic->picks.at[i];
        Bytes rest = message;
        take_bytes(&rest, pick->offset);
        const Bytes value = take_bytes(&rest, pick->shape->size);
        if (value.overrun)
            return "is too short";
        row->lengths[i] = value.size;
        row->values[i] = pick->shape->kind == SHAPE_ARRAY
                             ? (Datum){.kind = DATUM_TEXT, .text = (const char *)value.at}
                             : shape_datum(pick->shape, little_endian(value.at, value.size));
    }
    return NULL;
}

const Format ulog_format = {.scan = scan, .decode = decode, .promises_order = true};
