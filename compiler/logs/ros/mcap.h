/* MCAP files of ROS 2 messages. A message's time is its `log_time`. */
#ifndef CBSA_LOGS_ROS_MCAP_H
#define CBSA_LOGS_ROS_MCAP_H

#include "logs/recordings/recording.h"

extern const Format mcap_format;

#endif
