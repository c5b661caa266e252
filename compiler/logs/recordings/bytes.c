#include "logs/recordings/bytes.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { READ_AHEAD = 1 << 16 };

bool bytes_are(Bytes bytes, const char *text)
{
    return bytes.size == strlen(text) && memcmp(bytes.at, text, bytes.size) == 0;
}

const char *bytes_text(Arena *arena, Bytes bytes)
{
    return arena_string(arena, (const char *)bytes.at, bytes.size);
}

uint8_t *buffer_reserve(Buffer *buffer, size_t size)
{
    if (size >= buffer->capacity) {
        buffer->capacity = size + size / 4 + 1;
        uint8_t *larger = realloc(buffer->bytes, buffer->capacity);
        if (!larger)
            out_of_memory();
        buffer->bytes = larger;
    }
    return buffer->bytes;
}

void buffer_free(Buffer *buffer)
{
    free(buffer->bytes);
    *buffer = (Buffer){0};
}

const uint8_t *window_move(Window *window, uint64_t offset, size_t size)
{
    const size_t wanted = size < READ_AHEAD ? READ_AHEAD : size;
    uint8_t *bytes = buffer_reserve(&window->buffer, wanted);
    window->start = offset;
    window->length = 0;
    if (fseeko(window->file, (off_t)offset, SEEK_SET) != 0)
        return NULL;
    window->length = fread(bytes, 1, wanted, window->file);
    if (window->length < size && !ferror(window->file))
        errno = EIO;
    return window->length < size ? NULL : bytes;
}

FILE *temporary_file(void)
{
    Arena scratch = {0};
    const char *folder = getenv("TMPDIR");
    char *path = arena_format(&scratch, "%s/cbsa-XXXXXX", folder && *folder ? folder : "/tmp");
    const int descriptor = mkstemp(path);
    if (descriptor >= 0)
        unlink(path);
    arena_release(&scratch);
    return descriptor >= 0 ? fdopen(descriptor, "w+b") : tmpfile();
}
