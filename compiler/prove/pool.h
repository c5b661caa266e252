/* Runs tasks in worker processes, a given number at a time.

   No engine can be told in advance to be the right one, so time is shared: the tasks that have had the least
   of it run, and the others are stopped where they are. Workers end with the pool, and with this process. */
#ifndef CBSA_PROVE_POOL_H
#define CBSA_PROVE_POOL_H

#include "prove/job.h"
#include "prove/worker.h"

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

/* A task's job is asked for only when it starts, so that it has the latest news. False if it has become
 * needless. */
typedef bool JobSource(Task *task, Job *job);
typedef void NewsSink(Task *task, const News *news);

typedef struct Pool Pool;

Pool *pool_new(Arena *arena, Programs programs, const ProveOptions *options, JobSource *source,
               NewsSink *sink);
void pool_add(Pool *pool, Task *task);
void task_cancel(Task *task);
/* Runs for a moment, and passes on what news there is. A task that ends gets NEWS_DONE unless it is
 * cancelled. */
void pool_run(Pool *pool);
/* If a signal asked this process to end, this ends it, after the workers. */
void pool_close(Pool *pool);
bool pool_was_interrupted(void);

#endif
