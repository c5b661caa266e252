/* Files and positions as the protocol has them: URIs, and lines and UTF-16 units counted from 0. */
#ifndef CBSA_EDITOR_PLACES_H
#define CBSA_EDITOR_PLACES_H

#include "base/source.h"

#include <jansson.h>

/* Anything but a file's URI is returned as it is. */
const char *path_of_uri(Arena *arena, const char *uri);
const char *uri_of_path(Arena *arena, const char *path);

json_t *range_of(Span span);
/* With its byte-order mark. */
json_t *range_of_all(const Source *source);
json_t *location_of(Arena *arena, Span span);
/* A position past the end of its line, or of the text, means that end. */
uint32_t offset_of(const Source *source, const json_t *position);
/* From a line and a column, as a report gives them, to the end of that line. */
Span span_from(const Source *source, size_t line, size_t column);

#endif
