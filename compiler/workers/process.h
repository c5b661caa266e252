/* A function that runs in a process of its own, which stops, goes on and ends with this one. */
#ifndef CBSA_WORKERS_PROCESS_H
#define CBSA_WORKERS_PROCESS_H

#include <signal.h>
#include <stdbool.h>
#include <sys/types.h>

typedef struct Process {
    pid_t id; /* 0 if there is none */
    int channel;
    volatile sig_atomic_t paused;
    struct Process *volatile next; /* of those that follow this process when it is suspended */
} Process;

typedef void ProcessBody(void *context, int channel);

/* The process is a fork, with no standard output. It is ended a little after it has run for `most_seconds`
   at the latest. `*process` must stay where it is until `process_end`. */
bool process_start(Process *process, ProcessBody *body, void *context, double most_seconds);
void process_set_paused(Process *process, bool paused);
void process_end(Process *process);

#endif
