/* Growable arrays in an arena. A zeroed one is empty. */
#ifndef CBSA_BASE_VEC_H
#define CBSA_BASE_VEC_H

#include "base/arena.h"

#include <stdbool.h>

#define VEC(Type)               \
    struct {                    \
        Type *at;               \
        size_t count, capacity; \
    }

/* `item` is evaluated before the count moves, and must not itself push onto `vec`. */
#define PUSH(arena, vec, item)                                                                \
    ((vec).at = vec_reserve(arena, (vec).at, (vec).count, &(vec).capacity, sizeof *(vec).at), \
     (vec).at[(vec).count] = (item), (void)(vec).count++)

// NOLINTNEXTLINE(bugprone-macro-parentheses): `index` is being declared
#define EACH(index, vec) for (size_t index = 0; index < (vec).count; index++)
#define LAST(vec) ((vec).at[(vec).count - 1])

typedef VEC(const char *) Strings;
typedef VEC(size_t) Indices;

/* Returns storage with room for one more item. */
void *vec_reserve(Arena *arena, void *items, size_t count, size_t *capacity, size_t item_size)
    __attribute__((returns_nonnull));

/* Sorts, and drops repeats. */
void indices_sort(Indices *indices);
Indices indices_sorted(Arena *arena, Indices indices);
bool indices_contain(Indices sorted, size_t index);

#endif
