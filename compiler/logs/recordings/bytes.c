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

/* Past stdio, which would split the read to fill a buffer of its own. A stream in memory has no descriptor.
 */
static ssize_t read_at(FILE *file, uint64_t offset, uint8_t *bytes, size_t size)
{
    if (fileno(file) >= 0)
        return pread(fileno(file), bytes, size, (off_t)offset);
    return fseeko(file, (off_t)offset, SEEK_SET) == 0 ? (ssize_t)fread(bytes, 1, size, file) : -1;
}

const uint8_t *window_move(Window *window, uint64_t offset, size_t size)
{
    const size_t wanted = size < READ_AHEAD ? READ_AHEAD : size;
    uint8_t *bytes = buffer_reserve(&window->buffer, wanted);
    window->start = offset;
    for (window->length = 0; window->length < size;) {
        const ssize_t count =
            read_at(window->file, offset + window->length, bytes + window->length, wanted - window->length);
        errno = count == 0 ? EIO : errno;
        if (count <= 0)
            return NULL;
        window->length += (size_t)count;
    }
    return bytes;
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
