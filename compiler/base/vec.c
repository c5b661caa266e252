#include "base/vec.h"

#include <stdlib.h>
#include <string.h>

void *vec_reserve(Arena *arena, void *items, size_t count, size_t *capacity, size_t item_size)
{
    if (count < *capacity)
        return items;
    *capacity = count < 2 ? 2 : 2 * count;
    void *larger = arena_alloc(arena, *capacity, item_size);
    return count == 0 ? larger : memcpy(larger, items, count * item_size);
}

static int ascending(const void *a, const void *b)
{
    return (*(const size_t *)a > *(const size_t *)b) - (*(const size_t *)a < *(const size_t *)b);
}

void indices_sort(Indices *indices)
{
    if (indices->count == 0)
        return;
    qsort(indices->at, indices->count, sizeof(size_t), ascending);
    size_t kept = 1;
    for (size_t i = 1; i < indices->count; i++)
        if (indices->at[i] != indices->at[kept - 1])
            indices->at[kept++] = indices->at[i];
    indices->count = kept;
}

bool indices_contain(Indices sorted, size_t index)
{
    return sorted.count > 0 && bsearch(&index, sorted.at, sorted.count, sizeof(size_t), ascending);
}

Indices indices_sorted(Arena *arena, Indices indices)
{
    Indices copy = {0};
    EACH (i, indices)
        PUSH(arena, copy, indices.at[i]);
    indices_sort(&copy);
    return copy;
}
