/* From a name that a system reads, through its mapping, to a column. */
#ifndef CBSA_LOGS_BINDING_H
#define CBSA_LOGS_BINDING_H

#include "logs/logs.h"
#include "logs/renames.h"

typedef struct Binding {
    const char *variable;
    const Type *type;     /* a scalar */
    const Rename *rename; /* or NULL */
    const char *name;     /* of the column */
    const char *verbatim; /* the name, if the whole mapping is one */
    bool loose;
    Column *column; /* once it is bound */
    const Conversion *conversion;
} Binding;

typedef struct Bindings {
    Arena *arena;
    Renames renames;
    Wanted wanted;
    VEC(Binding *) mapped;
} Bindings;

/* Before the logs are opened. A name may have any spelling if it is `loose` or mapped. */
Binding *want_column(Bindings *bindings, const char *variable, const Type *type, bool loose);
/* It is an error for one of these to have no column. */
void bind_mapped_columns(Logs *logs, const Bindings *bindings);
/* Whether the logs have its column. */
bool bind_column(Logs *logs, Binding *binding);
/* Reports, and returns false, unless its column now gives a value. */
bool read_binding(Logs *logs, const Binding *binding, Value *value);

#endif
