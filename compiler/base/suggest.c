#include "base/suggest.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

enum { LONGEST_NAME = 64 };

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

static bool alike(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Insertions, deletions, changes and swaps of neighbours; letter case costs nothing. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    size_t cost[LONGEST_NAME + 1][LONGEST_NAME + 1];
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            cost[i][j] = smaller(smaller(cost[i - 1][j], cost[i][j - 1]) + 1,
                                 cost[i - 1][j - 1] + !alike(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && alike(a[i - 1], b[j - 2]) && alike(a[i - 2], b[j - 1]))
                cost[i][j] = smaller(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[a_length][b_length];
}

void suggest(Suggestion *suggestion, const char *candidate)
{
    const size_t written_length = strlen(suggestion->written);
    const size_t length = strlen(candidate);
    if (written_length > LONGEST_NAME || length > LONGEST_NAME || strcmp(candidate, suggestion->written) == 0)
        return;
    const size_t distance = edit_distance(suggestion->written, written_length, candidate, length);
    const size_t longer = length > written_length ? length : written_length;
    if (3 * distance <= longer && (!suggestion->nearest || distance < suggestion->distance)) {
        suggestion->nearest = candidate;
        suggestion->distance = distance;
    }
}

void suggest_all(Suggestion *suggestion, Strings candidates)
{
    EACH (i, candidates)
        suggest(suggestion, candidates.at[i]);
}

const char *suggestion_text(Arena *arena, const Suggestion *suggestion)
{
    return suggestion->nearest ? arena_format(arena, "; did you mean '%s'?", suggestion->nearest) : "";
}
