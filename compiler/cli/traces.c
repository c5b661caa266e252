#include "cli/traces.h"

#include "base/output.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

const Option trace_option = {.name = "trace",
                             .argument = "PATH",
                             .help =
                                 "a CSV file, a ULog or a ROS 2 bag; - is standard input; may be repeated",
                             .required = true};
const Option map_option = {.name = "map",
                           .argument = "VARIABLE=COLUMN",
                           .help = "read a variable from this column, perhaps scaled; may be repeated"};
const Option map_file_option = {.name = "map-file", .argument = "FILE", .help = "read mappings, one a line"};
const Option time_option = {
    .name = "time", .argument = "COLUMN", .help = "sample CSV rows onto ticks by this column's time stamps"};
const Option time_unit_option = {
    .name = "time-unit", .argument = "UNIT", .help = "the unit of the time stamps: s, ms, us or ns"};
const Option msg_path_option = {.name = "msg-path",
                                .argument = "DIR",
                                .help = "where PACKAGE/msg has the types that a bag does not define"};

/* With one --time-unit for each --time they pair up; otherwise the last serves all. */
static void read_time_columns(const Invocation *invocation, LogRequest *request)
{
    Diagnostics *diagnostics = invocation->diagnostics;
    const Strings names = option_values(invocation, &time_option);
    const Strings units = option_values(invocation, &time_unit_option);
    if (units.count > 0 && time_unit(LAST(units)) > 0 && names.count == 0)
        error_at(diagnostics, (Span){0}, "--time COLUMN and --time-unit go together");
    EACH (i, units)
        if (time_unit(units.at[i]) == 0)
            error_at(diagnostics, (Span){0}, "--time-unit takes s, ms, us or ns, not '%s'", units.at[i]);
    EACH (i, names) {
        const char *unit = units.count == names.count ? units.at[i] : units.count > 0 ? LAST(units) : "";
        PUSH(diagnostics->arena, request->time_columns, ((TimeColumn){names.at[i], time_unit(unit)}));
    }
}

/* A shell that has ROS 2 set up names its installed packages in AMENT_PREFIX_PATH. */
static Strings definition_folders(const Invocation *invocation)
{
    Arena *arena = invocation->diagnostics->arena;
    Strings folders = option_values(invocation, &msg_path_option);
    EACH (i, folders)
        if (!path_exists(folders.at[i]))
            error_at(invocation->diagnostics, (Span){0}, "cannot read '%s': %s", folders.at[i],
                     strerror(errno));
    for (const char *rest = getenv("AMENT_PREFIX_PATH"); rest && *(rest += strspn(rest, ":"));
         rest += strcspn(rest, ":"))
        PUSH(arena, folders, arena_string(arena, rest, strcspn(rest, ":")));
    return folders;
}

bool read_trace_options(const Invocation *invocation, Trace *trace)
{
    *trace = (Trace){.logs.definition_folders = definition_folders(invocation),
                     .renames = option_values(invocation, &map_option),
                     .rename_files = option_values(invocation, &map_file_option)};
    read_time_columns(invocation, &trace->logs);
    return invocation->diagnostics->errors == 0;
}

static void close_file(void *file)
{
    fclose(file);
}

static void open_file(Diagnostics *diagnostics, const char *path, LogRequest *request)
{
    const bool is_input = same(path, "-");
    EACH (i, request->files)
        if (is_input ? request->files.at[i].file == stdin : is_file_of(request->files.at[i].file, path))
            error_at(diagnostics, (Span){0}, "--trace names '%s' twice", path);
    FILE *file = is_input ? stdin : fopen(path, "rb");
    if (!file) {
        error_at(diagnostics, (Span){0}, "cannot read '%s': %s", path, strerror(errno));
        return;
    }
    if (!is_input)
        arena_defer(diagnostics->arena, close_file, file);
    PUSH(diagnostics->arena, request->files, ((LogFile){file, is_input ? "<stdin>" : path}));
}

/* A file that is compressed whole counts, so that it is refused and not passed over. */
static int is_part_of_bag(const struct dirent *entry)
{
    const char *extension = strrchr(entry->d_name, '.');
    return entry->d_name[0] != '.' && extension &&
           (same(extension, ".mcap") || same(extension, ".db3") || same(extension, ".zstd"));
}

static bool has_unpacked_copy(Arena *arena, const char *part)
{
    const char *extension = strrchr(part, '.');
    return same(extension, ".zstd") && path_exists(arena_string(arena, part, (size_t)(extension - part)));
}

/* So that `bag_9` comes before `bag_10`. */
static int in_order_of_numbers(const struct dirent **a, const struct dirent **b)
{
    const size_t a_length = strlen((*a)->d_name);
    const size_t b_length = strlen((*b)->d_name);
    return a_length != b_length ? (a_length > b_length) - (a_length < b_length)
                                : strcmp((*a)->d_name, (*b)->d_name);
}

static void open_path(Diagnostics *diagnostics, const char *path, LogRequest *request)
{
    struct dirent **parts = NULL;
    const int count = same(path, "-") ? -1 : scandir(path, &parts, is_part_of_bag, in_order_of_numbers);
    if (count < 0)
        open_file(diagnostics, path, request);
    if (count == 0)
        error_at(diagnostics, (Span){0}, "'%s' is a folder, but no ROS 2 bag: it has no .mcap or .db3 file",
                 path);
    for (int i = 0; i < count; i++) {
        const char *part =
            arena_format(diagnostics->arena, "%s%s%s", path, *base_name(path) ? "/" : "", parts[i]->d_name);
        if (diagnostics->errors == 0 && !has_unpacked_copy(diagnostics->arena, part))
            open_file(diagnostics, part, request);
        free(parts[i]);
    }
    free(parts);
}

bool open_traces(const Invocation *invocation, Trace *trace)
{
    const Strings paths = option_values(invocation, &trace_option);
    EACH (i, paths)
        open_path(invocation->diagnostics, paths.at[i], &trace->logs);
    return invocation->diagnostics->errors == 0;
}

bool spares_inputs(const Invocation *invocation, const Trace *trace, const Option *output)
{
    Diagnostics *diagnostics = invocation->diagnostics;
    if (!has_option(invocation, output))
        return true;
    const char *path = output_path(invocation, output);
    EACH (i, trace->logs.files)
        if (is_file_of(trace->logs.files.at[i].file, path))
            error_at(diagnostics, (Span){0}, "--%s would write over the trace '%s'", output->name, path);
    EACH (i, trace->rename_files)
        if (same(resolved_path(diagnostics->arena, path),
                 resolved_path(diagnostics->arena, trace->rename_files.at[i])))
            error_at(diagnostics, (Span){0}, "--%s would write over the mappings '%s'", output->name, path);
    return diagnostics->errors == 0;
}
