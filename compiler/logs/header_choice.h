/* Which of a file's first lines is its header. Titles and settings may stand above it, and it may be written
   as a comment; but it is never a row of data, nor a line that comes after the table has begun. */
#ifndef CBSA_LOGS_HEADER_CHOICE_H
#define CBSA_LOGS_HEADER_CHOICE_H

#include "base/vec.h"

#include <stdbool.h>

typedef struct LineShape {
    char separator;
    bool is_comment; /* or blank */
    bool has_prose;  /* a field of three words or more */
    size_t fields, filled;
    size_t known;  /* fields that name a wanted column */
    size_t values; /* fields that are numbers or truth values */
} LineShape;

typedef VEC(LineShape) LineShapes;

/* Whether no later line could change the choice. */
bool header_is_settled(LineShapes lines);
/* `lines.count` if there is none. */
size_t choose_header(LineShapes lines);
/* The lines above the header that are more than a title or a comment. */
Indices data_above(Arena *arena, LineShapes lines, size_t header);

#endif
