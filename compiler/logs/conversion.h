/* What a mapping does to a column's values: `* 0.3048 + 12`, or `{0: Idle, 1: Armed, else: Fault}`. */
#ifndef CBSA_LOGS_CONVERSION_H
#define CBSA_LOGS_CONVERSION_H

#include "logs/fields.h"

typedef struct Conversion Conversion;

/* The one that `written` ends in, with what comes before it in `*column`; NULL if there is none. */
const Conversion *conversion_parse(Arena *arena, const char *written, const char **column);
/* Why it cannot give values of the scalar `type`, or NULL. */
const char *conversion_misfit(Arena *arena, const Conversion *conversion, const Type *type);
bool conversion_needs_numbers(const Conversion *conversion);
/* As `read_field`, which it is if `conversion` is NULL. */
bool read_converted(FieldReader *reader, const Column *column, const Conversion *conversion, const Type *type,
                    Value *value);

/* The `length` bytes at `text`, without the spaces around them. */
const char *trimmed(Arena *arena, const char *text, size_t length);

#endif
