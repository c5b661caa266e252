/* A function that runs in a process of its own, which ends with this one. */
#ifndef CBSA_WORKERS_PROCESS_H
#define CBSA_WORKERS_PROCESS_H

#include <stdbool.h>
#include <sys/types.h>

typedef struct Process {
    pid_t id; /* 0 if there is none */
    int channel;
} Process;

typedef void ProcessBody(void *context, int channel);

/* The process is a fork, with no standard output. It is ended a little after `most_seconds` at the latest. */
bool process_start(Process *process, ProcessBody *body, void *context, double most_seconds);
void process_end(Process *process);

#endif
