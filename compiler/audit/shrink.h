/* Finds a subset that suffices for something, and from which nothing more can be taken. */
#ifndef CBSA_AUDIT_SHRINK_H
#define CBSA_AUDIT_SHRINK_H

#include "base/vec.h"

typedef bool Suffices(void *context, Indices kept);

/* `kept` suffices. Returns it without as many of `removable` as can go. All are in ascending order. */
Indices shrink(Arena *arena, Indices kept, Indices removable, Suffices *suffices, void *context);

#endif
