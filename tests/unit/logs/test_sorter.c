#include "unit.h"

#include "logs/recordings/sorter.h"

#include <string.h>

enum { ITEMS = 5000, LONGEST_FILLING = 40 };

/* An item is its own number, and a filling whose length follows from that. */
static void sort_with_batches_of(Arena *arena, size_t batch_bytes)
{
    Sorter *sorter = sorter_new(arena, batch_bytes);
    int64_t *times = NEW_ARRAY(arena, int64_t, ITEMS);
    uint64_t seed = batch_bytes;
    for (uint32_t i = 0; i < ITEMS; i++) {
        uint8_t bytes[sizeof i + LONGEST_FILLING] = {0};
        memcpy(bytes, &i, sizeof i);
        times[i] = (int64_t)(next_random(&seed) % 300) - 150;
        sorter_add(sorter, times[i], (Bytes){bytes, sizeof i + i % LONGEST_FILLING, false});
    }
    int64_t last_rank = INT64_MIN;
    int64_t time = 0;
    size_t count = 0;
    for (Bytes item; sorter_next(sorter, &time, &item); count++) {
        uint32_t i = 0;
        memcpy(&i, item.at, sizeof i);
        assert_int_equal(item.size, sizeof i + i % LONGEST_FILLING);
        assert_int_equal(time, times[i]);
        assert_true(time * ITEMS + i > last_rank);
        last_rank = time * ITEMS + i;
    }
    assert_int_equal(count, ITEMS);
    assert_int_equal(sorter_failure(sorter), 0);
}

static void items_come_out_by_time_and_equals_keep_their_order(void **arena)
{
    /* In memory, and then with one, two and three rounds of merging. */
    static const size_t batches[] = {1 << 20, 20000, 2000, 100};
    for (size_t i = 0; i < COUNT_OF(batches); i++)
        sort_with_batches_of(*arena, batches[i]);
}

RUN_TESTS("logs", TEST(items_come_out_by_time_and_equals_keep_their_order))
