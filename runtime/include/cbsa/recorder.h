/* A flight recorder, for a system built with `cbsa build --recorder`. It keeps the last ticks in memory of a
   fixed size, and writes them, with the state before them, as a trace that `cbsa run` replays. */
#ifndef CBSA_RECORDER_H
#define CBSA_RECORDER_H

#include <cbsa/cbsa.h>

#include <stdio.h>

CBSA_BEGIN_C

typedef enum { CBSA_COLUMN_BOOL, CBSA_COLUMN_INT, CBSA_COLUMN_REAL, CBSA_COLUMN_ENUM } cbsa_column_kind;

typedef enum {
    CBSA_ROLE_INPUT,
    CBSA_ROLE_RESULT,
    CBSA_ROLE_FAULT, /* of the call whose results come just before */
    CBSA_ROLE_START  /* it has a value in the first row only: the one before that tick */
} cbsa_column_role;

typedef struct {
    const char *name;
    size_t offset, size; /* in the system's struct */
    cbsa_column_kind kind;
    cbsa_column_role role;
    const char *members; /* of an enum, with spaces between them */
} cbsa_column;

typedef struct {
    const void *system;
    size_t system_size;
    const cbsa_column *columns;
    size_t column_count;
    unsigned char *frames;
    size_t capacity, next, kept;
} cbsa_recorder;

/* For the generated NAME_start_recorder. */
void cbsa_recorder_start(cbsa_recorder *recorder, const void *system, size_t system_size, void *frames,
                         size_t capacity);
/* Call it after each tick. It copies the system's struct, and does nothing else. */
void cbsa_record(cbsa_recorder *recorder);
/* False if the file could not be written. */
bool cbsa_recorder_write(const cbsa_recorder *recorder, FILE *file);

CBSA_END_C

#endif
