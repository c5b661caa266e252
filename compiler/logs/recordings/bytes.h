/* Binary data that may lie: every read is checked against what there is. */
#ifndef CBSA_LOGS_RECORDINGS_BYTES_H
#define CBSA_LOGS_RECORDINGS_BYTES_H

#include "base/arena.h"

#include <stdint.h>
#include <stdio.h>

typedef struct Bytes {
    const uint8_t *at;
    size_t size;
    bool overrun; /* more was taken than it had; such a read gives nothing, or 0 */
} Bytes;

static inline Bytes take_bytes(Bytes *bytes, uint64_t size)
{
    bytes->overrun |= size > bytes->size;
    const Bytes taken = {bytes->at, bytes->overrun ? 0 : (size_t)size, bytes->overrun};
    bytes->at += taken.size;
    bytes->size -= taken.size;
    return taken;
}

static inline uint64_t little_endian_32(const uint8_t *bytes)
{
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

/* Of 1, 2, 4 or 8 bytes; 0 of none. */
static inline uint64_t little_endian(const uint8_t *bytes, size_t size)
{
    switch (size) {
    case 1: return bytes[0];
    case 2: return bytes[0] | (uint32_t)bytes[1] << 8;
    case 4: return little_endian_32(bytes);
    case 8: return little_endian_32(bytes) | little_endian_32(bytes + 4) << 32;
    default: return 0;
    }
}

static inline uint64_t take_number(Bytes *bytes, size_t size)
{
    const Bytes taken = take_bytes(bytes, size);
    return taken.overrun ? 0 : little_endian(taken.at, size);
}

bool bytes_are(Bytes bytes, const char *text);
const char *bytes_text(Arena *arena, Bytes bytes);

/* Memory that is used again and again, and so is kept out of arenas. */
typedef struct Buffer {
    uint8_t *bytes;
    size_t capacity;
} Buffer;

/* Keeps what it holds. Never NULL. */
uint8_t *buffer_reserve(Buffer *buffer, size_t size);
void buffer_free(Buffer *buffer);

/* The part of a file that is in memory. */
typedef struct Window {
    FILE *file;
    uint64_t start;
    size_t length;
    Buffer buffer;
} Window;

const uint8_t *window_move(Window *window, uint64_t offset, size_t size);

/* Valid until the next call. NULL, with errno set, where the file cannot be read. */
static inline const uint8_t *window_at(Window *window, uint64_t offset, size_t size)
{
    return offset >= window->start && offset + size <= window->start + window->length && window->length > 0
               ? window->buffer.bytes + (offset - window->start)
               : window_move(window, offset, size);
}

/* A file in TMPDIR that goes when it is closed; NULL, with errno set, if there can be none. */
FILE *temporary_file(void);

#endif
