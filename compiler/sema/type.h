/* Types. A value is a row of scalar leaves: an array's elements, or a record's fields, one after another. */
#ifndef CBSA_SEMA_TYPE_H
#define CBSA_SEMA_TYPE_H

#include "base/rational.h"
#include "base/vec.h"

enum { MAX_LEAVES = 1 << 16, MAX_TYPE_DEPTH = 16 };

typedef enum TypeKind {
    TYPE_BOOL,
    TYPE_INT,
    TYPE_REAL,
    TYPE_ENUM,
    TYPE_RECORD,
    TYPE_ARRAY,
    TYPE_BOUNDS, /* no spec has it: what rounding leaves known of a value, in executable core */
} TypeKind;

typedef struct Type Type;

typedef struct Field {
    const char *name;
    const Type *type;
    size_t offset; /* of its first leaf */
} Field;

struct Type {
    TypeKind kind;
    const char *name;
    size_t leaves;
    unsigned depth;
    bool has_range, has_real, has_enum; /* in any leaf */
    Rational low, high;
    double nearest_low, nearest_high;
    /* An end that is written with pi, or NULL. `low` and `high` then lie just outside it. */
    const struct Expr *exact_low, *exact_high;
    bool has_exact_end; /* in any leaf */
    const Type *element;
    size_t length;
    VEC(Field) fields;
    Strings members;
};

extern const Type type_bool, type_int, type_real, type_controller, type_bounds;

enum { MEMBER_AC, MEMBER_BC };

const Type *type_array(Arena *arena, const Type *element, size_t length);
const Type *type_ranged(Arena *arena, const Type *number, Rational low, Rational high);
void type_add_field(Arena *arena, Type *record, const char *name, const Type *type);
/* Without its range, if it is a number. */
const Type *type_plain(const Type *type);

bool type_is_number(const Type *type);
bool type_is_scalar(const Type *type);
bool type_has_unranged_real(const Type *type);
/* Equal but for ranges. */
bool type_matches(const Type *a, const Type *b);

/* The fields of a record or the elements of an array. */
size_t type_child_count(const Type *type);
const Type *type_child(const Type *type, size_t child);
size_t type_child_offset(const Type *type, size_t child);
/* The child that holds `leaf`. */
size_t type_child_at(const Type *type, size_t leaf);

const Type *type_leaf(const Type *type, size_t leaf);
/* As a trace names it: `p.x`, `ir[3]`. */
const char *type_leaf_name(Arena *arena, const char *name, const Type *type, size_t leaf);
bool type_admits(const Type *scalar, Rational value);

const char *type_text(Arena *arena, const Type *type);
const char *type_range_text(Arena *arena, const Type *number);
const char *type_value_text(Arena *arena, const Type *scalar, Rational value);

#endif
