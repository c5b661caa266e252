/* A hash table from byte strings to pointers. A zeroed one is empty. It cannot be iterated, so that no
   output depends on addresses or on hash order. */
#ifndef CBSA_BASE_MAP_H
#define CBSA_BASE_MAP_H

#include "base/arena.h"

#include <stdint.h>

typedef struct Map {
    struct MapEntry *entries;
    size_t count, capacity;
} Map;

/* Each `get` returns NULL for a key that is absent. Keys are copied. */
void *map_get_bytes(const Map *map, const void *key, size_t size);
void map_put_bytes(Arena *arena, Map *map, const void *key, size_t size, const void *value);
void *map_get(const Map *map, const char *key);
void map_put(Arena *arena, Map *map, const char *key, const void *value);
void *map_get_pair(const Map *map, const void *object, uint64_t number);
void map_put_pair(Arena *arena, Map *map, const void *object, uint64_t number, const void *value);

uint64_t hash_bytes(const void *bytes, size_t size);

#endif
