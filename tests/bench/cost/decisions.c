/* Decides on each proposal of standard input, and prints the nanoseconds that
   the fastest of a few tries took. Under callgrind, each try is a part of its own. */
#define _POSIX_C_SOURCE 200809L
#include "guard.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { MOST_ARGUMENTS = 48 };

static double nanoseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

int main(int count, char **words)
{
    const long tries = count > 1 ? strtol(words[1], NULL, 10) : 1;
    for (char line[2048]; fgets(line, sizeof line, stdin);) {
        double arguments[MOST_ARGUMENTS];
        char *rest = line;
        for (size_t i = 0; i < MOST_ARGUMENTS; i++)
            arguments[i] = strtod(rest, &rest);
        double fastest = 1e18;
        bool accepts = false;
        for (long i = 0; i < tries; i++) {
            const double start = nanoseconds();
            accepts = guard_accepts(arguments);
            const double taken = nanoseconds() - start;
            fastest = taken < fastest ? taken : fastest;
        }
        printf("%d %.0f\n", accepts, fastest);
    }
    return 0;
}
