/* An arena hands out zeroed memory that lives until the whole arena is released. */
#ifndef CBSA_BASE_ARENA_H
#define CBSA_BASE_ARENA_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

typedef struct Arena {
    struct ArenaBlock *blocks;
    struct ArenaCleanup *cleanups;
    size_t spent;  /* bytes handed out, and those that its objects own elsewhere */
    size_t budget; /* 0 for none. Allocation goes on past it: whoever sets one asks `arena_is_over_budget`. */
} Arena;

/* Never returns NULL: running out of memory ends the process with a message. */
void *arena_alloc(Arena *arena, size_t count, size_t size) __attribute__((returns_nonnull));
void *arena_copy(Arena *arena, const void *bytes, size_t size) __attribute__((returns_nonnull));
char *arena_string(Arena *arena, const char *text, size_t length);
char *arena_format(Arena *arena, const char *format, ...) PRINTF_LIKE(2, 3);
char *arena_vformat(Arena *arena, const char *format, va_list arguments) PRINTF_LIKE(2, 0);

/* For objects that own memory elsewhere: `cleanup(object)` runs when the arena is released. */
void arena_defer(Arena *arena, void (*cleanup)(void *), void *object);
void arena_release(Arena *arena);
/* From now on, a write to it ends the process. It does nothing under AddressSanitizer. */
void arena_freeze(const Arena *arena);
bool arena_is_over_budget(const Arena *arena);

_Noreturn void out_of_memory(void);

#define NEW(arena, Type) ((Type *)arena_alloc(arena, 1, sizeof(Type)))
#define NEW_ARRAY(arena, Type, count) ((Type *)arena_alloc(arena, count, sizeof(Type)))

#endif
