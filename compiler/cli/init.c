#include "cli/cli.h"

#include "project/template.h"

static ExitStatus init(const Invocation *invocation)
{
    Diagnostics *diagnostics = invocation->diagnostics;
    const char *folder = invocation->operands.at[0];
    const OutputFiles files = template_files(diagnostics->arena);
    if (!*folder)
        error_at(diagnostics, (Span){0}, "'cbsa init' needs the name of a folder");
    EACH (i, files) {
        const char *path = arena_format(diagnostics->arena, "%s/%s", folder, files.at[i].name);
        if (path_exists(path))
            error_at(diagnostics, (Span){0}, "'%s' exists, so nothing was written; choose another folder",
                     path);
    }
    if (diagnostics->errors > 0 || !write_files(diagnostics, folder, files))
        return EXIT_BAD_INPUT;
    EACH (i, files)
        printf("%s/%s\n", folder, files.at[i].name);
    puts("\nIn that folder, 'make run' proves the spec, compiles it and runs it.\n"
         "If cbsa is not on your PATH, add CBSA=/path/to/cbsa.\n"
         "The CI job builds cbsa from third_party/cbsa. Put its source there, which pins the version:\n"
         "  git submodule add URL third_party/cbsa");
    return EXIT_GOOD;
}

const Command init_command = {
    .name = "init",
    .usage = "DIR",
    .summary = "Starts a project: a spec, its controllers, a Makefile and a CI job.",
    .operands = 1,
    .run = init,
};
