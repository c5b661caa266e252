#define _POSIX_C_SOURCE 200809L
#include "common/output.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

bool output_open(Output *output, const char *path)
{
    *output = (Output){.path = path};
    if (!path)
        return true;
    struct stat existing;
    if (lstat(path, &existing) == 0 && !S_ISREG(existing.st_mode)) {
        output->file = fopen(path, "w");
        return output->file != NULL;
    }
    if (snprintf(output->draft, sizeof output->draft, "%s.%ld", path, (long)getpid()) >= FILENAME_MAX)
        errno = ENAMETOOLONG;
    else
        output->file = fopen(output->draft, "wx");
    if (!output->file)
        output->draft[0] = '\0';
    return output->file != NULL;
}

bool output_close(Output *output)
{
    if (!output->file)
        return true;
    const bool written = !ferror(output->file);
    const bool closed = fclose(output->file) == 0;
    output->file = NULL;
    return written && closed;
}

bool output_publish(Output *output)
{
    if (output->draft[0] && rename(output->draft, output->path) != 0)
        return false;
    output->draft[0] = '\0';
    return true;
}

void output_discard(Output *output)
{
    output_close(output);
    if (output->draft[0])
        remove(output->draft);
}
