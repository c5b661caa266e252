/* Writes a set of files so that a failure leaves none half written. */
#ifndef CBSA_BASE_OUTPUT_H
#define CBSA_BASE_OUTPUT_H

#include "base/diagnostics.h"

typedef struct OutputFile {
    const char *name, *content;
} OutputFile;

typedef VEC(OutputFile) OutputFiles;

/* Creates `folder`, and those in the files' names, if need be. A file that already has its content is left
 * untouched. */
bool write_files(Diagnostics *diagnostics, const char *folder, OutputFiles files);

#endif
