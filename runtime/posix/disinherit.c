/* What a forked copy of the host gives up before it runs an untrusted controller. */
#define _GNU_SOURCE

#include "scheduling.h"
#include "warden.h"

#include <dirent.h>
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/time.h>
#include <sys/wait.h>

enum { FLUSH_MICROSECONDS = 200000 };

typedef struct {
    int *at;
    size_t count;
} descriptors;

static void add_descriptor(descriptors *list, int descriptor)
{
    int *const longer = (int *)realloc(list->at, (list->count + 1U) * sizeof *longer);
    if (longer == NULL) {
        _Exit(EXIT_FAILURE);
    }
    longer[list->count++] = descriptor;
    list->at = longer;
}

static descriptors open_descriptors_but(int channel)
{
    descriptors found = {NULL, 0U};
    DIR *const listing = opendir("/proc/self/fd");
    if (listing == NULL) {
        for (int descriptor = (int)sysconf(_SC_OPEN_MAX); descriptor > STDERR_FILENO; descriptor--) {
            if ((descriptor != channel) && (fcntl(descriptor, F_GETFD) >= 0)) {
                add_descriptor(&found, descriptor);
            }
        }
        return found;
    }
    for (const struct dirent *entry = readdir(listing); entry != NULL; entry = readdir(listing)) {
        const int descriptor = (int)strtol(entry->d_name, NULL, 10);
        if ((descriptor > STDERR_FILENO) && (descriptor != channel) && (descriptor != dirfd(listing))) {
            add_descriptor(&found, descriptor);
        }
    }
    (void)closedir(listing);
    return found;
}

/* A log or a model. The files of sysfs and the like, which drive pins, have no blocks; and shared memory is
   under /dev, or has a name of its own kind. */
static bool is_stored_file(int descriptor, const char *link)
{
    struct stat file;
    struct statvfs system;
    char path[16] = "";
    return (fstat(descriptor, &file) == 0) && S_ISREG(file.st_mode) && (fstatvfs(descriptor, &system) == 0) &&
           (system.f_blocks > 0U) && (readlink(link, path, sizeof path - 1U) > 0) &&
           (strncmp(path, "/dev/", 5U) != 0) && (strncmp(path, "/memfd:", 7U) != 0);
}

/* Returns a descriptor to put in its place, or -1. A file that is only read gets a position of its own. */
static int kept_copy_of(int descriptor)
{
    char link[32];
    (void)snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    if (!is_stored_file(descriptor, link)) {
        return -1;
    }
    if ((fcntl(descriptor, F_GETFL) & O_ACCMODE) != O_RDONLY) {
        return dup(descriptor);
    }
    const int copy = open(link, O_RDONLY);
    (void)lseek(copy, lseek(descriptor, 0, SEEK_CUR), SEEK_SET);
    return copy;
}

/* With some C libraries, a stream that another thread was using stays locked in the copy. A child finds out.
 */
static bool can_flush_all(void)
{
    const pid_t child = fork();
    if (child == 0) {
        const struct itimerval soon = {.it_value = {0, FLUSH_MICROSECONDS}};
        (void)setitimer(ITIMER_REAL, &soon, NULL);
        (void)fflush(NULL);
        _Exit(EXIT_SUCCESS);
    }
    int status = 0;
    return (child > 0) && (waitpid(child, &status, 0) == child) && WIFEXITED(status);
}

/* Every number stays taken, so that what the controller writes to a descriptor of the host's never goes to
   another file. Output that the host had buffered is dropped, or it would be written twice. */
static bool replace_descriptors(int channel)
{
    descriptors inherited = open_descriptors_but(channel);
    add_descriptor(&inherited, STDOUT_FILENO);
    add_descriptor(&inherited, STDERR_FILENO);
    int *const copies = (int *)calloc(inherited.count, sizeof *copies);
    const int nowhere = open("/dev/null", O_RDWR);
    if ((copies == NULL) || (nowhere < 0)) {
        _Exit(EXIT_FAILURE);
    }
    for (size_t i = 0U; i < inherited.count; i++) {
        const int descriptor = inherited.at[i];
        copies[i] = (descriptor <= STDERR_FILENO) ? dup(descriptor) : kept_copy_of(descriptor);
        (void)((descriptor == channel) ? 0 : dup2(nowhere, descriptor));
    }
    const bool may_flush_all = can_flush_all();
    cbsa_flush_streams(may_flush_all);
    for (size_t i = 0U; i < inherited.count; i++) {
        if (copies[i] >= 0) {
            (void)dup2(copies[i], inherited.at[i]);
            (void)close(copies[i]);
        }
    }
    (void)((nowhere > STDERR_FILENO) ? close(nowhere) : 0);
    free(copies);
    free(inherited.at);
    return may_flush_all;
}

void cbsa_flush_streams(bool all)
{
    if (all) {
        (void)fflush(NULL);
    } else if (ftrylockfile(stdout) == 0) {
        (void)fflush(stdout);
        funlockfile(stdout);
    }
}

/* A fork copies private memory only; what is mapped shared would still be the parent's. */
static void protect_shared_memory(void)
{
    FILE *const maps = fopen("/proc/self/maps", "r");
    char *line = NULL;
    size_t size = 0U;
    while ((maps != NULL) && (getline(&line, &size, maps) > 0)) {
        char *rest = NULL;
        const uintptr_t start = (uintptr_t)strtoumax(line, &rest, 16);
        const uintptr_t end = (uintptr_t)strtoumax(&rest[1], &rest, 16);
        if ((rest[2] == 'w') && (rest[4] == 's')) {
            (void)mprotect((void *)start, end - start, PROT_READ); // NOLINT(performance-no-int-to-ptr)
        }
    }
    free(line);
    if (maps != NULL) {
        (void)fclose(maps);
    }
}

static void reset_signals(void)
{
    sigset_t nothing;
    for (int number = 1; number < NSIG; number++) {
        (void)signal(number, SIG_DFL);
    }
    (void)sigemptyset(&nothing);
    (void)sigprocmask(SIG_SETMASK, &nothing, NULL);
}

/* A controller that spins must not hold a real-time priority, and one that crashes must not write a core
 * file. */
bool cbsa_disinherit(int channel, bool *may_flush_all)
{
    const struct rlimit none = {0, 0};
    const bool is_ordinary =
        (cbsa_get_scheduling().parameters.sched_priority == 0) || cbsa_set_scheduling(SCHED_OTHER, 0);
    (void)setrlimit(RLIMIT_CORE, &none);
    reset_signals();
    *may_flush_all = replace_descriptors(channel);
    protect_shared_memory();
    return is_ordinary;
}
