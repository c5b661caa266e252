#include "logs/logs.h"

#include "logs/recordings/messages.h"

/* With the names as this file has them: without its own name, and without a position. */
static Strings names_for(Arena *arena, const char *path, Strings names)
{
    Strings all = {0};
    EACH (i, names) {
        const char *within = name_within(path, names.at[i]);
        const char *name = within ? within : names.at[i];
        const size_t mark = position_mark(name);
        PUSH(arena, all, names.at[i]);
        if (mark > 0 && (within || name[mark]))
            PUSH(arena, all, arena_string(arena, name, mark));
    }
    return all;
}

static void open_file(Logs *logs, const LogRequest *request, LogFile file, Wanted wanted)
{
    Arena *arena = logs->diagnostics->arena;
    uint8_t start[SIGNATURE_BYTES] = {0};
    const Bytes signature = {start, fread(start, 1, sizeof start, file.file), false};
    if (is_recording(signature)) {
        PUSH(arena, logs->recordings,
             recording_open(logs->diagnostics, file.file, file.path, signature, request->definition_folders));
        return;
    }
    wanted =
        (Wanted){names_for(arena, file.path, wanted.exactly), names_for(arena, file.path, wanted.loosely)};
    LineReader *lines = lines_open(arena, file.file, (const char *)start, signature.size);
    PUSH(arena, logs->tables, table_log_open(&logs->reader, lines, file.path, wanted));
}

static void find_clock(Logs *logs, TableLog *log, const LogRequest *request)
{
    for (size_t tried = 0; tried < 2 * request->time_columns.count; tried++) {
        const size_t count = request->time_columns.count;
        const TimeColumn *time = &request->time_columns.at[count - 1 - tried % count];
        const char *within = name_within(log->log.path, time->name);
        size_t (*const find)(Table *, const char *) = tried < count ? table_column : table_column_loosely;
        size_t field = find(log->table, time->name);
        field = field == NO_COLUMN && within ? find(log->table, within) : field;
        if (field != NO_COLUMN) {
            table_log_set_clock(log, field, time->unit);
            return;
        }
    }
    Logs alone = {.diagnostics = logs->diagnostics, .tables = {&log, 1, 1}};
    logs_report_missing(&alone, LAST(request->time_columns).name, ", which --time names");
}

Logs *logs_open(Diagnostics *diagnostics, const LogRequest *request, Wanted wanted)
{
    Arena *arena = diagnostics->arena;
    Logs *logs = NEW(arena, Logs);
    *logs = (Logs){.diagnostics = diagnostics, .reader = {diagnostics, {.arena = arena}}};
    for (size_t i = 0; wanted.exactly.count > 0 && i < request->time_columns.count; i++)
        PUSH(arena, wanted.exactly, request->time_columns.at[i].name);
    for (size_t i = 0; i < request->files.count && diagnostics->errors == 0; i++)
        open_file(logs, request, request->files.at[i], wanted);
    for (size_t i = 0; i < logs->tables.count && request->time_columns.count > 0 && diagnostics->errors == 0;
         i++)
        find_clock(logs, logs->tables.at[i], request);
    if (logs->tables.count == 0 && request->time_columns.count > 0 && diagnostics->errors == 0)
        warning_at(diagnostics, (Span){0}, "--time is for CSV; '%s' carries its own time",
                   request->files.at[0].path);
    return diagnostics->errors == 0 ? logs : NULL;
}

TableLog *logs_untimed_table(const Logs *logs)
{
    return logs->tables.count == 1 && logs->recordings.count == 0 && !logs->tables.at[0]->stream.clock
               ? logs->tables.at[0]
               : NULL;
}

/* In one warning, as ulog2csv makes dozens of files. */
static void warn_of_unread(const Logs *logs, Strings paths)
{
    if (paths.count == 0 || logs->diagnostics->errors > 0)
        return;
    const char *others = paths.count == 2
                             ? arena_format(logs->diagnostics->arena, "'%s'", paths.at[1])
                             : arena_format(logs->diagnostics->arena, "%zu other traces", paths.count - 1);
    warning_at(logs->diagnostics, (Span){0}, "no column of '%s' is read%s%s", paths.at[0],
               paths.count > 1 ? ", nor of " : "", paths.count > 1 ? others : "");
}

/* The parts of a split bag follow each other. Two vehicles' logs do not, and must not be shuffled together.
 */
static void warn_of_overlap(const Logs *logs)
{
    Map latest = {0};
    EACH (i, logs->recordings) {
        EACH (j, logs->recordings.at[i]->topics) {
            const Topic *topic = logs->recordings.at[i]->topics.at[j];
            if (topic->picks.count == 0 || topic->messages == 0)
                continue;
            const Topic *other = map_get_pair(&latest, topic->picks.at[0].column, 0);
            map_put_pair(logs->diagnostics->arena, &latest, topic->picks.at[0].column, 0, topic);
            if (!other || other->recording == topic->recording || other->last <= topic->first ||
                topic->last <= other->first)
                continue;
            warning_at(logs->diagnostics, (Span){0},
                       "'%s' and '%s' both have '%s' at the same time, and are read as one; for one alone, "
                       "put its file's name and ':' before the column",
                       other->recording->log.path, topic->recording->log.path, topic->name);
            return;
        }
    }
}

bool logs_can_merge(const Logs *logs)
{
    for (size_t i = 0; i < logs->tables.count && !logs_untimed_table(logs); i++)
        if (!logs->tables.at[i]->stream.clock)
            table_error(
                logs->tables.at[i]->table, NO_COLUMN,
                "several traces are merged by time, so --time must name this one's column of time stamps");
    return logs->diagnostics->errors == 0;
}

Streams logs_streams(Logs *logs)
{
    Arena *arena = logs->diagnostics->arena;
    const bool has_several = logs->tables.count + logs->recordings.count > 1;
    Streams streams = {0};
    Strings unread = {0};
    EACH (i, logs->tables) {
        TableLog *log = logs->tables.at[i];
        if (!has_several || log->stream.entries.count > 0)
            PUSH(arena, streams, &log->stream);
        else
            PUSH(arena, unread, log->log.path);
    }
    if (logs->recordings.count > 0 && logs->picked.count == 0)
        PUSH(arena, unread, logs->recordings.at[0]->log.path);
    warn_of_unread(logs, unread);
    if (logs->recordings.count > 0 && logs->diagnostics->errors == 0) {
        warn_of_overlap(logs);
        PUSH(arena, streams, message_stream(logs->diagnostics, logs->recordings));
    }
    return logs->diagnostics->errors == 0 ? streams : (Streams){0};
}
