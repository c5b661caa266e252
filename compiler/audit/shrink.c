#include "audit/shrink.h"

/* Halving takes few trials where few of many are needed. */
Indices shrink(Arena *arena, Indices kept, Indices removable, Suffices *suffices, void *context)
{
    if (removable.count == 0)
        return kept;
    Indices rest = {0};
    EACH (i, kept)
        if (!indices_contain(removable, kept.at[i]))
            PUSH(arena, rest, kept.at[i]);
    if (suffices(context, rest))
        return rest;
    const size_t half = removable.count / 2;
    if (half == 0)
        return kept;
    kept = shrink(arena, kept, (Indices){removable.at + half, removable.count - half, 0}, suffices, context);
    return shrink(arena, kept, (Indices){removable.at, half, 0}, suffices, context);
}
