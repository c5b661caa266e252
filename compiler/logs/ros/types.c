#include "logs/ros/types.h"

#include <string.h>

enum { LONGEST_QUOTED = 40 };

#define NAME_LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_"

const char *ros_name(Arena *arena, Bytes name)
{
    name.size = name.size > MAX_NAME_BYTES ? MAX_NAME_BYTES + 1 : name.size;
    return bytes_text(arena, name);
}

const char *ros_type_name(Arena *arena, const char *written, const char *owner)
{
    const char *last = strrchr(written, '/');
    const char *package = last ? written : owner;
    return arena_format(arena, "%.*s/%s", (int)strcspn(package, "/"), package, last ? last + 1 : written);
}

static bool read_msg_file(Definitions *definitions, const char *name, const char *path)
{
    Arena scratch = {0};
    const char *problem = NULL;
    const Source *source = source_read(&scratch, path, &problem);
    const bool is_read = source && source->length <= MAX_DEFINITION_BYTES;
    if (is_read)
        read_msg(definitions, name, source->text);
    arena_release(&scratch);
    return is_read;
}

/* A name comes from the log, and so must not be able to lead out of a folder. */
static bool read_from_folders(Definitions *definitions, const char *name, Strings folders)
{
    const int package = (int)strspn(name, NAME_LETTERS);
    if (package == 0 || name[package] != '/')
        return false;
    const char *type = name + package + 1;
    Arena scratch = {0};
    bool found = false;
    for (size_t i = 0; i < folders.count && !found && !type[strspn(type, NAME_LETTERS)]; i++) {
        const char *file = arena_format(&scratch, "%.*s/msg/%s.msg", package, name, type);
        found = read_msg_file(definitions, name, arena_format(&scratch, "%s/%s", folders.at[i], file)) ||
                read_msg_file(definitions, name, arena_format(&scratch, "%s/share/%s", folders.at[i], file));
    }
    arena_release(&scratch);
    return found;
}

static void choose_header(Definitions *definitions, const char *name, Strings folders)
{
    const char *own = ros_type_name(definitions->arena, "Header", name);
    const bool has_own = map_get(&definitions->by_name, own) || read_from_folders(definitions, own, folders);
    Definition *choice = define(definitions, name);
    choice->is_alias = true;
    declare(definitions, choice, (Declaration){.name = "", .type = has_own ? own : "std_msgs/Header"});
}

static void look_up(Definitions *definitions, const char *name)
{
    const Recording *recording = definitions->context;
    if (same(name + strcspn(name, "/"), "/" EITHER_HEADER)) {
        choose_header(definitions, name, recording->definition_folders);
        return;
    }
    if (read_from_folders(definitions, name, recording->definition_folders))
        return;
    if (standard_msg(name))
        read_msg(definitions, name, standard_msg(name));
    else
        define(definitions, name)->problem =
            arena_format(definitions->arena,
                         "the log does not define '%s'; give --msg-path the folder that holds %.*s/msg", name,
                         (int)strcspn(name, "/"), name);
}

static const char *read_definition(Definitions *definitions, const char *name, Bytes language, Bytes text)
{
    Arena scratch = {0};
    const char *problem = NULL;
    if (text.size > MAX_DEFINITION_BYTES)
        problem = "its definition is longer than 1 MiB";
    else if (bytes_are(language, "ros2msg"))
        read_msg(definitions, name, bytes_text(&scratch, text));
    else if (bytes_are(language, "ros2idl"))
        problem = read_idl(definitions, bytes_text(&scratch, text));
    else
        problem = "its definition is neither ros2msg nor ros2idl";
    arena_release(&scratch);
    return problem;
}

RosType ros_type(Recording *recording, const char *name, Bytes language, Bytes text)
{
    Arena *arena = recording->diagnostics->arena;
    Definitions definitions = {.arena = arena, .look_up = look_up, .context = recording};
    RosType type = {0};
    if (strlen(name) > MAX_NAME_BYTES)
        return (RosType){.problem = "the name of its type is too long"};
    if (strstr(name, "/srv/") || strstr(name, "/action/"))
        return (RosType){.problem = "it belongs to a service or an action"};
    name = ros_type_name(arena, name, "");
    if (text.size > 0 || (bytes_are(language, "ros2msg") && !standard_msg(name)))
        type.problem = read_definition(&definitions, name, language, text);
    if (!type.problem)
        type.shape = defined_shape(&definitions, name, &type.problem);
    if (type.shape && type.shape->kind != SHAPE_RECORD)
        type = (RosType){.problem = "its type is no message"};
    recording_has_room(recording);
    return type;
}

Topic *add_ros_topic(Recording *recording, const char *name, Bytes encoding, RosType type)
{
    Arena *arena = recording->diagnostics->arena;
    if (!bytes_are(encoding, "cdr"))
        type = (RosType){
            .problem = arena_format(arena, "its messages are in '%.*s', and cbsa reads only 'cdr'",
                                    encoding.size < LONGEST_QUOTED ? (int)encoding.size : LONGEST_QUOTED,
                                    (const char *)encoding.at)};
    Topic *topic = recording_add_topic(recording, name, type.shape, type.problem);
    topic->alias = name[0] == '/' ? name + 1 : NULL;
    return topic;
}
