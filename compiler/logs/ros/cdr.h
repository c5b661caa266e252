/* ROS 2's messages, which are in plain CDR of either byte order. */
#ifndef CBSA_LOGS_ROS_CDR_H
#define CBSA_LOGS_ROS_CDR_H

#include "logs/recordings/recording.h"

/* A Format's `decode`. */
const char *cdr_decode(const Topic *topic, Bytes message, Row *row);

#endif
