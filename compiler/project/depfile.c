#include "project/depfile.h"

#include "base/text.h"

#include <ctype.h>
#include <string.h>

/* CMake writes the depfile anew for its build tool, and does the quoting that this needs. */
static bool suits_cmake(const char *at)
{
    return !iscntrl((unsigned char)*at) && !strchr("\\;", *at) && (at[1] != '\0' || *at != ':');
}

/* make reads `~/a` as a home folder, and `a(b)` as a member of an archive. */
static bool suits_make(const char *path, const char *at)
{
    const unsigned char c = (unsigned char)*at;
    const bool is_last = at[1] == '\0';
    return isalnum(c) || c >= 0x80 || strchr("+,/_.-@!{}(#$", c) || (c == '~' && at > path) ||
           (strchr(") :", c) && !is_last);
}

static const char *escaped(Diagnostics *diagnostics, const char *path, DepfileReader reader)
{
    Text text = {.arena = diagnostics->arena};
    /* To ninja, a second target `./a` is not `a`. */
    while (starts_with(path, "./") && path[2] != '/')
        path += 2;
    for (const char *at = path; *at; at++) {
        if (reader == DEPFILE_FOR_CMAKE ? !suits_cmake(at) : !suits_make(path, at)) {
            error_at(diagnostics, (Span){0}, "a depfile cannot hold the '%c' in '%s'; rename it", *at, path);
            break;
        }
        text_add(&text, *at == '$' ? "$"
                        : strchr(reader == DEPFILE_FOR_CMAKE ? " #" : " #:", *at) ? "\\"
                                                                                  : "");
        text_add_bytes(&text, at, 1);
    }
    return text_string(&text);
}

const char *depfile_text(Diagnostics *diagnostics, Strings targets, DepfileReader reader)
{
    Text rule = {.arena = diagnostics->arena};
    Text imports = {.arena = diagnostics->arena};
    EACH (i, targets)
        text_format(&rule, "%s%s", escaped(diagnostics, targets.at[i], reader),
                    i + 1 < targets.count ? " " : ":");
    EACH (i, diagnostics->sources) {
        const char *source = escaped(diagnostics, diagnostics->sources.at[i]->path, reader);
        text_format(&rule, " \\\n  %s", source);
        /* With a rule of its own, an import that is deleted does not stop make. */
        if (i > 0 && reader == DEPFILE_FOR_MAKE)
            text_format(&imports, "%s:\n", source);
    }
    text_format(&rule, "\n%s", text_string(&imports));
    return diagnostics->errors == 0 ? text_string(&rule) : NULL;
}
