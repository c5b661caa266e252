/* Sorts any number of items by their times in fixed memory, with temporary files. Equals keep their order. */
#ifndef CBSA_LOGS_RECORDINGS_SORTER_H
#define CBSA_LOGS_RECORDINGS_SORTER_H

#include "logs/recordings/bytes.h"

typedef struct Sorter Sorter;

/* It sorts `batch_bytes` at a time. */
Sorter *sorter_new(Arena *arena, size_t batch_bytes);
void sorter_add(Sorter *sorter, int64_t time, Bytes item);
/* Ends the adding. An item lasts until the next call. False after the last, or after a failure. */
bool sorter_next(Sorter *sorter, int64_t *time, Bytes *item);
/* The errno with which a temporary file failed, or 0. */
int sorter_failure(const Sorter *sorter);

#endif
