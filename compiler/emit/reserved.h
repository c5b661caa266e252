/* Names that a spec may use and C may not. */
#ifndef CBSA_EMIT_RESERVED_H
#define CBSA_EMIT_RESERVED_H

#include <stdbool.h>

/* `list` has a space before and after each name. */
bool is_listed(const char *name, const char *list);
/* Keywords of C and C++, and the macros of the usual headers: not even a member can have these names. */
bool is_reserved_everywhere(const char *name);
/* What the C library declares. */
bool is_reserved_at_file_scope(const char *name);

#endif
