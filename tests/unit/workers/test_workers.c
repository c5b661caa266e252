#include "unit.h"

#include "workers/channel.h"
#include "workers/pool.h"

#include <stdlib.h>
#include <unistd.h>

typedef struct Errand {
    Task task;
    const char *request, *answer;
    bool ended;
} Errand;

static void work(void *context, Strings request, int channel)
{
    if (same(request.at[0], "die"))
        _Exit(1);
    while (same(request.at[0], "hang"))
        pause();
    const char *answer = arena_format(context, "%s!", request.at[0]);
    channel_send(channel, (Strings){&answer, 1, 1});
}

static bool request_of(Task *task, Arena *arena, Strings *request)
{
    const Errand *errand = task->owner;
    PUSH(arena, *request, errand->request);
    return !same(errand->request, "needless");
}

static void on_message(Task *task, Strings message)
{
    ((Errand *)task->owner)->answer = message.at[0];
}

static void on_end(Task *task)
{
    ((Errand *)task->owner)->ended = true;
}

static void a_task_that_hangs_or_dies_holds_up_no_other(void **arena)
{
    Errand errands[] = {
        {.request = "hang"}, {.request = "die"}, {.request = "needless"}, {.request = "a"}, {.request = "b"}};
    Pool *pool = pool_new(*arena, (PoolSetup){1, 60, work, *arena, request_of, on_message, on_end});
    for (size_t i = 0; i < COUNT_OF(errands); i++) {
        errands[i].task = (Task){.owner = &errands[i], .weight = 1};
        pool_add(pool, &errands[i].task);
    }
    for (size_t i = 1; i < COUNT_OF(errands); i++)
        while (!errands[i].ended)
            pool_run(pool);
    pool_close(pool);
    assert_false(errands[0].ended);
    assert_true(errands[1].task.lost);
    assert_null(errands[2].answer);
    assert_string_equal(errands[3].answer, "a!");
    assert_string_equal(errands[4].answer, "b!");
}

RUN_TESTS("workers", TEST(a_task_that_hangs_or_dies_holds_up_no_other))
