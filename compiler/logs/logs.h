/* The files of one replay, of any kinds, and the columns that they have between them. */
#ifndef CBSA_LOGS_LOGS_H
#define CBSA_LOGS_LOGS_H

#include "logs/recordings/recording.h"
#include "logs/table_log.h"

typedef struct LogFile {
    FILE *file;
    const char *path;
} LogFile;

typedef struct TimeColumn {
    const char *name;
    int64_t unit; /* in nanoseconds; 0 where the table must give it */
} TimeColumn;

typedef struct LogRequest {
    VEC(LogFile) files;
    VEC(TimeColumn) time_columns; /* a table takes the last of them that it has */
    Strings definition_folders;   /* of ROS 2's .msg files */
} LogRequest;

typedef struct Logs {
    Diagnostics *diagnostics;
    FieldReader reader;
    VEC(TableLog *) tables;
    Recordings recordings;
    Map picked;      /* the recordings' columns, by name */
    Columns columns; /* all that are read, some more than once */
} Logs;

/* NULL after an error. */
Logs *logs_open(Diagnostics *diagnostics, const LogRequest *request, Wanted wanted);
/* The only file, if it is a table without time stamps; else NULL. */
TableLog *logs_untimed_table(const Logs *logs);
/* Reports a table without time stamps, unless it is alone. */
bool logs_can_merge(const Logs *logs);
/* One for each table of which a column is read, and one for all the recordings. None after an error. */
Streams logs_streams(Logs *logs);

/* lookup.c. What follows in `name` once it has named the file at `path`, or NULL if it does not. */
const char *name_within(const char *path, const char *name);
/* From now on the column is read. NULL if there is none, and after reporting that there are several. A
   `loose` name may have any spelling. */
Column *logs_column(Logs *logs, const char *name, bool loose);
/* Reports "the trace has no column 'NAME'", then `more`, then what would help. */
void logs_report_missing(Logs *logs, const char *name, const char *more);

/* listing.c. Prints each column with its type and its rate, unless there is an error. */
void logs_list(Logs *logs, FILE *stream);

#endif
