/* The files that a build read, as make and ninja take them. */
#ifndef CBSA_PROJECT_DEPFILE_H
#define CBSA_PROJECT_DEPFILE_H

#include "base/diagnostics.h"

/* Says that `targets` depend on every file that was parsed. NULL, after an error, for a path that make or
   ninja would read as something else. */
const char *depfile_text(Diagnostics *diagnostics, Strings targets);

#endif
