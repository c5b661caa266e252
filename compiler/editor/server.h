/* The language server, on standard input and output. */
#ifndef CBSA_EDITOR_SERVER_H
#define CBSA_EDITOR_SERVER_H

#include "prove/prove.h"

/* Returns whether the editor asked for a shutdown before it left. */
bool serve_editor(Diagnostics *diagnostics, ProveOptions options);

#endif
