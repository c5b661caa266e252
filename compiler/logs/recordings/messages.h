/* The picked values of some recordings' messages, as one stream in the order of time. */
#ifndef CBSA_LOGS_RECORDINGS_MESSAGES_H
#define CBSA_LOGS_RECORDINGS_MESSAGES_H

#include "logs/recordings/recording.h"

/* Reads the recordings to their ends. NULL after an error. */
Stream *message_stream(Diagnostics *diagnostics, Recordings recordings);

#endif
