/* Which column a name means. */
#include "logs/logs.h"

#include "logs/spelling.h"

#include <string.h>

typedef struct Query {
    const char *name;
    bool loose;
    bool names_file; /* it starts with a file's name */
} Query;

typedef struct Candidate {
    TableLog *table;
    size_t field;
    Topic *topic; /* where there is no table */
    Pick pick;
} Candidate;

typedef VEC(Candidate) Candidates;

static const char *past(const char *name, const char *prefix, size_t length)
{
    return length > 0 && strncmp(name, prefix, length) == 0 && (name[length] == '.' || name[length] == ':')
               ? name + length + 1
               : NULL;
}

/* ulog2csv calls the file of a topic `LOG_topic_0.csv`, and `topic.field` names its columns as in the ULog.
 */
static const char *past_topic(const char *name, const char *stem, size_t stem_length)
{
    const size_t topic = strcspn(name, ".");
    size_t end = stem_length;
    while (end > 0 && strchr("0123456789", stem[end - 1]))
        end--;
    if (!name[topic] || topic == 0 || end == stem_length || end < topic + 1 || stem[end - 1] != '_')
        return NULL;
    const char *start = stem + end - 1 - topic;
    if (strncmp(start, name, topic) != 0 || (start > stem && start[-1] != '_'))
        return NULL;
    const char *rest = name + topic + 1;
    const char *numbered = past(rest, stem + end, stem_length - end);
    return numbered ? numbered : stem_length == end + 1 && stem[end] == '0' ? rest : NULL;
}

const char *name_within(const char *path, const char *name)
{
    const char *file = base_name(path);
    const char *extension = strrchr(file, '.');
    const size_t stem = extension ? (size_t)(extension - file) : strlen(file);
    const char *rest = past(name, path, strlen(path));
    rest = rest ? rest : past(name, file, strlen(file));
    rest = rest ? rest : past(name, file, stem);
    return rest ? rest : past_topic(name, file, stem);
}

static const char *name_in(const Log *log, Query query)
{
    return query.names_file ? name_within(log->path, query.name) : query.name;
}

/* What follows the topic's name in `name`, or NULL. */
static const char *past_topic_name(const Topic *topic, const char *name, bool loose)
{
    if (topic->alias && !loose && past(name, topic->alias, strlen(topic->alias)))
        return name + strlen(topic->alias);
    const char *prefix = loose ? topic->key : topic->name;
    return starts_with(name, prefix) ? name + strlen(prefix) : NULL;
}

static void find_in_recording(Arena *arena, const Recording *recording, Query query, Candidates *found)
{
    const char *name = name_in(&recording->log, query);
    name = name && query.loose ? column_key(arena, name) : name;
    for (size_t i = 0; name && i < recording->topics.count; i++) {
        Topic *topic = recording->topics.at[i];
        const char *rest = topic->problem ? NULL : past_topic_name(topic, name, query.loose);
        Picks picks = {0};
        if (rest)
            shape_find(arena, topic->shape, topic->name, rest, query.loose, &picks);
        EACH (j, picks)
            PUSH(arena, *found, ((Candidate){.topic = topic, .pick = picks.at[j]}));
    }
}

static Candidates find(const Logs *logs, Query query)
{
    Arena *arena = logs->diagnostics->arena;
    Candidates found = {0};
    EACH (i, logs->tables) {
        TableLog *log = logs->tables.at[i];
        const char *name = name_in(&log->log, query);
        const size_t field =
            !name ? NO_COLUMN : (query.loose ? table_column_loosely : table_column)(log->table, name);
        if (field != NO_COLUMN)
            PUSH(arena, found, ((Candidate){.table = log, .field = field}));
    }
    EACH (i, logs->recordings)
        find_in_recording(arena, logs->recordings.at[i], query, &found);
    return found;
}

static const char *full_name(Arena *arena, const Candidate *candidate)
{
    return candidate->table
               ? arena_format(arena, "%s:%s", candidate->table->log.path,
                              candidate->table->table->header.at[candidate->field])
               : arena_format(arena, "%s:%s", candidate->topic->recording->log.path, candidate->pick.name);
}

/* One topic may be in several channels, and in several files of a bag. */
static bool is_one_column(Logs *logs, const char *name, Candidates found)
{
    Arena *arena = logs->diagnostics->arena;
    for (size_t i = 1; i < found.count && logs->diagnostics->errors == 0; i++)
        if (found.at[0].table || !same(found.at[0].pick.name, found.at[i].pick.name))
            error_at(logs->diagnostics, (Span){0}, "'%s' could be '%s' or '%s'; name one of them with --map",
                     name, full_name(arena, &found.at[0]), full_name(arena, &found.at[i]));
    return logs->diagnostics->errors == 0;
}

/* Reports a topic that `name` lies within, and that cannot be read. */
static void report_unreadable_topic(const Logs *logs, const char *name)
{
    Arena *arena = logs->diagnostics->arena;
    EACH (i, logs->recordings) {
        const Recording *recording = logs->recordings.at[i];
        const char *within = name_within(recording->log.path, name);
        for (size_t j = 0; j < recording->topics.count && logs->diagnostics->errors == 0; j++) {
            const Topic *topic = recording->topics.at[j];
            const char *rest = topic->problem ? past_topic_name(topic, name, false) : NULL;
            rest = !rest && within && topic->problem ? past_topic_name(topic, within, false) : rest;
            if (rest && strchr("./", *rest))
                error_in(
                    logs->diagnostics, recording->log.path,
                    arena_format(arena, "the topic '%s' cannot be read: %s", topic->name, topic->problem));
        }
    }
}

static Column *pick_column(Logs *logs, Query query, Candidates found)
{
    Arena *arena = logs->diagnostics->arena;
    const Candidate *first = &found.at[0];
    const char *name = query.names_file ? full_name(arena, first) : first->pick.name;
    Column *column = map_get(&logs->picked, name);
    if (column)
        return column;
    column = NEW(arena, Column);
    *column =
        (Column){.name = first->pick.name, .place = {&first->topic->recording->log, first->topic->first}};
    map_put(arena, &logs->picked, name, column);
    EACH (i, found) {
        found.at[i].pick.column = column;
        PUSH(arena, found.at[i].topic->picks, found.at[i].pick);
    }
    /* Or the part of the topic that some other file has would be left out in silence. */
    EACH (i, logs->recordings)
        EACH (j, logs->recordings.at[i]->topics)
            if (!query.names_file && logs->recordings.at[i]->topics.at[j]->problem &&
                same(logs->recordings.at[i]->topics.at[j]->name, first->topic->name))
                report_unreadable_topic(logs, name);
    return column;
}

Column *logs_column(Logs *logs, const char *name, bool loose)
{
    const Query queries[] = {
        {name, false, false}, {name, false, true}, {name, true, false}, {name, true, true}};
    for (size_t i = 0; i < COUNT_OF(queries) && (loose || !queries[i].loose); i++) {
        const Candidates found = find(logs, queries[i]);
        if (!is_one_column(logs, name, found))
            return NULL;
        if (found.count == 0)
            continue;
        PUSH(logs->diagnostics->arena, logs->columns,
             found.at[0].table ? table_log_column(found.at[0].table, found.at[0].field)
                               : pick_column(logs, queries[i], found));
        return LAST(logs->columns);
    }
    return NULL;
}

static void consider_column(void *near, const char *name, const Shape *shape)
{
    (void)shape;
    consider_name(near, name);
}

static void consider_topics(NearNames *near, Topics topics)
{
    Text name = {.arena = near->arena};
    EACH (i, topics) {
        name.length = 0;
        text_add(&name, topics.at[i]->name);
        if (!topics.at[i]->problem)
            shape_list(topics.at[i]->shape, &name, consider_column, near);
    }
}

static const char *suggestions(const Logs *logs, const char *name)
{
    Arena *arena = logs->diagnostics->arena;
    NearNames near = near_names(arena, name);
    EACH (i, logs->tables) {
        const Table *table = logs->tables.at[i]->table;
        const char *within = name_within(table->path, name);
        const int file = within ? (int)(within - name) : 0;
        EACH (j, table->header)
            consider_name(&near, arena_format(arena, "%.*s%s", file, name, table->header.at[j]));
    }
    EACH (i, logs->recordings)
        consider_topics(&near, logs->recordings.at[i]->topics);
    return near.count > 0 ? near_names_text(&near) : "; --columns lists those that it has";
}

void logs_report_missing(Logs *logs, const char *name, const char *more)
{
    report_unreadable_topic(logs, name);
    if (logs->diagnostics->errors > 0)
        return;
    const char *message = arena_format(logs->diagnostics->arena, "the trace has no column '%s'%s%s", name,
                                       more, suggestions(logs, name));
    if (logs->tables.count + logs->recordings.count > 1)
        error_at(logs->diagnostics, (Span){0}, "%s", message);
    else if (logs->tables.count == 1)
        table_error(logs->tables.at[0]->table, NO_COLUMN, "%s", message);
    else
        error_in(logs->diagnostics, logs->recordings.at[0]->log.path, message);
}
