/* rosbag2's SQLite files, in a build that has SQLite. */
#ifndef CBSA_LOGS_ROS_DATABASE_H
#define CBSA_LOGS_ROS_DATABASE_H

#include "logs/recordings/recording.h"

extern const Format database_format;

#endif
