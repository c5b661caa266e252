/* A file that appears under its name only once it is whole. */
#ifndef EXAMPLES_OUTPUT_H
#define EXAMPLES_OUTPUT_H

#include <stdbool.h>
#include <stdio.h>

typedef struct {
    const char *path;
    char draft[FILENAME_MAX]; /* empty for a device, pipe or link, which is written in place */
    FILE *file;
} Output;

/* Each does nothing to an output whose path is NULL, and leaves the reason for a failure in errno. */
bool output_open(Output *output, const char *path);
bool output_close(Output *output);
bool output_publish(Output *output);
void output_discard(Output *output);

#endif
