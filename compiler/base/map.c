#include "base/map.h"

#include <string.h>

typedef struct MapEntry {
    const void *key;
    size_t size;
    uint64_t hash;
    const void *value;
} MapEntry;

/* FNV-1a, with the high bits folded in because tables index by the low ones. */
uint64_t hash_bytes(const void *bytes, size_t size)
{
    uint64_t hash = UINT64_C(0xcbf29ce484222325);
    for (size_t i = 0; i < size; i++)
        // NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): any object's bytes may be read
        hash = (hash ^ ((const unsigned char *)bytes)[i]) * UINT64_C(0x100000001b3);
    return hash ^ (hash >> 32);
}

static MapEntry *find(const Map *map, const void *key, size_t size, uint64_t hash)
{
    for (size_t i = (size_t)hash;; i++) {
        MapEntry *entry = &map->entries[i & (map->capacity - 1)];
        if (!entry->key || (entry->hash == hash && entry->size == size && memcmp(entry->key, key, size) == 0))
            return entry;
    }
}

static void grow(Arena *arena, Map *map)
{
    const Map old = *map;
    map->capacity = old.capacity ? 2 * old.capacity : 8;
    map->entries = NEW_ARRAY(arena, MapEntry, map->capacity);
    for (size_t i = 0; i < old.capacity; i++)
        if (old.entries[i].key)
            *find(map, old.entries[i].key, old.entries[i].size, old.entries[i].hash) = old.entries[i];
}

void *map_get_bytes(const Map *map, const void *key, size_t size)
{
    return map->count == 0 ? NULL : (void *)find(map, key, size, hash_bytes(key, size))->value;
}

void map_put_bytes(Arena *arena, Map *map, const void *key, size_t size, const void *value)
{
    if (2 * (map->count + 1) > map->capacity)
        grow(arena, map);
    const uint64_t hash = hash_bytes(key, size);
    MapEntry *entry = find(map, key, size, hash);
    if (!entry->key) {
        *entry = (MapEntry){arena_string(arena, key, size), size, hash, NULL};
        map->count++;
    }
    entry->value = value;
}

void *map_get(const Map *map, const char *key)
{
    return map_get_bytes(map, key, strlen(key));
}

void map_put(Arena *arena, Map *map, const char *key, const void *value)
{
    map_put_bytes(arena, map, key, strlen(key), value);
}

void *map_get_pair(const Map *map, const void *object, uint64_t number)
{
    const uint64_t key[] = {(uintptr_t)object, number};
    return map_get_bytes(map, key, sizeof key);
}

void map_put_pair(Arena *arena, Map *map, const void *object, uint64_t number, const void *value)
{
    const uint64_t key[] = {(uintptr_t)object, number};
    map_put_bytes(arena, map, key, sizeof key, value);
}
