/* A table as people save one: separated by commas, semicolons or tabs, with or without quotes and spaces, and
   with a title, comments and blank lines passed over. One row is in memory at a time. */
#ifndef CBSA_LOGS_TABLE_H
#define CBSA_LOGS_TABLE_H

#include "base/diagnostics.h"
#include "logs/lines.h"

enum { MAX_FIELD_BYTES = 1 << 16, MAX_LINES_BEFORE_HEADER = 1000 };

#define NO_COLUMN SIZE_MAX

typedef struct Table {
    Diagnostics *diagnostics;
    const char *path;
    char separator;
    Strings header;
    size_t header_line;
    Strings fields; /* of the present row, as many as the header has */
    size_t line;
    bool failed;
    struct TableReader *reader;
} Table;

/* The columns that will be asked for. They help to find the header, by the rules of header_choice.h. */
typedef struct Wanted {
    Strings exactly, loosely;
} Wanted;

Table *table_open(Diagnostics *diagnostics, LineReader *lines, const char *path, Wanted names);
/* False at the end, or after an error. */
bool table_next(Table *table);
bool table_row_is_empty(const Table *table);

/* The column of this name or, if there is none, the only one that differs in letter case alone and is not
   itself wanted. */
size_t table_column(Table *table, const char *name);
/* The only column that is the name in another spelling. `#3` is the third, and `x#2` the second `x`. */
size_t table_column_loosely(Table *table, const char *name);
/* Where such a `#` stands, or the name's length. */
size_t position_mark(const char *name);
/* A number, or a truth value. */
bool is_value(const char *text);

/* Reports FILE:LINE:COLUMN, where COLUMN counts fields, and marks the table as failed. */
void table_error(Table *table, size_t column, const char *format, ...) PRINTF_LIKE(3, 4);

#endif
