/* The command line that all the simulators share. */
#ifndef EXAMPLES_OPTIONS_H
#define EXAMPLES_OPTIONS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint64_t missions; /* 0 for the fixed scenario */
    uint64_t seed, skip;
    bool hostile, unguarded, help;
    const char *svg, *csv;
} Options;

/* Returns false after saying what is wrong. */
bool options_parse(Options *options, const char *program, int argc, char **argv);
void options_print_help(const char *program, const char *purpose);

#endif
