#include "workers/pool.h"

#include "base/clock.h"
#include "base/sanitizer.h"
#include "workers/channel.h"
#include "workers/process.h"

#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

enum { MOMENT_MS = 10, SPARE_WORKERS = 10 };

/* A running task is not stopped for one that has had only this much less time. */
#define LEAD_SECONDS 0.05
#define GRACE_SECONDS 0.01

/* Tasks are timed at a plain build's pace. Else in a slow one the easiest task would seem hard. */
#ifdef SANITIZES_ADDRESS
#define SLOWDOWN 5.0
#else
#define SLOWDOWN 1.0
#endif

typedef struct Worker {
    Process process;
    Inbox inbox;
    Task *task;
    bool chosen;
} Worker;

struct Pool {
    Arena *arena;
    PoolSetup setup;
    Worker *workers;
    struct pollfd *watched;
    size_t capacity;
    VEC(Task *) fresh, started;
    size_t next_fresh;
    double last_accounted;
    struct sigaction handlers[3];
};

static const int ending_signals[] = {SIGINT, SIGTERM, SIGHUP};
static volatile sig_atomic_t interruption;

static void note_interruption(int signal_number)
{
    interruption = signal_number;
}

bool pool_was_interrupted(void)
{
    return interruption != 0;
}

Pool *pool_new(Arena *arena, PoolSetup setup)
{
    Pool *pool = NEW(arena, Pool);
    *pool = (Pool){.arena = arena,
                   .setup = setup,
                   .capacity = setup.workers + SPARE_WORKERS,
                   .last_accounted = seconds_now()};
    pool->workers = NEW_ARRAY(arena, Worker, pool->capacity);
    pool->watched = NEW_ARRAY(arena, struct pollfd, pool->capacity);
    for (size_t i = 0; i < COUNT_OF(ending_signals); i++) {
        sigaction(ending_signals[i], NULL, &pool->handlers[i]);
        if (pool->handlers[i].sa_handler != SIG_IGN)
            sigaction(ending_signals[i], &(struct sigaction){.sa_handler = note_interruption}, NULL);
    }
    return pool;
}

static void restore_handlers(const Pool *pool)
{
    for (size_t i = 0; i < COUNT_OF(ending_signals); i++)
        sigaction(ending_signals[i], &pool->handlers[i], NULL);
}

/* An empty message says that a request is done. */
static void serve(void *context, int channel)
{
    const Pool *pool = context;
    restore_handlers(pool);
    for (size_t i = 0; i < pool->capacity; i++)
        if (pool->workers[i].process.id)
            close(pool->workers[i].process.channel);
    Arena lasting = {0};
    Inbox inbox = {.bytes.arena = &lasting};
    while (channel_fill(channel, &inbox)) {
        Arena scratch = {0};
        for (Strings request; inbox_take(&scratch, &inbox, &request); channel_send(channel, (Strings){0}))
            pool->setup.work(pool->setup.context, request, channel);
        arena_release(&scratch);
    }
    arena_release(&lasting);
}

static bool spawn(Pool *pool, Worker *worker)
{
    Text buffer = worker->inbox.bytes;
    buffer.arena = pool->arena;
    buffer.length = 0;
    *worker = (Worker){.inbox.bytes = buffer};
    return process_start(&worker->process, serve, pool, pool->setup.most_seconds);
}

static void end_worker(Worker *worker)
{
    process_end(&worker->process);
    if (worker->task)
        worker->task->worker = NULL;
    worker->task = NULL;
}

void pool_add(Pool *pool, Task *task)
{
    PUSH(pool->arena, pool->fresh, task);
}

void task_cancel(Task *task)
{
    task->cancelled_at = task->finished ? task->cancelled_at : task->seconds;
    task->finished = true;
}

static void finish(const Pool *pool, Task *task, bool lost)
{
    if (task->worker)
        task->worker->task = NULL;
    task->worker = NULL;
    if (task->finished)
        return;
    task->finished = true;
    task->lost = lost;
    pool->setup.on_end(task);
}

static double standing(const Task *task)
{
    return task->seconds / task->weight - (task->worker && !task->worker->process.paused ? LEAD_SECONDS : 0);
}

/* An idle worker, or a free place, or else the place of the task that can best spare it. */
static Worker *find_place(Pool *pool)
{
    Worker *free_place = NULL;
    Worker *victim = NULL;
    for (size_t i = 0; i < pool->capacity; i++) {
        Worker *worker = &pool->workers[i];
        if (worker->process.id && !worker->task)
            return worker;
        if (!worker->process.id)
            free_place = worker;
        else if (!worker->chosen && worker->task->seconds >= worker->task->protected_until &&
                 (!victim || standing(worker->task) > standing(victim->task)))
            victim = worker;
    }
    if (free_place || !victim)
        return free_place;
    victim->task->protected_until = 3 * victim->task->seconds;
    end_worker(victim);
    return victim;
}

static bool hand_over(Pool *pool, Task *task, Strings request)
{
    Worker *worker = find_place(pool);
    if (!worker)
        return false;
    if (!worker->process.id && !spawn(pool, worker)) {
        finish(pool, task, true);
        return false;
    }
    channel_send(worker->process.channel, request);
    worker->task = task;
    task->worker = worker;
    return true;
}

/* Returns whether the task has a worker now. */
static bool start(Pool *pool, Task *task)
{
    Arena scratch = {0};
    Strings request = {0};
    const bool is_needed = pool->setup.request_of(task, &scratch, &request);
    if (!is_needed)
        finish(pool, task, false);
    const bool started = is_needed && hand_over(pool, task, request);
    arena_release(&scratch);
    return started;
}

static int by_standing(const void *a, const void *b)
{
    const double left = standing(*(Task *const *)a);
    const double right = standing(*(Task *const *)b);
    return (left > right) - (left < right);
}

static void forget_finished(Pool *pool)
{
    size_t kept = 0;
    EACH (i, pool->started) {
        Task *task = pool->started.at[i];
        /* A worker whose own message has just cancelled its task is about to say that it is done. */
        if (task->finished && task->worker &&
            (task->worker->process.paused || task->seconds > task->cancelled_at + GRACE_SECONDS))
            end_worker(task->worker);
        if (!task->finished || task->worker)
            pool->started.at[kept++] = task;
    }
    pool->started.count = kept;
}

static bool choose(Pool *pool, Task *task)
{
    if (!task->worker && (task->finished || !start(pool, task)))
        return false;
    task->worker->chosen = true;
    return true;
}

static void schedule(Pool *pool)
{
    forget_finished(pool);
    if (pool->started.count > 0)
        qsort(pool->started.at, pool->started.count, sizeof(Task *), by_standing);
    for (size_t i = 0; i < pool->capacity; i++)
        pool->workers[i].chosen = false;
    const size_t waiting = pool->started.count;
    bool has_room = true;
    for (size_t running = 0, next = 0; running < pool->setup.workers;) {
        const bool has_fresh = has_room && pool->next_fresh < pool->fresh.count;
        if (next < waiting && (!has_fresh || standing(pool->started.at[next]) < 0)) {
            running += choose(pool, pool->started.at[next++]);
        } else if (has_fresh) {
            Task *task = pool->fresh.at[pool->next_fresh];
            running += choose(pool, task);
            has_room = task->worker || task->finished;
            pool->next_fresh += has_room;
            if (task->worker)
                PUSH(pool->arena, pool->started, task);
        } else {
            break;
        }
    }
    for (size_t i = 0; i < pool->capacity; i++) {
        Worker *worker = &pool->workers[i];
        if (worker->task)
            process_set_paused(&worker->process, !worker->chosen);
    }
}

static void receive(Pool *pool, Worker *worker)
{
    const bool alive = channel_fill(worker->process.channel, &worker->inbox);
    for (Strings message; worker->task && inbox_take(pool->arena, &worker->inbox, &message);) {
        if (message.count == 0)
            finish(pool, worker->task, false);
        else if (!worker->task->finished)
            pool->setup.on_message(worker->task, message);
    }
    if (alive && !worker->task)
        process_set_paused(&worker->process, false);
    if (!alive && worker->task)
        finish(pool, worker->task, true);
    if (!alive)
        end_worker(worker);
}

void pool_run(Pool *pool)
{
    schedule(pool);
    bool any_running = false;
    for (size_t i = 0; i < pool->capacity; i++) {
        pool->watched[i] = (struct pollfd){
            .fd = pool->workers[i].process.id ? pool->workers[i].process.channel : -1, .events = POLLIN};
        any_running |= pool->workers[i].task != NULL;
    }
    const bool has_news = poll(pool->watched, pool->capacity, any_running ? MOMENT_MS : 0) > 0;
    const double now = seconds_now();
    for (size_t i = 0; i < pool->capacity; i++) {
        Worker *worker = &pool->workers[i];
        if (worker->task && !worker->process.paused)
            worker->task->seconds += (now - pool->last_accounted) / SLOWDOWN;
        if (has_news && pool->watched[i].revents)
            receive(pool, worker);
    }
    pool->last_accounted = now;
}

void pool_close(Pool *pool)
{
    for (size_t i = 0; i < pool->capacity; i++)
        if (pool->workers[i].process.id)
            kill(pool->workers[i].process.id, SIGKILL);
    for (size_t i = 0; i < pool->capacity; i++)
        if (pool->workers[i].process.id)
            end_worker(&pool->workers[i]);
    restore_handlers(pool);
    if (interruption)
        raise(interruption);
}
