/* PX4's ULog. */
#ifndef CBSA_LOGS_RECORDINGS_ULOG_H
#define CBSA_LOGS_RECORDINGS_ULOG_H

#include "logs/recordings/recording.h"

extern const Format ulog_format;

#endif
