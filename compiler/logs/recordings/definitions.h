/* Message types that refer to each other by name, in any order, and the shapes that they make. */
#ifndef CBSA_LOGS_RECORDINGS_DEFINITIONS_H
#define CBSA_LOGS_RECORDINGS_DEFINITIONS_H

#include "logs/recordings/shape.h"

enum { MAX_SHAPE_DEPTH = 32, MAX_MESSAGE_COLUMNS = 1 << 16, MAX_NAME_BYTES = 255 };

typedef struct Declaration {
    const char *name; /* empty for padding */
    const char *type; /* a scalar, or another definition */
    Indices lengths;  /* of the arrays that hold it, innermost first */
} Declaration;

typedef struct Definition {
    const char *name;
    VEC(Declaration) members;
    bool is_alias; /* of its one member */
    const char *problem;
    const Shape *shape;
} Definition;

typedef struct Definitions {
    Arena *arena;
    Map by_name;
    size_t declarations;
    /* May define a name that is lacking; may be NULL. */
    void (*look_up)(struct Definitions *definitions, const char *name);
    const void *context;
} Definitions;

/* Of two with one name, the first counts. */
Definition *define(Definitions *definitions, const char *name);
void declare(Definitions *definitions, Definition *definition, Declaration member);
/* Notes that the `text` of a member cannot be understood. */
void refuse_member(Definitions *definitions, Definition *definition, const char *text, size_t length);
/* Reads `[3]`, with digits alone inside, and moves past it; 0 for anything else. */
size_t read_array_length(const char **text);
/* NULL, with the reason in `*problem`, if there is none. */
const Shape *defined_shape(Definitions *definitions, const char *name, const char **problem);

#endif
