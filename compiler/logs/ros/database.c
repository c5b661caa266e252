#include "logs/ros/database.h"

#include "base/output.h"
#include "logs/ros/cdr.h"
#include "logs/ros/types.h"

#ifdef HAVE_SQLITE

#include <inttypes.h>
#include <sqlite3.h>

enum { LONGEST_SCHEMA_SQL = 1 << 20 };

typedef struct Bag {
    Recording *recording;
    sqlite3 *database;
    Map types;        /* a RosType for each name */
    Map topics;       /* by id */
    VEC(int64_t) ids; /* of the recording's topics */
} Bag;

typedef void RowReader(Bag *bag, sqlite3_stmt *row);

static Bytes bytes_in(sqlite3_stmt *row, int column)
{
    const uint8_t *bytes = sqlite3_column_blob(row, column);
    return bytes ? (Bytes){bytes, (size_t)sqlite3_column_bytes(row, column), false}
                 : (Bytes){(const uint8_t *)"", 0, false};
}

static const char *name_in(const Bag *bag, sqlite3_stmt *row, int column)
{
    return ros_name(bag->recording->diagnostics->arena, bytes_in(row, column));
}

static void report_failure(const Bag *bag)
{
    const int code = sqlite3_errcode(bag->database);
    recording_error(bag->recording, "%s: %s",
                    code == SQLITE_ERROR    ? "this database is not a rosbag2 bag"
                    : code == SQLITE_TOOBIG ? "a value has more than 64 MiB, which is the limit"
                    : code == SQLITE_CORRUPT || code == SQLITE_NOTADB ? "the bag is damaged or cut short"
                                                                      : "cannot read the bag",
                    sqlite3_errmsg(bag->database));
}

/* The first column is the rowid. It must rise, or pages that link to each other could be read for ever. */
static void read_rows(Bag *bag, const char *query, RowReader *read_row)
{
    Recording *recording = bag->recording;
    sqlite3_stmt *row = NULL;
    int status = recording->failed ? SQLITE_DONE : sqlite3_prepare_v2(bag->database, query, -1, &row, NULL);
    int64_t last = INT64_MIN;
    while (row && !recording->failed && (status = sqlite3_step(row)) == SQLITE_ROW) {
        if (sqlite3_column_int64(row, 0) <= last)
            recording_error(recording, "the bag is damaged: its rows are out of order");
        last = sqlite3_column_int64(row, 0);
        read_row(bag, row);
    }
    if (status != SQLITE_DONE)
        report_failure(bag);
    sqlite3_finalize(row);
}

/* How many of a table's columns are stored; one that is computed could take any time. */
static int stored_columns(Bag *bag, const char *table)
{
    const char *query = arena_format(bag->recording->diagnostics->arena, "PRAGMA table_xinfo(%s)", table);
    sqlite3_stmt *row = NULL;
    int count = 0;
    if (sqlite3_prepare_v2(bag->database, query, -1, &row, NULL) != SQLITE_OK)
        report_failure(bag);
    for (; row && sqlite3_step(row) == SQLITE_ROW; count++)
        if (sqlite3_column_int(row, sqlite3_column_count(row) - 1) != 0)
            recording_error(bag->recording, "this database is not a rosbag2 bag: '%s' has computed columns",
                            table);
    sqlite3_finalize(row);
    return count;
}

static const RosType *type_named(Bag *bag, const char *name, Bytes language, Bytes text)
{
    Arena *arena = bag->recording->diagnostics->arena;
    if (!map_get(&bag->types, name)) {
        const RosType type = ros_type(bag->recording, name, language, text);
        map_put(arena, &bag->types, name, arena_copy(arena, &type, sizeof type));
    }
    recording_has_room(bag->recording);
    return map_get(&bag->types, name);
}

static void read_definition(Bag *bag, sqlite3_stmt *row)
{
    type_named(bag, name_in(bag, row, 1), bytes_in(row, 2), bytes_in(row, 3));
}

static void read_topic(Bag *bag, sqlite3_stmt *row)
{
    Arena *arena = bag->recording->diagnostics->arena;
    const int64_t id = sqlite3_column_int64(row, 1);
    const RosType *type = type_named(bag, name_in(bag, row, 3), (Bytes){0}, (Bytes){0});
    const Topic *topic = add_ros_topic(bag->recording, name_in(bag, row, 2), bytes_in(row, 4), *type);
    map_put_pair(arena, &bag->topics, NULL, (uint64_t)id, topic);
    PUSH(arena, bag->ids, id);
}

static void read_message(Bag *bag, sqlite3_stmt *row)
{
    Recording *recording = bag->recording;
    const bool is_sound =
        sqlite3_column_type(row, 1) == SQLITE_INTEGER && sqlite3_column_type(row, 2) == SQLITE_INTEGER;
    Topic *topic = map_get_pair(&bag->topics, NULL, (uint64_t)sqlite3_column_int64(row, 1));
    recording->counted_in = "message";
    recording->position = (uint64_t)sqlite3_column_int64(row, 0);
    if (!topic || !is_sound)
        recording_error(recording, "the bag is damaged: this message has no topic, or no time");
    else
        recording_note(topic, sqlite3_column_int64(row, 2), bytes_in(row, 3));
}

/* SQLite would fill the rest of a page with zeros, and so make up values. */
static void refuse_part_of_a_page(Bag *bag)
{
    sqlite3_stmt *row = NULL;
    if (sqlite3_prepare_v2(bag->database, "PRAGMA page_size", -1, &row, NULL) != SQLITE_OK ||
        sqlite3_step(row) != SQLITE_ROW)
        report_failure(bag);
    else if (bag->recording->size % (uint64_t)sqlite3_column_int(row, 0) != 0)
        recording_error(bag->recording,
                        "the bag is damaged or cut short: it ends within a page, at byte %" PRIu64,
                        bag->recording->size);
    sqlite3_finalize(row);
}

static void read_catalogue(Bag *bag)
{
    refuse_part_of_a_page(bag);
    stored_columns(bag, "topics");
    stored_columns(bag, "messages");
    if (stored_columns(bag, "message_definitions") > 0)
        read_rows(bag,
                  "SELECT rowid, topic_type, encoding, encoded_message_definition FROM message_definitions "
                  "NOT INDEXED",
                  read_definition);
    read_rows(bag, "SELECT rowid, id, name, type, serialization_format FROM topics NOT INDEXED", read_topic);
    read_rows(bag, "SELECT rowid, topic_id, timestamp, NULL FROM messages NOT INDEXED", read_message);
}

static void read_values(Bag *bag)
{
    Arena *arena = bag->recording->diagnostics->arena;
    Strings ids = {0};
    EACH (i, bag->ids)
        if (topic_is_read(bag->recording->topics.at[i]))
            PUSH(arena, ids, arena_format(arena, "%" PRId64, bag->ids.at[i]));
    read_rows(bag,
              arena_format(
                  arena,
                  "SELECT rowid, topic_id, timestamp, data FROM messages NOT INDEXED WHERE topic_id IN (%s)",
                  join(arena, ids, ",")),
              read_message);
}

/* Unless a recorder left a write-ahead log, the file is called immutable, so that nothing is made beside it.
 */
static const char *address_of(Arena *arena, const char *path)
{
    Text address = {.arena = arena};
    path = resolved_path(arena, path);
    text_add(&address, "file:");
    for (const char *at = path; *at; at++)
        text_format(&address, "%%%02X", (unsigned char)*at);
    text_add(&address, path_exists(arena_format(arena, "%s-wal", path)) ? "?mode=ro" : "?immutable=1");
    return text_string(&address);
}

/* The file is data: none of its views, triggers or virtual tables may run. */
static bool open_database(Bag *bag)
{
    const char *address = address_of(bag->recording->diagnostics->arena, bag->recording->log.path);
    if (sqlite3_open_v2(address, &bag->database, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX,
                        NULL) != SQLITE_OK)
        return false;
    sqlite3_db_config(bag->database, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
    sqlite3_db_config(bag->database, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
    sqlite3_db_config(bag->database, SQLITE_DBCONFIG_ENABLE_VIEW, 0, NULL);
    sqlite3_drop_modules(bag->database, NULL);
    sqlite3_limit(bag->database, SQLITE_LIMIT_LENGTH, MAX_RECORD_BYTES);
    sqlite3_limit(bag->database, SQLITE_LIMIT_SQL_LENGTH, LONGEST_SCHEMA_SQL);
    return sqlite3_exec(bag->database, "PRAGMA cell_size_check = ON; PRAGMA cache_size = -1024", NULL, NULL,
                        NULL) == SQLITE_OK;
}

static void scan(Recording *recording)
{
    if (!recording->state)
        recording->state =
            arena_copy(recording->diagnostics->arena, &(Bag){.recording = recording}, sizeof(Bag));
    Bag *bag = recording->state;
    recording->counted_in = NULL;
    if (!is_file_of(recording->window.file, recording->log.path))
        recording_error(recording, "an SQLite bag cannot come from a pipe or standard input; give its path");
    else if (!open_database(bag))
        report_failure(bag);
    else if (recording->on_message)
        read_values(bag);
    else
        read_catalogue(bag);
    sqlite3_close(bag->database);
    bag->database = NULL;
}

#else

static void scan(Recording *recording)
{
    recording_error(recording, "this is an SQLite bag, and this cbsa was built without SQLite; install "
                               "libsqlite3-dev and build again");
}

#endif

const Format database_format = {.scan = scan, .decode = cdr_decode};
