/* Messages, each a list of strings, over a socket between two processes of one program. */
#ifndef CBSA_WORKERS_CHANNEL_H
#define CBSA_WORKERS_CHANNEL_H

#include "base/text.h"

/* What has arrived and is not yet a whole message. */
typedef struct Inbox {
    Text bytes;
    size_t taken;
} Inbox;

bool channel_send(int channel, Strings message);
/* Reads once, waiting if nothing has arrived. False when the other end is closed. */
bool channel_fill(int channel, Inbox *inbox);
/* False if no whole message is there. */
bool inbox_take(Arena *arena, Inbox *inbox, Strings *message);

#endif
