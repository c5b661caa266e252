/* Runs tasks in worker processes, a given number at a time.

   Any task may be the one that matters, so time is shared: the tasks that have had the least
   of it run, and the others are stopped where they are. Workers end with the pool, and with this process. */
#ifndef CBSA_WORKERS_POOL_H
#define CBSA_WORKERS_POOL_H

#include "base/vec.h"

typedef struct Task {
    void *owner;
    double weight;  /* its share of time, beside others */
    double seconds; /* that it has run */
    bool finished;
    bool lost; /* its worker died */

    /* The pool's own. */
    struct Worker *worker;
    double cancelled_at;
    double protected_until; /* in `seconds`: after being ended for room, it gets further the next time */
} Task;

typedef struct PoolSetup {
    size_t workers;
    double most_seconds; /* that any of them runs */
    /* Runs in a worker, for one request after another, and may send messages that are not empty. */
    void (*work)(void *context, Strings request, int channel);
    void *context;
    /* A request is asked for only when its task starts, so that it is up to date. False if it has become
     * needless. */
    bool (*request_of)(Task *task, Arena *arena, Strings *request);
    /* Neither is called for a task that is cancelled. */
    void (*on_message)(Task *task, Strings message);
    void (*on_end)(Task *task);
} PoolSetup;

typedef struct Pool Pool;

Pool *pool_new(Arena *arena, PoolSetup setup);
void pool_add(Pool *pool, Task *task);
void task_cancel(Task *task);
/* Runs for a moment, and passes on what has arrived. */
void pool_run(Pool *pool);
/* If a signal asked this process to end, this ends it, after the workers. */
void pool_close(Pool *pool);
bool pool_was_interrupted(void);

#endif
