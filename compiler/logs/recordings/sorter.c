#include "logs/recordings/sorter.h"

#include "base/vec.h"

#include <errno.h>
#include <string.h>

enum { MOST_MERGED = 32, OUTPUT_BYTES = 1 << 16 };

/* It stands before each item. */
typedef struct Label {
    int64_t time;
    uint64_t size;
} Label;

typedef struct Key {
    int64_t time;
    size_t offset;
} Key;

/* A sorted stretch of the file. */
typedef struct Run {
    uint64_t start, end;
} Run;

typedef struct Cursor {
    Window window;
    Run rest;
    Label label;
    const uint8_t *item;
} Cursor;

struct Sorter {
    Arena *arena;
    size_t batch_bytes;
    Buffer batch, keys, output;
    size_t used, count, given, unwritten;
    bool is_closed;
    FILE *file; /* NULL while one batch holds it all */
    uint64_t written;
    VEC(Run) runs;
    Cursor cursors[MOST_MERGED];
    Cursor *heap[MOST_MERGED]; /* the earliest first */
    size_t merging;
    bool has_given_top;
    int failure;
};

static void release(void *object)
{
    Sorter *sorter = object;
    buffer_free(&sorter->batch);
    buffer_free(&sorter->keys);
    buffer_free(&sorter->output);
    for (size_t i = 0; i < MOST_MERGED; i++)
        buffer_free(&sorter->cursors[i].window.buffer);
    if (sorter->file)
        fclose(sorter->file);
}

Sorter *sorter_new(Arena *arena, size_t batch_bytes)
{
    Sorter *sorter = NEW(arena, Sorter);
    *sorter = (Sorter){.arena = arena, .batch_bytes = batch_bytes};
    arena_defer(arena, release, sorter);
    return sorter;
}

int sorter_failure(const Sorter *sorter)
{
    return sorter->failure;
}

static bool require(Sorter *sorter, bool succeeded)
{
    if (!succeeded && sorter->failure == 0)
        sorter->failure = errno != 0 ? errno : EIO;
    return sorter->failure == 0;
}

static Key *keys_of(const Sorter *sorter)
{
    return (void *)sorter->keys.bytes;
}

/* A merge sort that leaves alone what is in order already, as most of a log is. */
static void sort_keys(Key *keys, Key *spare, size_t count)
{
    const size_t half = count / 2;
    if (half == 0)
        return;
    sort_keys(keys, spare, half);
    sort_keys(keys + half, spare, count - half);
    size_t start = half;
    while (start > 0 && keys[start - 1].time > keys[half].time)
        start--;
    if (start == half)
        return;
    memcpy(spare, keys + start, (half - start) * sizeof(Key));
    for (size_t left = 0, right = half, out = start; left < half - start;)
        keys[out++] = right < count && keys[right].time < spare[left].time ? keys[right++] : spare[left++];
}

static void sort_batch(Sorter *sorter)
{
    buffer_reserve(&sorter->keys, (sorter->count + sorter->count / 2) * sizeof(Key));
    sort_keys(keys_of(sorter), keys_of(sorter) + sorter->count, sorter->count);
}

static Bytes batch_item(const Sorter *sorter, size_t index)
{
    const uint8_t *start = sorter->batch.bytes + keys_of(sorter)[index].offset;
    Label label;
    memcpy(&label, start, sizeof label);
    return (Bytes){start + sizeof label, (size_t)label.size, false};
}

static bool flush(Sorter *sorter)
{
    const size_t size = sorter->unwritten;
    sorter->unwritten = 0;
    return sorter->failure == 0 &&
           require(sorter, (size == 0 || fwrite(sorter->output.bytes, size, 1, sorter->file) == 1) &&
                               fflush(sorter->file) == 0);
}

/* An item is always just after its label. */
static void write_item(Sorter *sorter, Bytes item)
{
    const size_t size = sizeof(Label) + item.size;
    memcpy(buffer_reserve(&sorter->output, sorter->unwritten + size) + sorter->unwritten,
           item.at - sizeof(Label), size);
    sorter->unwritten += size;
    sorter->written += size;
    if (sorter->unwritten >= OUTPUT_BYTES)
        flush(sorter);
}

static void write_batch(Sorter *sorter)
{
    const uint64_t start = sorter->written;
    sort_batch(sorter);
    sorter->file = sorter->file ? sorter->file : temporary_file();
    for (size_t i = 0; i < sorter->count && require(sorter, sorter->file != NULL); i++)
        write_item(sorter, batch_item(sorter, i));
    PUSH(sorter->arena, sorter->runs, ((Run){start, sorter->written}));
    sorter->used = sorter->count = 0;
}

void sorter_add(Sorter *sorter, int64_t time, Bytes item)
{
    const Label label = {time, item.size};
    if (sorter->used >= sorter->batch_bytes)
        write_batch(sorter);
    uint8_t *start = buffer_reserve(&sorter->batch, sorter->used + sizeof label + item.size) + sorter->used;
    memcpy(start, &label, sizeof label);
    memcpy(start + sizeof label, item.at, item.size);
    buffer_reserve(&sorter->keys, (sorter->count + 1) * sizeof(Key));
    keys_of(sorter)[sorter->count++] = (Key){time, sorter->used};
    sorter->used += sizeof label + item.size;
}

static bool advance(Sorter *sorter, Cursor *cursor)
{
    if (cursor->rest.start == cursor->rest.end)
        return false;
    const uint8_t *start = window_at(&cursor->window, cursor->rest.start, sizeof(Label));
    if (start) {
        memcpy(&cursor->label, start, sizeof(Label));
        start = window_at(&cursor->window, cursor->rest.start, sizeof(Label) + (size_t)cursor->label.size);
    }
    cursor->item = start ? start + sizeof(Label) : NULL;
    cursor->rest.start += sizeof(Label) + cursor->label.size;
    return require(sorter, start != NULL);
}

static bool is_before(const Cursor *a, const Cursor *b)
{
    return a->label.time != b->label.time ? a->label.time < b->label.time : a < b;
}

static void sift_down(Sorter *sorter, size_t at)
{
    Cursor **heap = sorter->heap;
    for (size_t child = 2 * at + 1; child < sorter->merging; at = child, child = 2 * at + 1) {
        child += child + 1 < sorter->merging && is_before(heap[child + 1], heap[child]);
        if (is_before(heap[at], heap[child]))
            return;
        Cursor *const later = heap[at];
        heap[at] = heap[child];
        heap[child] = later;
    }
}

static void start_merge(Sorter *sorter, FILE *file, size_t first_run)
{
    sorter->merging = 0;
    sorter->has_given_top = false;
    for (size_t i = 0; i < MOST_MERGED && first_run + i < sorter->runs.count; i++) {
        Cursor *cursor = &sorter->cursors[i];
        cursor->window = (Window){.file = file, .buffer = cursor->window.buffer};
        cursor->rest = sorter->runs.at[first_run + i];
        if (advance(sorter, cursor))
            sorter->heap[sorter->merging++] = cursor;
    }
    for (size_t i = sorter->merging; i-- > 0;)
        sift_down(sorter, i);
}

static bool next_merged(Sorter *sorter, int64_t *time, Bytes *item)
{
    if (sorter->has_given_top && sorter->merging > 0) {
        if (!advance(sorter, sorter->heap[0]))
            sorter->heap[0] = sorter->heap[--sorter->merging];
        sift_down(sorter, 0);
    }
    sorter->has_given_top = true;
    if (sorter->merging == 0 || sorter->failure != 0)
        return false;
    *time = sorter->heap[0]->label.time;
    *item = (Bytes){sorter->heap[0]->item, (size_t)sorter->heap[0]->label.size, false};
    return true;
}

/* Each group of runs becomes one, in a new file. */
static void lengthen_runs(Sorter *sorter)
{
    FILE *const old = sorter->file;
    size_t made = 0;
    sorter->file = temporary_file();
    sorter->written = 0;
    for (size_t first = 0; first < sorter->runs.count && require(sorter, sorter->file != NULL);
         first += MOST_MERGED) {
        const uint64_t start = sorter->written;
        int64_t time = 0;
        start_merge(sorter, old, first);
        for (Bytes item; next_merged(sorter, &time, &item);)
            write_item(sorter, item);
        sorter->runs.at[made++] = (Run){start, sorter->written};
    }
    sorter->runs.count = made;
    fclose(old);
}

static void close_for_adding(Sorter *sorter)
{
    sorter->is_closed = true;
    if (!sorter->file) {
        sort_batch(sorter);
        return;
    }
    write_batch(sorter);
    buffer_free(&sorter->batch);
    buffer_free(&sorter->keys);
    while (flush(sorter) && sorter->runs.count > MOST_MERGED)
        lengthen_runs(sorter);
    if (sorter->failure == 0)
        start_merge(sorter, sorter->file, 0);
}

bool sorter_next(Sorter *sorter, int64_t *time, Bytes *item)
{
    if (!sorter->is_closed)
        close_for_adding(sorter);
    if (sorter->file)
        return next_merged(sorter, time, item);
    if (sorter->given == sorter->count || sorter->failure != 0)
        return false;
    *time = keys_of(sorter)[sorter->given].time;
    *item = batch_item(sorter, sorter->given++);
    return true;
}
