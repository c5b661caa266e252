/* The row of units that some tables have under the header. */
#ifndef CBSA_LOGS_UNITS_H
#define CBSA_LOGS_UNITS_H

#include "base/text.h"

/* As `0.01 sec`, `(3.5)` and a date do, but not the unit `1/s`. */
bool starts_with_number(const char *text);
/* Such as `m/s^2` or `deg C`, or any text in brackets. */
bool looks_like_a_unit(const char *text);
/* What stands for no unit: nothing, or a dash. */
bool is_no_unit(const char *text);
const char *without_brackets(Arena *arena, const char *text);

#endif
