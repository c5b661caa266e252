#include "derive/errand.h"

#include "base/clock.h"
#include "workers/channel.h"

#include <poll.h>

void tell(int channel, const char *key, const char *value)
{
    const char *pair[] = {key, value};
    channel_send(channel, (Strings){pair, COUNT_OF(pair), COUNT_OF(pair)});
}

const char *run_errand(Arena *arena, Errand errand)
{
    enum { MOMENT_MS = 50 };
    Process process;
    if (!process_start(&process, errand.work, errand.context, errand.deadline - seconds_now()))
        return "no solver process could be started";
    Inbox inbox = {.bytes.arena = arena};
    bool alive = true;
    while (alive && seconds_now() < errand.deadline) {
        if (poll(&(struct pollfd){.fd = process.channel, .events = POLLIN}, 1, MOMENT_MS) > 0)
            alive = channel_fill(process.channel, &inbox);
        for (Strings message; inbox_take(arena, &inbox, &message);)
            errand.hear(errand.context, message.at[0], message.at[1]);
    }
    process_end(&process);
    return alive ? "the time ran out" : "the solver gave up, failed or ran out of memory";
}
