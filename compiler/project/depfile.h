/* The files that a build read, as build tools take them. */
#ifndef CBSA_PROJECT_DEPFILE_H
#define CBSA_PROJECT_DEPFILE_H

#include "base/diagnostics.h"

/* Ninja reads what make does. */
typedef enum DepfileReader { DEPFILE_FOR_MAKE, DEPFILE_FOR_CMAKE } DepfileReader;

/* Says that `targets` depend on every file that was parsed. NULL, after an error, for a path that the
   reader would take for something else. */
const char *depfile_text(Diagnostics *diagnostics, Strings targets, DepfileReader reader);

#endif
