/* Colour, for streams that are terminals. */
#ifndef CBSA_BASE_TERMINAL_H
#define CBSA_BASE_TERMINAL_H

#include <stdbool.h>
#include <stdio.h>

/* Escape sequences; all are empty where the stream takes no colour. */
typedef struct Palette {
    const char *bold, *red, *green, *yellow, *cyan, *reset;
} Palette;

bool is_terminal(FILE *stream);
Palette palette_for(FILE *stream);

#endif
