#include "base/terminal.h"

#include "base/text.h"

#include <stdlib.h>
#include <unistd.h>

bool is_terminal(FILE *stream)
{
    const char *kind = getenv("TERM");
    return isatty(fileno(stream)) && !(kind && same(kind, "dumb"));
}

Palette palette_for(FILE *stream)
{
    const char *refused = getenv("NO_COLOR");
    if (!is_terminal(stream) || (refused && *refused))
        return (Palette){"", "", "", "", "", ""};
    return (Palette){"\033[1m", "\033[1;31m", "\033[32m", "\033[1;33m", "\033[36m", "\033[0m"};
}
