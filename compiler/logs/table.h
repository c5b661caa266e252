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
    const size_t *field_lines; /* where fields are held over from earlier rows, the line of each */
    bool failed;
    struct TableReader *reader;
} Table;

/* The `wanted` columns help to find the header, by the rules of header_choice.h. */
Table *table_open(Diagnostics *diagnostics, FILE *file, const char *path, Strings wanted);
/* False at the end, or after an error. */
bool table_next(Table *table);
bool table_row_is_empty(const Table *table);

/* The column of this name or, if there is none, the only one that differs in letter case alone and is not
   itself wanted. */
size_t table_column(Table *table, const char *name);

size_t table_line(const Table *table, size_t column);
/* Reports FILE:LINE:COLUMN, where COLUMN counts fields, and marks the table as failed. */
void table_error(Table *table, size_t column, const char *format, ...) PRINTF_LIKE(3, 4);

#endif
