/* The project that `cbsa init` writes: the files of share/project. */
#ifndef CBSA_PROJECT_TEMPLATE_H
#define CBSA_PROJECT_TEMPLATE_H

#include "base/output.h"

OutputFiles template_files(Arena *arena);

#endif
