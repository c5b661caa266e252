/* ROS 2's message types. A type's name is kept as `package/Name`. */
#ifndef CBSA_LOGS_ROS_TYPES_H
#define CBSA_LOGS_ROS_TYPES_H

#include "logs/recordings/definitions.h"
#include "logs/recordings/recording.h"

enum { MAX_DEFINITION_BYTES = 1 << 20 };

/* What a bare `Header` stands for: its package's own, or else the standard one, as in ROS 1. */
#define EITHER_HEADER "Header or std_msgs' Header"

typedef struct RosType {
    const Shape *shape;
    const char *problem; /* where there is no shape */
} RosType;

/* `text` is the definition that the recording has, in `language`. What it lacks is looked for in the
   recording's definition folders, and then among the standard types. */
RosType ros_type(Recording *recording, const char *name, Bytes language, Bytes text);
Topic *add_ros_topic(Recording *recording, const char *name, Bytes encoding, RosType type);

/* A name that is too long stays so, but is not copied whole. */
const char *ros_name(Arena *arena, Bytes name);
/* `a/B` for `a/msg/B`, and for `B` within the package of `owner`. */
const char *ros_type_name(Arena *arena, const char *written, const char *owner);
/* msg.c. `text` defines `name`, and may go on with other types. */
void read_msg(Definitions *definitions, const char *name, const char *text);
/* idl.c. Returns what is wrong, or NULL. */
const char *read_idl(Definitions *definitions, const char *text);
/* standard.c. NULL for a type that is not among them. */
const char *standard_msg(const char *name);

#endif
