#include "prove/pool.h"

#include "base/clock.h"
#include "base/sanitizer.h"
#include "prove/channel.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

enum { MOMENT_MS = 10, SPARE_WORKERS = 10 };

/* A running task is not stopped for one that has had only this much less time. */
#define LEAD_SECONDS 0.05
#define GRACE_SECONDS 0.01

/* Tasks are timed at a plain build's pace. Else a slow one starts every engine for the easiest goal. */
#ifdef SANITIZES_ADDRESS
#define SLOWDOWN 5.0
#else
#define SLOWDOWN 1.0
#endif

typedef struct Worker {
    pid_t process;
    int channel;
    Inbox inbox;
    Task *task;
    bool stopped, chosen;
} Worker;

struct Pool {
    Arena *arena;
    Programs programs;
    const ProveOptions *options;
    JobSource *source;
    NewsSink *sink;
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

Pool *pool_new(Arena *arena, Programs programs, const ProveOptions *options, JobSource *source,
               NewsSink *sink)
{
    Pool *pool = NEW(arena, Pool);
    *pool = (Pool){.arena = arena,
                   .programs = programs,
                   .options = options,
                   .source = source,
                   .sink = sink,
                   .capacity = options->workers + SPARE_WORKERS,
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

static _Noreturn void become_worker(const Pool *pool, int channel, pid_t parent)
{
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
    /* In a group of its own, a stopped worker cannot draw a SIGHUP on the user's pipeline. */
    setpgid(0, 0);
    restore_handlers(pool);
    alarm(pool->options->timeout < 1e9 ? (unsigned)pool->options->timeout + 2 : 0);
    close(STDOUT_FILENO);
    for (size_t i = 0; i < pool->capacity; i++)
        if (pool->workers[i].process)
            close(pool->workers[i].channel);
    if (getppid() == parent && send(channel, "", 1, MSG_NOSIGNAL) == 1)
        serve_jobs(channel, pool->programs, pool->options);
    _Exit(EXIT_SUCCESS);
}

/* A worker that was stopped before it had tied its life to this process would outlive it. */
static void wait_until_ready(int channel)
{
    char ready = 0;
    while (recv(channel, &ready, 1, 0) < 0 && errno == EINTR)
        continue;
}

static bool spawn(Pool *pool, Worker *worker)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0)
        return false;
    const pid_t parent = getpid();
    const pid_t process = fork();
    if (process == 0) {
        close(ends[0]);
        become_worker(pool, ends[1], parent);
    }
    close(ends[1]);
    if (process < 0) {
        close(ends[0]);
        return false;
    }
    wait_until_ready(ends[0]);
    Text buffer = worker->inbox.bytes;
    buffer.arena = pool->arena;
    buffer.length = 0;
    *worker = (Worker){.process = process, .channel = ends[0], .inbox.bytes = buffer};
    return true;
}

static void end_worker(Worker *worker)
{
    kill(worker->process, SIGKILL);
    while (waitpid(worker->process, NULL, 0) < 0 && errno == EINTR)
        continue;
    close(worker->channel);
    if (worker->task)
        worker->task->worker = NULL;
    worker->task = NULL;
    worker->process = 0;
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
    pool->sink(task, &(News){.kind = NEWS_DONE});
}

static double standing(const Task *task)
{
    return task->seconds / task->weight - (task->worker && !task->worker->stopped ? LEAD_SECONDS : 0);
}

/* An idle worker, or a free place, or else the place of the task that can best spare it. */
static Worker *find_place(Pool *pool)
{
    Worker *free_place = NULL;
    Worker *victim = NULL;
    for (size_t i = 0; i < pool->capacity; i++) {
        Worker *worker = &pool->workers[i];
        if (worker->process && !worker->task)
            return worker;
        if (!worker->process)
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

/* Returns whether the task has a worker now. */
static bool start(Pool *pool, Task *task)
{
    Job job;
    if (!pool->source(task, &job)) {
        finish(pool, task, false);
        return false;
    }
    Worker *worker = find_place(pool);
    if (!worker)
        return false;
    if (!worker->process && !spawn(pool, worker)) {
        finish(pool, task, true);
        return false;
    }
    Arena scratch = {0};
    channel_send(worker->channel, job_to_message(&scratch, &job));
    arena_release(&scratch);
    worker->task = task;
    task->worker = worker;
    return true;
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
        /* A worker whose last goal has just been decided by itself is about to say that it is done. */
        if (task->finished && task->worker &&
            (task->worker->stopped || task->seconds > task->cancelled_at + GRACE_SECONDS))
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
    for (size_t running = 0, next = 0; running < pool->options->workers;) {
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
        if (worker->task && worker->chosen == worker->stopped) {
            kill(worker->process, worker->chosen ? SIGCONT : SIGSTOP);
            worker->stopped = !worker->chosen;
        }
    }
}

static void receive(Pool *pool, Worker *worker)
{
    const bool alive = channel_fill(worker->channel, &worker->inbox);
    for (Strings message; worker->task && inbox_take(pool->arena, &worker->inbox, &message);) {
        const News news = news_from_message(pool->arena, message);
        if (news.kind == NEWS_DONE)
            finish(pool, worker->task, false);
        else if (!worker->task->finished)
            pool->sink(worker->task, &news);
    }
    if (alive && !worker->task && worker->stopped) {
        kill(worker->process, SIGCONT);
        worker->stopped = false;
    }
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
        pool->watched[i] =
            (struct pollfd){.fd = pool->workers[i].process ? pool->workers[i].channel : -1, .events = POLLIN};
        any_running |= pool->workers[i].task != NULL;
    }
    const bool has_news = poll(pool->watched, pool->capacity, any_running ? MOMENT_MS : 0) > 0;
    const double now = seconds_now();
    for (size_t i = 0; i < pool->capacity; i++) {
        Worker *worker = &pool->workers[i];
        if (worker->task && !worker->stopped)
            worker->task->seconds += (now - pool->last_accounted) / SLOWDOWN;
        if (has_news && pool->watched[i].revents)
            receive(pool, worker);
    }
    pool->last_accounted = now;
}

void pool_close(Pool *pool)
{
    for (size_t i = 0; i < pool->capacity; i++)
        if (pool->workers[i].process)
            kill(pool->workers[i].process, SIGKILL);
    for (size_t i = 0; i < pool->capacity; i++)
        if (pool->workers[i].process)
            end_worker(&pool->workers[i]);
    restore_handlers(pool);
    if (interruption)
        raise(interruption);
}
