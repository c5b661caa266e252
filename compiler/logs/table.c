#include "logs/table.h"

#include "base/text.h"
#include "logs/header_choice.h"
#include "logs/spelling.h"

#include <csv.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct TableReader {
    LineReader *lines;
    struct csv_parser parser;
    Text bytes; /* the fields of a row, each with a NUL after it */
    Indices starts;
    bool row_ended, header_is_comment, has_warned_of_comment;
    VEC(Line) kept; /* read while looking for the header, and given out again */
    size_t next_kept;
    Map wanted, wanted_in_lower_case; /* the latter counts the wanted names that share a spelling */
    Map wanted_keys;
    Map columns, columns_in_lower_case, columns_by_key;
} TableReader;

/* Where a name stands in the header. */
typedef struct Places {
    size_t first, second;
} Places;

void table_error(Table *table, size_t column, const char *format, ...)
{
    table->failed = true;
    if (table->diagnostics->errors > 0)
        return;
    Arena *arena = table->diagnostics->arena;
    va_list arguments;
    va_start(arguments, format);
    const char *message = arena_vformat(arena, format, arguments);
    va_end(arguments);
    error_in(
        table->diagnostics,
        arena_format(arena, "%s:%zu:%zu", table->path, table->line, column == NO_COLUMN ? 1 : column + 1),
        message);
}

static const char *lower_case(Arena *arena, const char *name)
{
    char *lower = arena_string(arena, name, strlen(name));
    for (char *at = lower; *at; at++)
        *at = (char)tolower((unsigned char)*at);
    return lower;
}

/* Spreadsheets leave no-break spaces, in UTF-8 or Latin-1. */
static size_t space_at_start(const char *text, size_t length)
{
    if (length >= 2 && memcmp(text, "\xC2\xA0", 2) == 0)
        return 2;
    return length >= 1 && (text[0] == ' ' || text[0] == '\t' || text[0] == '\xA0');
}

/* After a byte of UTF-8, A0 is the end of a letter. */
static size_t space_at_end(const char *text, size_t length)
{
    if (length >= 2 && (unsigned char)text[length - 2] >= 0x80 && text[length - 1] == '\xA0')
        return text[length - 2] == '\xC2' ? 2 : text[length - 2] == '\xA0';
    return length >= 1 ? space_at_start(text + length - 1, 1) : 0;
}

/* Notes the field that lies from `start` to `end` in the row's bytes, without the spaces around it. */
static void end_field(TableReader *reader, size_t start, size_t end)
{
    char *bytes = reader->bytes.bytes;
    for (size_t space = 0; (space = space_at_start(bytes + start, end - start)) > 0;)
        start += space;
    for (size_t space = 0; (space = space_at_end(bytes + start, end - start)) > 0;)
        end -= space;
    bytes[end] = '\0';
    PUSH(reader->bytes.arena, reader->starts, start);
}

static void on_field(void *field, size_t length, void *object)
{
    TableReader *reader = object;
    const size_t start = reader->bytes.length;
    text_add_bytes(&reader->bytes, field, length);
    text_add_bytes(&reader->bytes, "", 1);
    end_field(reader, start, start + length);
}

/* Most rows have no quotes, and splitting those here is several times quicker than libcsv. */
static void split_plain_row(TableReader *reader, Line line, char separator)
{
    text_add_bytes(&reader->bytes, line.text, line.length);
    size_t start = 0;
    for (size_t i = 0; i < line.length; i++) {
        if (line.text[i] == separator) {
            end_field(reader, start, i);
            start = i + 1;
        }
    }
    end_field(reader, start, line.length);
    reader->row_ended = true;
}

static void on_row(int end, void *object)
{
    (void)end;
    ((TableReader *)object)->row_ended = true;
}

static void start_row(TableReader *reader)
{
    reader->bytes.length = 0;
    reader->starts.count = 0;
    reader->row_ended = false;
}

static void feed(TableReader *reader, const char *text, size_t length)
{
    if (csv_parse(&reader->parser, text, length, on_field, on_row, reader) != length ||
        csv_parse(&reader->parser, "\n", 1, on_field, on_row, reader) != 1)
        out_of_memory();
}

static const char *field_text(const TableReader *reader, size_t i)
{
    return reader->bytes.bytes + reader->starts.at[i];
}

static bool next_line(Table *table, Line *line)
{
    TableReader *reader = table->reader;
    const char *problem = NULL;
    const bool is_kept = reader->next_kept < reader->kept.count;
    if (is_kept)
        *line = reader->kept.at[reader->next_kept++];
    const bool found = is_kept || lines_next(reader->lines, line, &problem);
    if (problem) {
        table->line = line->number;
        table_error(table, NO_COLUMN, "%s", problem);
    }
    return found;
}

/* What a spreadsheet saves for a cell that it could not compute. Taken for a comment, it would lose a tick.
 */
static bool is_failed_cell(const char *text)
{
    static const char *const marks[] = {"#N/A",  "#NV",   "#DIV/0!", "#VALUE!", "#WERT!",
                                        "#REF!", "#NUM!", "#NAME?",  "#NULL!"};
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        if (starts_with(text, marks[i]) && strchr(",;\t\"", text[strlen(marks[i])]))
            return true;
    return false;
}

static bool is_comment_or_blank(const char *text, char separator)
{
    text += strspn(text, separator == '\t' ? " " : " \t");
    const char *unquoted = text + (text[0] == '"');
    return text[0] == '\0' || (unquoted[0] == '#' && !is_failed_cell(unquoted)) ||
           (text[0] == '/' && text[1] == '/');
}

/* A header may be written as a comment, as numpy does. */
static void split_header(TableReader *reader, const char *text, char separator)
{
    text += strspn(text, " ");
    text += strspn(text, "#%");
    start_row(reader);
    csv_set_delim(&reader->parser, (unsigned char)separator);
    feed(reader, text, strlen(text));
    csv_fini(&reader->parser, on_field, on_row, reader);
}

bool is_value(const char *text)
{
    const char *digits = text + strspn(text, "+-.");
    char *end = NULL;
    (void)strtod(text, &end);
    return (end != text && !*end) ||
           (isdigit((unsigned char)*digits) && !digits[strspn(digits, "0123456789.,eE+-")]) ||
           strcasecmp(text, "true") == 0 || strcasecmp(text, "false") == 0;
}

/* With nothing wanted, any name will do. */
static bool is_wanted(Arena *scratch, const TableReader *reader, const char *field)
{
    if (reader->wanted.count == 0)
        return *field != '\0';
    return map_get(&reader->wanted_in_lower_case, lower_case(scratch, field)) ||
           (reader->wanted_keys.count > 0 && map_get(&reader->wanted_keys, column_key(scratch, field)));
}

static LineShape shape_by(TableReader *reader, const char *text, char separator)
{
    Arena scratch = {0};
    split_header(reader, text, separator);
    LineShape shape = {
        .separator = separator, .fields = reader->starts.count, .is_comment = is_comment_or_blank(text, ',')};
    EACH (i, reader->starts) {
        const char *field = field_text(reader, i);
        const bool is_known = is_wanted(&scratch, reader, field);
        shape.known += is_known;
        shape.filled += *field != '\0';
        shape.values += is_value(field);
        shape.has_prose |= !is_known && strchr(field, ' ') != strrchr(field, ' ');
    }
    arena_release(&scratch);
    shape.known = reader->wanted.count == 0 && shape.values > 0 ? 0 : shape.known;
    return shape;
}

static LineShape shape_of(TableReader *reader, const char *text)
{
    LineShape best = shape_by(reader, text, ',');
    for (const char *separator = ";\t"; *separator; separator++) {
        const LineShape shape = shape_by(reader, text, *separator);
        best = shape.known > best.known || (shape.known == best.known && shape.fields > best.fields) ? shape
                                                                                                     : best;
    }
    return best;
}

static LineShapes read_first_lines(Table *table)
{
    TableReader *reader = table->reader;
    Arena *arena = table->diagnostics->arena;
    LineShapes shapes = {0};
    size_t bytes = 0;
    for (Line line; !header_is_settled(shapes) && shapes.count < MAX_LINES_BEFORE_HEADER &&
                    bytes < MAX_LINE_BYTES && next_line(table, &line);) {
        line.text = line_as_utf8(arena, line);
        line.length = strlen(line.text);
        bytes += line.length;
        PUSH(arena, reader->kept, line);
        reader->next_kept = reader->kept.count;
        PUSH(arena, shapes, shape_of(reader, line.text));
    }
    return shapes;
}

static void warn_of_choice(const Table *table, LineShapes shapes, size_t header)
{
    const Indices dropped = data_above(table->diagnostics->arena, shapes, header);
    if (dropped.count > 0)
        warning_at(table->diagnostics, (Span){0},
                   "the header of '%s' is line %zu, so %zu line%s above it that may hold data %s not read; "
                   "the first is line %zu",
                   table->path, header + 1, dropped.count, plural(dropped.count),
                   dropped.count == 1 ? "is" : "are", dropped.at[0] + 1);
    if (shapes.at[header].is_comment && shapes.at[header].has_prose)
        warning_at(table->diagnostics, (Span){0},
                   "line %zu of '%s' is read as the header, though it may be only a comment", header + 1,
                   table->path);
}

static void note_place(Arena *arena, Map *map, const char *name, size_t column)
{
    Places *places = map_get(map, name);
    if (places)
        places->second = column;
    else
        map_put(arena, map, name, arena_copy(arena, &(Places){column, NO_COLUMN}, sizeof(Places)));
}

static void take_header(Table *table, size_t header, char separator)
{
    TableReader *reader = table->reader;
    Arena *arena = table->diagnostics->arena;
    table->separator = separator;
    table->line = table->header_line = reader->kept.at[header].number;
    reader->next_kept = header + 1;
    split_header(reader, reader->kept.at[header].text, separator);
    EACH (i, reader->starts) {
        const char *name = arena_format(arena, "%s", field_text(reader, i));
        PUSH(arena, table->header, name);
        PUSH(arena, table->fields, "");
        note_place(arena, &reader->columns, name, i);
        note_place(arena, &reader->columns_by_key, column_key(arena, name), i);
        if (!map_get(&reader->wanted, name))
            note_place(arena, &reader->columns_in_lower_case, lower_case(arena, name), i);
    }
}

static void free_parser(void *parser)
{
    csv_free(parser);
}

Table *table_open(Diagnostics *diagnostics, LineReader *lines, const char *path, Wanted names)
{
    Arena *arena = diagnostics->arena;
    Table *table = NEW(arena, Table);
    TableReader *reader = NEW(arena, TableReader);
    *table = (Table){.diagnostics = diagnostics, .path = path, .line = 1, .reader = reader};
    const Strings wanted = names.exactly;
    reader->lines = lines;
    reader->bytes.arena = arena;
    csv_init(&reader->parser, 0);
    csv_set_blk_size(&reader->parser, MAX_FIELD_BYTES);
    arena_defer(arena, free_parser, &reader->parser);
    EACH (i, wanted) {
        if (!map_get(&reader->wanted, wanted.at[i]))
            note_place(arena, &reader->wanted_in_lower_case, lower_case(arena, wanted.at[i]), i);
        map_put(arena, &reader->wanted, wanted.at[i], wanted.at[i]);
    }
    EACH (i, names.loosely)
        map_put(arena, &reader->wanted_keys, column_key(arena, names.loosely.at[i]), names.loosely.at[i]);
    const LineShapes shapes = read_first_lines(table);
    const size_t header = choose_header(shapes);
    if (header == shapes.count)
        table_error(table, NO_COLUMN, "the trace is empty: it needs a header, and one row for each tick");
    if (!table->failed) {
        reader->header_is_comment = shapes.at[header].is_comment;
        take_header(table, header, shapes.at[header].separator);
        warn_of_choice(table, shapes, header);
    }
    return table->failed ? NULL : table;
}

static size_t only_place(Table *table, const Places *places, const char *name)
{
    if (places && places->second != NO_COLUMN)
        table_error(table, places->second,
                    "columns %zu and %zu could both be '%s'; --map can pick one, as '#%zu'",
                    places->first + 1, places->second + 1, name, places->second + 1);
    return places ? places->first : NO_COLUMN;
}

size_t table_column(Table *table, const char *name)
{
    const TableReader *reader = table->reader;
    const Places *places = map_get(&reader->columns, name);
    if (!places) {
        const char *lower = lower_case(table->diagnostics->arena, name);
        const Places *sharing = map_get(&reader->wanted_in_lower_case, lower);
        places =
            sharing && sharing->second != NO_COLUMN ? NULL : map_get(&reader->columns_in_lower_case, lower);
    }
    /* ROS calls its first column `%time`, and the mark is dropped from the header. */
    if (!places && (name[0] == '%' || name[0] == '#') && table->header.count > 0 &&
        same(name + 1, table->header.at[0]))
        return 0;
    return only_place(table, places, name);
}

size_t position_mark(const char *name)
{
    const char *mark = strrchr(name, '#');
    return mark && mark[1] && !mark[1 + strspn(mark + 1, "0123456789")] ? (size_t)(mark - name)
                                                                        : strlen(name);
}

size_t table_column_loosely(Table *table, const char *name)
{
    const size_t mark = position_mark(name);
    if (!name[mark])
        return only_place(
            table, map_get(&table->reader->columns_by_key, column_key(table->diagnostics->arena, name)),
            name);
    uint64_t left = number_in(name + mark + 1);
    EACH (i, table->header)
        if ((mark == 0 || (strncmp(table->header.at[i], name, mark) == 0 && !table->header.at[i][mark])) &&
            --left == 0)
            return i;
    return NO_COLUMN;
}

static bool looks_like_a_row(const Table *table, Line line)
{
    size_t fields = 1;
    for (size_t i = 0; i < line.length; i++)
        fields += line.text[i] == table->separator;
    return fields > 1 && fields >= table->header.count;
}

/* A row whose first cell starts with '#' or '//' must not vanish as a comment, nor one into a stray
 * quotation. */
static void refuse_if_maybe_a_row(Table *table, Line line)
{
    const char *text = line.text + strspn(line.text, " \"");
    const char *mark = text[0] == '#' ? "#" : "//";
    if (!starts_with(text, mark) || text[strlen(mark)] == ' ' || !looks_like_a_row(table, line))
        return;
    table->line = line.number;
    table_error(table, 0,
                "this could be a row or a comment; put a space after '%s' for a comment, or mend the cell",
                mark);
}

static void warn_if_a_row_in_a_comment(Table *table, Line line)
{
    TableReader *reader = table->reader;
    if (reader->has_warned_of_comment || !looks_like_a_row(table, line))
        return;
    const LineShape shape = shape_by(reader, line.text, table->separator);
    start_row(reader);
    reader->has_warned_of_comment = shape.fields == table->header.count && 2 * shape.values >= shape.fields;
    if (reader->has_warned_of_comment)
        warning_at(
            table->diagnostics, (Span){0},
            "line %zu of '%s' looks like a row, but is a comment; it is skipped, as are any more such lines",
            line.number, table->path);
}

/* Files whose headers are comments can be joined end to end, and then the columns may change without a sign.
 */
static void refuse_if_another_header(Table *table, Line line)
{
    TableReader *reader = table->reader;
    const LineShape shape = shape_by(reader, line.text, table->separator);
    bool differs = false;
    for (size_t i = 0;
         shape.known > 0 && !shape.has_prose && shape.fields == table->header.count && i < shape.fields; i++)
        differs |= strcasecmp(field_text(reader, i), table->header.at[i]) != 0;
    start_row(reader);
    if (!differs)
        return;
    table->line = line.number;
    table_error(table, 0,
                "this looks like a header with other columns than that of line %zu; split the file here",
                table->header_line);
}

static bool read_record(Table *table)
{
    TableReader *reader = table->reader;
    start_row(reader);
    size_t length = 0;
    bool began_whole = false;
    for (Line line; !reader->row_ended && !table->failed && next_line(table, &line);) {
        if (length == 0 && is_comment_or_blank(line.text, table->separator)) {
            refuse_if_maybe_a_row(table, line);
            if (!table->failed)
                warn_if_a_row_in_a_comment(table, line);
            if (reader->header_is_comment)
                refuse_if_another_header(table, line);
            continue;
        }
        if (length > 0 && began_whole && looks_like_a_row(table, line))
            table_error(table, reader->starts.count,
                        "this quotation mark takes in line %zu, which looks like a row", line.number);
        table->line = length == 0 ? line.number : table->line;
        if (length == 0 && !memchr(line.text, '"', line.length))
            split_plain_row(reader, line, table->separator);
        else
            feed(reader, line.text, line.length);
        began_whole |= length == 0 && !reader->row_ended && looks_like_a_row(table, line);
        length += line.length + 1;
        if (!reader->row_ended && length > MAX_LINE_BYTES)
            break;
    }
    if (length > 0 && !reader->row_ended)
        table_error(table, reader->starts.count, "this quotation mark is never closed");
    return reader->row_ended && !table->failed;
}

bool table_next(Table *table)
{
    const TableReader *reader = table->reader;
    if (table->failed || !read_record(table))
        return false;
    size_t needed = table->header.count;
    while (needed > 1 && !*table->header.at[needed - 1])
        needed--;
    size_t given = reader->starts.count;
    while (given > needed && !*field_text(reader, given - 1))
        given--;
    EACH (i, table->fields) {
        table->fields.at[i] = i < given ? field_text(reader, i) : "";
        if (i < given && reader->bytes.length > MAX_FIELD_BYTES &&
            strlen(table->fields.at[i]) > MAX_FIELD_BYTES)
            table_error(table, i, "a field has at most %d bytes", MAX_FIELD_BYTES);
    }
    /* With a field too few or too many, values may stand under the wrong names. */
    if ((given < needed && !table_row_is_empty(table)) || given > table->header.count)
        table_error(table, given < needed ? given : table->header.count,
                    "this row has %zu field%s, and the header has %zu", given, plural(given), needed);
    return !table->failed;
}

bool table_row_is_empty(const Table *table)
{
    EACH (i, table->fields)
        if (*table->fields.at[i])
            return false;
    return true;
}
