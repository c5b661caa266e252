#include "base/arena.h"

#include "base/sanitizer.h"

#include <stdalign.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#ifdef SANITIZES_ADDRESS
/* One block for each allocation lets the sanitizer see an overrun. */
enum { FIRST_BLOCK = 0, LARGEST_BLOCK = 0 };
#else
enum { FIRST_BLOCK = 1 << 12, LARGEST_BLOCK = 1 << 20 };
#endif

typedef struct ArenaBlock {
    struct ArenaBlock *next;
    size_t used, size;
    alignas(max_align_t) unsigned char bytes[];
} ArenaBlock;

typedef struct ArenaCleanup {
    struct ArenaCleanup *next;
    void (*run)(void *);
    void *object;
} ArenaCleanup;

void out_of_memory(void)
{
    fputs("cbsa: error: out of memory\n", stderr);
    _Exit(2);
}

/* A block has whole pages, so that it can be frozen. */
static size_t block_unit(void)
{
    return LARGEST_BLOCK == 0 ? alignof(max_align_t) : (size_t)sysconf(_SC_PAGESIZE);
}

static ArenaBlock *add_block(Arena *arena, size_t needed)
{
    const size_t unit = block_unit();
    size_t whole = arena->blocks ? 2 * (sizeof(ArenaBlock) + arena->blocks->size) : FIRST_BLOCK;
    whole = whole > LARGEST_BLOCK ? LARGEST_BLOCK : whole;
    whole = whole < sizeof(ArenaBlock) + needed ? sizeof(ArenaBlock) + needed : whole;
    whole = (whole + unit - 1) / unit * unit;
    ArenaBlock *block = aligned_alloc(unit, whole);
    if (!block)
        out_of_memory();
    *block = (ArenaBlock){.next = arena->blocks, .size = whole - sizeof(ArenaBlock)};
    arena->blocks = block;
    return block;
}

void *arena_alloc(Arena *arena, size_t count, size_t size)
{
    if (size != 0 && count > SIZE_MAX / 4 / size)
        out_of_memory();
    const size_t alignment = alignof(max_align_t);
    const size_t needed = (count * size + alignment - 1) / alignment * alignment;
    ArenaBlock *block = arena->blocks;
    if (!block || block->size - block->used < needed)
        block = add_block(arena, needed);
    void *memory = memset(block->bytes + block->used, 0, needed);
    block->used += needed;
    arena->spent += needed;
    return memory;
}

void *arena_copy(Arena *arena, const void *bytes, size_t size)
{
    void *copy = arena_alloc(arena, 1, size);
    return size == 0 ? copy : memcpy(copy, bytes, size);
}

char *arena_string(Arena *arena, const char *text, size_t length)
{
    char *copy = arena_alloc(arena, length + 1, 1);
    return length == 0 ? copy : memcpy(copy, text, length);
}

char *arena_vformat(Arena *arena, const char *format, va_list arguments)
{
    va_list measured;
    va_copy(measured, arguments);
    const int length = vsnprintf(NULL, 0, format, measured);
    va_end(measured);
    if (length < 0)
        out_of_memory();
    char *text = arena_alloc(arena, (size_t)length + 1, 1);
    vsnprintf(text, (size_t)length + 1, format, arguments);
    return text;
}

char *arena_format(Arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = arena_vformat(arena, format, arguments);
    va_end(arguments);
    return text;
}

void arena_defer(Arena *arena, void (*cleanup)(void *), void *object)
{
    ArenaCleanup *entry = NEW(arena, ArenaCleanup);
    *entry = (ArenaCleanup){arena->cleanups, cleanup, object};
    arena->cleanups = entry;
}

void arena_release(Arena *arena)
{
    for (const ArenaCleanup *entry = arena->cleanups; entry; entry = entry->next)
        entry->run(entry->object);
    while (arena->blocks) {
        ArenaBlock *next = arena->blocks->next;
        free(arena->blocks);
        arena->blocks = next;
    }
    *arena = (Arena){0};
}

void arena_freeze(const Arena *arena)
{
    for (ArenaBlock *block = arena->blocks; LARGEST_BLOCK > 0 && block; block = block->next)
        mprotect(block, sizeof(ArenaBlock) + block->size, PROT_READ);
}

bool arena_is_over_budget(const Arena *arena)
{
    return arena->budget > 0 && arena->spent > arena->budget;
}
