/* The one layout of a spec. Line breaks stay where they were written; spacing and indentation do not. */
#ifndef CBSA_SYNTAX_FORMAT_H
#define CBSA_SYNTAX_FORMAT_H

#include "syntax/parse.h"

/* NULL after a syntax error. */
const char *format_source(Diagnostics *diagnostics, const Source *source);

#endif
