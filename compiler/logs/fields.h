/* The values in a trace's fields. */
#ifndef CBSA_LOGS_FIELDS_H
#define CBSA_LOGS_FIELDS_H

#include "logs/column.h"
#include "logs/value.h"
#include "sema/type.h"

typedef struct FieldReader {
    Diagnostics *diagnostics;
    Text number;
} FieldReader;

/* Reports, and returns false, unless `column` now holds a value of the scalar `type`. */
bool read_field(FieldReader *reader, const Column *column, const Type *type, Value *value);
/* The same for a real in a text, as the plain decimal that is written there; it lasts until the next read. */
const char *read_decimal(FieldReader *reader, const Column *column);
/* Reports that `column` does not hold what is `expected`, and returns false. */
bool complain_of_field(FieldReader *reader, const Column *column, const char *expected);
void write_field(Text *text, const Type *type, Value value);

#endif
