/* Stands in for libFuzzer where a run must be quick and the same each time: mutate COUNT FILE... gives the
   target each file, then COUNT seeded mutations of them. */
#include "target.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CAPACITY = 1 << 14, MOST_FILES = 64, MOST_EDITS = 3, LONGEST_PIECE = 24 };

typedef struct Input {
    uint8_t bytes[CAPACITY];
    size_t size;
} Input;

static size_t random_below(uint64_t *state, size_t bound)
{
    *state = *state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return bound == 0 ? 0 : (size_t)(*state >> 33) % bound;
}

static size_t piece_length(uint64_t *state, size_t available)
{
    return random_below(state, (available < LONGEST_PIECE ? available : LONGEST_PIECE) + 1);
}

/* Changes a byte, or puts a piece of `donor` in the place of one of `input`. */
static void edit(uint64_t *state, Input *input, const Input *donor)
{
    const size_t at = random_below(state, input->size);
    if (random_below(state, 4) == 0) {
        input->bytes[at] = (uint8_t)random_below(state, UINT8_MAX + 1);
        return;
    }
    const size_t from = random_below(state, donor->size);
    const size_t removed = piece_length(state, input->size - at);
    const size_t added = piece_length(state, donor->size - from);
    memmove(input->bytes + at + added, input->bytes + at + removed, input->size - at - removed);
    memcpy(input->bytes + at, donor->bytes + from, added);
    input->size = input->size + added - removed;
}

int main(int count, char **arguments)
{
    static Input seeds[MOST_FILES];
    static Input input;
    if (count < 3 || count - 2 > MOST_FILES) {
        fputs("usage: mutate COUNT FILE...\n", stderr);
        return 2;
    }
    const size_t files = (size_t)count - 2;
    for (size_t i = 0; i < files; i++) {
        FILE *file = fopen(arguments[i + 2], "rb");
        if (!file) {
            perror(arguments[i + 2]);
            return 2;
        }
        seeds[i].size = fread(seeds[i].bytes, 1, CAPACITY - MOST_EDITS * LONGEST_PIECE, file);
        fclose(file);
        LLVMFuzzerTestOneInput(seeds[i].bytes, seeds[i].size);
    }
    const unsigned long wanted = strtoul(arguments[1], NULL, 10);
    unsigned long done = 0;
    for (uint64_t state = 1; done < wanted; done++) {
        input = seeds[random_below(&state, files)];
        for (size_t edits = 1 + random_below(&state, MOST_EDITS); edits > 0; edits--)
            edit(&state, &input, &seeds[random_below(&state, files)]);
        LLVMFuzzerTestOneInput(input.bytes, input.size);
    }
    printf("%lu mutations\n", done);
    return 0;
}
