#include "logs/header_choice.h"

/* The nearest line above that is no comment, or is one that could be the header; NULL if there is none. */
static const LineShape *line_above(LineShapes lines, size_t line)
{
    while (line-- > 0)
        if (!lines.at[line].is_comment || lines.at[line].known > 0)
            return &lines.at[line];
    return NULL;
}

/* It has a value, and lines up with the line above. */
static bool is_row(LineShapes lines, size_t line)
{
    const LineShape *above = line_above(lines, line);
    return !lines.at[line].is_comment && lines.at[line].values > 0 && above &&
           above->fields == lines.at[line].fields;
}

/* Straight after a row of nothing but values, and as wide, a line is within a table. */
static bool continues_table(LineShapes lines, size_t line)
{
    const LineShape *above = line > 0 ? &lines.at[line - 1] : NULL;
    return above && is_row(lines, line - 1) && above->values == above->filled &&
           above->fields == lines.at[line].fields;
}

static bool could_be_header(LineShapes lines, size_t line)
{
    return lines.at[line].known > 0 && !is_row(lines, line) && !continues_table(lines, line);
}

bool header_is_settled(LineShapes lines)
{
    bool has_candidate = false;
    size_t unknown_since = 0;
    EACH (i, lines) {
        const LineShape *line = &lines.at[i];
        if (could_be_header(lines, i)) {
            has_candidate = true;
            unknown_since = 0;
        } else if (has_candidate && !line->is_comment && (line->values > 0 || ++unknown_since > 1)) {
            return true;
        }
    }
    return false;
}

/* A line of names, as wide as the first row and just above it. */
static bool has_plain_header(LineShapes lines)
{
    size_t last = lines.count;
    EACH (i, lines) {
        if (lines.at[i].is_comment)
            continue;
        if (lines.at[i].values > 0 && last < i && lines.at[last].values == 0 &&
            lines.at[last].fields == lines.at[i].fields && lines.at[last].filled == lines.at[i].filled)
            return lines.at[last].fields > 1 || last + 1 == i;
        last = i;
    }
    return false;
}

/* Of equals, the first line of text or the last comment. */
static size_t best_known(LineShapes lines, bool among_comments)
{
    size_t best = lines.count;
    EACH (i, lines)
        if (lines.at[i].is_comment == among_comments && could_be_header(lines, i) &&
            (best == lines.count || lines.at[i].known + among_comments > lines.at[best].known))
            best = i;
    return best;
}

size_t choose_header(LineShapes lines)
{
    size_t header = best_known(lines, false);
    if (header == lines.count && !has_plain_header(lines))
        header = best_known(lines, true);
    for (size_t i = 0; header == lines.count && i < lines.count; i++)
        header = lines.at[i].is_comment ? header : i;
    return header;
}

Indices data_above(Arena *arena, LineShapes lines, size_t header)
{
    Indices found = {0};
    size_t titles = 0;
    for (size_t i = 0; i < header; i++) {
        const LineShape *line = &lines.at[i];
        const bool lines_up = line->filled == lines.at[header].filled;
        if (!line->is_comment && (line->values > 0 || (lines_up && (line->filled > 1 || titles++ > 0))))
            PUSH(arena, found, i);
    }
    return found;
}
