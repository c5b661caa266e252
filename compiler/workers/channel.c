/* A message is its length in bytes, and then each string with its NUL. */
#include "workers/channel.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>

bool channel_send(int channel, Strings message)
{
    Arena scratch = {0};
    Text bytes = {.arena = &scratch};
    size_t length = 0;
    EACH (i, message)
        length += strlen(message.at[i]) + 1;
    text_add_bytes(&bytes, &length, sizeof length);
    EACH (i, message)
        text_add_bytes(&bytes, message.at[i], strlen(message.at[i]) + 1);
    size_t sent = 0;
    while (sent < bytes.length) {
        const ssize_t count = send(channel, bytes.bytes + sent, bytes.length - sent, MSG_NOSIGNAL);
        if (count < 0 && errno != EINTR)
            break;
        sent += count < 0 ? 0 : (size_t)count;
    }
    const bool whole = sent == bytes.length;
    arena_release(&scratch);
    return whole;
}

bool channel_fill(int channel, Inbox *inbox)
{
    if (inbox->taken == inbox->bytes.length)
        inbox->taken = inbox->bytes.length = 0;
    char chunk[1 << 16];
    const ssize_t count = recv(channel, chunk, sizeof chunk, 0);
    if (count > 0)
        text_add_bytes(&inbox->bytes, chunk, (size_t)count);
    return count > 0 || (count < 0 && errno == EINTR);
}

bool inbox_take(Arena *arena, Inbox *inbox, Strings *message)
{
    const size_t available = inbox->bytes.length - inbox->taken;
    size_t length = 0;
    if (available < sizeof length)
        return false;
    memcpy(&length, inbox->bytes.bytes + inbox->taken, sizeof length);
    if (available - sizeof length < length)
        return false;
    const char *strings = arena_string(arena, inbox->bytes.bytes + inbox->taken + sizeof length, length);
    inbox->taken += sizeof length + length;
    *message = (Strings){0};
    for (size_t at = 0; at < length; at += strlen(strings + at) + 1)
        PUSH(arena, *message, strings + at);
    return true;
}
