/* cmocka, with the headers that it needs first, and an arena for each test. */
#ifndef CBSA_TESTS_UNIT_H
#define CBSA_TESTS_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/text.h"
#include "core/program.h"
#include "solver/solver.h"

static inline int open_arena(void **state)
{
    *state = test_calloc(1, sizeof(Arena));
    return 0;
}

static inline int close_arena(void **state)
{
    arena_release(*state);
    test_free(*state);
    return 0;
}

#define TEST(function) cmocka_unit_test_setup_teardown(function, open_arena, close_arena)

typedef struct Group {
    const char *layer, *file;
    const struct CMUnitTest *tests;
    size_t count;
    struct Group *next;
} Group;

void add_group(Group *group);

/* Ends each file of tests, so that no other list need name them. */
#define RUN_TESTS(layer, ...)                                                 \
    static const struct CMUnitTest tests[] = {__VA_ARGS__};                   \
    __attribute__((constructor)) static void add_tests(void)                  \
    {                                                                         \
        static Group group = {layer, __FILE__, tests, COUNT_OF(tests), NULL}; \
        add_group(&group);                                                    \
    }

/* specs.c. A text needs no `tick`. */
const Source *source_of(Arena *arena, const char *text);
const Spec *spec_of(Arena *arena, const char *text);
/* Of the spec's last unit, for a proof. */
const Program *program_of(Arena *arena, const char *text);
const Check *check_named(const Program *program, const char *id);
/* The positions of the checks whose ids `ids` has, separated by spaces. */
Indices checks_named(Arena *arena, const Program *program, const char *ids);
Z3 *the_z3(void);

/* SplitMix64. */
static inline uint64_t next_random(uint64_t *seed)
{
    uint64_t z = *seed += UINT64_C(0x9E3779B97F4A7C15);
    z = (z ^ (z >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
    z = (z ^ (z >> 27)) * UINT64_C(0x94D049BB133111EB);
    return z ^ (z >> 31);
}

#endif
