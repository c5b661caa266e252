/* The values in a trace's fields. */
#ifndef CBSA_LOGS_FIELDS_H
#define CBSA_LOGS_FIELDS_H

#include "base/text.h"
#include "logs/table.h"
#include "logs/value.h"
#include "sema/type.h"

typedef struct FieldReader {
    Table *table;
    char decimal_mark; /* the one that the file is seen to use, or 0 */
    size_t mark_line;
    Text number;
} FieldReader;

/* Reports, and returns false, unless the present row's `column` holds a value of the scalar `type`. */
bool read_field(FieldReader *reader, size_t column, const Type *type, Value *value);
/* The same for a real, as the plain decimal that is written there; it lasts until the next read. */
const char *read_decimal(FieldReader *reader, size_t column);
void write_field(Text *text, const Type *type, Value value);

#endif
