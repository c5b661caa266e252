/* The layout of a message, and the columns that it has. */
#ifndef CBSA_LOGS_RECORDINGS_SHAPE_H
#define CBSA_LOGS_RECORDINGS_SHAPE_H

#include "logs/column.h"

enum { LONGEST_LISTED_ARRAY = 36 };

#define ANY_LENGTH SIZE_MAX

typedef enum ShapeKind {
    SHAPE_BOOL,
    SHAPE_SIGNED,
    SHAPE_UNSIGNED,
    SHAPE_FLOAT,
    SHAPE_CHAR, /* an array of these is also a text */
    SHAPE_STRING,
    SHAPE_RECORD,
    SHAPE_ARRAY,
} ShapeKind;

typedef struct Shape Shape;

typedef struct Member {
    const char *name, *key; /* padding has an empty name */
    const Shape *shape;
    size_t offset;
} Member;

struct Shape {
    ShapeKind kind;
    unsigned depth;
    const char *name; /* of a scalar */
    size_t size;      /* with nothing between the members; it stops growing where no message could have it */
    size_t columns;   /* as they are listed, padding too */
    const Shape *element;
    size_t length;
    VEC(Member) members;
};

/* One value of a message. */
typedef struct Pick {
    const char *name;
    const Shape *shape;
    Indices path; /* a member or an element at each level */
    size_t offset;
    Column *column;
} Pick;

typedef VEC(Pick) Picks;

/* `bool`, `char`, `string`, or such as `uint8` and `float64`; NULL for any other name. */
const Shape *shape_scalar(const char *name);
const Shape *shape_array(Arena *arena, const Shape *element, size_t length);
void shape_add_member(Arena *arena, Shape *record, const char *name, const Shape *shape);
bool shape_is_text(const Shape *shape);
/* The value of a number's or a truth value's bits. */
Datum shape_datum(const Shape *scalar, uint64_t bits);

/* Adds what `rest` names in a message of the topic `prefix`. A `loose` one is a spelling key. */
void shape_find(Arena *arena, const Shape *shape, const char *prefix, const char *rest, bool loose,
                Picks *found);

typedef void ColumnVisitor(void *context, const char *name, const Shape *shape);

/* `name` holds the topic. A long array is visited once, as `[0..99]`, and one of no fixed length as `[]`. */
void shape_list(const Shape *shape, Text *name, ColumnVisitor *visit, void *context);

#endif
